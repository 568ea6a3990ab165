"""The `route` encoding: the first variable picks a route, the rest shape the path along it."""

from collections.abc import Iterator, Sequence
from typing import Protocol

import numpy as np

from planner.encodings.base import Batch, Encoding
from planner.smoothing.spline import Spline
from worlds.robots.poses import Poses
from worlds.world import Array


class Family(Protocol):
    """The paths near one route. Variables lie in [-1, 1], and all zeros is collision-free."""

    size: int

    def paths(self, X: Array) -> tuple[Poses, Array]:
        """A batch of n paths, and (n,) by how much each collides."""
        ...

    def free_share(self, X: Array) -> Array:
        """A factor of at most one for each row that makes it collision-free."""
        ...

    def shape(self, x: Array) -> Array | Spline: ...


class RouteEncoding(Encoding):
    name = "route"

    def __init__(self, families: Sequence[Family]) -> None:
        self._families = families
        self.upper = np.ones(1 + max(family.size for family in families))
        self.lower = -self.upper

    def batches(self, X: Array) -> Iterator[Batch]:
        for family, rows, own in self._groups(X):
            yield Batch(rows, *family.paths(own))

    def shapes(self, X: Array) -> list:
        families = [self._families[choice] for choice in self._choices(X)]
        return [f.shape(x[1 : 1 + f.size]) for f, x in zip(families, X, strict=True)]

    def sample(self, rng: np.random.Generator, count: int) -> Array:
        X = rng.uniform(-1, 1, (count, len(self.lower)))
        X[:, 0] = (np.arange(count) + rng.random()) / count * 2 - 1  # every route gets its share
        X[:, 1:] *= rng.random((count, 1))
        return self.repair(X, X)

    def repair(self, X: Array, previous: Array) -> Array:
        X = X.copy()
        for family, rows, own in self._groups(X):
            X[rows, 1:] *= family.free_share(own)[:, None]
        return X

    def _choices(self, X: Array) -> np.ndarray:
        count = len(self._families)
        return np.minimum(((X[:, 0] + 1) / 2 * count).astype(int), count - 1)

    def _groups(self, X: Array) -> list[tuple[Family, np.ndarray, Array]]:
        choices = self._choices(X)
        groups = [(f, (choices == k).nonzero()[0]) for k, f in enumerate(self._families)]
        return [(f, rows, X[rows, 1 : 1 + f.size]) for f, rows in groups if len(rows)]
