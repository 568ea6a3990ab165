"""Small two-objective problems: Schaffer's two, and the constrained BNH, SRN and CONSTR.

Bounds are those of Wang Yan's dissertation. Each front is the image of the optimal set.
"""

import numpy as np

from optimizers.core.problem import Problem
from optimizers.problems.fronts import Array, along


def schaffer1(name: str) -> Problem:
    def function(X: Array) -> Array:
        return np.hstack([X**2, (X - 2) ** 2])

    front = along(lambda steps: function(2 * steps[:, None]))
    return Problem(function, [-5], [7], n_objectives=2, name=name, front=front)


def schaffer2(name: str) -> Problem:
    def function(X: Array) -> Array:
        zigzag = np.select([X <= 1, X <= 3, X <= 4], [-X, X - 2, 4 - X], X - 4)
        return np.hstack([zigzag, (X - 5) ** 2])

    front = along(lambda steps: function(1 + 4 * steps[:, None]))
    return Problem(function, [-5], [10], n_objectives=2, name=name, front=front)


def bnh(name: str) -> Problem:
    def function(X: Array) -> tuple[Array, Array]:
        x, y = X.T
        F = np.column_stack([4 * x**2 + 4 * y**2, (x - 5) ** 2 + (y - 5) ** 2])
        inside, outside = (x - 5) ** 2 + y**2, (x - 8) ** 2 + (y + 3) ** 2
        return F, np.column_stack([inside / 25 - 1, 1 - outside / 7.7])

    def curve(steps: Array) -> Array:
        return function(np.column_stack([5 * steps, np.minimum(5 * steps, 3)]))[0]

    return Problem(function, [0, 0], [5, 3], n_objectives=2, name=name, front=along(curve))


def srn(name: str) -> Problem:
    def function(X: Array) -> tuple[Array, Array]:
        x, y = X.T
        F = np.column_stack([2 + (x - 2) ** 2 + (y - 1) ** 2, 9 * x - (y - 1) ** 2])
        return F, np.column_stack([x**2 + y**2 - 225, x - 3 * y + 10])

    def curve(steps: Array) -> Array:
        # Along the straight constraint, up x = -2.5, then round the circle. The middle stretch
        # is often quoted alone, but the other two are optimal as well.
        knots = [0, 1 / 4, 3 / 4, 1]
        x = np.interp(steps, knots, [1.1, -2.5, -2.5, -6])
        y = np.interp(steps, knots[:3], [3.7, 2.5, np.sqrt(225 - 2.5**2)])
        return function(np.column_stack([x, np.minimum(y, np.sqrt(225 - x**2))]))[0]

    return Problem(function, [-20, -20], [20, 20], n_objectives=2, name=name, front=along(curve))


def constr(name: str) -> Problem:
    def function(X: Array) -> tuple[Array, Array]:
        x, y = X.T
        return np.column_stack([x, (1 + y) / x]), np.column_stack([6 - y - 9 * x, 1 + y - 9 * x])

    def curve(steps: Array) -> Array:
        x = (7 + 11 * steps) / 18
        return function(np.column_stack([x, np.maximum(6 - 9 * x, 0)]))[0]

    return Problem(function, [0.1, 0], [1, 5], n_objectives=2, name=name, front=along(curve))
