"""Braking curves from a moving start, and run-ups to a moving goal.

A robot that has braked to rest can follow any path. So where no shaper finds one that suits the
start speed, the path begins with a braking curve, and the rest is planned from its end. A run-up
is the mirror image in time: the robot speeds up along it from rest to the goal's speed.

Throughout this package, `end` is 0 for the start and -1 for the goal.
"""

from collections.abc import Iterator
from math import pi

import numpy as np
import shapely

from planner.planning.query import Query
from worlds.robots.poses import Poses
from worlds.robots.robot import MAX_SLIP, MAX_TURN
from worlds.space.vectors import direction, left_of
from worlds.world import Array

STEERING = (0.0, 0.5, -0.5, 1.0, -1.0)  # shares of the tightest turn that the speed allows
SPARE = 1.01  # times the braking distance and the radii, against rounding
MOST_TURN = 4.0  # radians: where nothing limits turning, a curve's radius is its length over this
FEWEST_STEPS, FINE_STEPS = 8, 200


def braking_curves(query: Query, end: int, share: float = 1.0) -> Iterator[Poses]:
    """Yield the collision-free curves at one end that are `share` of the braking distance long."""
    length = share * max(
        SPARE * query.motion.braking_distance(end), 1e6 * query.obstacles.tolerance
    )
    for steering in STEERING if query.motion.is_curve else (0.0,):
        path = _curve(query, end, length, steering)
        if query.scenario.robot.is_free(query.obstacles, path):
            yield path


def lack_of_room(query: Query) -> str:
    """A message that says why, if no braking curve or no run-up is free; otherwise ""."""
    scenario, motion = query.scenario, query.motion
    unit = f" {scenario.world.unit}".rstrip()
    for end, field in ((0, "start_speed"), (-1, "goal_speed")):
        if motion.end_speeds[end] and not any(braking_curves(query, end)):
            needs = motion.braking_distance(end)
            task, side = ("gain it", "before the goal") if end else ("stop", "ahead")
            return (
                f"at {field} {motion.end_speeds[end]:g} the robot needs {needs:.3g}{unit} to "
                f"{task} and has {_straight_room(query, end, needs):.3g}{unit} {side}, with no "
                f"room to turn. Lower {field}, or raise max_acceleration."
            )
    return ""


def must_brake_first(query: Query) -> bool:
    """Whether every path needs a braking curve or a run-up, so that the shapers alone would fail.

    That is so for a robot that drives polylines, and moves at an angle to the shortest route. It
    is also so for a robot that can spin, and starts and ends in opposite gears.
    """
    motion, ways = query.motion, Poses(query.space.shortest.points).facing
    if motion.may_spin and motion.end_gears[0] * motion.end_gears[1] < 0:
        return True
    return not motion.is_curve and any(
        motion.end_gears[end] * np.cos(_heading(query, end) - ways[end]) < np.cos(MAX_SLIP)
        and any(braking_curves(query, end))
        for end in (0, -1)
        if motion.end_gears[end]
    )


def must_crash(query: Query) -> bool:
    """Whether it is certain that a robot that must end at rest can neither stop nor turn aside.

    Until it has turned by a right angle, no path advances less along the start heading than the
    tightest braking curve does, and none goes further sideways. That gives a rectangle ahead of
    the robot. If free space does not lead from the start to its far side, the robot must crash.
    """
    scenario, motion = query.scenario, query.motion
    if not motion.end_speeds[0] or motion.end_speeds[1] or scenario.start_heading_deg is None:
        return False
    if motion.may_slide:  # it can swerve more sharply than it can turn
        return False
    if any(braking_curves(query, 0)):
        return False
    step = motion.braking_distance(0) / FINE_STEPS
    driven = np.arange(1.0, FINE_STEPS + 1, dtype=float) * step
    radii = motion.least_radii(driven, driven + np.inf).clip(1e-100)
    turned = np.cumsum(SPARE * step / radii * motion.is_curve) + MAX_TURN
    turned = turned[turned < pi / 2]
    ahead = step * np.cos(turned).sum() * direction(_heading(query, 0)) * motion.end_gears[0]
    if not ahead.any():
        return False
    aside = left_of(ahead) * np.sin(turned).sum() / np.cos(turned).sum()
    start, region = query.space.stops[0], query.space.visibility.region
    corners = start + np.array([aside, ahead + aside, ahead - aside, -aside])
    parts = shapely.get_parts(region.polygon & shapely.polygons(corners))
    near = parts[shapely.dwithin(parts, shapely.points(start), 1e-3 * step)]
    return not shapely.dwithin(near, shapely.linestrings(corners[1:3]), step).any()


def _heading(query: Query, end: int) -> float:
    """The heading at one end, in radians. If none was given, it follows the shortest route."""
    if (given := query.scenario.stop_headings[end]) is not None:
        return given
    way = float(Poses(query.space.shortest.points).facing[end])
    return way + pi * (query.motion.end_gears[end] < 0)


def _curve(query: Query, end: int, length: float, steering: float) -> Poses:
    """One braking curve or run-up, which turns by the share `steering` of what its speed allows."""
    motion, sign = query.motion, -1 if end else 1

    def curvatures(driven: Array) -> Array:
        radii = motion.least_radii(*(driven, driven + np.inf)[::sign])
        return steering / np.maximum(SPARE * radii, length / MOST_TURN)

    most = abs(float(curvatures(np.array([length]))[0])) * length
    count = max(int(most / MAX_TURN) + 2, FEWEST_STEPS) if steering else 1
    turns = curvatures(np.arange(count) * length / count) * length / count
    distances = np.full(count, sign * motion.end_gears[end] * length / count)
    pose = (*query.scenario.stops[end], _heading(query, end))
    path = Poses.driven(pose, distances, turns, motion.is_curve)
    gears = np.full(count, motion.end_gears[end])
    return Poses(path.points[::sign], path.facing[::sign], gears, motion.is_curve)


def _straight_room(query: Query, end: int, most: float) -> float:
    """How far the robot is free straight on from the start, or straight back from the goal."""
    low, high = 0.0, most
    while high - low > 1e-5 * most:
        path = _curve(query, end, middle := (low + high) / 2, 0.0)
        is_free = query.scenario.robot.is_free(query.obstacles, path)
        low, high = (middle, high) if is_free else (low, middle)
    return low
