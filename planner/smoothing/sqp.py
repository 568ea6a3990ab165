"""Improving one curve: sequential quadratic programming on length + weight * bending.

Control points move sideways only, inside the corridor that the obstacles leave. Every accepted
curve is collision-free, so the work can stop at any moment.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import piqp
from scipy.sparse import csc_matrix

from planner.smoothing.constraints import Constraints
from planner.smoothing.corridor import corridor
from planner.smoothing.fitting import refit
from planner.smoothing.spline import NODE_WEIGHTS, WINDOW, Spline
from worlds.space.vectors import distance_along, left_of
from worlds.world import Array

MARGIN = 0.003  # kept from obstacles, in span lengths, to absorb the errors of linearising
AIM, ALLOW = 0.992, 0.998  # shares of the curvature limit: aimed for, and not yet penalised
_UPPER = np.triu_indices(4)


@dataclass(frozen=True)
class Merit:
    """length + weight * bending + price * (curvature beyond `limit`, integrated)."""

    weight: float
    limit: float = np.inf
    price: float = 0.0

    def __call__(self, spline: Spline) -> float:
        return spline.length + self.weight * spline.bending + self.penalty(spline)

    def penalty(self, spline: Spline) -> float:
        excess = np.maximum(np.abs(spline.curvature).max(axis=1) - ALLOW * self.limit, 0.0)
        return self.price * float(excess @ spline.knots.widths)


class _Rows(NamedTuple):
    """Limits `weights @ offsets[span + WINDOW] <= room`."""

    span: np.ndarray
    weights: Array
    room: Array


def descend(constraints: Constraints, spline: Spline, merit: Merit, steps: int) -> Spline:
    """Take up to `steps` steps, stopping once they gain little."""
    trust = np.inf
    for count in range(steps):
        if count == 0 or _is_stale(spline):
            spline = refit(constraints, spline)
        before = merit(spline)
        better, moved, was_full = _step(constraints, spline, merit, trust)
        trust = 2 * moved
        if better is None:
            if moved == 0:
                break
            continue
        spline, gain = better, before - merit(better)
        stake = merit.weight * spline.bending + 0.02 * spline.length
        penalty = merit.penalty(spline)
        if was_full and gain < (0.01 * penalty if penalty else 0.02 * stake):
            break
    return spline


def _is_stale(spline: Spline) -> bool:
    """Whether the curve has moved so far that its knots no longer suit it."""
    stretch = spline.span_lengths / spline.knots.widths
    turn = np.abs(spline.curvature).max(axis=1) * spline.span_lengths
    return bool(stretch.max() > 1.2 or stretch.min() < 0.8 or turn.max() > 0.45)


def _step(
    constraints: Constraints, spline: Spline, merit: Merit, trust: float
) -> tuple[Spline | None, float, bool]:
    """A better curve if one is found, the size of the move, and whether it was taken whole."""
    spans = spline.span_lengths
    size = np.interp(spline.knots.centres, spline.knots.breaks[1:] - spline.knots.widths / 2, spans)
    reach = np.minimum(1.5 * size, min(trust, 0.03 * spline.length + merit.weight**0.5))
    low, high = _offset_bounds(constraints, spline, reach)
    hessian, gradient, curvature_change = _model(spline, merit.weight)
    walls, restoring = _wall_rows(constraints, spline, reach)
    turns = _turn_rows(spline, curvature_change, merit.limit)
    # Winning back a lost margin may be impossible, in which case it is enough to come no nearer.
    for rows in (restoring, walls):
        offsets = _solve(spline, merit, size, hessian, gradient, (low, high), rows, turns)
        if offsets is not None:
            break
    else:
        return None, 0.0, False
    window = offsets[spline.knots.windows]
    foreseen = (gradient * window).sum() + (window[:, None] @ hessian @ window[..., None]).sum() / 2
    ceiling = merit(spline) + 1.5 * max(float(foreseen), 0.0) + 1e-9 * spline.length
    largest = float(np.abs(offsets).max())
    for share in (1.0, 0.8, 0.5, 0.2):
        trial = constraints.pinned(spline.moved(share * offsets))
        if merit(trial) <= ceiling and constraints.holds(trial):
            return trial, share * largest, share == 1.0
    return None, 0.05 * largest, False


def _offset_bounds(constraints: Constraints, spline: Spline, reach: Array) -> tuple[Array, Array]:
    """Bounds that keep the curve from folding at the centre of a bend, and its ends in place."""
    knots = spline.knots
    bend = np.interp(knots.centres, knots.breaks[:-1], spline.curvature[:, 0]) * reach
    low, high = -reach / np.maximum(1, -2.5 * bend), reach / np.maximum(1, 2.5 * bend)
    start, goal = (1 + (heading is not None) for heading in constraints.headings)
    low[:start] = high[:start] = low[-goal:] = high[-goal:] = 0.0
    return low, high


def _model(spline: Spline, weight: float) -> tuple[Array, Array, Array]:
    """Gauss-Newton terms for each span's four offsets.

    Returns the Hessians (spans, 4, 4), the gradients (spans, 4), and how the curvature at each
    node changes (spans, nodes, 4).
    """
    knots = spline.knots
    velocity, acceleration = spline.derivatives
    speed, curvature = spline.speed[..., None], spline.curvature[..., None]
    moves = spline.control_normals[knots.windows].transpose(0, 2, 1)
    tangents = velocity / speed
    forward, sideways = tangents @ moves, left_of(tangents) @ moves
    _, first, second = knots.at_nodes
    stretch, swing = first * forward, first * sideways
    curvature_change = (
        second * sideways / speed**2
        - first * (left_of(acceleration) @ moves) / speed**3
        - 3 * curvature * stretch / speed
    )
    root = np.sqrt(speed)
    residual_change = root * curvature_change + curvature * stretch / (2 * root)
    share = NODE_WEIGHTS[:, None]
    hessian = (share * swing / speed).transpose(0, 2, 1) @ swing
    hessian += 2 * weight * (share * residual_change).transpose(0, 2, 1) @ residual_change
    gradient = (share * (stretch + 2 * weight * curvature * root * residual_change)).sum(axis=1)
    return hessian, gradient, curvature_change


def _wall_rows(constraints: Constraints, spline: Spline, reach: Array) -> tuple[_Rows, _Rows]:
    """The corridor less a margin: as limits that hold now, and as limits that restore it."""
    samples, knots = spline.samples, spline.knots
    span_reach = reach[knots.windows].max(axis=1)
    found = corridor(constraints.region, spline, samples, 1.02 * span_reach[samples.span])
    size = spline.span_lengths[found.span]
    # A stop may touch a wall, so the margin fades toward each.
    along = distance_along(samples.points)
    stops = along[[0, *np.searchsorted(samples.span, knots.pins), -1]]
    to_stop = np.abs(along[found.sample, None] - stops).min(axis=1)
    margin = np.minimum(MARGIN * size * np.minimum(to_stop / size, 1) ** 3, 0.1 * found.width)
    weights, room = found.weights / size[:, None], (found.room - margin) / size
    return _Rows(found.span, weights, np.maximum(room, 0)), _Rows(found.span, weights, room)


def _turn_rows(spline: Spline, curvature_change: Array, limit: float) -> _Rows:
    """The curvature limit, in units of itself, at the nodes that are anywhere near it."""
    share = spline.curvature[:, :-1] / limit
    is_watched = np.abs(share) > 0.6
    is_watched[:, 0] |= np.abs(share[:, 0]) > 0.05
    span, node = np.nonzero(is_watched)
    if np.isfinite(limit):
        span, node = np.append(span, len(share) - 1), np.append(node, -1)
    present = spline.curvature[span, node] / limit
    weights = curvature_change[span, node] * (np.sign(present) / limit)[:, None]
    return _Rows(span, weights, AIM - np.abs(present))


def _solve(
    spline: Spline,
    merit: Merit,
    size: Array,
    hessian: Array,
    gradient: Array,
    bounds: tuple[Array, Array],
    walls: _Rows,
    turns: _Rows,
) -> Array | None:
    """The offsets that minimise the model. A span that turns too tightly pays through a slack."""
    knots = spline.knots
    count, windows = len(size), knots.windows
    tight, slack = np.unique(turns.span, return_inverse=True)
    total = count + len(tight)
    # Offsets are solved for in span lengths and costs in the merit's own size, at any scale.
    is_free = bounds[0] < bounds[1]
    scale, worth = np.where(is_free, size, 0.0), 100 / merit(spline)
    scaled = worth * hessian * scale[windows][:, :, None] * scale[windows][:, None, :]
    quadratic = _sparse(
        scaled[:, _UPPER[0], _UPPER[1]], windows[:, _UPPER[0]], windows[:, _UPPER[1]], total, total
    )
    linear = np.bincount(windows.ravel(), (gradient * scale[windows]).ravel(), total)
    if len(tight):
        linear[count:] = merit.price * merit.limit * knots.widths[tight]
    at_vias = knots.polynomials[knots.pins, 0] / spline.span_lengths[knots.pins, None]
    vias = _Rows(knots.pins, at_vias, np.zeros(len(knots.pins)))
    span, weights, room = map(np.concatenate, zip(turns, walls, vias, strict=True))
    columns, rows = span[:, None] + WINDOW, np.arange(len(span))
    floor = np.where(rows < len(span) - len(knots.pins), -np.inf, 0.0)
    limits = _sparse(
        np.append(weights * scale[columns], -np.ones(len(slack))),
        np.append(rows.repeat(4), rows[: len(slack)]),
        np.append(columns, count + slack),
        len(span),
        total,
    )
    low, high = np.zeros(total), np.full(total, np.inf)
    low[:count] = np.where(is_free, bounds[0] / size, -1.0)
    high[:count] = np.where(is_free, bounds[1] / size, 1.0)
    solver = piqp.SparseSolver()
    solver.settings.eps_abs = solver.settings.eps_duality_gap_abs = 1e-5
    solver.settings.max_iter = 40
    solver.setup(quadratic, worth * linear, None, None, limits, floor, room, low, high)
    return solver.result.x[:count] * scale if solver.solve() == piqp.PIQP_SOLVED else None


def _sparse(
    values: Array, rows: np.ndarray, columns: np.ndarray, height: int, width: int
) -> csc_matrix:
    return csc_matrix((values.ravel(), (rows.ravel(), columns.ravel())), shape=(height, width))
