"""How one search is to run: the caller's arguments, checked and merged with the scenario's."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, fields
from typing import Any

from optimizers.algorithms import registry
from optimizers.core.parameters import checked, unknown
from optimizers.errors import SettingError
from optimizers.pymoo_bridge.names import is_pymoo_name
from planner.objectives.registry import is_geometric, kind, names_of
from planner.planning.preference import Prefer, Preference, preference
from planner.price import Price, price_for, under_way
from worlds.scenario import Scenario, is_given

EXACT = "exact"
DEFAULT_POPULATION = 50


@dataclass(frozen=True)
class Settings:
    """The algorithm, its budget, and how the path to recommend is chosen.

    Attributes:
        price: The one by which paths are recommended, unless `prefer` says otherwise.
        goal: The price that comes nearest to `prefer`: the same, or the caller's weights.
        wants_front: Whether a whole front is needed, if only to choose one path from it.
        waives_detour: Whether the recommended path may lie beyond `max_detour`.
    """

    algorithm: str
    params: dict[str, Any]
    seed: int
    evaluations: int
    time_limit: float
    raw: bool
    prefer: Preference
    price: Price
    goal: Price
    wants_front: bool
    waives_detour: bool

    def weighs(self, name: str) -> bool:
        """Whether the caller's weights include this figure."""
        return isinstance(self.prefer, dict) and self.prefer.get(name, 0) > 0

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
        choice = preference(prefer, scenario)
        objectives = (*names_of(scenario), *["clearance"] * (choice == "safest"))
        goal = price = under_way(price_for(scenario, objectives, choice != "price"), scenario)
        is_price = choice in ("price", "knee")
        if isinstance(choice, dict):
            weights = {name: kind(name).sign * weight for name, weight in choice.items() if weight}
            # Without a weight on distance, only `max_detour` keeps the best path from growing.
            if is_price := bool({"length", "time"} & {*weights}):
                goal = under_way(Price(weights), scenario)
        has_scale = all(kind(name).has_rate for name in objectives)
        return cls(
            algorithm=name,
            params=merged,
            seed=checked("seed", seed, int, {"low": 0}),
            evaluations=checked(
                "evaluations", budget if evaluations is None else evaluations, int, {"low": 1}
            ),
            time_limit=math.inf if time_limit is None else time_limit,
            raw=raw,
            prefer=choice,
            price=price,
            goal=goal,
            wants_front=scenario.max_paths > 1 or not is_price or "clearance" in objectives,
            waives_detour=is_price and has_scale and not is_given(scenario.max_detour),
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
        if is_pymoo_name(algorithm):
            raise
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
