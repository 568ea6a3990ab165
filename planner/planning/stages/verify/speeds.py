"""The part of verification that checks speeds and times against every limit on them."""

from dataclasses import replace

import numpy as np

from planner.motion import motion_of
from worlds.robots.bends import padded, stops
from worlds.robots.limits import (
    speeds_at_points,
    speeds_beside_stops,
    speeds_on_segments,
    straight_speeds,
)
from worlds.robots.poses import Poses
from worlds.robots.robot import MAX_TURN, Robot
from worlds.robots.speeds import braking_speeds, speed_limits
from worlds.robots.spins import standstills, turning_seconds
from worlds.robots.timing import Timing
from worlds.robots.turn_acceleration import turn_accelerations
from worlds.scenario import Scenario
from worlds.space.vectors import direction, distance_along, dot
from worlds.world import Array

ROUNDING = 1 + 1e-6  # a speed or a time may be off by this factor
TURN_ROUNDING = 1.001  # and a turn acceleration, which is a second difference, by this


def speed_limits_on(scenario: Scenario, path: Poses) -> Array:
    """(k - 1,) the lowest limit along each segment, of the robot or the terrain, bends aside."""
    robot = scenario.robot
    pieces = speed_limits(path, robot, scenario.terrain)
    limits = np.minimum.reduceat(pieces.value, np.flatnonzero(pieces.start == 0))
    return ROUNDING * np.minimum(limits, straight_speeds(path, robot))


def keeps_speeds(scenario: Scenario, timing: Timing) -> bool:
    """Whether the speeds keep every limit, and the times are no shorter than they allow.

    A robot that starts too fast for a limit on speed need only brake as hard as it may.
    """
    robot, path, speeds = scenario.robot, timing.poses, timing.speeds
    is_sound = np.isfinite(timing.times).all() and (speeds >= 0).all()
    if not (is_sound and _meets_ends(scenario, timing)):
        return False
    limits, along = speed_limits_on(scenario, path), distance_along(path.points)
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


def _meets_ends(scenario: Scenario, timing: Timing) -> bool:
    """Whether it has the given speeds at the start and the goal, and is in their gears.

    A holonomic robot has no gears, and must move along its heading there, or straight against it.
    """
    path = timing.poses
    gears = (1, 1) if path.directions is None else path.directions[[0, -1]]
    if scenario.robot.holonomic:
        ahead = dot(direction(path.facing[[0, -1]]), path.steps[[0, -1]])
        gears = np.sign(ahead) * (np.abs(ahead) >= np.cos(MAX_TURN) * path.sizes[[0, -1]])
    return np.allclose(timing.speeds[[0, -1]], scenario.end_speeds, 1e-9, 0) and all(
        wanted in (0, gear)
        for wanted, gear in zip(motion_of(scenario).end_gears, gears, strict=True)
    )
