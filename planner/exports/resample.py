"""New poses along a planned path. Planned paths graze obstacles, so plain chords will not do."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import pairwise
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import NDArray

from planner.exports.motion import Motion, between, located
from worlds.layers import Indices
from worlds.robots.bends import curvature_at_points, stops
from worlds.robots.poses import Poses
from worlds.robots.subdividing import points_on
from worlds.scenario import Scenario
from worlds.space.obstacles import Obstacles
from worlds.space.vectors import (
    angle_between,
    direction,
    distance_along,
    left_of,
    norm,
    points_at,
    unit,
)
from worlds.world import Array

if TYPE_CHECKING:
    from scipy.interpolate import CubicSpline

Flags = NDArray[np.bool_]
# The places for new poses, given the planned points that must be among them, and a factor by
# which the steps may yet be stretched.
Stations = Callable[[Indices, float], Array]

HEADING_SLACK = np.radians(2)
_MOST_TURN = np.radians(15)  # along one chord: it then measures under 0.3% tighter than its arc
_WIDENED = 1.01  # the most that widening a bend of such chords lengthens them
_SAME = 1e-6  # of a time step: moments this close are one


def by_distance(planned: Poses, spacing: float) -> Stations:
    """Equal steps of at most `spacing` from each kept point to the next."""
    along = distance_along(planned.points)

    def stations(kept: Indices, stretch: float) -> Array:
        parts = np.ceil(np.diff(along[kept]) * stretch / spacing - 1e-9).clip(1).astype(int)
        inner = [
            np.linspace(tail, head, count + 1)[1:-1]
            for (tail, head), count in zip(pairwise(along[kept]), parts, strict=True)
            if count > 1
        ]
        places = np.interp(np.concatenate([[], *inner]), along, np.arange(len(along)))
        return np.union1d(kept, places.round(12))

    return stations


def by_time(motion: Motion, step: float) -> Stations:
    """Every multiple of `step` seconds, and the kept points."""
    ticks = np.arange(0, motion.times[-1], step)

    def stations(kept: Indices, stretch: float) -> Array:
        fixed, same = motion.times[kept], _SAME * step
        apart = np.searchsorted(fixed, ticks - same) == np.searchsorted(fixed, ticks + same)
        return np.union1d(kept, motion.places_at(ticks[apart]))

    return stations


@dataclass(frozen=True, eq=False)
class Resampler:
    """Poses at stations along one path. The caller still has to verify them as a whole.

    Attributes:
        headings_at: For a path with headings, those at any places, not wrapped.
    """

    scenario: Scenario
    obstacles: Obstacles
    planned: Poses
    stations: Stations
    headings_at: Callable[[Array], Array]

    @property
    def _is_holonomic(self) -> bool:
        return self.scenario.robot.holonomic

    @cached_property
    def fixed(self) -> Flags:
        """The planned points that always stay: stops, cusps, corners and turns on the spot."""
        gaps = norm(self.planned.points - np.array(self.scenario.stops)[:, None])
        is_stop = (gaps == gaps.min(axis=1, keepdims=True)).any(axis=0)
        return is_stop | stops(self.planned, self._is_holonomic)

    def divided(self) -> tuple[Poses, Array]:
        """Poses and their places on the planned segments: the very same motion."""
        places = self.stations(np.arange(len(self.planned.points)), 1.0)
        return self.posed(places, between(self.planned.points, places)), places

    def smooth(self) -> tuple[Poses, Array, int]:
        """Poses on a smooth curve through the planned points.

        Where a step would not be clear, bends are widened so that their chords stay outside the
        curve. Failing that, planned points are kept too, and in the last resort planned segments.

        Returns:
            The poses, their places, and how many planned points had to be kept.
        """
        kept, straight = self.fixed.copy(), np.zeros(len(self.fixed), dtype=bool)
        may_widen = self.planned.is_curve
        while True:
            poses, places = self._attempt(kept, straight)
            if not (failing := self._failing(poses, places)):
                break
            if may_widen and not self._failing(*(widened := self._attempt(kept, straight, True))):
                poses, places = widened
                break
            may_widen, before = False, kept.sum() + straight.sum()
            for chord in failing:
                # It passes over the planned points from first to last; none if last is less.
                first, last = int(places[chord]) + 1, int(np.ceil(places[chord + 1])) - 1
                if first <= last:
                    passed = self.planned.points[first : last + 1]
                    kept[first + _farthest(passed, *poses.points[chord : chord + 2])] = True
                else:
                    straight[last] = kept[last] = kept[first] = True
            if kept.sum() + straight.sum() == before:
                break
        if (radius := self.scenario.robot.min_turn_radius) and poses.headings is None:
            pinned = np.searchsorted(places, np.flatnonzero(self.fixed))
            poses = Poses(_eased(poses.points, 1 / radius, pinned), is_curve=poses.is_curve)
        return poses, places, int((kept & ~self.fixed).sum())

    def posed(self, places: Array, points: Array) -> Poses:
        """The points, facing as the planned path does at those places."""
        planned = self.planned
        if planned.headings is None or planned.directions is None:
            return Poses(points, is_curve=planned.is_curve)
        directions = planned.directions[places[:-1].astype(np.intp)]
        headings = self.headings_at(places)
        return replace(planned, points=points, headings=headings, directions=directions)

    def _attempt(self, kept: Flags, straight: Flags, widen: bool = False) -> tuple[Poses, Array]:
        places = self.stations(np.flatnonzero(kept), _WIDENED if widen else 1.0)
        segment, share = located(self.planned, places)
        points = between(self.planned.points, places)
        is_new = ~straight[segment] & (share > 0) & (share < 1) & (self.planned.sizes[segment] > 0)
        if self.planned.is_curve:
            points[is_new] = self._on_curve(places[is_new])
        if widen:
            # A chord of length h lies curvature * h**2 / 8 inside its arc.
            sizes = np.pad(norm(np.diff(points, axis=0)), 1)
            inside = between(self._curvature, places) * np.maximum(sizes[:-1], sizes[1:]) ** 2 / 8
            inside[np.isin(places, np.flatnonzero(kept))] = 0.0
            points -= inside[:, None] * left_of(unit(np.gradient(points, axis=0)))
        return self.posed(places, points), places

    @cached_property
    def _curvature(self) -> Array:
        curvature = curvature_at_points(self.planned, self._is_holonomic)
        curvature[[0, -1]] = curvature[[1, -2]]
        return curvature

    def _on_curve(self, places: Array) -> Array:
        if self.planned.headings is not None:
            return points_on(self.planned, *located(self.planned, places), self._is_holonomic)
        return self.planned.points[0] + self._spline(between(self._spline.x, places))

    @cached_property
    def _spline(self) -> "CubicSpline":
        from scipy.interpolate import CubicSpline

        points = self.planned.points
        return CubicSpline(distance_along(points), points - points[0])

    def _failing(self, poses: Poses, places: Array) -> set[int]:
        """The chords that are not clear, turn too far for their curvature, or miss a heading."""
        scenario, planned = self.scenario, self.planned
        failing = {*self._blocked(poses, 0, len(places) - 1), *self._slipping(poses, places)}
        if planned.headings is not None:
            turned = between(np.append(0, np.cumsum(np.abs(planned.turns))), places)
            too_far = (np.diff(turned) > _MOST_TURN) & (poses.directions != 0)
            return failing | set(np.flatnonzero(too_far).tolist())
        if scenario.robot.min_turn_radius:
            turned = np.cumsum(np.pad(np.abs(planned.turns), 1))
            first, last = places[:-1].astype(np.intp), np.ceil(places[1:]).astype(np.intp) - 1
            failing |= set(np.flatnonzero(turned[last] - turned[first] > _MOST_TURN).tolist())
        ends = (0, scenario.start_heading_deg), (len(places) - 2, scenario.goal_heading_deg)
        return failing | {i for i, degrees in ends if misses_heading(poses.steps[i], degrees)}

    def _slipping(self, poses: Poses, places: Array) -> list[int]:
        """The chords of a curve that do not run the way that the robot faces halfway along them.

        Without headings a chord may span a wide bend, and need only run between its ends' tangents.
        """
        if not poses.is_curve or self._is_holonomic:
            return []
        slack: Array | float = HEADING_SLACK
        if poses.headings is None:
            tangents = between(np.unwrap(self.planned.facing), places)
            poses = Poses(poses.points, tangents, np.ones(len(places) - 1, dtype=int))
            slack += np.abs(poses.turns) / 2
        return np.flatnonzero(poses.slips > slack * poses.sizes + self.obstacles.tolerance).tolist()

    def _blocked(self, poses: Poses, first: int, last: int) -> Iterator[int]:
        """Halve a run of poses until each part is free, or is a single chord that is not."""
        part = Poses(poses.points[first : last + 1], is_curve=poses.is_curve)
        if poses.headings is not None and poses.directions is not None:
            headings, gears = poses.headings[first : last + 1], poses.directions[first:last]
            part = replace(poses, points=part.points, headings=headings, directions=gears)
        if self.scenario.robot.is_free(self.obstacles, part):
            return
        if last == first + 1:
            yield first
            return
        yield from self._blocked(poses, first, (first + last) // 2)
        yield from self._blocked(poses, (first + last) // 2, last)


def misses_heading(step: Array, degrees: float | None) -> bool:
    if degrees is None or not step.any():
        return False
    return bool(abs(angle_between(direction(np.radians(degrees)), step)) > HEADING_SLACK)


def _farthest(points: Array, a: Array, b: Array) -> int:
    """The index of the point that makes the longest detour between `a` and `b`."""
    return int(np.argmax(norm(points - a) + norm(points - b)))


def _eased(points: Array, limit: float, pinned: NDArray[np.intp]) -> Array:
    """Spread turning that exceeds the curvature `limit` over the points beside it; `pinned` stay.

    A spline overshoots where an arc meets a straight. Curvature is at most `limit` exactly when
    heading - limit * distance never rises, so isotonic regression gives the least change; it
    keeps the mean heading of each stretch that it changes, and with that the points beyond.
    """
    from scipy.optimize import isotonic_regression

    steps = np.diff(points, axis=0)
    sizes = norm(steps)
    given = heading = np.unwrap(np.arctan2(steps[:, 1], steps[:, 0]))
    for side in (1, -1):
        most = side * 1.002 * limit * (np.cumsum(sizes) - sizes / 2)
        heading = most + isotonic_regression(heading - most, weights=sizes, increasing=side < 0).x
    change = sizes[:, None] * (direction(heading) - direction(given))
    shift, along = np.cumsum(np.pad(change, ((1, 0), (0, 0))), axis=0), distance_along(points)
    return points + (shift - points_at(shift[pinned], along[pinned], along))
