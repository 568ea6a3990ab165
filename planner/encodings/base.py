"""How a row of numbers stands for a path, and the problem that this gives an optimizer."""

from collections.abc import Callable, Iterator
from typing import NamedTuple, Protocol

import numpy as np

from optimizers import Problem
from planner.smoothing.spline import Spline
from worlds.robots.poses import Poses
from worlds.world import Array

SPARE_CURVATURE = 1.05  # an optimizer's points are sparser than the exported, and can miss a peak


class Batch(NamedTuple):
    """The paths of some rows of X, and by how much each one collides; zero if it does not."""

    rows: np.ndarray | slice
    paths: Poses
    violation: Array


class Encoding(Protocol):
    """Rows X (n, d) between `lower` and `upper` as paths. It knows no objective."""

    name: str
    lower: Array
    upper: Array

    def batches(self, X: Array) -> Iterator[Batch]:
        """The rows' paths, quickly and perhaps coarsely, grouped by their number of points."""
        ...

    def shapes(self, X: Array) -> list[Array] | list[Spline]:
        """The polyline or the curve that each row stands for."""
        ...

    def sample(self, rng: np.random.Generator, count: int) -> Array: ...

    def repair(self, X: Array, previous: Array) -> Array: ...


class PathProblem:
    """Minimise the objectives, subject to not colliding and to a turning radius."""

    def __init__(
        self,
        encoding: Encoding,
        score: Callable[[Poses], Array],
        count: int,
        turn_radius: float = 0.0,
    ) -> None:
        self._encoding, self._score, self._count = encoding, score, count
        self._turn_radius = turn_radius
        self.problem = Problem(
            self._evaluate,
            encoding.lower,
            encoding.upper,
            n_objectives=count,
            name=encoding.name,
            sampler=encoding.sample,
            repair=encoding.repair,
        )

    def shapes(self, X: Array) -> list[Array] | list[Spline]:
        """The polyline or the curve that each row stands for."""
        return self._encoding.shapes(X)

    def decode(self, X: Array) -> list[Array]:
        """Each row's path as (k, 2) points."""
        return [s.samples.points if isinstance(s, Spline) else s for s in self.shapes(X)]

    def _evaluate(self, X: Array) -> tuple[Array, Array]:
        F, violation = np.empty((len(X), self._count)), np.empty(len(X))
        for rows, paths, collision in self._encoding.batches(X):
            F[rows] = self._score(paths)
            violation[rows] = collision
            if self._turn_radius:
                tightest = SPARE_CURVATURE * paths.max_curvature * self._turn_radius
                violation[rows] += np.maximum(tightest - 1, 0.0)
        return F, violation
