"""The fastest speeds that a robot's limits allow along given paths.

Speed squared changes by at most twice the acceleration for each unit of length. So the fastest
speed at a point is the least that any limit behind or ahead of it leaves: one pass forward and
one backward, both running minima. The limits along and across the path are independent.

A robot that is moving at an end cannot be slower nearby than its acceleration allows. It is given
those speeds even where they break a limit, and it is for the caller to accept that or not.
"""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from worlds.layers import Indices, Pieces
from worlds.polyline import curvatures
from worlds.robots.poses import Poses
from worlds.robots.robot import Robot
from worlds.space.vectors import angle_between, graded
from worlds.terrain import Terrain
from worlds.world import Array

ROUNDING = 1e-9  # relative: speeds or angles that differ by less are the same

EndSpeeds = tuple[float, float]  # at the start and the goal; never negative
AT_REST: EndSpeeds = (0.0, 0.0)


def travel_time(paths: Poses, robot: Robot, terrain: Terrain, ends: EndSpeeds = AT_REST) -> Array:
    """(n,) seconds that each path of a batch takes."""
    count, segments = paths.sizes.shape
    if paths.sizes.size == 0:
        return np.zeros(count)
    # The batch is driven as one long path.
    stretches, owner = Stretches.of(paths, robot, ends), np.arange(count).repeat(segments)
    if terrain.has_speed_limits:
        pieces = speed_limits(paths, robot, terrain)
        stretches, owner = stretches.cut(pieces), owner[pieces.segment]
    if count > 1 and any(ends):
        firsts = np.flatnonzero(np.diff(owner)) + 1
        stretches, owner = stretches.parted(firsts), np.insert(owner, firsts, count)
    seconds = np.bincount(owner, stretches.least_seconds)[:count]
    return seconds + turning_seconds(paths, robot).sum(axis=-1)


def speed_limits(paths: Poses, robot: Robot, terrain: Terrain) -> Pieces:
    """The segments of all the paths, cut where the terrain's limit may change."""
    assert robot.max_speed is not None
    tails, heads = paths.points[..., :-1, :], paths.points[..., 1:, :]
    return terrain.speed_limits_along(tails.reshape(-1, 2), heads.reshape(-1, 2), robot.max_speed)


def cornering_speed(curvature: Array, robot: Robot) -> Array:
    """The fastest that the lateral acceleration and the turn rate allow; infinite for no limit."""
    speeds = np.full(curvature.shape, np.inf)
    radius = 1 / np.maximum(np.abs(curvature), 1e-100)
    if robot.max_lateral_acceleration:
        speeds = np.sqrt(robot.max_lateral_acceleration * radius)
    if robot.max_turn_rate_deg:
        speeds = np.minimum(speeds, np.radians(robot.max_turn_rate_deg) * radius)
    return speeds


def braking_speeds(speed: float, acceleration: float | None, along: Array) -> Array:
    """The speeds of a robot that brakes as hard as it may, after each of these distances."""
    if not acceleration:
        return np.where(along > 0, 0.0, speed)
    squares = speed**2 - 2 * acceleration * along
    return np.sqrt(np.where(squares > ROUNDING / 10 * speed**2, squares, 0.0))


def turning_seconds(paths: Poses, robot: Robot) -> Array:
    """(..., k - 1) the time spent turning on the spot, before each segment is driven."""
    if not robot.max_turn_rate_deg or (paths.is_curve and paths.directions is None):
        return np.zeros(paths.sizes.shape)
    if paths.directions is None:
        turns = _padded(np.where(stops(paths)[..., 1:-1], paths.turns, 0.0), 0.0)[..., :-1]
    else:
        turns = np.where(paths.directions == 0, paths.turns, 0.0)
    return np.abs(turns) / np.radians(robot.max_turn_rate_deg)


