"""Multi-objective optimizers behind one interface.

>>> result = minimize(get_problem("zdt1"), "nsga2", evaluations=25_000, seed=1)
>>> result.F.shape[1]
2
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from optimizers.algorithms.registry import create
    from optimizers.core.algorithm import Algorithm
    from optimizers.core.driver import minimize
    from optimizers.core.problem import Problem
    from optimizers.core.result import Progress, Result
    from optimizers.errors import SettingError
    from optimizers.problems import get_problem

__all__ = [
    "Algorithm",
    "Problem",
    "Progress",
    "Result",
    "SettingError",
    "create",
    "get_problem",
    "minimize",
]

# Imported on first use, so that a command that needs only `errors` does not wait for NumPy.
_HOMES = {
    "Algorithm": "core.algorithm",
    "Problem": "core.problem",
    "Progress": "core.result",
    "Result": "core.result",
    "SettingError": "errors",
    "create": "algorithms.registry",
    "get_problem": "problems",
    "minimize": "core.driver",
}


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module 'optimizers' has no attribute {name!r}")
    return getattr(import_module(f"optimizers.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return __all__
