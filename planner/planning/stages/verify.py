"""Stage 5: checking a path, as it is exported, against the scenario as it was given."""

from dataclasses import replace
from weakref import WeakKeyDictionary

import numpy as np

from planner.planning.query import Query
from planner.smoothing.spline import MAX_SEGMENT
from worlds.robots.bends import padded, stops
from worlds.robots.limits import (
    speeds_at_points,
    speeds_beside_stops,
    speeds_on_segments,
    straight_speeds,
)
from worlds.robots.poses import Poses
from worlds.robots.robot import MAX_SLIP, MAX_TURN, Robot
from worlds.robots.speeds import braking_speeds, speed_limits
from worlds.robots.spins import standstills, turning_seconds
from worlds.robots.timing import Timing
from worlds.robots.turn_acceleration import turn_accelerations
from worlds.space.outline import SEAL
from worlds.space.vectors import direction, distance_along, dot, norm
from worlds.world import Array

ROUNDING = 1 + 1e-6  # a speed or a time may be off by this factor
TURN_ROUNDING = 1.001  # and a turn acceleration, which is a second difference, by this

_verdicts: WeakKeyDictionary[Poses, tuple[Query, bool]] = WeakKeyDictionary()


def is_valid(query: Query, path: Poses, timing: Timing | None) -> bool:
    """Whether the path keeps every promise: the stops, the robot's limits, and no collision."""
    if query.scenario.robot.max_speed and not (timing and _keeps_speeds(query, timing)):
        return False
    return is_drivable(query, path)


def is_drivable(query: Query, path: Poses) -> bool:
    """The same, speeds aside. Timing asks that first, so the answer is remembered."""
    if path not in _verdicts or _verdicts[path][0] is not query:
        steers = path.headings is not None or (path.is_curve and float(path.length) > 0)
        verdict = (
            bool(np.isfinite(path.points).all())
            and _has_due_headings(query, path)
            and (not steers or (query.motion.can_drive(path) and _is_finely_sampled(path)))
            and _visits_stops(query, path, steers)
            and query.scenario.robot.is_free(query.obstacles, path)
        )
        _verdicts[path] = query, verdict
    return _verdicts[path][1]


def misses_goal(query: Query, path: Poses) -> bool:
    """Whether it ends off the goal or its heading, as only the tolerances can allow."""
    scenario, (distance, angle) = query.scenario, query.scenario.goal_leeway
    if distance and norm(path.points[-1] - scenario.goal) > 4 * SEAL * query.obstacles.tolerance:
        return True
    return bool(angle and np.cos(path.facing[-1] - scenario.stop_headings[-1]) < np.cos(MAX_SLIP))


def _has_due_headings(query: Query, path: Poses) -> bool:
    """Headings must be there if the motion model needs them, and may be if timing adds them."""
    if path.headings is None:
        return not query.motion.has_headings
    return query.motion.has_headings or query.scenario.robot.has_drive_limits


def _is_finely_sampled(path: Poses) -> bool:
    """For a curve without headings, whose points alone must show how it turns."""
    return path.headings is not None or bool(
        np.abs(path.turns).max(initial=0) <= MAX_TURN
        and path.sizes.max() <= MAX_SEGMENT * path.length
    )


def _visits_stops(query: Query, path: Poses, has_headings: bool) -> bool:
    """Whether it begins at the start, passes the via points in order and ends near the goal."""
    scenario, slack = query.scenario, 4 * SEAL * query.obstacles.tolerance
    is_at = []
    leeways = [(0.0, 0.0)] * (len(scenario.via) + 1) + [scenario.goal_leeway]
    stops = zip(np.array(scenario.stops), scenario.stop_headings, leeways, strict=True)
    for stop, heading, (distance, angle) in stops:
        is_at.append(norm(path.points - stop) <= distance + slack)
        if has_headings and heading is not None:
            # A curve's first chord is half of one step's turn off its tangent.
            is_at[-1] &= np.cos(path.facing - heading) >= np.cos(max(angle, MAX_SLIP))
    reached = 0
    for hits in is_at[1:-1]:
        if not hits[reached:].any():
            return False
        reached += int(hits[reached:].argmax())
    return bool(is_at[0][0] and is_at[-1][-1])


