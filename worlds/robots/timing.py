"""One path with a speed and a time at each point, and a constant acceleration in between.

That takes points where a speed limit begins, and where speeding up ends or braking begins. On a
curve they go on the curve, not on its chords: those would measure as kinks.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial

import numpy as np
from numpy.typing import NDArray

from worlds.layers import Indices
from worlds.robots.poses import Poses
from worlds.robots.robot import Robot
from worlds.robots.speeds import (
    AT_REST,
    EndSpeeds,
    Stretches,
    curvature_at_points,
    speed_limits,
    turning_seconds,
)
from worlds.space.vectors import left_of
from worlds.terrain import Terrain
from worlds.world import Array

PARTS = 64  # a bent segment gains points only at multiples of this share of it
WORTHWHILE = 1e-4  # a point that saves a smaller share of the time is not added
HAIR = 1e-7  # of a path's length: how far before a slow zone its limit is reached


@dataclass(frozen=True, eq=False)
class Timing:
    """How one path is driven.

    Attributes:
        poses: The path, with the points that its speeds need.
        speeds: (k,) never negative.
        times: (k,) seconds at which each point is reached. Where a polyline has no headings, the
            time to turn at a corner is part of the segment after it.
    """

    poses: Poses
    speeds: Array
    times: Array

    @property
    def time(self) -> float:
        return float(self.times[-1])


def fastest(
    path: Poses,
    robot: Robot,
    terrain: Terrain,
    admits: Callable[[Poses], bool] | None = None,
    ends: EndSpeeds = AT_REST,
) -> Timing:
    """The fastest way to drive one path. No limit is broken between points.

    New points on a bend lie a little off its chords. If `admits` refuses the result, the bends
    keep their own points, and are driven a little slower for it.
    """
    if path.length == 0:
        times = np.append(0.0, np.cumsum(turning_seconds(path, robot)))
        speeds = np.zeros(len(path.points))
        speeds[[0, -1]] = ends
        return Timing(path, speeds, times[: len(path.points)])
    refined = _refined(path, robot, terrain, ends, may_bend=True)
    if admits is not None and refined is not path and not admits(refined):
        refined = _refined(path, robot, terrain, ends, may_bend=False)
    return timed(refined, robot, terrain, ends)


def timed(path: Poses, robot: Robot, terrain: Terrain, ends: EndSpeeds = AT_REST) -> Timing:
    """The fastest speeds at just these points."""
    stretches = _stretches(path, robot, terrain, ends)
    # From rest to rest, no constant acceleration gets anywhere.
    is_hop = stretches.speeds[:-1] + stretches.speeds[1:] == 0
    seconds = np.where(is_hop, stretches.least_seconds, stretches.even_seconds)
    times = np.append(0.0, np.cumsum(seconds + turning_seconds(path, robot)))
    return Timing(path, stretches.speeds, times)


def _stretches(path: Poses, robot: Robot, terrain: Terrain, ends: EndSpeeds) -> Stretches:
    stretches = Stretches.of(path, robot, ends)
    return replace(stretches, limits=np.minimum(stretches.limits, _slowest(path, robot, terrain)))


def _slowest(paths: Poses, robot: Robot, terrain: Terrain) -> Array:
    """(..., k - 1) the terrain's lowest limit anywhere on each segment."""
    pieces = speed_limits(paths, robot, terrain)
    firsts = np.flatnonzero(pieces.start == 0)
    return np.minimum.reduceat(pieces.value, firsts).reshape(paths.sizes.shape)


def _refined(path: Poses, robot: Robot, terrain: Terrain, ends: EndSpeeds, may_bend: bool) -> Poses:
    switches = partial(_switches, end_speeds=ends)
    for find in (_borders, switches) if terrain.has_speed_limits else (switches,):
        places = np.unique(find(path, robot, terrain))
        if not may_bend:
            places = places[~_is_bent(path)[places.astype(np.intp)]]
        path = with_points(path, places, robot.min_turn_radius)
    return path


# A place is a segment's number plus a share of that segment.


