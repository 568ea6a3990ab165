"""The time that turns on the spot take.

A turn begins and ends at rest. Its rate rises at the robot's turn acceleration, holds the top turn
rate if it gets there, and falls again. Consecutive segments that turn the same way are one turn.
"""

import numpy as np
from numpy.typing import NDArray

from worlds.robots.bends import padded, stops
from worlds.robots.poses import Poses
from worlds.robots.robot import Robot
from worlds.world import Array

RAMP_STEPS = 4  # segments that show the turn rate rising, and as many for it falling


def turning_seconds(paths: Poses, robot: Robot) -> Array:
    """(..., k - 1) the time spent turning on the spot, on each segment or just before it."""
    is_instant = robot.top_turn_rate == robot.turn_acceleration == np.inf
    if is_instant or (paths.is_curve and paths.directions is None):
        return np.zeros(paths.sizes.shape)
    if paths.directions is None:
        turns = np.abs(padded(np.where(stops(paths)[..., 1:-1], paths.turns, 0.0), 0.0)[..., :-1])
        return spin_seconds(turns, robot)
    if not robot.max_turn_acceleration_deg:
        return spin_seconds(np.abs(paths.turns) * (paths.directions == 0), robot)
    before, after, whole = _progress(paths)
    return _seconds_until(after, whole, robot) - _seconds_until(before, whole, robot)


def spin_seconds(angles: Array, robot: Robot) -> Array:
    """The time for each of these turns, in radians and not negative, from rest to rest."""
    if not robot.max_turn_acceleration_deg:
        return angles / robot.top_turn_rate
    return _seconds_until(angles, angles, robot)


def spin_places(path: Poses, robot: Robot) -> Array:
    """Where one path with headings needs points, to show its turns speeding up and slowing down.

    Each place is the number of a segment plus a share of it.
    """
    before, after, whole = (angles[:, None] for angles in _progress(path))
    ramp = _ramp_angle(whole, robot) * (np.arange(1, RAMP_STEPS + 1) / RAMP_STEPS) ** 2
    shares = (np.hstack([ramp, whole - ramp]) - before) / (after - before).clip(1e-300)
    # A turn of a few roundings has nothing to show.
    is_inside = (shares > 1e-4) & (shares < 1 - 1e-4) & (after - before > 1e-6)
    segment = np.nonzero(is_inside)[0]
    return segment + shares[is_inside].round(6)


def spin_rates(path: Poses, robot: Robot) -> Array:
    """(k,) the size of the turn rate at each point inside a turn on the spot; zero elsewhere."""
    before, _, whole = _progress(path)
    ramped = np.minimum(np.minimum(before, whole - before), _ramp_angle(whole, robot))
    return np.append(np.sqrt(2 * robot.turn_acceleration * ramped), 0.0)


def standstills(path: Poses, is_holonomic: bool) -> NDArray[np.bool_]:
    """(k,) the `stops` at which the robot does not turn either: not those inside a turn."""
    return stops(path, is_holonomic) & ~np.append(_progress(path)[0] > 0, False)


def _progress(paths: Poses) -> tuple[Array, Array, Array]:
    """(..., k - 1) radians of each segment's turn on the spot: before it, after it, and in all."""
    turns = paths.turns * (paths.directions == 0)
    is_first = padded(turns[..., :-1] * turns[..., 1:] <= 0, True)[..., :-1].ravel()
    angles, turn = np.abs(turns).ravel(), np.cumsum(is_first) - 1
    so_far = np.append(0.0, np.cumsum(angles))
    edges = so_far[np.append(is_first, True)]
    before, after, whole = (
        (each - edges[turn]).reshape(turns.shape)
        for each in (so_far[:-1], so_far[1:], edges[turn + 1])
    )
    return before, after, whole


def _ramp_angle(whole: Array, robot: Robot) -> Array:
    """How much of each turn is spent speeding up."""
    return np.minimum(whole / 2, robot.top_turn_rate**2 / (2 * robot.turn_acceleration))


def _seconds_until(angle: Array, whole: Array, robot: Robot) -> Array:
    """When a turn through `whole` radians has come as far as `angle`."""
    ramp, acceleration = _ramp_angle(whole, robot), robot.turn_acceleration
    peak = np.sqrt(2 * acceleration * ramp)
    rising = np.sqrt(2 * acceleration * np.minimum(angle, ramp))
    falling = np.sqrt(2 * acceleration * np.minimum(whole - angle, ramp))
    held = (np.minimum(angle, whole - ramp) - ramp).clip(0) / peak.clip(1e-100)
    return (rising + peak - falling) / acceleration + held
