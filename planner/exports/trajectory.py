"""A path made ready for a robot: poses at a chosen spacing or time step, verified again."""

from dataclasses import dataclass, replace
from math import dist

import numpy as np
import shapely
from numpy.typing import NDArray

from planner.exports.motion import Motion, between, located
from planner.exports.resample import (
    HEADING_SLACK,
    Resampler,
    Stations,
    by_distance,
    by_time,
    misses_heading,
)
from planner.exports.turning import Turning
from planner.results.plan import Path
from worlds.errors import InputError
from worlds.polyline import profile, without_repeats
from worlds.robots.bends import curvature_at_points, drift_angles
from worlds.robots.limits import bending_speed, turning_speed
from worlds.robots.poses import Poses
from worlds.robots.robot import MAX_SLIP, Robot
from worlds.scenario import Scenario
from worlds.space.obstacles import Obstacles
from worlds.space.outline import SEAL
from worlds.space.vectors import distance_along, graded, norm, principal
from worlds.world import Array

MOST_POINTS = 1_000_000
_CURVATURE_SLACK = 1.01  # chords are shorter than their arcs, so they measure a little tighter


@dataclass(frozen=True, eq=False)
class Trajectory:
    """Poses along a verified path.

    Attributes:
        points: (n, 2) positions from start to goal.
        heading: (n,) radians from +x toward +y that the robot faces. At a polyline's corner, the
            way on from it.
        curvature: (n,) the change of heading per unit of length. Zero all along a polyline.
        distance: (n,) from the start, along `points`.
        note: Where the steps are not as asked, why.
        time: (n,) seconds from the start; None, as is `speed`, for a path without speeds.
        direction: (n,) the way on from each pose: 1 forward, -1 in reverse and 0 turning on the
            spot. The last pose repeats the one before. None for a path without headings.
        forward_speed, sideways_speed: (n,) the parts of `speed` along the heading, and toward the
            robot's left; either may be negative. None unless the robot is holonomic.
    """

    points: Array
    heading: Array
    curvature: Array
    distance: Array
    note: str = ""
    time: Array | None = None
    speed: Array | None = None
    direction: NDArray[np.int_] | None = None
    forward_speed: Array | None = None
    sideways_speed: Array | None = None


def make_trajectory(
    scenario: Scenario,
    path: Path,
    spacing: float | None = None,
    time_step: float | None = None,
    obstacles: Obstacles | None = None,
) -> Trajectory:
    """The poses of `path`: at most `spacing` apart, every `time_step` seconds, or else its own.

    Cusps, corners and turns on the spot are always among them. Pass the world's `obstacles` if
    they are at hand.
    """
    motion, planned = Motion.of(path, scenario.robot), path.poses
    if motion is not None:
        planned = motion.poses
    elif planned.headings is None:
        planned = Poses(without_repeats(planned.points), is_curve=planned.is_curve)
    stations = _stations(planned, motion, spacing, time_step)
    obstacles, scenario = obstacles or Obstacles(scenario.world), _as_reached(scenario, planned)
    if fault := find_fault(scenario, obstacles, planned):
        raise InputError(f"the path {fault}, so it is not fit to use. Run `planner solve` again.")

    poses, places, note = planned, np.arange(len(planned.points), dtype=float), ""
    turning = Turning(planned, scenario.robot, motion)
    if planned.length == 0 and (planned.headings is None or not planned.turns.any()):
        poses, places = Poses(planned.points[:1]), places[:1]
    elif stations is not None:
        resampler = Resampler(scenario, obstacles, planned, stations, turning.headings_at)
        poses, places, note = _resample(resampler)
    if planned.headings is None:
        heading, curvature = _steering(scenario, planned, places)
    else:
        faced = np.unwrap(planned.headings) if poses is planned else turning.headings_at(places)
        heading, curvature = principal(faced), turning.curvatures_at(places)
    trajectory = Trajectory(poses.points, heading, curvature, distance_along(poses.points), note)
    if path.directions is not None:
        trajectory = replace(trajectory, direction=path.directions[located(planned, places)[0]])
    if motion is None or scenario.robot.max_speed is None:
        return trajectory
    time, speed = motion.at(places)
    if time_step is not None:  # undo the rounding on the way to places and back
        ticks = np.round(np.rint(time / time_step) * time_step, 12)
        time = np.where(np.abs(time - ticks) < 1e-9 * time_step, ticks, time)
    if stations is not None:
        in_bends = _bend_limits(scenario.robot, planned, places, curvature)
        speed = _within_limits(scenario, poses.points, in_bends, time, speed)
    trajectory = replace(trajectory, time=time, speed=speed)
    if not scenario.robot.holonomic:
        return trajectory
    drift = _drift(planned, places)
    forward, sideways = speed * np.cos(drift), speed * np.sin(drift)
    return replace(trajectory, forward_speed=forward, sideways_speed=sideways)


def _bend_limits(robot: Robot, planned: Poses, places: Array, turning: Array) -> Array:
    """The speeds allowed at places where the heading turns so far for a unit of length."""
    bend = between(curvature_at_points(planned, True), places) if robot.holonomic else turning
    return np.minimum(bending_speed(bend, robot), turning_speed(turning, robot))


def _drift(planned: Poses, places: Array) -> Array:
    """Radians from a holonomic robot's heading to the way that it goes, at places on its path."""
    segment, share = located(planned, places)
    leaving, arriving = drift_angles(planned)[:, segment]
    return leaving + share * principal(arriving - leaving)


