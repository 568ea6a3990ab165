"""A sparse quadratic program, and its two solvers."""

from typing import NamedTuple

import numpy as np
import piqp
from scipy.sparse import csc_matrix, csr_matrix

from planner.smoothing.kernels import interior_point
from worlds.compiling import compiled
from worlds.world import Array


class Quadratic(NamedTuple):
    """Minimise gradient @ x + x @ H @ x / 2, with A @ x <= room and low <= x <= high.

    The variables and the cost should be of the order of one.

    Attributes:
        pairs, hessian: (k, 2) places in the upper triangle of H, and (k,) values to add there.
        counts, columns, weights: A, row after row: how many entries each has, and the entries.
        places: (n,) sorting the variables by these brings those that are tied close together.
        equations: So many of the first rows must be met exactly.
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
    equations: int = 0

    def solve(self, is_compiled: bool) -> Array | None:
        """The best x, by either solver."""
        return self.solve_banded() if is_compiled else self.solve_sparse()

    def solve_sparse(self) -> Array | None:
        """The best x by PIQP, which needs no compiling; None if no x keeps the limits."""
        n, starts = len(self.low), np.append(0, np.cumsum(self.counts))
        H = csc_matrix((self.hessian, tuple(self.pairs.T)), shape=(n, n))
        A = csr_matrix((self.weights, self.columns, starts), shape=(len(self.room), n)).tocsc()
        floor = np.where(np.arange(len(self.room)) < self.equations, self.room, -np.inf)
        solver = piqp.SparseSolver()
        solver.settings.eps_abs = solver.settings.eps_duality_gap_abs = 1e-5
        solver.settings.max_iter = 40
        solver.setup(H, self.gradient, None, None, A, floor, self.room, self.low, self.high)
        return solver.result.x.copy() if solver.solve() == piqp.PIQP_SOLVED else None

    def solve_banded(self) -> Array | None:
        """The best x by a compiled kernel, which is several times sooner."""
        *program, places, equations = self
        order, x = np.argsort(places, kind="stable"), np.empty(len(self.low))
        return x if compiled(interior_point.minimize)(*program, order, equations, x) else None
