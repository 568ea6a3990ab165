"""Putting knots where a path needs them, and fitting a collision-free spline on them."""

from collections.abc import Callable
from itertools import accumulate, pairwise

import numpy as np

from planner.smoothing.constraints import Constraints
from planner.smoothing.spline import NODES, Knots, Spline
from worlds.space.vectors import distance_along, graded, points_at
from worlds.world import Array

SPAN_TURN = 0.25  # radians that one span should turn
FEWEST_SPANS = 14
GRADE = 0.35  # how fast spans may widen with distance from a tight spot
LOCK_SPAN = 0.8  # near the turning limit, spans are shorter by this factor
# Knots stop suiting a curve once a span's length has changed by this share, or it turns this far.
STALE_STRETCH, STALE_TURN = 0.2, 0.45


def place_knots(along: Array, spacing: Array, vias: Array) -> tuple[Array, np.ndarray]:
    """Breaks about `spacing` apart at the distances `along`; and which lie at each of `vias`."""
    total, widest = along[-1], along[-1] / FEWEST_SPANS
    spacing = np.minimum(np.maximum(spacing, 1e-9 * total), widest)
    while True:
        spacing, gaps = graded(along, spacing, GRADE), along[1:] - along[:-1]
        # The spacing is only known at `along`, so no gap there may be much wider than a span.
        wide = (gaps > 1.5 * np.minimum(spacing[:-1], spacing[1:])).nonzero()[0]
        if len(wide) == 0:
            break
        middles = (along[wide] + along[wide + 1]) / 2
        along, spacing = _with_more(along, spacing, middles, np.full(len(wide), widest))
    spans = np.concatenate([[0], (2 * gaps / (spacing[:-1] + spacing[1:])).cumsum()])
    marks = np.interp([0, *vias, total], along, spans).tolist()
    ends = np.array([0, *accumulate(max(round(b - a), 3) for a, b in pairwise(marks))])
    return np.interp(np.interp(np.arange(ends[-1] + 1), ends, marks), spans, along), ends[1:-1]


def _with_more(along: Array, spacing: Array, places: Array, widths: Array) -> tuple[Array, Array]:
    along = np.concatenate([places, along])
    order = along.argsort(kind="stable")
    return along[order], np.concatenate([widths, spacing])[order]


def round_off(
    constraints: Constraints, points: Array, spacing: Array, is_via: np.ndarray
) -> Spline | None:
    """A free spline close to a polyline, with knots about `spacing` apart at its points.

    The control points lie on the polyline, so the curve never wiggles more than that does.
    """
    along = distance_along(points)

    def build(knots: Knots) -> Array:
        return points_at(points, along, knots.centres)

    return _refined(constraints, build, along, spacing, along[is_via], tries=14)


def is_stale(spline: Spline) -> bool:
    """Whether the curve has moved so far that its knots no longer suit it."""
    stretch = spline.span_lengths / spline.knots.widths - 1
    turn = np.abs(spline.curvature).max(axis=1) * spline.span_lengths
    return bool(np.abs(stretch).max() > STALE_STRETCH or turn.max() > STALE_TURN)


def refit(constraints: Constraints, spline: Spline) -> Spline:
    """The same curve on knots that suit its present shape; unchanged if that would collide."""
    along, _ = spline.trace
    old = spline.knots
    parameters = np.append(old.breaks[:-1, None] + old.widths[:, None] * NODES[:-1], old.breaks[-1])
    curvature = np.abs(np.append(spline.curvature[:, :-1], spline.curvature[-1, -1]))
    spacing = SPAN_TURN / np.maximum(curvature, 1e-9 / along[-1])
    if constraints.turn_radius:
        # The best curve jumps between straight and full lock, which takes short spans to follow.
        spacing[curvature * constraints.turn_radius > 0.5] *= LOCK_SPAN

    def build(knots: Knots) -> Array:
        wanted = (knots.breaks[:-1, None] + knots.widths[:, None] * NODES).ravel()
        targets = spline.at(np.interp(wanted, along, parameters))
        return knots.fitted(targets.reshape(-1, len(NODES), 2))

    vias = along[old.pins * (len(NODES) - 1)]
    return _refined(constraints, build, along, spacing, vias, tries=3) or spline


def _refined(
    constraints: Constraints,
    build: Callable[[Knots], Array],
    along: Array,
    spacing: Array,
    vias: Array,
    tries: int,
) -> Spline | None:
    """Build control points, halving the spans wherever it collides."""
    for _ in range(tries):
        knots = constraints.walls.knots(*place_knots(along, spacing, vias))
        spline = constraints.pinned(knots, build(knots))
        if constraints.holds(spline):
            return spline
        bad = np.bincount(spline.samples.span[constraints.faults(spline)]).nonzero()[0]
        halves = knots.widths[bad] / 2
        along, spacing = _with_more(along, spacing, knots.breaks[bad] + halves, halves)
    return None
