"""New points along a planned path. Planned paths graze obstacles, so plain chords will not do."""

from collections.abc import Callable, Iterator

import numpy as np
from numpy.typing import NDArray

from worlds.polyline import turns_and_sizes
from worlds.scenario import Scenario
from worlds.space.obstacles import Obstacles
from worlds.space.vectors import direction, distance_along, norm, points_at
from worlds.world import Array

_MOST_TURN = np.radians(15)  # along one chord: it then measures under 0.3% tighter than its arc
_SAME = 1e-4  # of the spacing: stations this close are one


def divide(points: Array, spacing: float) -> Array:
    """Cut each segment of an (n, 2) polyline into equal parts of at most `spacing`."""
    parts = _parts(norm(np.diff(points, axis=0)), spacing)
    pieces = map(np.linspace, points[:-1], points[1:], parts + 1)
    return np.vstack([*(piece[:-1] for piece in pieces), points[-1]])


def _parts(length: Array, spacing: float) -> NDArray[np.intp]:
    return np.maximum(np.ceil(length / spacing - 1e-9), 1).astype(np.intp)


def resample_curve(
    scenario: Scenario, obstacles: Obstacles, planned: Array, spacing: float
) -> tuple[Array, Array, int]:
    """Even steps along a smooth curve through the (n, 2) `planned` points.

    Where a step would not be clear, planned points are kept too, and in the last resort the
    planned segment itself. The caller still has to verify the whole.

    Returns:
        The points, their distances along the planned path, and how many were kept besides
        the even steps.
    """
    from scipy.interpolate import CubicSpline

    radius, knots = scenario.robot.min_turn_radius, distance_along(planned)
    even = np.linspace(0, knots[-1], _parts(knots[-1], spacing) + 1)
    spline = CubicSpline(knots, planned - planned[0])
    stops = _stops(scenario, planned)
    kept = stops.copy()
    # A long first or last chord would leave at an angle to the heading.
    kept[1] |= scenario.start_heading_deg is not None and spacing > knots[1]
    kept[-2] |= scenario.goal_heading_deg is not None and spacing > knots[-1] - knots[-2]
    straight = np.zeros(len(planned), dtype=bool)  # by the segment's first point
    turned = np.cumsum(np.pad(abs(turns_and_sizes(planned)[0]), 1))

    def admits(points: Array) -> bool:
        return obstacles.admits(points, scenario.robot.clearance)

    while True:
        along = _merge(even, knots[kept], _SAME * min(spacing, np.diff(knots).min()))
        segment = np.searchsorted(knots, along, side="right") - 1
        on_plan = straight[segment] | (along == knots[segment])
        points = np.where(
            on_plan[:, None], points_at(planned, knots, along), planned[0] + spline(along)
        )
        # Chord i passes over the planned points first[i] to last[i]; none if last is less.
        first, last = segment[:-1] + 1, np.searchsorted(knots, along[1:]) - 1
        failing = set(_blocked_chords(points, admits))
        if radius:
            failing |= set(np.flatnonzero(turned[last] - turned[first - 1] > _MOST_TURN).tolist())
        before = kept.sum() + straight.sum()
        for chord in failing:
            if first[chord] <= last[chord]:
                passed = slice(first[chord], last[chord] + 1)
                kept[first[chord] + _farthest(planned[passed], *points[chord : chord + 2])] = True
            else:
                straight[last[chord]] = kept[last[chord]] = kept[first[chord]] = True
        if kept.sum() + straight.sum() == before:
            break
    if radius:
        points = _eased(points, 1 / radius, np.searchsorted(along, knots[stops]))
    return points, along, len(along) - len(even)


def _stops(scenario: Scenario, planned: Array) -> NDArray[np.bool_]:
    """Which planned points are the start, the via points and the goal."""
    gaps = norm(planned - np.array(scenario.stops)[:, None])
    stops = (gaps == gaps.min(axis=1, keepdims=True)).any(axis=0)
    stops[[0, -1]] = True
    return stops


def _merge(even: Array, fixed: Array, tolerance: float) -> Array:
    """All of `fixed`, and those of `even` that repeat none of them; both are sorted."""
    apart = np.searchsorted(fixed, even - tolerance) == np.searchsorted(fixed, even + tolerance)
    return np.union1d(even[apart], fixed)


def _blocked_chords(
    points: Array, admits: Callable[[Array], bool], offset: int = 0
) -> Iterator[int]:
    """Halve the polyline until each part is admitted, or is a single chord that is not."""
    if admits(points):
        return
    if len(points) == 2:
        yield offset
        return
    middle = len(points) // 2
    yield from _blocked_chords(points[: middle + 1], admits, offset)
    yield from _blocked_chords(points[middle:], admits, offset + middle)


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
