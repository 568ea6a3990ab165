"""A sparse quadratic program, and its two solvers."""

from typing import NamedTuple

import numpy as np
import piqp
from scipy.sparse import csc_matrix, csr_matrix

from planner.smoothing import interior_point
from worlds.compiling import compiled
from worlds.world import Array

LEAST_RANGE = 1e-7  # a variable whose bounds meet is given this much room


class Quadratic(NamedTuple):
    """Minimise gradient @ x + x @ H @ x / 2, with A @ x <= room and low <= x <= high.

    The variables and the cost should be of the order of one.

    Attributes:
        pairs, hessian: (k, 2) places in the upper triangle of H, and (k,) values to add there.
        counts, columns, weights: A, row after row: how many entries each has, and the entries.
        places: (n,) sorting the variables by these brings those that are tied close together.
    """

    pairs: np.ndarray
    hessian: Array
    gradient: Array
    counts: np.ndarray
    columns: np.ndarray
    weights: Array
    room: Array
    low: Array
    high: Array
    places: Array

    def solve_sparse(self) -> Array | None:
        """By PIQP, which needs no compiling. None if no x keeps the limits."""
        n, starts = len(self.low), np.append(0, np.cumsum(self.counts))
        H = csc_matrix((self.hessian, tuple(self.pairs.T)), shape=(n, n))
        A = csr_matrix((self.weights, self.columns, starts), shape=(len(self.room), n)).tocsc()
        floor = np.full(len(self.room), -np.inf)
        solver = piqp.SparseSolver()
        solver.settings.eps_abs = solver.settings.eps_duality_gap_abs = 1e-5
        solver.settings.max_iter = 40
        solver.setup(H, self.gradient, None, None, A, floor, self.room, self.low, self.high)
        return solver.result.x.copy() if solver.solve() == piqp.PIQP_SOLVED else None

    def solve_banded(self) -> Array | None:
        """The same by a compiled kernel, several times sooner."""
        n = len(self.low)
        rank = np.empty(n, dtype=np.int64)
        rank[np.argsort(self.places, kind="stable")] = np.arange(n)
        gradient, x = np.empty(n), np.zeros(n)
        gradient[rank] = self.gradient
        # Each finite bound becomes a row with one entry.
        limits = np.concatenate([-self.low, np.maximum(self.high, self.low + LEAST_RANGE)])
        bound = np.flatnonzero(np.isfinite(limits))
        is_solved = compiled(interior_point.minimize)(
            rank[self.pairs],
            self.hessian,
            gradient,
            np.concatenate([[0], self.counts, np.ones_like(bound)]).cumsum(),
            rank[np.concatenate([self.columns, bound % n])],
            np.concatenate([self.weights, np.where(bound < n, -1.0, 1.0)]),
            np.concatenate([self.room, limits[bound]]),
            x,
        )
        return x[rank] if is_solved else None