def stops(paths: Poses) -> NDArray[np.bool_]:
    """(..., k) where the robot rests: the ends, cusps, turns on the spot and polylines' corners."""
    rests = np.zeros(paths.sizes[..., 1:].shape, dtype=bool)
    if paths.directions is not None:
        before, after = paths.directions[..., :-1], paths.directions[..., 1:]
        rests |= before * after <= 0
    if not paths.is_curve:
        # A point put on a straight line is off it by the rounding of its coordinates.
        blur = 8 * np.spacing(np.abs(paths.points).max())
        shorter = np.minimum(paths.sizes[..., :-1], paths.sizes[..., 1:])
        rests |= (np.abs(_chord_turns(paths)) - ROUNDING) * shorter > blur
        rests |= shorter == 0
    return _padded(rests, True)


def curvature_at_points(paths: Poses) -> Array:
    """(..., k) signed, by the turn from chord to chord. It is zero where the robot rests."""
    if not paths.is_curve:
        return np.zeros(paths.points.shape[:-1])
    inner = curvatures(_chord_turns(paths), paths.sizes)
    return np.where(stops(paths), 0.0, _padded(inner, 0.0))


def _chord_turns(paths: Poses) -> Array:
    if paths.headings is None:
        return paths.turns
    return angle_between(paths.steps[..., :-1, :], paths.steps[..., 1:, :])


def _padded(inner: np.ndarray, ends: float) -> np.ndarray:
    """Values at the inner points, with one more for each end."""
    padded = np.full((*inner.shape[:-1], inner.shape[-1] + 2), ends, dtype=inner.dtype)
    padded[..., 1:-1] = inner
    return padded


