"""The points that one path needs, for a constant acceleration from each to the next to be fastest.

It needs them where a speed limit begins, and where speeding up ends or braking begins. The
functions that find them return places: a place is the number of a segment plus a share of it.
"""

from dataclasses import replace
from functools import partial

import numpy as np

from worlds.robots.bends import (
    padded,
    turn_per_length,
)
from worlds.robots.limits import speeds_beside_stops, speeds_on_segments, straight_speeds
from worlds.robots.poses import Poses
from worlds.robots.robot import Robot
from worlds.robots.speeds import EndSpeeds, Stretches, speed_limits
from worlds.robots.subdividing import inserted, is_bent, middles, points_on
from worlds.space.vectors import ragged_range
from worlds.terrain import Terrain
from worlds.world import Array

PARTS = 64  # a bent segment gains points only at multiples of this share of it
WORTHWHILE = 1e-4  # a point that saves a smaller share of the time is not added
HAIR = 1e-7  # of a path's length: how far before a slow zone its limit is reached
LIMIT_STEP = (
    0.015  # a segment is cut until the limit changes by about this share from part to part,
)
MOST_PARTS = 4  # or into so many
LONGEST = 0.015  # of a path that bends: its longest segment under a limit on turn acceleration


def stretches_of(path: Poses, robot: Robot, terrain: Terrain, ends: EndSpeeds) -> Stretches:
    """The segments of one path, each under the lowest limit that holds anywhere along it."""
    stretches = Stretches.of(path, robot, ends)
    limits = [stretches.limits, speeds_beside_stops(path, robot), _slowest(path, robot, terrain)]
    return replace(stretches, limits=np.minimum.reduce(limits))


def _slowest(paths: Poses, robot: Robot, terrain: Terrain) -> Array:
    """(..., k - 1) the terrain's lowest limit anywhere on each segment."""
    pieces = speed_limits(paths, robot, terrain)
    firsts = np.flatnonzero(pieces.start == 0)
    return np.minimum.reduceat(pieces.value, firsts).reshape(paths.sizes.shape)


def refined(path: Poses, robot: Robot, terrain: Terrain, ends: EndSpeeds, may_bend: bool) -> Poses:
    """The path with the points that its speeds need; none on a bend, unless it `may_bend`."""
    finders = [_borders] * terrain.has_speed_limits + [partial(_switches, end_speeds=ends)]
    if robot.has_drive_limits or robot.holonomic:
        finders.insert(0, partial(_coarse_parts, end_speeds=ends))
    for find in finders:
        places = find(path, robot, terrain)
        if not may_bend:
            places = places[~is_bent(path, robot.holonomic)[places.astype(np.intp)]]
        path = inserted(path, places, robot)
    if robot.max_turn_acceleration_deg:  # its solver needs a speed at one end of every segment
        rests = stretches_of(path, robot, terrain, ends).allowed == 0
        hops = middles(rests[:-1] & rests[1:] & (path.sizes > 0))
        path = inserted(path, hops, robot, may_bend=False)
    return path


def _coarse_parts(path: Poses, robot: Robot, terrain: Terrain, end_speeds: EndSpeeds) -> Array:
    """Places that cut a segment evenly where one acceleration along all of it would lose time.

    It would on a long one, all of which slows for a bend at its end. And it would where the limit
    changes much from segment to segment, since a point keeps the lower limit of its two sides.
    """
    if not turn_per_length(path).any():
        return np.empty(0)
    stretches = stretches_of(path, robot, terrain, end_speeds)
    own = np.minimum(speeds_on_segments(path, robot), straight_speeds(path, robot))
    steps = padded(np.abs(np.diff(np.log(own))), 0.0) * (stretches.speeds > 0.9 * stretches.allowed)
    counts = np.ceil((steps[:-1] + steps[1:]) / (2 * LIMIT_STEP)).clip(1, MOST_PARTS)
    if robot.max_turn_acceleration_deg:
        counts = np.maximum(counts, np.ceil(path.sizes / (LONGEST * path.length)))
    counts = np.where(path.sizes > 0, counts, 1).astype(int)
    segment, part = ragged_range(counts)
    return (segment + part / counts[segment])[part > 0]


def _borders(path: Poses, robot: Robot, terrain: Terrain) -> Array:
    """The places where the terrain's limit changes, each a little to the faster side."""
    segment, start, _, limits = speed_limits(path, robot, terrain)
    changes = np.flatnonzero((limits[1:] != limits[:-1]) & (start[1:] > 0)) + 1
    segment, share = segment[changes], start[changes]
    hair = max(HAIR * path.length, 64 * np.spacing(np.abs(path.points).max())) / path.sizes[segment]
    share = share + np.where(limits[changes] > limits[changes - 1], hair, -hair)
    is_curved = is_bent(path, robot.holonomic)[segment]
    on_straights = (segment + share)[~is_curved & (share > 0) & (share < 1)]

    bent = np.unique(segment[is_curved])
    if len(bent) == 0:
        return on_straights
    shares = np.linspace(0, 1, PARTS + 1)
    arcs = points_on(path, bent.repeat(PARTS + 1), np.tile(shares, len(bent)), robot.holonomic)
    limits = _slowest(Poses(arcs.reshape(len(bent), -1, 2)), robot, terrain)
    arc, part = np.nonzero(limits[:, 1:] != limits[:, :-1])
    return np.concatenate([on_straights, bent[arc] + shares[part + 1]])


def _switches(path: Poses, robot: Robot, terrain: Terrain, end_speeds: EndSpeeds) -> Array:
    """The places where a peak of speed between two points begins and ends."""
    stretches = stretches_of(path, robot, terrain, end_speeds)
    if not robot.acceleration:  # one point shows the speed of a segment with slower ends
        ends = np.maximum(stretches.speeds[:-1], stretches.speeds[1:])
        return middles((stretches.peaks > 1.001 * ends) & (path.sizes > 0))
    saved = stretches.even_seconds - stretches.least_seconds
    is_worthwhile = saved > WORTHWHILE * stretches.least_seconds.sum()
    segment = np.flatnonzero(is_worthwhile | (stretches.is_too_fast & (path.sizes > 0)))
    up, down = (ramp[segment] / path.sizes[segment] for ramp in stretches.ramps)
    shares = np.array([up, np.where(up + down < 1 - 1e-6, 1 - down, up)])
    inward = np.array([np.ceil(shares[0] * PARTS - 1e-6), np.floor(shares[1] * PARTS + 1e-6)])
    shares = np.where(is_bent(path, robot.holonomic)[segment], inward / PARTS, shares)
    return (segment + shares)[(shares > 1e-9) & (shares < 1 - 1e-9)]
