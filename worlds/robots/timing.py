"""One path with a speed and a time at each point, and a constant acceleration in between.

That takes points where a speed limit begins, and where speeding up ends or braking begins. The
functions that find them return places: a place is the number of a segment plus a share of it.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial

import numpy as np
from numpy.typing import NDArray

from worlds.robots import easing
from worlds.robots.bends import (
    padded,
    turn_per_length,
    with_spins,
)
from worlds.robots.limits import speeds_beside_stops, speeds_on_segments, straight_speeds
from worlds.robots.poses import Poses
from worlds.robots.robot import MAX_TURN, Robot
from worlds.robots.speeds import AT_REST, EndSpeeds, Stretches, speed_limits
from worlds.robots.spins import spin_places, turning_seconds
from worlds.robots.subdividing import inserted, is_bent, points_on, with_points
from worlds.robots.turn_acceleration import steered_speeds
from worlds.space.vectors import principal, ragged_range
from worlds.terrain import Terrain
from worlds.world import Array

PARTS = 64  # a bent segment gains points only at multiples of this share of it
WORTHWHILE = 1e-4  # a point that saves a smaller share of the time is not added
HAIR = 1e-7  # of a path's length: how far before a slow zone its limit is reached
STRAYS = np.radians(
    [1.0, 0.3]
)  # how far eased headings may be from the planned ones, tried in turn
WORTH_EASING = 0.01  # the least share of the time that eased headings must save
LIMIT_STEP, MOST_PARTS = 0.015, 4  # the change of limit that is worth a point, and how many may be
LONGEST = 0.015  # of a path that bends: its longest segment under a limit on turn acceleration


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

    The path gains headings if the robot `has_drive_limits`, and may have them eased. New points on
    a bend lie a little off its chords. If `admits` refuses either change, it is left out, and the
    path is driven a little slower for it. Where the speeds at the `ends` leave no way to keep the
    limits, the result breaks them: the caller must verify it.
    """
    if robot.has_drive_limits and path.headings is None and path.length > 0:
        path = _with_headings(path, robot)
    if robot.max_turn_acceleration_deg and path.headings is not None:
        path = with_points(path, np.unique(spin_places(path, robot)), 0.0)
    if path.length == 0:
        times = np.append(0.0, np.cumsum(turning_seconds(path, robot)))
        speeds = np.zeros(len(path.points))
        speeds[[0, -1]] = ends
        return Timing(path, speeds, times[: len(path.points)])
    if robot.max_turn_acceleration_deg:
        path = _eased(path, robot, terrain, admits, ends)
    refined = _refined(path, robot, terrain, ends, may_bend=True)
    if admits is not None and refined is not path and not admits(refined):
        refined = _refined(path, robot, terrain, ends, may_bend=False)
    return timed(refined, robot, terrain, ends)


def timed(path: Poses, robot: Robot, terrain: Terrain, ends: EndSpeeds = AT_REST) -> Timing:
    """The fastest speeds at just these points."""
    stretches = _stretches(path, robot, terrain, ends)
    if robot.max_turn_acceleration_deg:
        steered = steered_speeds(path, stretches, robot.turn_acceleration)
        if steered is not None:  # the two passes remove the solver's rounding
            stretches = replace(stretches, steering=steered, in_bends=None)
    # From rest to rest, no constant acceleration gets anywhere.
    is_hop = stretches.speeds[:-1] + stretches.speeds[1:] == 0
    seconds = np.where(is_hop, stretches.least_seconds, stretches.even_seconds)
    times = np.append(0.0, np.cumsum(seconds + turning_seconds(path, robot)))
    speeds = stretches.speeds
    if stretches.ends != ends:  # without `max_acceleration`, it has them for no time at all
        speeds = np.concatenate([ends[:1], speeds[1:-1], ends[1:]])
    return Timing(path, speeds, times)


def _with_headings(path: Poses, robot: Robot) -> Poses:
    """A path without headings, facing the way it goes."""
    if not path.is_curve:
        return with_spins(path)[0]
    headings = path.facing.copy()
    if len(path.curvatures):  # an end's tangent is half its segment's turn off the chord
        headings[[0, -1]] += np.array([-0.5, 0.5]) * path.curvatures[[0, -1]] * path.sizes[[0, -1]]
    faced = replace(path, headings=principal(headings), directions=np.ones(len(path.sizes), int))
    return _finely_turned(faced, robot)


def _finely_turned(path: Poses, robot: Robot) -> Poses:
    """With each segment halved that turns further than a path may as it moves."""
    return inserted(path, _middles((np.abs(path.turns) > MAX_TURN) & (path.sizes > 0)), robot)