def segment_limits(query: Query, path: Poses) -> Array:
    """(k - 1,) the lowest limit on speed along each segment, of the robot or the terrain."""
    robot = query.scenario.robot
    pieces = speed_limits(path, robot, query.scenario.terrain)
    limits = np.minimum.reduceat(pieces.value, np.flatnonzero(pieces.start == 0))
    return ROUNDING * np.minimum(limits, straight_speeds(path, robot))


def _keeps_speeds(query: Query, timing: Timing) -> bool:
    """Whether the speeds keep every limit, and the times are no shorter than they allow.

    A robot that starts too fast for a limit on speed need only brake as hard as it may.
    """
    robot, path, speeds = query.scenario.robot, timing.poses, timing.speeds
    if not (np.isfinite(timing.times).all() and (speeds >= 0).all() and _meets_ends(query, timing)):
        return False
    limits, along = segment_limits(query, path), distance_along(path.points)
    braking = ROUNDING * braking_speeds(speeds[0], robot.max_acceleration, along)
    entering, leaving = np.maximum(limits, braking[:-1]), np.maximum(limits, braking[1:])
    on_segments, at_points = _bend_limits(path, robot)
    if speeds[0] > (robot.max_wheel_speed or np.inf):  # too fast for the wheels even straight on
        excused = _bend_limits(path, replace(robot, max_wheel_speed=None))[1]
        at_points = np.maximum(at_points, np.minimum(braking, excused))
    fastest = np.maximum(np.minimum(limits, on_segments), braking[:-1])
    slack = 1e-9 * timing.time + 1e-12
    driving = np.diff(timing.times) - turning_seconds(path, robot) + slack
    if robot.max_acceleration:
        # Squared speeds are differences of sums along the whole path, and rounded like those.
        most = 2 * robot.max_acceleration * (path.sizes + 1e-9 * path.length)
        if (np.abs(np.diff(speeds**2)) > ROUNDING * most).any():
            return False
    return bool(
        (speeds[1:-1][stops(path, robot.holonomic)[1:-1]] == 0).all()
        and ((speeds[:-1] <= entering) & (speeds[1:] <= leaving)).all()
        and (speeds <= at_points).all()
        and (driving * fastest >= path.sizes).all()
        and _keeps_turn_acceleration(robot, timing)
    )


def _bend_limits(path: Poses, robot: Robot) -> tuple[Array, Array]:
    """The speeds that bending and turning allow: (k - 1,) on segments, and (k,) at points."""
    on_segments = np.minimum(speeds_on_segments(path, robot), speeds_beside_stops(path, robot))
    at_points = speeds_at_points(path, robot)
    if robot.max_acceleration:  # a segment's limit then holds at both its ends
        beside = padded(on_segments, np.inf)
        at_points = np.minimum.reduce([at_points, beside[:-1], beside[1:]])
    return ROUNDING * on_segments, ROUNDING * at_points


def _keeps_turn_acceleration(robot: Robot, timing: Timing) -> bool:
    path = timing.poses
    if not robot.max_turn_acceleration_deg or path.headings is None:
        return not robot.max_turn_acceleration_deg or path.length == 0
    rests = standstills(path, robot.holonomic) & (
        (timing.speeds == 0) | (not robot.max_acceleration)
    )
    needed = turn_accelerations(path, timing.times, rests)
    return bool((needed <= TURN_ROUNDING * robot.turn_acceleration).all())


def _meets_ends(query: Query, timing: Timing) -> bool:
    """Whether it has the given speeds at the start and the goal, and is in their gears.

    A holonomic robot has no gears, and must move along its heading there, or straight against it.
    """
    path = timing.poses
    gears = (1, 1) if path.directions is None else path.directions[[0, -1]]
    if query.scenario.robot.holonomic:
        ahead = dot(direction(path.facing[[0, -1]]), path.steps[[0, -1]])
        gears = np.sign(ahead) * (np.abs(ahead) >= np.cos(MAX_TURN) * path.sizes[[0, -1]])
    return np.allclose(timing.speeds[[0, -1]], query.scenario.end_speeds, 1e-9, 0) and all(
        wanted in (0, gear) for wanted, gear in zip(query.motion.end_gears, gears, strict=True)
    )
