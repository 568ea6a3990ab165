"""Putting knots where a path needs them, and fitting a collision-free spline on them."""

from collections.abc import Callable
from itertools import pairwise

import numpy as np

from planner.smoothing.constraints import Constraints
from planner.smoothing.spline import NODES, Knots, Spline, least_squares
from worlds.space.vectors import distance_along, points_at
from worlds.world import Array

SPAN_TURN = 0.25  # radians that one span should turn
FEWEST_SPANS = 14
GRADE = 0.35  # how fast spans may widen with distance from a tight spot
LOCK_SPAN = 0.8  # near the turning limit, spans are shorter by this factor
# Knots stop suiting a curve once a span's length has changed by this share, or it turns this far.
STALE_STRETCH, STALE_TURN = 0.2, 0.45


def graded(along: Array, values: Array, slope: float) -> Array:
    """The largest function below `values` that changes by at most `slope` per unit of `along`."""
    ramp = slope * along
    forward = np.minimum.accumulate(values - ramp) + ramp
    backward = np.minimum.accumulate((values + ramp)[::-1])[::-1] - ramp
    return np.minimum(values, np.minimum(forward, backward))


def place_knots(along: Array, spacing: Array, vias: Array) -> Knots:
    """Knots about `spacing` apart at the distances `along`, with one at each of `vias`."""
    total = along[-1]
    spacing = np.clip(spacing, 1e-9 * total, total / FEWEST_SPANS)
    while True:
        spacing = graded(along, spacing, GRADE)
        # The spacing is only known at `along`, so no gap there may be much wider than a span.
        wide = np.flatnonzero(np.diff(along) > 1.5 * np.minimum(spacing[:-1], spacing[1:]))
        if len(wide) == 0:
            break
        along = np.insert(along, wide + 1, (along[wide] + along[wide + 1]) / 2)
        spacing = np.insert(spacing, wide + 1, total / FEWEST_SPANS)
    spans = np.append(0, np.cumsum(2 * np.diff(along) / (spacing[:-1] + spacing[1:])))
    marks = np.interp([0, *vias, total], along, spans)
    legs = [np.linspace(a, b, max(round(b - a), 3) + 1)[1:] for a, b in pairwise(marks)]
    breaks = np.interp(np.concatenate([[0], *legs]), spans, along)
    return Knots(breaks, np.cumsum([len(leg) for leg in legs])[:-1])


def round_off(
    constraints: Constraints, points: Array, spacing: Array, is_via: np.ndarray
) -> Spline | None:
    """A free spline close to a polyline, with knots about `spacing` apart at its points.

    The control points lie on the polyline, so the curve never wiggles more than that does.
    """
    along = distance_along(points)

    def build(knots: Knots) -> Spline:
        return Spline(knots, points_at(points, along, knots.centres))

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

    def build(knots: Knots) -> Spline:
        wanted = (knots.breaks[:-1, None] + knots.widths[:, None] * NODES).ravel()
        targets = spline.at(np.interp(wanted, along, parameters))
        return least_squares(knots, targets.reshape(-1, len(NODES), 2))

    vias = along[old.pins * (len(NODES) - 1)]
    return _refined(constraints, build, along, spacing, vias, tries=3) or spline


def _refined(
    constraints: Constraints,
    build: Callable[[Knots], Spline],
    along: Array,
    spacing: Array,
    vias: Array,
    tries: int,
) -> Spline | None:
    """Build a spline, halving the spans wherever it collides."""
    for _ in range(tries):
        knots = place_knots(along, spacing, vias)
        spline = constraints.pinned(build(knots))
        if constraints.holds(spline):
            return spline
        bad = np.unique(spline.samples.span[constraints.faults(spline)])
        middles = knots.breaks[bad] + knots.widths[bad] / 2
        slots = np.searchsorted(along, middles)
        along = np.insert(along, slots, middles)
        spacing = np.insert(spacing, slots, knots.widths[bad] / 2)
    return None
