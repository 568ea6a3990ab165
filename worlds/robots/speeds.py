"""The fastest speeds that a robot's limits allow along given paths.

Speed squared changes by at most twice the acceleration for each unit of length. So the fastest
speed at a point is the least that any limit behind or ahead of it leaves: one pass forward and
one backward, both running minima. The limits along and across the path are independent.

A robot that is moving at an end cannot be slower nearby than its acceleration allows. It is given
those speeds even where they break a limit, and it is for the caller to accept that or not.

The turn acceleration is only estimated here, as two separate limits: on the speed where a bend
tightens or opens, and on speeding up within a bend. `turn_acceleration.py` keeps it exactly.
"""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from worlds.layers import Indices, Pieces
from worlds.robots.bends import ROUNDING, padded, stops, turn_per_length
from worlds.robots.limits import (
    speeds_at_points,
    speeds_beside_stops,
    speeds_on_segments,
    steering_speeds,
    straight_speeds,
)
from worlds.robots.poses import Poses
from worlds.robots.robot import Robot
from worlds.robots.spins import turning_seconds
from worlds.space.vectors import graded
from worlds.terrain import Terrain
from worlds.world import Array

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
    """The segments of all the paths, cut into pieces that each have one of the terrain's limits."""
    assert robot.max_speed is not None
    tails, heads = paths.points[..., :-1, :], paths.points[..., 1:, :]
    return terrain.speed_limits_along(tails.reshape(-1, 2), heads.reshape(-1, 2), robot.max_speed)


def braking_speeds(speed: float, acceleration: float | None, along: Array) -> Array:
    """The speeds of a robot that brakes as hard as it may, after each of these distances."""
    if not acceleration:
        return np.where(along > 0, 0.0, speed)
    squares = speed**2 - 2 * acceleration * along
    return np.sqrt(np.where(squares > ROUNDING / 10 * speed**2, squares, 0.0))


