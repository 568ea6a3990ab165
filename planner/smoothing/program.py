"""The quadratic program of one step, in the control points' sideways offsets."""

from dataclasses import dataclass

import numpy as np
import piqp
from scipy.sparse import block_diag, bmat, csc_matrix, diags

from planner.smoothing.merit import Model, Rows
from planner.smoothing.spline import WINDOW, Spline
from worlds.world import Array

_UPPER = np.triu_indices(4)


@dataclass(frozen=True, eq=False)
class Program:
    """Minimise a model within bounds, keeping the via points and paying for tight turns.

    Attributes:
        merit: Its present value, which is the unit of cost.
        size: (spans + 3,) the length of the spans at each control point: the unit of its offset.
        low, high: (spans + 3,) bounds on the offsets.
        turns: Limits that may be broken at a price.
        prices: (spans,) the price of a unit of a span's worst excess over them.
    """

    spline: Spline
    model: Model
    merit: float
    size: Array
    low: Array
    high: Array
    turns: Rows
    prices: Array

    def solve(self, walls: Rows) -> tuple[Array, float] | None:
        """The best offsets that keep to `walls` and the change foreseen, or None."""
        spline, size, (gradient, hessian, extra) = self.spline, self.size, self.model
        knots = spline.knots
        count, windows = len(size), knots.windows
        tight, slack = np.unique(self.turns.span, return_inverse=True)
        total = count + len(tight)
        is_free = self.low < self.high
        scale, worth = np.where(is_free, size, 0.0), 100 / self.merit
        scaled = worth * hessian * scale[windows][:, :, None] * scale[windows][:, None, :]
        row, column = _UPPER
        quadratic = _sparse(
            scaled[:, row, column], windows[:, row], windows[:, column], total, total
        )
        linear = np.bincount(windows.ravel(), (gradient * scale[windows]).ravel(), total)
        linear[count:] = self.prices[tight]
        at_vias = knots.polynomials[knots.pins, 0] / spline.span_lengths[knots.pins, None]
        vias = Rows(knots.pins, at_vias, np.zeros(len(knots.pins)))
        span, weights, room = map(np.concatenate, zip(self.turns, walls, vias, strict=True))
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
        low[:count] = np.where(is_free, self.low / size, -1.0)
        high[:count] = np.where(is_free, self.high / size, 1.0)
        if extra is not None:
            span, weights, extra_room = extra.rows
            columns, rows = span[:, None] + WINDOW, np.arange(len(span))
            tied = _sparse(weights * scale[columns], rows.repeat(4), columns, len(span), total)
            limits = bmat([[limits, None], [tied, extra.coupling]], format="csc")
            quadratic = block_diag([quadratic, diags(worth * extra.hessian)], format="csc")
            linear, room = np.append(linear, extra.gradient), np.append(room, extra_room)
            floor = np.append(floor, np.full(len(span), -np.inf))
            low, high = np.append(low, extra.low), np.append(high, extra.high)
        solver = piqp.SparseSolver()
        solver.settings.eps_abs = solver.settings.eps_duality_gap_abs = 1e-5
        solver.settings.max_iter = 40
        solver.setup(quadratic, worth * linear, None, None, limits, floor, room, low, high)
        if solver.solve() != piqp.PIQP_SOLVED:
            return None
        offsets, own = solver.result.x[:count] * scale, solver.result.x[total:]
        change = self.model.change(offsets[windows])
        if extra is not None:
            change += float(own @ (extra.gradient + extra.hessian * own / 2))
        return offsets, change


def _sparse(
    values: Array, rows: np.ndarray, columns: np.ndarray, height: int, width: int
) -> csc_matrix:
    return csc_matrix((values.ravel(), (rows.ravel(), columns.ravel())), shape=(height, width))
