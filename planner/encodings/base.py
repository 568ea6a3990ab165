"""What the pipeline asks of a path problem, and the problem that spans several routes."""

from collections.abc import Sequence
from typing import Protocol

import numpy as np

from optimizers import Problem
from planner.smoothing.spline import Spline
from worlds.world import Array


class PathProblem(Protocol):
    """Minimise length and roughness, subject to not colliding and to the turning radius."""

    problem: Problem

    def shapes(self, X: Array) -> list[Array] | list[Spline]:
        """The polyline or the curve that each row stands for."""
        ...

    def decode(self, X: Array) -> list[Array]:
        """Each row's path as (k, 2) points."""
        return [s.samples.points if isinstance(s, Spline) else s for s in self.shapes(X)]


class Family(Protocol):
    """The paths near one route. Variables lie in [-1, 1], and all zeros is collision-free."""

    size: int

    def evaluate(self, X: Array) -> tuple[Array, Array]:
        """(n, 2) objectives and (n,) violations."""
        ...

    def free_share(self, X: Array) -> Array:
        """A factor of at most one for each row that makes it collision-free."""
        ...

    def shape(self, x: Array) -> Array | Spline: ...


class RouteProblem(PathProblem):
    """The `route` encoding: the first variable picks a route, the rest shape the path along it."""

    def __init__(self, families: Sequence[Family]) -> None:
        self._families = families
        ones = np.ones(1 + max(family.size for family in families))
        self.problem = Problem(
            self._evaluate,
            -ones,
            ones,
            n_objectives=2,
            name="route",
            sampler=self._sample,
            repair=lambda X, _: self._freed(X),
        )

    def shapes(self, X: Array) -> list:
        families = [self._families[choice] for choice in self._choices(X)]
        return [f.shape(x[1 : 1 + f.size]) for f, x in zip(families, X, strict=True)]

    def _choices(self, X: Array) -> np.ndarray:
        count = len(self._families)
        return np.clip(((X[:, 0] + 1) / 2 * count).astype(int), 0, count - 1)

    def _groups(self, X: Array) -> list[tuple[Family, np.ndarray, Array]]:
        choices = self._choices(X)
        groups = [(f, np.flatnonzero(choices == k)) for k, f in enumerate(self._families)]
        return [(f, rows, X[rows, 1 : 1 + f.size]) for f, rows in groups if len(rows)]

    def _evaluate(self, X: Array) -> tuple[Array, Array]:
        F, violation = np.empty((len(X), 2)), np.empty(len(X))
        for family, rows, own in self._groups(X):
            F[rows], violation[rows] = family.evaluate(own)
        return F, violation

    def _freed(self, X: Array) -> Array:
        X = X.copy()
        for family, rows, own in self._groups(X):
            X[rows, 1:] *= family.free_share(own)[:, None]
        return X

    def _sample(self, rng: np.random.Generator, count: int) -> Array:
        X = rng.uniform(-1, 1, (count, len(self.problem.lower)))
        X[:, 0] = (np.arange(count) + rng.random()) / count * 2 - 1  # every route gets its share
        X[:, 1:] *= rng.random((count, 1))
        return self._freed(X)