def _eased(
    path: Poses,
    robot: Robot,
    terrain: Terrain,
    admits: Callable[[Poses], bool] | None,
    ends: EndSpeeds,
) -> Poses:
    """The path with eased headings, if that saves time and is admitted."""

    def seconds(path: Poses) -> float:
        """Roughly. A jump in curvature slows the segments beside it, and not just its own point."""
        stretches = _stretches(path, robot, terrain, ends)
        assert stretches.steering is not None
        near = padded(stretches.steering, np.inf)
        steering = np.minimum.reduce([near[:-2], near[1:-1], near[2:]])
        return float(replace(stretches, steering=steering).least_seconds.sum())

    holonomic = robot.holonomic
    plain = inserted(path, easing.beside_jumps(path, holonomic), robot, may_bend=False)
    to_beat = (1 - WORTH_EASING) * seconds(plain)
    for stray in STRAYS:
        places = easing.ramp_places(path, easing.widths(path, stray, holonomic), holonomic)
        cut = inserted(path, places, robot, may_bend=False)
        eased = easing.averaged(cut, easing.widths(cut, stray, holonomic), holonomic)
        eased = _finely_turned(eased, robot)
        if seconds(eased) > to_beat:
            break
        if admits is None or admits(eased):
            return eased
    return plain


def _stretches(path: Poses, robot: Robot, terrain: Terrain, ends: EndSpeeds) -> Stretches:
    stretches = Stretches.of(path, robot, ends)
    limits = [stretches.limits, speeds_beside_stops(path, robot), _slowest(path, robot, terrain)]
    return replace(stretches, limits=np.minimum.reduce(limits))


def _slowest(paths: Poses, robot: Robot, terrain: Terrain) -> Array:
    """(..., k - 1) the terrain's lowest limit anywhere on each segment."""
    pieces = speed_limits(paths, robot, terrain)
    firsts = np.flatnonzero(pieces.start == 0)
    return np.minimum.reduceat(pieces.value, firsts).reshape(paths.sizes.shape)


def _refined(path: Poses, robot: Robot, terrain: Terrain, ends: EndSpeeds, may_bend: bool) -> Poses:
    """The path with the points that its speeds need; none on a bend, unless it `may_bend`."""
    finders = [_borders] * terrain.has_speed_limits + [partial(_switches, end_speeds=ends)]
    if robot.has_drive_limits:
        finders.insert(0, partial(_coarse_parts, end_speeds=ends))
    for find in finders:
        places = find(path, robot, terrain)
        if not may_bend:
            places = places[~is_bent(path, robot.holonomic)[places.astype(np.intp)]]
        path = inserted(path, places, robot)
    if robot.max_turn_acceleration_deg:  # its solver needs a speed at one end of every segment
        rests = _stretches(path, robot, terrain, ends).allowed == 0
        hops = _middles(rests[:-1] & rests[1:] & (path.sizes > 0))
        path = inserted(path, hops, robot, may_bend=False)
    return path


def _middles(is_chosen: NDArray[np.bool_]) -> Array:
    return np.flatnonzero(is_chosen).astype(float) + 0.5


def _coarse_parts(path: Poses, robot: Robot, terrain: Terrain, end_speeds: EndSpeeds) -> Array:
    """Places that cut a segment evenly where one acceleration along all of it would lose time.

    It would on a long one, all of which slows for a bend at its end. And it would where the limit
    changes much from segment to segment, since a point keeps the lower limit of its two sides.
    """
    if not turn_per_length(path).any():
        return np.empty(0)
    stretches = _stretches(path, robot, terrain, end_speeds)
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
    stretches = _stretches(path, robot, terrain, end_speeds)
    if not robot.acceleration:  # one point shows the speed of a segment with slower ends
        ends = np.maximum(stretches.speeds[:-1], stretches.speeds[1:])
        return _middles((stretches.peaks > 1.001 * ends) & (path.sizes > 0))
    saved = stretches.even_seconds - stretches.least_seconds
    is_worthwhile = saved > WORTHWHILE * stretches.least_seconds.sum()
    segment = np.flatnonzero(is_worthwhile | (stretches.is_too_fast & (path.sizes > 0)))
    up, down = (ramp[segment] / path.sizes[segment] for ramp in stretches.ramps)
    shares = np.array([up, np.where(up + down < 1 - 1e-6, 1 - down, up)])
    inward = np.array([np.ceil(shares[0] * PARTS - 1e-6), np.floor(shares[1] * PARTS + 1e-6)])
    shares = np.where(is_bent(path, robot.holonomic)[segment], inward / PARTS, shares)
    return (segment + shares)[(shares > 1e-9) & (shares < 1 - 1e-9)]