def _end_to_end(values: np.ndarray) -> np.ndarray:
    """(..., k) values at the points of paths, as those of one path: each start replaces a goal."""
    return np.append(values[..., :-1], values.flat[-1])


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
        ends: The speeds at the start and the goal of each path.
        links: The stretches that only lead from the end of one path to the start of the next.
        steering: (m + 1,) the limit that the turn acceleration sets at their ends, at a steady
            speed. None, as is `in_bends`, if it is not limited.
        in_bends: (m,) the acceleration along each that takes all the turn acceleration.
    """

    sizes: Array
    limits: Array
    cornering: Array
    rests: NDArray[np.bool_]
    acceleration: float | None
    ends: EndSpeeds = AT_REST
    links: tuple[int, ...] = ()
    steering: Array | None = None
    in_bends: Array | None = None

    @classmethod
    def of(cls, paths: Poses, robot: Robot, ends: EndSpeeds = AT_REST) -> "Stretches":
        """The segments of one path or of a whole batch, under the robot's own limits."""
        limits = straight_speeds(paths, robot)
        if paths.headings is not None:
            limits = np.minimum(limits, speeds_on_segments(paths, robot))
        if not robot.max_acceleration:  # it is at full speed as soon as it has left a stop
            limits = np.minimum(limits, speeds_beside_stops(paths, robot))
        stretches = cls(
            paths.sizes.ravel(),
            limits.ravel(),
            _end_to_end(np.minimum(speeds_at_points(paths, robot), 1e100)),
            _end_to_end(stops(paths, robot.holonomic)),
            robot.acceleration,
            ends,
        )
        if not robot.max_turn_acceleration_deg:
            return stretches
        return replace(
            stretches,
            ends=ends if robot.max_acceleration else AT_REST,  # it leaves them in a moment
            steering=_end_to_end(steering_speeds(paths, robot)),
            in_bends=robot.turn_acceleration / np.abs(turn_per_length(paths)).ravel().clip(1e-100),
        )

    def cut(self, pieces: Pieces) -> "Stretches":
        """Cut into pieces that have limits of their own as well."""
        segment, start, end, limits = pieces

        def at_pieces(speeds: Array) -> Array:
            # As 1 / speed squared, a lateral limit is in proportion to the curvature.
            low, high = speeds[segment], speeds[segment + 1]
            return np.append(((1 - start) / low**2 + start / high**2) ** -0.5, speeds[-1])

        return replace(
            self,
            sizes=self.sizes[segment] * (end - start),
            limits=np.minimum(self.limits[segment], limits),
            cornering=at_pieces(self.cornering),
            rests=np.append(self.rests[segment] & (start == 0), True),
            steering=None if self.steering is None else at_pieces(self.steering),
            in_bends=None if self.in_bends is None else self.in_bends[segment],
        )

    def parted(self, firsts: Indices) -> "Stretches":
        """With a link before each of these stretches, which are the first of their paths.

        A link is long enough to go from the speed at one path's goal to that at the next's start.
        """
        length = max(self.ends) ** 2 / (self.acceleration or 1.0)
        return replace(
            self,
            sizes=np.insert(self.sizes, firsts, length),
            limits=np.insert(self.limits, firsts, 1e50),
            cornering=np.insert(self.cornering, firsts, 1e50),
            rests=np.insert(self.rests, firsts, True),
            links=tuple(firsts + np.arange(len(firsts))),
            steering=None if self.steering is None else np.insert(self.steering, firsts, 1e50),
            in_bends=None if self.in_bends is None else np.insert(self.in_bends, firsts, 1e50),
        )

    @cached_property
    def _accelerations(self) -> Array | float:
        """The highest acceleration along each stretch, or one for them all."""
        assert self.acceleration
        if self.in_bends is None:
            return self.acceleration
        lower = np.minimum(self.in_bends, self.acceleration)
        if not any(self.ends):
            return lower
        # `least_speeds` take all of it, and no stretch may be too short for its own two speeds.
        is_bound = self.least_speeds[:-1] + self.least_speeds[1:] > 0
        return np.where(is_bound, self.acceleration, lower)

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
    def allowed(self) -> Array:
        """(m + 1,) the limit at the stretches' ends, or `least_speeds` if that is more."""
        beside = padded(np.minimum(self.limits[:-1], self.limits[1:]), 0.0)
        allowed = np.where(self.rests, 0.0, np.minimum(self.cornering, beside))
        return np.maximum(allowed, self.least_speeds) if any(self.ends) else allowed

    @cached_property
    def speeds(self) -> Array:
        """(m + 1,) the fastest at the stretches' ends."""
        if not self.acceleration:
            return self.allowed
        least = self.least_speeds if any(self.ends) else 0.0
        allowed = self.allowed if self.steering is None else self.steering.clip(least, self.allowed)
        gain = np.append(0.0, np.cumsum(2 * self._accelerations * self.sizes))
        return np.clip(np.sqrt(graded(gain, allowed**2, 1.0).clip(0)), least, allowed)

    @cached_property
    def peaks(self) -> Array:
        """(m,) the highest speed that may be reached and held inside each stretch.

        It keeps the limits of both ends, so it is below the speed at one of them where a bend
        opens. Where the robot `is_too_fast`, it is the speed that it brakes to.
        """
        bends = self.cornering if self.steering is None else self.steering.clip(0, self.cornering)
        peaks = np.minimum(self.limits, np.minimum(bends[:-1], bends[1:]))
        if not self.acceleration:
            return peaks
        squares = self.speeds**2
        reached = (squares[:-1] + squares[1:]) / 2 + self._accelerations * self.sizes
        peaks = np.minimum(peaks, np.sqrt(reached))
        return np.maximum(peaks, self.least_speeds[1:] * self.is_too_fast)

    @cached_property
    def even_seconds(self) -> Array:
        """(m,) the time of each stretch at one constant acceleration, or else at one speed."""
        if self.acceleration:
            means = (self.speeds[:-1] + self.speeds[1:]) / 2
        else:
            ends = np.minimum([self.cornering[:-1], self.cornering[1:]], self.limits)
            means = ends.mean(axis=0)
        return self.sizes / np.maximum(means, 1e-100)

    @cached_property
    def ramps(self) -> tuple[Array, Array]:
        """(m,) the lengths in which to speed up to each peak, and to brake from it."""
        up, down = (self.peaks**2 - ends**2 for ends in (self.speeds[:-1], self.speeds[1:]))
        up = np.where(self.is_too_fast, -up, up)
        return up / (2 * self._accelerations), down / (2 * self._accelerations)

    @cached_property
    def least_seconds(self) -> Array:
        """(m,) the time of each stretch when speeding up to its peak, holding that, and braking."""
        if not self.acceleration:
            return self.even_seconds
        entry, leaving, peaks = self.speeds[:-1], self.speeds[1:], self.peaks
        holding = (self.sizes - np.add(*self.ramps)) / np.maximum(peaks, 1e-100)
        changes = np.where(self.is_too_fast, entry - leaving, 2 * peaks - entry - leaving)
        seconds = changes / self._accelerations + holding
        has_peak = peaks >= np.maximum(entry * ~self.is_too_fast, leaving) * (1 - ROUNDING)
        return np.where(has_peak & (self.sizes > 0), seconds, self.even_seconds)
