"""Single-objective problems, with the bounds of Kuo Wen-Wei's thesis on QGSES (2005).

The optima are the true ones; the thesis states some of them rounded.
"""

from collections.abc import Callable

import numpy as np

from optimizers.core.problem import Problem
from optimizers.problems.fronts import Array


def _problem(
    name: str, value: Callable[[Array], Array], size: int, box: tuple[float, float], optimum: float
) -> Problem:
    lower, upper = np.full(size, box[0]), np.full(size, box[1])
    return Problem(
        lambda X: value(X)[:, None], lower, upper, n_objectives=1, name=name, optimum=optimum
    )


def colville(name: str) -> Problem:
    def value(X: Array) -> Array:
        a, b, c, d = X.T
        valleys = 100 * (b - a**2) ** 2 + (1 - a) ** 2 + 90 * (d - c**2) ** 2 + (1 - c) ** 2
        return valleys + 10.1 * ((b - 1) ** 2 + (d - 1) ** 2) + 19.8 * (b - 1) * (d - 1)

    return _problem(name, value, 4, (0, 10), 0.0)


def rosenbrock(name: str, variables: int | None = None) -> Problem:
    def value(X: Array) -> Array:
        return (100 * (X[:, 1:] - X[:, :-1] ** 2) ** 2 + (1 - X[:, :-1]) ** 2).sum(axis=1)

    return _problem(name, value, variables or 10, (0, 2), 0.0)


def shubert(name: str) -> Problem:
    terms = np.arange(1.0, 6.0)

    def value(X: Array) -> Array:
        return (np.cos((terms + 1) * X[:, :, None] + terms) * terms).sum(axis=2).prod(axis=1)

    return _problem(name, value, 2, (-10, 10), -186.73090883102392)


def sincos(name: str) -> Problem:
    def value(X: Array) -> Array:
        x, y = X.T
        waves = np.sin(np.pi * x / 2) * np.cos(3 * np.pi * y / 4)
        return 0.1 * np.hypot(x - 25, y - 40) + 10 - 10 * waves

    return _problem(name, value, 2, (-256, 256), 0.0)


def xsin(name: str, variables: int | None = None) -> Problem:
    def value(X: Array) -> Array:
        return (X * np.sin(1 / np.maximum(X, 1e-300))).sum(axis=1)  # the limit at 0 is 0

    size = variables or 2
    return _problem(name, value, size, (0, 0.25), -0.21723362821122166 * size)
