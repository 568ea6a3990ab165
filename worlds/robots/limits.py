"""The speeds that each of a robot's own limits allows, place by place.

Timing, verification and exports all ask here. Speeds are never negative, and are infinite where
nothing limits them. Paths have k points, and may be a batch.
"""

import numpy as np

from worlds.robots.bends import curvature_at_points, drift_angles, sharpness, stops, turn_per_length
from worlds.robots.poses import Poses
from worlds.robots.robot import Robot
from worlds.world import Array


def straight_speeds(paths: Poses, robot: Robot) -> Array:
    """(..., k - 1) the limit on each segment by the way that it goes: ahead, back or sideways."""
    assert robot.top_speed is not None
    limits = np.full(paths.sizes.shape, float(robot.top_speed))
    if paths.directions is None:
        return limits
    if robot.holonomic:
        across, against = _largest_shares(drift_angles(paths))
        limits = np.minimum(limits, (robot.max_sideways_speed or np.inf) / across)
        return np.minimum(limits, (robot.max_reverse_speed or np.inf) / against)
    backward = robot.max_reverse_speed or robot.max_speed
    limits[paths.directions < 0] = min(backward or np.inf, robot.max_wheel_speed or np.inf)
    return limits


def _largest_shares(drift: Array) -> tuple[Array, Array]:
    """The most of its speed that is across the heading, and against it, between two angles."""
    ahead, aside = np.cos(drift), np.sin(drift)
    across = np.where(ahead[0] * ahead[1] < 0, 1.0, np.abs(aside).max(axis=0))
    is_astern = (aside[0] * aside[1] < 0) & (ahead[0] < 0)
    against = np.where(is_astern, 1.0, -ahead.min(axis=0))
    return across.clip(1e-100), against.clip(1e-100)


def bending_speed(curvature: Array, robot: Robot) -> Array:
    """What the lateral acceleration allows where the points have this curvature."""
    return np.sqrt((robot.max_lateral_acceleration or np.inf) * _radius(curvature))


def turning_speed(turning: Array, robot: Robot) -> Array:
    """What the turn rate and the outer wheel allow, at so many radians for a unit of length."""
    speeds = np.radians(robot.max_turn_rate_deg or np.inf) * _radius(turning)
    if robot.max_wheel_speed:
        return np.minimum(speeds, robot.max_wheel_speed / (1 + robot.half_track * np.abs(turning)))
    return speeds


def cornering_speed(curvature: Array, robot: Robot) -> Array:
    """The lower of those two, for a robot whose heading follows its path."""
    speeds = turning_speed(curvature, robot)
    if robot.max_lateral_acceleration:
        return np.minimum(speeds, bending_speed(curvature, robot))
    return speeds


def speeds_on_segments(paths: Poses, robot: Robot) -> Array:
    """(..., k - 1) what the heading's turn along each segment allows; no limit without headings."""
    if paths.headings is None:
        return np.full(paths.sizes.shape, np.inf)
    return (turning_speed if robot.holonomic else cornering_speed)(turn_per_length(paths), robot)


def speeds_at_points(paths: Poses, robot: Robot) -> Array:
    """(..., k) what the bend from chord to chord at each point allows."""
    curvature = curvature_at_points(paths, robot.holonomic)
    if paths.headings is None:
        return cornering_speed(curvature, robot)
    # Where a wheel or the turn acceleration is limited, the headings alone say how it turns.
    by_headings = robot.holonomic or robot.has_drive_limits
    return (bending_speed if by_headings else cornering_speed)(curvature, robot)


def speeds_beside_stops(paths: Poses, robot: Robot) -> Array:
    """(..., k - 1) what the bend at its other end allows on a segment that has a stop at one.

    Chords measure no curvature at a stop, though the robot may be moving there or just beside it.
    Where the headings give each segment's curvature, no such limit is needed.
    """
    if paths.headings is not None and not robot.holonomic:
        return np.full(paths.sizes.shape, np.inf)
    is_stop, speeds = stops(paths, robot.holonomic), speeds_at_points(paths, robot)
    lower = np.minimum(speeds[..., :-1], speeds[..., 1:])
    return np.where(is_stop[..., :-1] | is_stop[..., 1:], lower, np.inf)


def steering_speeds(paths: Poses, robot: Robot) -> Array:
    """(..., k) the steady speed at which a bend that tightens takes all the turn acceleration."""
    return np.sqrt(robot.turn_acceleration * _radius(sharpness(paths, robot.holonomic)))


def most_turn_rate(speed: Array, robot: Robot) -> Array:
    """Radians a second that the heading may turn at this speed, by the turn rate and the wheels."""
    rates = np.full(np.shape(speed), robot.top_turn_rate)
    if robot.max_wheel_speed and robot.half_track:
        return np.minimum(rates, np.maximum(robot.max_wheel_speed - speed, 0) / robot.half_track)
    return rates


def _radius(curvature: Array) -> Array:
    return 1 / np.maximum(np.abs(curvature), 1e-100)
