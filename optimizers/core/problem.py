"""What is to be minimised."""

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from optimizers.core.bounds import as_numbers, checked_bounds, integer_indices, narrow_to_whole
from optimizers.core.limits import check_objectives
from optimizers.core.population import Array, Population
from optimizers.errors import SettingError


class Problem:
    """A function to minimise inside a box, with optional constraints.

    >>> problem = Problem(lambda X: np.column_stack([X[:, 0] ** 2, (X[:, 0] - 2) ** 2]), [-5], [7])
    >>> problem.evaluate([[3.0]])
    (array([[9., 1.]]), array([0.]))

    Args:
        function: Maps X (n, d) to objectives F (n, m), or (n,) if there is one; or to the tuple
            (F, G) with constraint values G (n,) or (n, k), where G <= 0 is feasible.
        lower, upper: The bounds (d,). One of them may be a single number.
        n_objectives: If given, the function's answers are checked against it.
        batched: If false, the function takes one point (d,) and returns its objectives, or the
            tuple (objectives, constraints) with the objectives in a list or array.
        sampler: `sampler(rng, n)` gives a first population (n, d). The default is uniform.
        repair: `repair(X, previous)` moves each row back into the feasible region, given its last
            feasible position. Constraint-preserving algorithms use it.
        front: `front(n)` gives about n points (n, m) of the true front.
        optimum: The least value of a single-objective problem.
        integers: The indices of the variables that take whole numbers only, or a mask (d,).
    """

    def __init__(
        self,
        function: Callable[[Array], Any],
        lower: ArrayLike,
        upper: ArrayLike,
        *,
        n_objectives: int | None = None,
        name: str = "problem",
        batched: bool = True,
        sampler: Callable[[np.random.Generator, int], Array] | None = None,
        repair: Callable[[Array, Array], Array] | None = None,
        front: Callable[[int], Array] | None = None,
        optimum: float | None = None,
        integers: Sequence[int] | Sequence[bool] = (),
    ) -> None:
        if not callable(function):
            raise SettingError(f"{name}: the first argument must be the function to minimise")
        if n_objectives is not None:
            check_objectives(n_objectives)
        self.function = function
        self.lower, self.upper = checked_bounds(name, lower, upper)
        self.integers = integer_indices(name, integers, len(self.lower))
        narrow_to_whole(name, self.lower, self.upper, self.integers)
        self.n_objectives = n_objectives
        self.name = name
        self.batched = batched
        self.sampler = sampler
        self.repair = repair
        self.front = front
        self.optimum = optimum

    def __repr__(self) -> str:
        return f"<Problem {self.name!r} of {self.n_variables} variables>"

    @property
    def n_variables(self) -> int:
        return len(self.lower)

    @property
    def span(self) -> Array:
        """Each variable's range (d,); zero where its bounds are equal."""
        return self.upper - self.lower

    def clip(self, X: Array) -> Array:
        """X moved inside the bounds. NaN goes to the lower bound."""
        return np.fmin(np.fmax(X, self.lower), self.upper)

    def rounded(self, X: Array) -> Array:
        """X (n, d), inside the bounds, with whole numbers in its integer variables.

        Each value, the ends included, stands for an equal stretch of the range, and for itself.
        """
        if not len(self.integers):
            return X
        X = X.copy()
        low, span = self.lower[self.integers], self.span[self.integers]
        steps = X[:, self.integers] - low
        cells = np.where(steps % 1 == 0, steps, np.floor(steps + steps / np.maximum(span, 1)))
        X[:, self.integers] = low + np.minimum(cells, span)
        return X

    def points(self, X: ArrayLike, what: str) -> Array:
        """A copy of X as an (n, d) array; `what` names it in the error."""
        points = np.atleast_2d(as_numbers(X, f"{self.name}: {what}"))
        if points.ndim != 2 or points.shape[1] != self.n_variables:
            raise SettingError(
                f"{self.name}: {what} has shape {np.shape(X)}; expected (n, {self.n_variables}), "
                "one row for each point"
            )
        return points

    def sample(self, rng: np.random.Generator, n: int) -> Array:
        """n starting points (n, d), from the sampler if there is one."""
        if self.sampler is None:
            return self.rounded(self.lower + self.span * rng.random((n, self.n_variables)))
        X = self.points(self.sampler(rng, n), "the sampler's answer")
        if len(X) != n:
            raise SettingError(f"{self.name}: the sampler gave {len(X)} points when asked for {n}")
        return self.rounded(self.clip(X))

    def repaired(self, X: Array, previous: Population) -> Array:
        """X (n, d) after the repair, if there is one, of each row that left a feasible point."""
        if self.repair is None or not previous.feasible.any():
            return X
        rows = previous.feasible if previous.CV.any() else slice(None)
        moved = self.rounded(self.clip(X[rows]))
        answer = self.repair(moved, self.rounded(previous.X[rows]).copy())
        if np.shape(answer) != moved.shape:
            raise SettingError(
                f"{self.name}: repair returned shape {np.shape(answer)}; "
                f"return the repaired X, of shape {moved.shape}"
            )
        X = X.copy()
        X[rows] = answer
        return X

    def evaluate(self, X: ArrayLike) -> tuple[Array, Array]:
        """Objectives (n, m) and the sum of the positive constraint values (n,)."""
        points = self.points(X, "X")  # a copy, which the function is free to overwrite
        if self.batched:
            answer = self.function(points)
            F, G = answer if isinstance(answer, tuple) and len(answer) == 2 else (answer, None)
        else:
            rows = [_split(self.function(x)) for x in points]
            F = [f for f, _ in rows]
            G = None if all(g is None for _, g in rows) else [g for _, g in rows]
        if isinstance(F, tuple) or (G is not None and self.batched and np.ndim(F) == 0):
            raise SettingError(
                f"{self.name}: the function returned a tuple of objectives; return one array, "
                "np.column_stack([f1, f2, ...]), or pass batched=False if it takes one point"
            )
        two_columns = self.batched and G is not None and np.ndim(F) == np.ndim(G) == 1
        if two_columns and self.n_objectives is None:
            raise SettingError(
                f"{self.name}: the function returned two columns as a tuple, which is ambiguous; "
                "for two objectives return np.column_stack([f1, f2]), and for an objective and a "
                "constraint pass n_objectives=1"
            )
        return self.answers(len(points), F, G)

    def answers(self, n: int, F: Any, G: Any) -> tuple[Array, Array]:
        """Check the objectives and constraint values of n points; give them as (F, CV)."""
        F = self._table(n, F, "objectives")
        if self.n_objectives is None:
            check_objectives(F.shape[1])
        elif F.shape[1] != self.n_objectives:
            raise SettingError(
                f"{self.name}: the function gave {F.shape[1]} objectives for each point, but "
                f"n_objectives is {self.n_objectives}; return an array of shape "
                f"({n}, {self.n_objectives})"
            )
        if G is None:
            return F, np.zeros(n)
        return F, np.maximum(self._table(n, G, "constraints"), 0).sum(axis=1)

    def _table(self, n: int, values: Any, what: str) -> Array:
        table = as_numbers(values, f"{self.name}: the function's {what}")
        if table.ndim not in (1, 2) or len(table) != n:
            cure = (
                "use np.column_stack, or pass batched=False if the function takes one point"
                if self.batched
                else "return a flat list of numbers"
            )
            raise SettingError(
                f"{self.name}: the function gave {what} of shape {table.shape} for {n} points; "
                f"expected one row for each point: {cure}"
            )
        return table if table.ndim == 2 else table[:, None]


def _split(answer: Any) -> tuple[Any, Any]:
    """One point's (objectives, constraints). A tuple of plain numbers is all objectives."""
    if isinstance(answer, tuple) and len(answer) == 2 and any(np.ndim(part) for part in answer):
        return answer
    return answer, None
