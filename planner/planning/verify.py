"""The check of a path, as exported, against the scenario as given."""

import numpy as np

from planner.smoothing.spline import MAX_SEGMENT, MAX_TURN
from worlds.robots.poses import Poses
from worlds.scenario import Scenario
from worlds.space.obstacles import Obstacles
from worlds.space.outline import SEAL
from worlds.space.vectors import angle_between, direction, norm
from worlds.world import Array

HEADING_ERROR = np.radians(1.6)  # a curve's first chord is half of one step's turn off its tangent


def is_valid(path: Poses, scenario: Scenario, obstacles: Obstacles) -> bool:
    """Whether the robot can drive this path."""
    return (
        bool(np.isfinite(path.points).all())
        and (not path.is_curve or _is_drivable(path, scenario))
        and _visits(path.points, np.array(scenario.via), 4 * SEAL * obstacles.tolerance)
        and scenario.robot.is_free(obstacles, path)
    )


def _is_drivable(path: Poses, scenario: Scenario) -> bool:
    if path.length == 0:
        return True
    ends = (
        (scenario.start_heading_deg, path.steps[0]),
        (scenario.goal_heading_deg, path.steps[-1]),
    )
    return bool(
        np.abs(path.turns).max(initial=0) <= MAX_TURN
        and path.sizes.max() <= MAX_SEGMENT * path.length
        and scenario.robot.can_drive(path)
        and all(
            abs(angle_between(direction(np.radians(heading)), step)) <= HEADING_ERROR
            for heading, step in ends
            if heading is not None
        )
    )


def _visits(points: Array, vias: Array, slack: float) -> bool:
    """Whether the via points are among the path's points, in order."""
    reached = 0
    for via in vias:
        hits = np.flatnonzero(norm(points[reached:] - via) <= slack)
        if len(hits) == 0:
            return False
        reached += int(hits[0])
    return True