def _as_reached(scenario: Scenario, path: Poses) -> Scenario:
    """With the path's own last pose as the goal, if that is within the tolerances."""
    (distance, angle), heading = scenario.goal_leeway, scenario.stop_headings[-1]
    x, y = path.points[-1].tolist()
    if dist((x, y), scenario.goal) <= distance:
        scenario = replace(scenario, goal=(x, y))
    if heading is not None and (path.length or path.headings is not None):
        is_off = MAX_SLIP < abs(principal(path.facing[-1] - heading)) <= angle
        return (
            replace(scenario, goal_heading_deg=np.degrees(path.facing[-1])) if is_off else scenario
        )
    return scenario


def _within_limits(
    scenario: Scenario, points: Array, in_bends: Array, time: Array, speed: Array
) -> Array:
    """Interpolated speeds, lowered to the limits at their points: `in_bends`, and the terrain's.

    A new point may lie a hair inside a slow area, and the limit in a bend does not change evenly
    from one planned point to the next.
    """
    robot, planned = scenario.robot, speed
    speed = np.minimum(speed, in_bends)
    if robot.max_speed and scenario.terrain.has_speed_limits:
        limits = scenario.terrain.speed_limit_at(points, robot.max_speed)
        speed = np.where(limits < robot.max_speed, np.minimum(speed, limits), speed)
    if robot.max_acceleration:
        speed = graded(time, speed, robot.max_acceleration).clip(0, speed)
    # Nothing can lower the given speeds at the ends, or those that follow from them.
    (first, last), rate = scenario.end_speeds, robot.max_acceleration or 1e100
    least = np.maximum(first - rate * time, last - rate * (time[-1] - time))
    return np.maximum(speed, np.minimum(planned, least))


def _stations(
    planned: Poses, motion: Motion | None, spacing: float | None, time_step: float | None
) -> Stations | None:
    if spacing is not None and time_step is not None:
        raise InputError("give a spacing or a time step, not both.")
    if spacing is not None:
        return by_distance(planned, _checked("spacing", spacing, float(planned.length)))
    if time_step is None:
        return None
    if motion is None:
        raise InputError("time step: the path has no speeds. Solve again with --max-speed.")
    return by_time(motion, _checked("time step", time_step, float(motion.times[-1])))


def _checked(name: str, step: float, whole: float) -> float:
    if not whole / MOST_POINTS < step < np.inf:
        raise InputError(
            f"{name}: must be a number above {whole / MOST_POINTS:.3g}, which gives "
            f"{MOST_POINTS:,} points, not {step:g}."
        )
    return step


def _resample(resampler: Resampler) -> tuple[Poses, Array, str]:
    """Poses, their places on the planned path, and a note on the steps."""
    scenario, obstacles, planned = resampler.scenario, resampler.obstacles, resampler.planned
    poses, places, extra = resampler.smooth()
    if not find_fault(scenario, obstacles, poses):
        note = (
            f"Kept {extra:,} of the planned points as well, where even steps alone would cut a "
            "corner or break one of the robot's limits."
        )
        return poses, places, note if extra else ""
    poses, places = resampler.divided()  # the very same line, so it turns as it did
    if scenario.robot.is_free(obstacles, poses):
        note = (
            "No smooth curve at even steps passed the checks, so the points divide the planned "
            "path's own segments. Take heading and curvature as given, not from the points."
        )
        return poses, places, note
    places = np.arange(len(planned.points), dtype=float)
    return planned, places, "Rounding took new points into an obstacle, so none were added."


def _steering(scenario: Scenario, planned: Poses, places: Array) -> tuple[Array, Array]:
    """The heading and the curvature at places on a planned path that has no headings."""
    segment, _ = located(planned, places)
    if planned.is_curve:
        _, heading, curvature = profile(planned.points)
        heading, curvature = between(np.unwrap(heading), places), between(curvature, places)
    else:
        heading = np.arctan2(planned.steps[segment, 1], planned.steps[segment, 0])
        curvature = np.zeros(len(places))
    for end, degrees in ((0, scenario.start_heading_deg), (-1, scenario.goal_heading_deg)):
        if degrees is not None:
            heading[end] = np.radians(degrees)
    return principal(heading), curvature


def find_fault(scenario: Scenario, obstacles: Obstacles, path: Poses) -> str:
    """How one path fails `scenario`, or "" if it does not."""
    robot, points, slack = scenario.robot, path.points, 4 * SEAL * obstacles.tolerance
    if not robot.is_free(obstacles, path):
        return "is not clear of the obstacles"
    if norm(points[[0, -1]] - [scenario.start, scenario.goal]).max() > slack:
        return "misses the start or the goal"
    line = shapely.linestrings(points) if path.length else shapely.points(points[0])
    if not shapely.dwithin(line, shapely.points(scenario.stops), slack).all():
        return "misses a via point"
    if not robot.holonomic and path.max_curvature * robot.min_turn_radius > _CURVATURE_SLACK:
        return "turns tighter than the robot can"
    for end, degrees in ((0, scenario.start_heading_deg), (-1, scenario.goal_heading_deg)):
        if path.headings is None or degrees is None:
            misses = misses_heading(path.steps[end], degrees)
        else:
            misses = bool(abs(principal(path.headings[end] - np.radians(degrees))) > HEADING_SLACK)
        if misses:
            return "misses a heading"
    return ""
