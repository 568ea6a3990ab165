"""The check of a path, as exported, against the scenario as given."""

import numpy as np

from planner.manoeuvres.course import stop_headings
from planner.smoothing.spline import MAX_SEGMENT
from worlds.robots.poses import Poses
from worlds.robots.robot import MAX_SLIP, MAX_TURN
from worlds.scenario import Scenario
from worlds.space.obstacles import Obstacles
from worlds.space.outline import SEAL
from worlds.space.vectors import norm


def is_valid(path: Poses, scenario: Scenario, obstacles: Obstacles) -> bool:
    """Whether the robot can drive this path."""
    robot = scenario.robot
    steers = path.headings is not None or (path.is_curve and float(path.length) > 0)
    return (
        bool(np.isfinite(path.points).all())
        and (path.headings is not None or not robot.is_posed)
        and (not steers or (robot.can_drive(path) and _is_finely_sampled(path)))
        and _visits(path, scenario, 4 * SEAL * obstacles.tolerance, steers)
        and robot.is_free(obstacles, path)
    )


def _is_finely_sampled(path: Poses) -> bool:
    """For a curve without headings, whose points alone must show how it turns."""
    return path.headings is not None or bool(
        np.abs(path.turns).max(initial=0) <= MAX_TURN
        and path.sizes.max() <= MAX_SEGMENT * path.length
    )


def _visits(path: Poses, scenario: Scenario, slack: float, with_headings: bool) -> bool:
    """Whether the via points are among the path's points, in order, and every heading is met."""
    headings = stop_headings(scenario) if with_headings else [None] * len(scenario.stops)

    def faces(heading: float | None) -> np.ndarray:
        # A curve's first chord is half of one step's turn off its tangent.
        is_any = np.ones(len(path.points), dtype=bool)
        return is_any if heading is None else np.cos(path.facing - heading) >= np.cos(MAX_SLIP)

    reached = 0
    for via, heading in zip(np.array(scenario.via), headings[1:-1], strict=True):
        hits = np.flatnonzero(((norm(path.points - via) <= slack) & faces(heading))[reached:])
        if len(hits) == 0:
            return False
        reached += int(hits[0])
    return bool(faces(headings[0])[0] and faces(headings[-1])[-1])