def _borders(path: Poses, robot: Robot, terrain: Terrain) -> Array:
    """The places where the terrain's limit changes, each a little to the faster side."""
    segment, start, _, limits = speed_limits(path, robot, terrain)
    changes = np.flatnonzero((limits[1:] != limits[:-1]) & (start[1:] > 0)) + 1
    segment, share = segment[changes], start[changes]
    hair = max(HAIR * path.length, 64 * np.spacing(np.abs(path.points).max())) / path.sizes[segment]
    share = share + np.where(limits[changes] > limits[changes - 1], hair, -hair)
    is_bent = _is_bent(path)[segment]
    on_straights = (segment + share)[~is_bent & (share > 0) & (share < 1)]

    bent = np.unique(segment[is_bent])
    if len(bent) == 0:
        return on_straights
    shares = np.linspace(0, 1, PARTS + 1)
    arcs = points_on(path, bent.repeat(PARTS + 1), np.tile(shares, len(bent)))
    limits = _slowest(Poses(arcs.reshape(len(bent), -1, 2)), robot, terrain)
    arc, part = np.nonzero(limits[:, 1:] != limits[:, :-1])
    return np.concatenate([on_straights, bent[arc] + shares[part + 1]])


def _switches(path: Poses, robot: Robot, terrain: Terrain, end_speeds: EndSpeeds) -> Array:
    """The places where a peak of speed between two points begins and ends."""
    stretches = _stretches(path, robot, terrain, end_speeds)
    if not robot.max_acceleration:  # one point shows the speed of a segment with slower ends
        ends = np.maximum(stretches.speeds[:-1], stretches.speeds[1:])
        middles: Array = np.arange(0.5, len(ends))
        return middles[(stretches.peaks > 1.001 * ends) & (path.sizes > 0)]
    saved = stretches.even_seconds - stretches.least_seconds
    is_worthwhile = saved > WORTHWHILE * stretches.least_seconds.sum()
    segment = np.flatnonzero(is_worthwhile | (stretches.is_too_fast & (path.sizes > 0)))
    up, down = (ramp[segment] / path.sizes[segment] for ramp in stretches.ramps)
    shares = np.array([up, np.where(up + down < 1 - 1e-6, 1 - down, up)])
    inward = np.array([np.ceil(shares[0] * PARTS - 1e-6), np.floor(shares[1] * PARTS + 1e-6)])
    shares = np.where(_is_bent(path)[segment], inward / PARTS, shares)
    return (segment + shares)[(shares > 1e-9) & (shares < 1 - 1e-9)]


def _end_curvatures(path: Poses) -> tuple[Array, Array]:
    """(k - 1,) the curvature at the start of each segment, and at its end."""
    if path.headings is not None and path.is_curve:  # a polyline's may differ by rounding
        return path.curvatures, path.curvatures
    curvature = curvature_at_points(path)
    curvature[[0, -1]] = curvature[[1, -2]]
    return curvature[:-1], curvature[1:]


def _is_bent(path: Poses) -> NDArray[np.bool_]:
    return np.abs(_end_curvatures(path)).max(axis=0) * path.sizes > 1e-9


def points_on(path: Poses, segment: Indices, share: Array) -> Array:
    """(n, 2) points at shares of segments, along each of which the curvature changes evenly."""
    first, last = (curvature[segment] for curvature in _end_curvatures(path))
    bulge = share * (1 - share) * (first * (2 - share) + last * (1 + share)) / 6
    steps = path.steps[segment]
    aside = left_of(steps) * (bulge * path.sizes[segment])[:, None]
    return path.points[segment] + (share[:, None] * steps - aside)


def with_points(path: Poses, places: Array, turn_radius: float) -> Poses:
    """The path with points at sorted places, but for those that would make it turn too tightly."""
    while len(places):
        segment = places.astype(np.intp)
        share = places - segment
        points = np.insert(path.points, segment + 1, points_on(path, segment, share), axis=0)
        if path.headings is not None and path.directions is not None:
            between = path.headings[segment] + share * path.turns[segment]
            headings = np.insert(path.headings, segment + 1, between)
            directions = np.insert(path.directions, segment + 1, path.directions[segment])
            return Poses(points, headings, directions, path.is_curve)
        refined = Poses(points, is_curve=path.is_curve)
        # Where an arc meets a straight, curvature does not change evenly, and new points overshoot.
        tight = np.flatnonzero(np.abs(curvature_at_points(refined)) * turn_radius > 1)
        at = np.insert(np.arange(len(path.points), dtype=float), segment + 1, places)[tight]
        to_blame = np.isin(segment, np.concatenate([np.floor(at), np.ceil(at) - 1]))
        if not to_blame.any():
            return refined
        places = places[~to_blame]
    return path
