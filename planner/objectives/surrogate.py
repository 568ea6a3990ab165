"""A cost at each place, fitted to what a function says of whole paths, as in tomography."""

import numpy as np
from scipy.linalg import solve
from scipy.sparse import csr_array, diags_array, eye_array, kron, vstack

from worlds.robots.poses import Poses
from worlds.space.vectors import norm
from worlds.world import Array

PATHS_PER_NODE, MOST_NODES = 1.5, 1200
SMOOTHING = 0.02  # the weight of the field's roughness, against that of a typical node's data
HELD_OUT = 8  # every so many paths judge the fit and take no part in it


class Surrogate:
    """The bilinear field on a grid whose integrals along the paths best explain their values.

    Attributes:
        explained: The share of the variance among held-out paths that the field accounts for.
            It is near one only if the function really is such an integral.
    """

    def __init__(self, paths: Poses, values: Array) -> None:
        low, high = paths.points.min(axis=(0, 1)), paths.points.max(axis=(0, 1))
        nodes = min(len(values) / PATHS_PER_NODE, MOST_NODES)
        self._low, self._step = (
            low,
            max(np.prod(high - low) / nodes, np.ptp([low, high], axis=0).max() ** 2 / nodes**1.5)
            ** 0.5,
        )
        self._shape = ((high - low) / self._step).astype(int) + 2
        columns, weights = self._corners((paths.points[:, 1:] + paths.points[:, :-1]) / 2)
        rows = np.broadcast_to(np.arange(len(values))[:, None], columns.shape)
        shape = len(values), int(self._shape.prod())
        A = csr_array(((weights * paths.sizes).ravel(), (rows.ravel(), columns.ravel())), shape)
        is_held = np.arange(len(values)) % HELD_OUT == 0
        self._field, constant = self._fitted(A[~is_held].toarray(), values[~is_held])
        misses = A[is_held] @ self._field + constant - values[is_held]
        spread = values[is_held].var()
        self.explained = float(1 - (misses**2).mean() / spread) if spread > 0 else 0.0

    def along(self, tails: Array, heads: Array) -> Array:
        """(n,) the integral of the field's positive part along each segment, by eight samples."""
        shares = (np.arange(8) + 0.5)[:, None, None] / 8
        columns, weights = self._corners(tails + shares * (heads - tails))
        density = np.maximum((self._field[columns] * weights).sum(axis=0), 0)
        return density.mean(axis=0) * norm(heads - tails)

    def _corners(self, points: Array) -> tuple[np.ndarray, Array]:
        """(4, ...) the nodes round each of (..., 2) points, and their weights."""
        places = np.clip((points - self._low) / self._step, 0, self._shape - 1 - 1e-9)
        cell = places.astype(int)
        x, y = np.moveaxis(places - cell, -1, 0)
        first, row = cell[..., 0] * self._shape[1] + cell[..., 1], self._shape[1]
        weights = np.array([(1 - x) * (1 - y), (1 - x) * y, x * (1 - y), x * y])
        return np.array([first, first + 1, first + row, first + row + 1]), weights

    def _fitted(self, A: Array, values: Array) -> tuple[Array, float]:
        """Least squares with a penalty on slopes: the nodes' values, and a constant for a path."""
        across, up = self._shape.tolist()
        slopes = vstack(
            [kron(_differences(across), eye_array(up)), kron(eye_array(across), _differences(up))]
        )
        mean_row, mean = A.mean(axis=0), values.mean()
        normal = (A - mean_row).T @ (A - mean_row)
        penalty = (slopes.T @ slopes).toarray() + 1e-6 * np.eye(len(normal))
        typical = np.median(normal.diagonal()[normal.diagonal() > 0])
        field = solve(normal + SMOOTHING * typical * penalty, A.T @ (values - mean), assume_a="pos")
        return field, float(mean - mean_row @ field)


def _differences(count: int) -> csr_array:
    return diags_array([-1.0, 1.0], offsets=[0, 1], shape=(count - 1, count))
