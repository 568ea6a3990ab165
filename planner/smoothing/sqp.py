"""Improving one curve for any merit, by sequential quadratic programming.

Control points move sideways only, inside the corridor that the obstacles leave. Every accepted
curve is collision-free, so the work can stop at any moment. The turning radius is kept by an
exact penalty, so a curve may start out turning too tightly.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from planner.smoothing.constraints import Constraints
from planner.smoothing.corridor import corridor
from planner.smoothing.fitting import is_stale, refit
from planner.smoothing.merit import Merit, Rows
from planner.smoothing.program import Program
from planner.smoothing.spline import Spline
from worlds.space.vectors import distance_along
from worlds.world import Array

# A radian of excess turn costs so many radians of full lock. A low price lets the curve slide
# along the limit; the higher ones are for curves that the low one leaves too tight.
GENTLE, FIRM, RIGID = 5, 50, 500
NEARLY = 1.3  # times the curvature limit: a curve that is still tighter cannot keep it
AIM, ALLOW = 0.992, 0.998  # shares of the curvature limit: aimed for, and not yet penalised
# Shares of the limit from which curvature gets a row: at any node, and at the ends of spans.
NEAR_LIMIT, CURVED = 0.6, 0.05

REACH = 1.5  # the longest move of a control point, in lengths of its spans
FOLD = 2.5  # toward the centre of a bend, it moves at most the radius over this
MARGIN = 0.003  # kept from obstacles, in span lengths, to absorb the errors of linearising
NARROW_MARGIN = 0.1  # but at most this share of the corridor's width
SPARE_BEND = 1.2  # a footprint is left room for bends this much tighter, since they change
STEP_SHARES = (1.0, 0.8, 0.5, 0.2)  # the line search
# A whole step ends the descent if it gains less than this share of the stake, or of the penalty.
SETTLED, STUCK = 0.02, 0.01


def optimize_curve(
    constraints: Constraints, spline: Spline, merit: Merit, steps: int = 16
) -> Spline:
    """`descend`, and again more firmly if the curve still turns too tightly."""
    for firmness in (GENTLE, FIRM, RIGID):
        if firmness == RIGID and constraints.tightness(spline) > NEARLY:
            break
        spline = descend(constraints, spline, merit, steps, firmness)
        if constraints.can_turn(spline):
            break
    return spline


def descend(
    constraints: Constraints, spline: Spline, merit: Merit, steps: int, firmness: float = GENTLE
) -> Spline:
    """From a free curve, take up to `steps` steps, stopping once they gain little.

    The result is free, and meets the stops and headings; ask `constraints.can_turn` about the
    turning radius, which a firmness of zero ignores. Its knots may differ from the first curve's.
    """
    radius = constraints.widest_radius
    penalty = _TurnPenalty(constraints.radii)
    if radius and firmness:
        penalty = _TurnPenalty(constraints.radii, firmness * merit.of_radian(spline, radius))
    trust = np.inf
    for count in range(steps):
        if count == 0 or is_stale(spline):
            spline = refit(constraints, spline)
        step = _step(constraints, spline, merit, penalty, trust)
        spline, trust = step.spline, 2 * step.size
        if step.size == 0:
            break
        owed = penalty(spline)
        if step.is_whole and step.gain < (STUCK * owed if owed else SETTLED * merit.stake(spline)):
            break
    return spline


@dataclass(frozen=True)
class _TurnPenalty:
    """price * (curvature beyond what `radii` allow, integrated along the curve)."""

    radii: Callable[[Spline], Array]
    price: float = 0.0

    def __call__(self, spline: Spline) -> float:
        if not self.price:
            return 0.0
        excess = (np.abs(spline.curvature) - ALLOW * self._limits(spline)).max(axis=1).clip(0)
        return self.price * float(excess @ spline.knots.widths)

    def rows(self, spline: Spline) -> tuple[Rows, Array]:
        """The limit, in units of itself, at the nodes anywhere near it; and each span's price."""
        widths = spline.knots.widths
        if not self.price:
            return Rows(np.empty(0, dtype=int), np.empty((0, 4)), np.empty(0)), 0 * widths
        limits = self._limits(spline)
        share = np.abs(spline.curvature) / limits
        is_watched = share[:, :-1] > NEAR_LIMIT  # a span's last node is the next one's first
        is_watched[:, 0] |= share[:, 0] > CURVED
        span, node = np.nonzero(is_watched)
        span, node = np.append(span, len(share) - 1), np.append(node, -1)
        tighter = np.sign(spline.curvature[span, node]) / limits[span, node]
        weights = spline.expansion.curvature[span, node] * tighter[:, None]
        prices = self.price * limits.min(axis=1) * widths
        return Rows(span, weights, AIM - share[span, node]), prices

    def _limits(self, spline: Spline) -> Array:
        """(spans, nodes) curvatures. Where any will do, one that no curve comes near."""
        radii = self.radii(spline)
        return 1 / np.maximum(radii, 1e-3 * radii.max())


