"""A path made ready for a robot: poses at a chosen spacing, verified again."""

from dataclasses import dataclass

import numpy as np
import shapely

from planner.exports.resample import divide, resample_curve
from planner.results.plan import Path
from worlds.errors import InputError
from worlds.polyline import measure, profile, without_repeats
from worlds.scenario import Scenario
from worlds.space.obstacles import Obstacles
from worlds.space.outline import SEAL
from worlds.space.vectors import angle_between, direction, distance_along, norm
from worlds.world import Array

MOST_POINTS = 1_000_000
_HEADING_SLACK = np.radians(2)
_CURVATURE_SLACK = 1.01  # chords are shorter than their arcs, so they measure a little tighter


@dataclass(frozen=True, eq=False)
class Trajectory:
    """Poses along a verified path.

    Attributes:
        points: (n, 2) positions from start to goal.
        heading: (n,) radians from +x toward +y. At a polyline's corner, the way on from it.
        curvature: (n,) the change of heading per unit of length. Zero all along a polyline.
        distance: (n,) from the start, along `points`.
        note: Where the spacing is not as asked, why.
    """

    points: Array
    heading: Array
    curvature: Array
    distance: Array
    note: str = ""


def make_trajectory(scenario: Scenario, path: Path, spacing: float | None = None) -> Trajectory:
    """The poses of `path`, at most `spacing` apart, or else at its own points."""
    if spacing is not None and not path.length / MOST_POINTS < spacing < np.inf:
        raise InputError(
            f"spacing: must be a number above {path.length / MOST_POINTS:.3g}, which gives "
            f"{MOST_POINTS:,} points, not {spacing:g}."
        )
    obstacles = Obstacles(scenario.world)
    planned = without_repeats(path.points)
    if fault := find_fault(scenario, obstacles, planned):
        raise InputError(f"the path {fault}, so it is not fit to use. Run `planner solve` again.")
    curved = path.bending is not None and path.length > 0
    points, along, note = planned, distance_along(planned), ""
    if spacing is not None and path.length > 0:
        points, along, note = _resample(scenario, obstacles, planned, curved, spacing)
    if curved:
        distance, heading, curvature = profile(planned)
        heading = np.interp(along, distance, np.unwrap(heading))
        curvature = np.interp(along, distance, curvature)
    else:
        steps = np.diff(points, axis=0)
        heading = np.arctan2(steps[:, 1], steps[:, 0])
        heading, curvature = np.append(heading, heading[-1]), np.zeros(len(points))
    for end, degrees in ((0, scenario.start_heading_deg), (-1, scenario.goal_heading_deg)):
        if degrees is not None:
            heading[end] = np.radians(degrees)
    heading = np.arctan2(np.sin(heading), np.cos(heading))
    return Trajectory(points, heading, curvature, distance_along(points), note)


def _resample(
    scenario: Scenario, obstacles: Obstacles, planned: Array, curved: bool, spacing: float
) -> tuple[Array, Array, str]:
    """Points, their distances along the planned path, and a note on the spacing."""
    note = ""
    if curved:
        points, along, extra = resample_curve(scenario, obstacles, planned, spacing)
        if not find_fault(scenario, obstacles, points):
            if extra:
                note = (
                    f"Kept {extra:,} of the planned points as well, where even steps alone would "
                    "cut a corner, miss a stop or break one of the robot's limits."
                )
            return points, along, note
        note = (
            "No smooth curve at even steps passed the checks, so the points divide the planned "
            "path's own segments. Take heading and curvature as given, not from the points."
        )
    points = divide(planned, spacing)  # the very same line, so it turns as it did
    if not obstacles.admits(points, scenario.robot.clearance):
        points, note = planned, "Rounding took new points into an obstacle, so none were added."
    return points, distance_along(points), note


def find_fault(scenario: Scenario, obstacles: Obstacles, points: Array) -> str:
    """How an (n, 2) polyline fails `scenario`, or "" if it does not."""
    robot, slack = scenario.robot, 4 * SEAL * obstacles.tolerance
    if not obstacles.admits(points, robot.clearance):
        return "is not clear of the obstacles"
    if norm(points[[0, -1]] - [scenario.start, scenario.goal]).max() > slack:
        return "misses the start or the goal"
    if not shapely.dwithin(
        shapely.linestrings(points), shapely.points(scenario.stops), slack
    ).all():
        return "misses a via point"
    if measure(points).max_curvature * robot.min_turn_radius > _CURVATURE_SLACK:
        return "turns tighter than the robot can"
    steps = np.diff(points, axis=0)
    for step, degrees in (
        (steps[0], scenario.start_heading_deg),
        (steps[-1], scenario.goal_heading_deg),
    ):
        if (
            degrees is not None
            and abs(angle_between(direction(np.radians(degrees)), step)) > _HEADING_SLACK
        ):
            return "misses a heading"
    return ""
