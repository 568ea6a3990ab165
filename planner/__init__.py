"""The whole trade-off among verified paths for mobile robots, for any objectives.

>>> plan = solve(load("scenarios/map1.json"), algorithm="crmoapo", seed=1)
>>> round(plan.paths[0].length, 3)
60.388
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from optimizers.errors import SettingError
    from planner.errors import Interrupted, NoPathError, NotFoundError, PlanningError
    from planner.planning.planner import Planner, solve
    from planner.results.file import load_result, save_result
    from planner.results.plan import Path, Plan
    from worlds import load
    from worlds.errors import InputError
    from worlds.scenario import Scenario

__all__ = [
    "InputError",
    "Interrupted",
    "NoPathError",
    "NotFoundError",
    "Path",
    "Plan",
    "Planner",
    "PlanningError",
    "Scenario",
    "SettingError",
    "load",
    "load_result",
    "save_result",
    "solve",
]

# Imported on first use, so that `planner --help` does not wait for NumPy.
_HOMES = {
    "optimizers.errors": ("SettingError",),
    "planner.errors": ("Interrupted", "NoPathError", "NotFoundError", "PlanningError"),
    "planner.planning.planner": ("Planner", "solve"),
    "planner.results.file": ("load_result", "save_result"),
    "planner.results.plan": ("Path", "Plan"),
    "worlds": ("load",),
    "worlds.errors": ("InputError",),
    "worlds.scenario": ("Scenario",),
}


def __getattr__(name: str) -> Any:
    for home, names in _HOMES.items():
        if name in names:
            return getattr(import_module(home), name)
    raise AttributeError(f"module 'planner' has no attribute {name!r}")


def __dir__() -> list[str]:
    return __all__