@dataclass(frozen=True, eq=False)
class Stretches:
    """m stretches of road, end to end, and the fastest way to drive them.

    Attributes:
        sizes: (m,) their lengths.
        limits: (m,) the speed limit all along each.
        cornering: (m + 1,) the limit that curvature sets at their ends; in between, the
            curvature changes evenly.
        rests: (m + 1,) where the robot stops, unless it is moving at one of the `ends`.
        acceleration: None where speed may change at once.
        links: The stretches that only lead from the end of one path to the start of the next.
    """

    sizes: Array
    limits: Array
    cornering: Array
    rests: NDArray[np.bool_]
    acceleration: float | None
    ends: EndSpeeds = AT_REST
    links: tuple[int, ...] = ()

    @classmethod
    def of(cls, paths: Poses, robot: Robot, ends: EndSpeeds = AT_REST) -> "Stretches":
        """The segments of one path or of a whole batch, under the robot's own limits."""
        assert robot.max_speed is not None
        limits = np.full(paths.sizes.shape, float(robot.max_speed))
        if paths.directions is not None:
            limits[paths.directions < 0] = robot.max_reverse_speed or robot.max_speed
            limits = np.minimum(limits, cornering_speed(paths.curvatures, robot))
        cornering = np.minimum(cornering_speed(curvature_at_points(paths), robot), 1e100)
        return cls(
            paths.sizes.ravel(),
            limits.ravel(),
            np.append(cornering[..., :-1], cornering.flat[-1]),
            np.append(stops(paths)[..., :-1], True),
            robot.max_acceleration,
            ends,
        )

    def cut(self, pieces: Pieces) -> "Stretches":
        """Cut into pieces that have limits of their own as well."""
        segment, start, end, limits = pieces
        low, high = self.cornering[segment], self.cornering[segment + 1]
        # As 1 / speed squared, a lateral limit is in proportion to the curvature.
        cornering = ((1 - start) / low**2 + start / high**2) ** -0.5
        return Stretches(
            self.sizes[segment] * (end - start),
            np.minimum(self.limits[segment], limits),
            np.append(cornering, self.cornering[-1]),
            np.append(self.rests[segment] & (start == 0), True),
            self.acceleration,
            self.ends,
        )

    def parted(self, firsts: Indices) -> "Stretches":
        """With a link before each of these stretches, long enough to go between the `ends`."""
        length = max(self.ends) ** 2 / (self.acceleration or 1.0)
        return replace(
            self,
            sizes=np.insert(self.sizes, firsts, length),
            limits=np.insert(self.limits, firsts, 1e50),
            cornering=np.insert(self.cornering, firsts, 1e50),
            rests=np.insert(self.rests, firsts, True),
            links=tuple(firsts + np.arange(len(firsts))),
        )

    @cached_property
    def least_speeds(self) -> Array:
        """(m + 1,) the slowest that the speeds at the two `ends` leave possible."""
        # Without a limit on acceleration even a turn on the spot parts a point from an end.
        along = np.append(0.0, np.cumsum(self.sizes + (not self.acceleration)))
        lasts = np.array([*self.links, len(self.sizes)])
        path = np.searchsorted(lasts, np.arange(len(along)))
        driven, to_go = along - along[np.append(0, lasts + 1)[path]], along[lasts[path]] - along
        after = braking_speeds(self.ends[0], self.acceleration, driven)
        return np.maximum(after, braking_speeds(self.ends[1], self.acceleration, to_go))

    @cached_property
    def is_too_fast(self) -> NDArray[np.bool_]:
        """(m,) which stretches are entered above their limits, from a start that was too fast."""
        return self.speeds[:-1] > self.limits * (1 + ROUNDING)

    @cached_property
    def speeds(self) -> Array:
        """(m + 1,) the fastest at the stretches' ends."""
        beside = _padded(np.minimum(self.limits[:-1], self.limits[1:]), 0.0)
        allowed = np.where(self.rests, 0.0, np.minimum(self.cornering, beside))
        least = self.least_speeds if any(self.ends) else 0.0
        allowed = np.maximum(allowed, least)
        if not self.acceleration:
            return allowed
        gain = np.append(0.0, np.cumsum(2 * self.acceleration * self.sizes))
        return np.clip(np.sqrt(graded(gain, allowed**2, 1.0).clip(0)), least, allowed)

    @cached_property
    def peaks(self) -> Array:
        """(m,) the fastest between the ends; less than at one end as a bend opens.

        Where the robot `is_too_fast`, it is the speed that it brakes to.
        """
        peaks = np.minimum(self.limits, np.minimum(self.cornering[:-1], self.cornering[1:]))
        if not self.acceleration:
            return peaks
        squares = self.speeds**2
        reached = (squares[:-1] + squares[1:]) / 2 + self.acceleration * self.sizes
        peaks = np.minimum(peaks, np.sqrt(reached))
        return np.maximum(peaks, self.least_speeds[1:] * self.is_too_fast)

    @cached_property
    def even_seconds(self) -> Array:
        """(m,) at a constant acceleration from each end to the next."""
        if self.acceleration:
            means = (self.speeds[:-1] + self.speeds[1:]) / 2
        else:
            ends = np.minimum([self.cornering[:-1], self.cornering[1:]], self.limits)
            means = ends.mean(axis=0)
        return self.sizes / np.maximum(means, 1e-100)

    @cached_property
    def ramps(self) -> tuple[Array, Array]:
        """(m,) the lengths in which to speed up to each peak, and to brake from it."""
        assert self.acceleration
        up, down = (self.peaks**2 - ends**2 for ends in (self.speeds[:-1], self.speeds[1:]))
        up = np.where(self.is_too_fast, -up, up)
        return up / (2 * self.acceleration), down / (2 * self.acceleration)

    @cached_property
    def least_seconds(self) -> Array:
        """(m,) speeding up to each peak, holding it, and braking."""
        if not self.acceleration:
            return self.even_seconds
        entry, leaving, peaks = self.speeds[:-1], self.speeds[1:], self.peaks
        holding = (self.sizes - np.add(*self.ramps)) / np.maximum(peaks, 1e-100)
        changes = np.where(self.is_too_fast, entry - leaving, 2 * peaks - entry - leaving)
        seconds = changes / self.acceleration + holding
        has_peak = peaks >= np.maximum(entry * ~self.is_too_fast, leaving) * (1 - ROUNDING)
        return np.where(has_peak & (self.sizes > 0), seconds, self.even_seconds)