class _Step(NamedTuple):
    """`size` is the largest offset taken or, after a failure, the largest still worth trying."""

    spline: Spline
    size: float
    gain: float = 0.0
    is_whole: bool = False


def _step(
    constraints: Constraints, spline: Spline, merit: Merit, penalty: _TurnPenalty, trust: float
) -> _Step:
    """Model the merit and the limits, solve for the best offsets, and search along them."""
    knots = spline.knots
    size = np.interp(knots.centres, knots.breaks[1:] - knots.widths / 2, spline.span_lengths)
    reach = np.minimum(REACH * size, min(trust, merit.stride(spline)))
    model, before = merit.model(spline), merit(spline) + penalty(spline)
    bounds = _offset_bounds(constraints, spline, reach)
    program = Program(spline, model, before, size, *bounds, *penalty.rows(spline))
    walls = _wall_rows(constraints, spline, reach)
    solved = program.solve(walls, constraints.walls.is_compiled)
    if solved is None:  # a lost margin cannot be won back, so it is enough to come no nearer
        walls = walls._replace(room=np.maximum(walls.room, 0))
        solved = program.solve(walls, constraints.walls.is_compiled)
    if solved is None:
        return _Step(spline, 0.0)
    offsets, foreseen = solved

    # Winning back a margin costs merit. That is allowed, up to half as much again as foreseen.
    ceiling = before + 1.5 * max(foreseen, 0.0) + 1e-9 * before
    largest = float(np.abs(offsets).max())
    for share in STEP_SHARES:
        trial = constraints.pinned(spline.knots, spline.shifted(share * offsets))
        after = merit(trial) + penalty(trial)
        if after <= ceiling and constraints.holds(trial):
            return _Step(trial, share * largest, before - after, share == 1)
    return _Step(spline, STEP_SHARES[-1] / 4 * largest)


def _offset_bounds(constraints: Constraints, spline: Spline, reach: Array) -> tuple[Array, Array]:
    """Bounds that keep the curve from folding at the centre of a bend, and its ends in place."""
    knots = spline.knots
    folding = FOLD * np.interp(knots.centres, knots.breaks[:-1], spline.curvature[:, 0]) * reach
    low, high = -reach / np.maximum(1, -folding), reach / np.maximum(1, folding)
    start, goal = (1 + (heading is not None) for heading in constraints.headings)
    low[:start] = high[:start] = low[-goal:] = high[-goal:] = 0.0
    return low, high


def _overhang(constraints: Constraints, spline: Spline) -> Array:
    """(2, spans) what a footprint needs beyond the region's disc, to the left and to the right."""
    if constraints.footprint is None:
        return np.zeros((2, len(spline.speed)))
    # Its ends reach into the spans beside the origin's.
    near = spline.curvature.take(np.arange(len(spline.speed))[:, None] + (-1, 0, 1), 0, mode="clip")
    extremes = (SPARE_BEND * near.min(axis=(1, 2)), SPARE_BEND * near.max(axis=(1, 2)))
    return np.maximum(*map(constraints.footprint.overhang, extremes))


def _wall_rows(constraints: Constraints, spline: Spline, reach: Array) -> Rows:
    """The corridor less a margin, in span lengths. Room is negative where the margin is lost."""
    samples, knots = spline.samples, spline.knots
    # Looking a little further than the curve can move finds the walls whose margin it can reach.
    sight = 1.02 * reach[knots.windows].max(axis=1)
    overhang, least_reach = _overhang(constraints, spline), reach[knots.windows].min(axis=1)
    sight += overhang.max(axis=0)
    found = corridor(constraints.region, spline, sight[samples.span])
    size = spline.span_lengths[found.span]
    # A stop may touch a wall, so the margin fades toward each.
    along = distance_along(samples.points)
    stops = along[[0, *np.searchsorted(samples.span, knots.pins), -1]]
    to_stop = np.abs(along[found.sample, None] - stops).min(axis=1)
    fading = np.minimum(to_stop / size, 1) ** 3
    margin = np.minimum(MARGIN * size * fading, NARROW_MARGIN * found.width)
    # What one step cannot win is left to the next.
    attainable = np.minimum(found.width / 2, found.room + least_reach[found.span] / 2) - margin
    margin += np.minimum(overhang[found.is_right, found.span] * fading, attainable.clip(0))
    return Rows(found.span, found.weights / size[:, None], (found.room - margin) / size)
