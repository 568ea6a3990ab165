"""Step 4: the check of a path, as exported, against the scenario as given."""

import numpy as np

from planner.planning.pool import Candidate
from planner.smoothing.spline import MAX_SEGMENT, MAX_TURN
from worlds.polyline import turns_and_sizes
from worlds.scenario import Scenario
from worlds.space.obstacles import Obstacles
from worlds.space.outline import SEAL
from worlds.space.vectors import angle_between, direction, norm
from worlds.world import Array

HEADING_ERROR = np.radians(1.6)  # a curve's first chord is half of one step's turn off its tangent


def is_valid(
    candidate: Candidate, scenario: Scenario, obstacles: Obstacles, is_curve: bool
) -> bool:
    """Whether the robot can drive these points."""
    points = candidate.points
    return (
        bool(np.isfinite(points).all())
        and (not is_curve or _is_drivable(candidate, scenario))
        and _visits(points, np.array(scenario.via), 4 * SEAL * obstacles.tolerance)
        and obstacles.admits(points, scenario.robot.clearance)
    )


def _is_drivable(candidate: Candidate, scenario: Scenario) -> bool:
    points, shape = candidate.points, candidate.shape
    if shape.length == 0:
        return True
    turns, sizes = turns_and_sizes(points)
    ends = (
        (scenario.start_heading_deg, points[1] - points[0]),
        (scenario.goal_heading_deg, points[-1] - points[-2]),
    )
    return bool(
        np.abs(turns).max(initial=0) <= MAX_TURN
        and sizes.max() <= MAX_SEGMENT * shape.length
        and shape.max_curvature * scenario.robot.min_turn_radius <= 1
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
