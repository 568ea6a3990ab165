"""What is worked out once for a map, whatever the query."""

from collections.abc import Callable
from dataclasses import replace
from functools import cache
from math import radians

import numpy as np

from planner.curves.course import Course
from planner.curves.measure import without_repeats
from planner.planning.task import Task
from worlds.routes.visibility import Visibility
from worlds.scenario import Scenario
from worlds.space.obstacles import Obstacles
from worlds.space.outline import SEAL
from worlds.space.region import Region
from worlds.space.vectors import left_of
from worlds.space.workspace import Workspace
from worlds.world import Array, World

CLEARANCE_LEVELS = 3  # searches beyond the robot's own, where clearance is an objective
WIDEST_HALVINGS = 7


class PreparedMap:
    """A world with its free space and lines of sight, each built when it is first needed."""

    def __init__(self, world: World, clearance: float) -> None:
        self._workspace = Workspace(world, clearance)
        self.obstacles: Obstacles = self._workspace.obstacles
        self._sights: dict[Region, Visibility] = {}

    def task(self, scenario: Scenario) -> Task | None:
        """The scenario's task, or None if no path exists."""
        found = self._workspace.connect(scenario.stops)
        if found is None:
            return None
        region, stops = found
        if region not in self._sights:
            self._sights[region] = Visibility(region)
        return _task(scenario, self._sights[region], stops)

    def wider_tasks(self, scenario: Scenario, in_time: Callable[[], bool]) -> list[Task]:
        """The task at larger clearances, in even steps down from the widest that has a path."""

        @cache
        def connect(clearance: float) -> tuple[Region, Array] | None:
            return Workspace(scenario.world, clearance).connect(scenario.stops, insist=False)

        own = low = scenario.robot.clearance
        high = min(self.obstacles.clearance(np.array([stop])) or 0.0 for stop in scenario.stops)
        trial = (
            0.97 * high
        )  # no path is clearer than its own stops, and often one is nearly as clear
        for _ in range(WIDEST_HALVINGS):
            if trial <= 1.01 * low or not in_time():
                break
            low, high = (low, trial) if connect(trial) is None else (trial, high)
            trial = min((low + high) / 2, 0.97 * high)
        levels = np.linspace(low, own, CLEARANCE_LEVELS + 1)[:-1].tolist() if low > own else []
        found = [connect(level) for level in levels if in_time()]
        # The lines through a grown obstacle's many vertices would be no use to anyone.
        wide = replace(scenario, encoding="route")
        return [_task(wide, Visibility(region), stops) for region, stops in filter(None, found)]


def _task(scenario: Scenario, visibility: Visibility, stops: Array) -> Task:
    stops = without_repeats(stops)
    region = visibility.region
    hair = SEAL * region.tolerance
    for via in stops[1:-1]:
        # A curve that ran exactly along a wall would cross it by rounding.
        wall = region.wall_at(via, hair) if scenario.smoothness == "bending" else None
        if wall is not None and region.covers(np.array([via, via + hair * left_of(wall)])):
            via += hair * left_of(wall)
    start, goal = (
        None if degrees is None else radians(degrees)
        for degrees in (scenario.start_heading_deg, scenario.goal_heading_deg)
    )
    course = Course(region, stops, (start, goal), scenario.robot.min_turn_radius)
    return Task(scenario, course, visibility, visibility.shortest(stops))
