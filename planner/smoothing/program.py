"""The quadratic program of one step, in the control points' sideways offsets.

Its variables are the offsets, then a slack for each span that may break a soft limit, then any
that the merit has of its own.
"""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from scipy.sparse import csr_matrix, hstack

from planner.smoothing.merit import Extra, Model, Rows
from planner.smoothing.quadratic import Quadratic
from planner.smoothing.spline import Spline
from worlds.world import Array

WORTH = 100  # the present merit in the program's unit of cost, which suits the solvers' tolerances
VIA_ROOM = 1e-6  # in span lengths: so little that `Constraints.pinned` can take it back
_ROW, _COLUMN = np.triu_indices(4)


@dataclass(frozen=True, eq=False)
class Program:
    """Minimise a model within bounds, keeping the via points and paying for broken limits.

    Attributes:
        merit: Its present value.
        size: (spans + 3,) the length of the spans at each control point: the unit of its offset.
        low, high: (spans + 3,) bounds on the offsets.
        soft: Sets of limits that may be broken, each with the (spans,) price of a unit of a span's
            worst excess over them.
    """

    spline: Spline
    model: Model
    merit: float
    size: Array
    low: Array
    high: Array
    soft: list[tuple[Rows, Array]]

    def solve(self, walls: Rows, is_compiled: bool) -> tuple[Array, float] | None:
        """The best offsets that keep to `walls`, and the change foreseen; None if none do."""
        quadratic = self._with_rows(self._offsets_alone(), walls)
        if len(self.spline.knots.pins):
            quadratic = self._with_rows(quadratic, self._vias())
        for rows, prices in self.soft:
            quadratic = self._with_slacks(quadratic, rows, prices) if len(rows.room) else quadratic
        if (extra := self.model.extra) is not None:
            quadratic = self._with_extra(quadratic, extra)
        x = quadratic.solve(is_compiled)
        if x is None:
            return None
        offsets = x[: len(self.size)] * self._scale
        change = self.model.change(offsets[self.spline.knots.windows])
        if extra is not None:
            own = x[-len(extra.low) :]
            change += float(own @ (extra.gradient + extra.hessian * own / 2))
        return offsets, change

    @cached_property
    def _scale(self) -> Array:
        """The offset that a unit of each variable stands for; none for a fixed control point."""
        return np.where(self.low < self.high, self.size, 0.0)

    def _offsets_alone(self) -> Quadratic:
        windows, count = self.spline.knots.windows, len(self.size)
        scale, worth, is_free = self._scale[windows], WORTH / self.merit, self._scale > 0
        pairs = np.empty((len(windows), len(_ROW), 2), dtype=int)
        pairs[..., 0], pairs[..., 1] = windows[:, _ROW], windows[:, _COLUMN]
        hessian = self.model.hessian[:, _ROW, _COLUMN] * scale[:, _ROW] * scale[:, _COLUMN]
        gradient = np.bincount(windows.ravel(), (self.model.gradient * scale).ravel(), count)
        return Quadratic(
            pairs.reshape(-1, 2),
            worth * hessian.ravel(),
            np.multiply(worth, gradient),
            counts=np.empty(0, dtype=int),
            columns=np.empty(0, dtype=int),
            weights=np.empty(0),
            room=np.empty(0),
            low=np.where(is_free, self.low / self.size, -1.0),
            high=np.where(is_free, self.high / self.size, 1.0),
            places=np.arange(count, dtype=float),
        )

    def _entries(self, rows: Rows) -> tuple[np.ndarray, Array]:
        """(m, 4) columns and weights."""
        windows = self.spline.knots.windows
        return windows.take(rows.span, 0), rows.weights * self._scale[windows].take(rows.span, 0)

    def _with_rows(self, quadratic: Quadratic, rows: Rows) -> Quadratic:
        columns, weights = self._entries(rows)
        counts = np.full(len(rows.room), 4)
        return _extended(quadratic, counts=counts, columns=columns, weights=weights, room=rows.room)

    def _vias(self) -> Rows:
        """The curve moves to neither side at a via point."""
        pins = self.spline.knots.pins
        left = self.spline.knots.polynomials[pins, 0] / self.spline.span_lengths[pins, None]
        return Rows(np.tile(pins, 2), np.vstack([left, -left]), np.full(2 * len(pins), VIA_ROOM))

    def _with_slacks(self, quadratic: Quadratic, rows: Rows, prices: Array) -> Quadratic:
        tight, slack = np.unique(rows.span, return_inverse=True)
        columns, weights = self._entries(rows)
        return _extended(
            quadratic,
            gradient=WORTH / self.merit * prices[tight],
            counts=np.full(len(slack), 5),
            columns=np.column_stack([columns, len(quadratic.low) + slack]),
            weights=np.column_stack([weights, -np.ones(len(slack))]),
            room=rows.room,
            low=np.zeros(len(tight)),
            high=np.full(len(tight), np.inf),
            places=tight - 0.5,
        )

    def _with_extra(self, quadratic: Quadratic, extra: Extra) -> Quadratic:
        count, worth, coupling = len(quadratic.low), WORTH / self.merit, extra.coupling.tocoo()
        columns, weights = self._entries(extra.rows)
        starts = 4 * np.arange(len(columns) + 1)
        tied = csr_matrix((weights.ravel(), columns.ravel(), starts), shape=(len(columns), count))
        rows = hstack([tied, coupling.tocsr()], format="csr")
        own = count + np.arange(len(extra.low))
        first_span = np.full(len(own), len(self.size))
        np.minimum.at(first_span, coupling.col, extra.rows.span[coupling.row])
        return _extended(
            quadratic,
            pairs=np.column_stack([own, own]),
            hessian=worth * extra.hessian,
            gradient=worth * extra.gradient,
            counts=np.diff(rows.indptr),
            columns=rows.indices,
            weights=rows.data,
            room=extra.rows.room,
            low=extra.low,
            high=extra.high,
            places=first_span - 0.5,
        )


def _extended(quadratic: Quadratic, **more: Any) -> Quadratic:
    """With more entries at the ends of its arrays."""
    for name, added in more.items():
        present = getattr(quadratic, name)
        more[name] = np.concatenate([present, added.reshape(-1, *present.shape[1:])])
    return quadratic._replace(**more)
