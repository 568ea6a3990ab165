"""Seconds from the start to the goal, as fast as the robot's limits and the terrain's allow."""

from typing import TYPE_CHECKING

import numpy as np

from planner.objectives.base import Objective
from worlds.errors import InputError
from worlds.robots.poses import Poses
from worlds.robots.speeds import travel_time
from worlds.scenario import Scenario
from worlds.space.obstacles import Obstacles
from worlds.space.vectors import norm
from worlds.world import Array

if TYPE_CHECKING:
    from planner.smoothing.merit import Merit


class Time(Objective):
    name = "time"
    resolution = 0.005
    has_rate = True

    def __init__(self, scenario: Scenario, obstacles: Obstacles) -> None:
        super().__init__(scenario, obstacles)
        robot = scenario.robot
        if robot.max_speed is None or robot.top_speed is None:
            raise InputError("minimize: time needs a speed. Give --max-speed, or robot.max_speed.")
        # A speed map's limits are shares of `max_speed`, even where the wheels allow less.
        self._nominal, self._top = robot.max_speed, robot.top_speed

    def __call__(self, paths: Poses) -> Array:
        scenario = self.scenario
        return travel_time(paths, scenario.robot, scenario.terrain, scenario.end_speeds)

    def density(self, points: Array) -> Array:
        """The pace at the speed limit, which knows nothing of bends or of braking."""
        return 1 / self.scenario.terrain.speed_limit_at(points, self._nominal).clip(max=self._top)

    @property
    def has_density(self) -> bool:
        return self.scenario.terrain.has_speed_limits  # or it is the same everywhere

    def along(self, tails: Array, heads: Array) -> Array:
        terrain = self.scenario.terrain
        if self._top == self._nominal:
            return terrain.seconds_along(tails, heads, self._top)
        segment, start, end, limits = terrain.speed_limits_along(tails, heads, self._nominal)
        paces = np.bincount(segment, (end - start) / limits.clip(max=self._top), len(tails))
        return paces * norm(heads - tails)

    def merit(self) -> "Merit":
        from planner.smoothing.travel_time import TravelTime

        return TravelTime(self.scenario.robot, self.scenario.terrain, self.scenario.end_speeds)

    @classmethod
    def unit(cls, scenario: Scenario, is_curve: bool) -> str:
        return "s"
