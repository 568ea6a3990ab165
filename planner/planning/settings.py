"""How one search is to run: the caller's arguments, checked and merged with the scenario's."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, fields
from typing import Any

from optimizers.algorithms import registry
from optimizers.core.parameters import checked, unknown
from optimizers.errors import SettingError
from planner.objectives.registry import is_geometric, kind
from planner.planning.recommend import Prefer, Preference, preference
from worlds.scenario import Scenario

EXACT = "exact"
DEFAULT_POPULATION = 50


@dataclass(frozen=True)
class Settings:
    algorithm: str
    params: dict[str, Any]
    seed: int
    evaluations: int
    time_limit: float
    raw: bool
    prefer: Preference

    @classmethod
    def of(
        cls,
        scenario: Scenario,
        algorithm: str | None,
        params: Mapping[str, Any] | None,
        seed: int,
        evaluations: int | None,
        time_limit: float | None,
        raw: bool,
        prefer: Prefer,
    ) -> "Settings":
        stored = dict(scenario.optimizer)
        usual, usual_budget = _usual(scenario)
        budget = stored.pop("evaluations", usual_budget)
        try:
            named = stored.pop("name", None)
            own = _name(named or algorithm or usual)
            _check_params(own, stored)
            budget = checked("evaluations", budget, int, {"low": 1})
        except SettingError as error:
            if not scenario.optimizer:
                raise
            raise SettingError(f"{scenario.source or scenario.name}: optimizer: {error}") from None
        name = own if algorithm is None else _name(algorithm)
        # The scenario's parameters are for the algorithm that it names.
        merged = _defaults(name) | (stored if name == own else {}) | dict(params or {})
        _check_params(name, merged)
        if time_limit is not None and not time_limit > 0:
            raise SettingError(f"time limit: {time_limit} is not a positive number of seconds")
        return cls(
            algorithm=name,
            params=merged,
            seed=checked("seed", seed, int, {"low": 0}),
            evaluations=checked(
                "evaluations", budget if evaluations is None else evaluations, int, {"low": 1}
            ),
            time_limit=math.inf if time_limit is None else time_limit,
            raw=raw,
            prefer=preference(prefer, scenario),
        )


def _usual(scenario: Scenario) -> tuple[str, int]:
    """The default algorithm and evaluations. docs/objectives.md has the measurements."""
    if is_geometric(scenario):
        return "crmoapo", 5000  # the dissertation's
    return "eapo", 20_000 if any(kind(name).is_opaque for name in scenario.minimize) else 2000


def _name(algorithm: str) -> str:
    if str(algorithm).strip().lower() == EXACT:
        return EXACT
    try:
        return registry.canonical(algorithm)
    except SettingError:
        raise unknown("algorithm", algorithm, [EXACT, *registry.ALGORITHMS]) from None


def _defaults(name: str) -> dict[str, Any]:
    """The dissertation's population, for the algorithms that keep one for the whole front."""
    if name == EXACT or registry.is_single_objective(name):
        return {}
    has_one = any(field.name == "population" for field in fields(registry.load(name).Parameters))
    return {"population": DEFAULT_POPULATION} if has_one else {}


def _check_params(name: str, params: Mapping[str, Any]) -> None:
    if name != EXACT:
        registry.parameters(name, params)
    elif params:
        raise SettingError(f"exact has no parameters; remove {', '.join(params)}")
