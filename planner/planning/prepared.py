"""What is worked out once for a map, whatever the query."""

from collections.abc import Callable
from dataclasses import replace
from functools import cache
from math import radians

import numpy as np
import shapely

from planner.planning.task import Task
from planner.smoothing.constraints import Constraints
from worlds.polyline import without_repeats
from worlds.routes.visibility import Visibility
from worlds.scenario import Scenario
from worlds.space.obstacles import Obstacles
from worlds.space.outline import SEAL
from worlds.space.region import Region
from worlds.space.vectors import direction, left_of, unit
from worlds.space.workspace import Workspace
from worlds.world import Array, World

CLEARANCE_LEVELS = 3  # searches beyond the robot's own, where clearance is an objective
WIDEST_HALVINGS = 7
TILT = 1e-3  # radians; well within the error allowed in a heading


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

    def widest(self, scenario: Scenario) -> float | None:
        """The least clearance of any stop, which no path can exceed; None without obstacles."""
        gaps = (self.obstacles.clearance(np.array([stop])) for stop in scenario.stops)
        return min((gap for gap in gaps if gap is not None), default=None)

    def wider_tasks(self, scenario: Scenario, in_time: Callable[[], bool]) -> list[Task]:
        """The task at larger clearances, in even steps down from the widest that has a path."""

        @cache
        def connect(clearance: float) -> tuple[Region, Array] | None:
            return Workspace(scenario.world, clearance).connect(scenario.stops, insist=False)

        own = low = scenario.robot.clearance
        high = self.widest(scenario) or 0.0
        trial = 0.97 * high  # often a path is nearly as clear as its stops
        for _ in range(WIDEST_HALVINGS):
            if trial <= 1.01 * low or not in_time():
                break
            low, high = (low, trial) if connect(trial) is None else (trial, high)
            trial = min((low + high) / 2, 0.97 * high)
        levels = np.linspace(low, own, CLEARANCE_LEVELS + 1)[:-1].tolist() if low > own else []
        found = {level: connect(level) for level in levels if in_time()}
        return [
            _task(_widened(scenario, level - own), Visibility(space[0]), space[1])
            for level, space in found.items()
            if space is not None
        ]


def _widened(scenario: Scenario, extra: float) -> Scenario:
    robot = replace(scenario.robot, margin=scenario.robot.margin + extra)
    # The lines through a grown obstacle's many vertices would be no use to anyone.
    return replace(scenario, robot=robot, encoding="route")


def _task(scenario: Scenario, visibility: Visibility, stops: Array) -> Task:
    stops = without_repeats(stops)
    region = visibility.region
    hair = SEAL * region.tolerance
    for via in stops[1:-1] if scenario.smoothness == "bending" else ():
        # A curve that ran exactly along a wall would cross it by rounding.
        away = hair * unit(left_of(region.walls_at(via, hair)).sum(axis=0))
        if away.any() and region.covers(np.array([via, via + away])):
            via += away
    start, goal = (
        None if degrees is None else _off_the_wall(region, stop, radians(degrees), sign)
        for degrees, stop, sign in (
            (scenario.start_heading_deg, stops[0], 1),
            (scenario.goal_heading_deg, stops[-1], -1),
        )
    )
    constraints = Constraints.of(scenario.robot, region, stops, (start, goal))
    return Task(scenario, constraints, visibility, visibility.shortest(stops))


def _off_the_wall(region: Region, stop: Array, heading: float, sign: int) -> float:
    """The heading, tilted toward free space if it runs along a wall that the stop touches.

    `sign` is 1 where the path leaves the stop, and -1 where it arrives.
    """
    tilted = heading + np.array([-TILT, TILT])
    tips = stop + sign * SEAL * region.tolerance / TILT * direction(tilted)
    is_free = shapely.contains_xy(region.polygon, *tips.T)
    return float(tilted[is_free][0]) if is_free.sum() == 1 else heading
