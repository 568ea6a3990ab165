"""Improving one curve for any merit, by sequential quadratic programming.

Control points move sideways only, inside the corridor that the obstacles leave. Every accepted
curve is collision-free, so the work can stop at any moment. The turning radius and one-way
lanes are kept by exact penalties, so a curve may start out breaking them.
"""

from typing import NamedTuple

import numpy as np

from planner.smoothing.constraints import Constraints
from planner.smoothing.corridor import corridor
from planner.smoothing.fitting import is_stale, refit
from planner.smoothing.merit import Merit, Rows
from planner.smoothing.penalties import LEVER, LanePenalty, Penalty, TurnPenalty
from planner.smoothing.program import Program
from planner.smoothing.spline import Spline
from worlds.space.vectors import distance_along
from worlds.world import Array

# A radian of excess turn costs so many radians of full lock. A low price lets the curve slide
# along the limit; the higher ones are for curves that the low one leaves too tight.
GENTLE, FIRM, RIGID = 5, 50, 500
NEARLY = 1.3  # times the curvature limit: a curve that is still tighter cannot keep it

REACH = 1.5  # the longest move of a control point, in lengths of its spans
FOLD = 2.5  # toward the centre of a bend, it moves at most the radius over this
MARGIN = 0.003  # kept from obstacles, in span lengths, to absorb the errors of linearising
NARROW_MARGIN = 0.1  # but at most this share of the corridor's width
SPARE_BEND = 1.2  # a footprint is left room for bends this much tighter, since they change
STEP_SHARES = (1.0, 0.8, 0.5, 0.2)  # the line search
# A whole step ends the descent if it gains less than this share of the stake, or of the penalty.
SETTLED, STUCK = 0.02, 0.01
DIVERGED = 3.0  # so does a penalty that has grown this many times


def optimize_curve(
    constraints: Constraints, spline: Spline, merit: Merit, steps: int = 16
) -> Spline:
    """A locally best curve. If it breaks a soft limit, it descends again with higher penalties."""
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

    The result is free, and meets the stops and headings; ask `constraints.can_turn` about lanes
    and the turning radius. A firmness of zero ignores that radius. The knots may have changed.
    """
    penalties = _penalties(constraints, spline, merit, firmness)
    trust, least_owed = np.inf, np.inf
    for count in range(steps):
        if count == 0 or is_stale(spline):
            spline = refit(constraints, spline)
        step = _step(constraints, spline, merit, penalties, trust)
        spline, trust = step.spline, 2 * step.size
        if step.size == 0:
            break
        owed = sum(penalty(spline) for penalty in penalties)
        # A curve that is caught in a lane folds into a cusp, with more knots at every step.
        least_owed = min(least_owed, owed)
        if constraints.lanes.strict and owed > DIVERGED * least_owed + merit.stake(spline):
            break
        if step.is_whole and step.gain < (STUCK * owed if owed else SETTLED * merit.stake(spline)):
            break
    return spline


def _penalties(
    constraints: Constraints, spline: Spline, merit: Merit, firmness: float
) -> list[Penalty]:
    found: list[Penalty] = []
    if firmness and (radius := constraints.widest_radius):
        found.append(TurnPenalty(constraints.radii, firmness * merit.of_radian(spline, radius)))
    if constraints.lanes.strict:
        lever = LEVER * spline.length
        price = max(firmness, GENTLE) * merit.of_radian(spline, lever)
        found.append(LanePenalty(constraints.lanes, lever, price))
    return found


class _Step(NamedTuple):
    """One step's outcome. `size` is its largest offset or, if it failed, the largest to try."""

    spline: Spline
    size: float
    gain: float = 0.0
    is_whole: bool = False


def _step(
    constraints: Constraints, spline: Spline, merit: Merit, penalties: list[Penalty], trust: float
) -> _Step:
    """Model the merit and the limits, solve for the best offsets, and search along them."""
    knots = spline.knots
    size = np.interp(knots.centres, knots.breaks[1:] - knots.widths / 2, spline.span_lengths)
    reach = np.minimum(REACH * size, min(trust, merit.stride(spline)))

    def value(curve: Spline) -> float:
        return merit(curve) + sum(penalty(curve) for penalty in penalties)

    model, before = merit.model(spline), value(spline)
    soft = [penalty.rows(spline, reach) for penalty in penalties]
    bounds = _offset_bounds(constraints, spline, reach)
    program = Program(spline, model, before, size, *bounds, soft)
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
        after = value(trial)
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
