"""pymoo's problems as ours, by name or as objects."""

import inspect
from collections.abc import Callable
from functools import cache
from typing import Any

import numpy as np

from optimizers.core.population import Array
from optimizers.core.problem import Problem
from optimizers.errors import SettingError
from optimizers.pymoo_bridge.fronts import known_front
from optimizers.pymoo_bridge.names import PREFIX, require_pymoo

_EQUALITY_TOLERANCE = 1e-4  # pymoo's own
_WFG_DISTANCE_VARIABLES = 20  # as the suite's authors recommend
_DASCMOP_DIFFICULTY = (0.5, 0.5, 0.5)  # the middle of each of its three scales
_KEYWORDS = {"objectives": "n_obj", "variables": "n_var"}


class PymooProblem(Problem):
    """A pymoo problem, kept as `original`. An equality holds within 0.0001, as in pymoo."""

    def __init__(self, original: Any, name: str | None = None) -> None:
        name = name or PREFIX + type(original).__name__.lower()
        if getattr(original, "vars", None) is not None or not original.has_bounds():
            raise SettingError(
                f"{name}: only real or integer variables with bounds are supported; give the "
                "problem n_var, xl and xu"
            )
        self.original = original
        self.is_whole = original.vtype in (int, bool)
        super().__init__(
            self._values,
            original.xl,
            original.xu,
            n_objectives=original.n_obj,
            name=name,
            integers=[self.is_whole] * np.size(original.xl),
        )

    def _values(self, X: Array) -> tuple[Array, Array]:
        points = X.astype(self.original.vtype) if self.is_whole else X
        F, G, H = self.original.evaluate(points, return_values_of=["F", "G", "H"])
        return F, np.hstack((G, np.abs(H) - _EQUALITY_TOLERANCE))

    def with_front(self) -> "PymooProblem":
        """This problem, given its true front or optimum if pymoo can compute that."""
        front: Callable[[int], Array] | None = known_front(self.original)
        if front is not None and self.n_objectives == 1:
            self.optimum = float(front(1).min())
        else:
            self.front = front
        return self


def named_problem(
    name: str, objectives: int | None = None, variables: int | None = None
) -> PymooProblem:
    """The problem `pymoo:NAME`, with its front. Give only sizes that `free_sizes` allows."""
    return PymooProblem(_original(name, objectives, variables), name).with_front()


@cache
def free_sizes(name: str) -> tuple[str, ...]:
    """Which of "objectives" and "variables" the problem `pymoo:NAME` lets a user choose."""
    takes = inspect.signature(type(_original(name, None, None))).parameters
    return tuple(size for size, keyword in _KEYWORDS.items() if keyword in takes)


def _original(name: str, objectives: int | None, variables: int | None) -> Any:
    require_pymoo(name)
    from pymoo.problems import get_problem

    key, options = name.removeprefix(PREFIX), dict[str, Any]()
    if key.startswith("wfg"):  # pymoo has no default size for these
        objectives = objectives or 2
        positions = max(4, 2 * (objectives - 1))
        variables = variables or positions + _WFG_DISTANCE_VARIABLES
        if variables <= positions:
            raise SettingError(f"{name} needs over {positions} variables, not {variables}.")
    elif key.startswith("dascmop"):
        options["difficulty" if key < "dascmop7" else "difficulty_factors"] = _DASCMOP_DIFFICULTY
    sizes = {"n_obj": objectives, "n_var": variables}
    try:
        return get_problem(key, **options, **{k: n for k, n in sizes.items() if n is not None})
    except Exception as error:  # pymoo raises nothing narrower
        if "Problem not found" in str(error):
            raise SettingError(
                f"pymoo has no problem {key!r}. `planner list problems` shows its families."
            ) from None
        raise SettingError(
            f"{name}: pymoo cannot build it ({' '.join(str(error).split())}). Change its size, or "
            "build it in a file of your own and give that as file.py:name."
        ) from error
