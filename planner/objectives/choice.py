"""Reading a `minimize` list. Only the caller's own list may name code; a file's never does."""

from collections.abc import Sequence
from dataclasses import replace

from planner.objectives.function import UserFunction, is_reference, load_function, name_of
from planner.objectives.proximity import falloff_of
from planner.objectives.registry import OBJECTIVES, is_geometric, names_of
from worlds.errors import InputError, warn, within
from worlds.formats.values import suggestion
from worlds.scenario import Scenario

Minimize = str | Sequence[str | UserFunction]
MOST_OBJECTIVES = 8  # beyond that, nearly every path is a best trade-off


def resolved(minimize: Minimize) -> list[str | UserFunction]:
    """A list, or text with commas, with each FILE.py:NAME loaded."""
    items = minimize.split(",") if isinstance(minimize, str) else minimize
    if not isinstance(items, Sequence) or not all(isinstance(i, str) or callable(i) for i in items):
        raise InputError('minimize: give names and functions in a list, like ["length", "cost"].')
    return [
        load_function(item) if isinstance(item, str) and is_reference(item) else item
        for item in items
    ]


def chosen(
    scenario: Scenario, minimize: Minimize | None
) -> tuple[Scenario, dict[str, UserFunction]]:
    """The scenario with its objectives' proper names, and the user's functions among them."""
    functions: dict[str, UserFunction] = {}
    names = []
    with within((scenario.source or scenario.name) if minimize is None else ""):
        for item in scenario.minimize if minimize is None else resolved(minimize):
            if isinstance(item, str):
                names.append(_built_in(item))
            else:
                names.append(_unused(name_of(item), [*OBJECTIVES, *functions]))
                functions[names[-1]] = item
        scenario = replace(
            scenario,
            minimize=tuple(names),
            maximize_clearance=scenario.maximize_clearance or "clearance" in names,
        )
        if names or minimize is not None:
            _check_count(names, scenario)
    if "proximity" in names:  # so that a result says what its figures mean
        scenario = replace(scenario, falloff=falloff_of(scenario))
    if scenario.terrain.has_costs and not names:
        warn("the paths ignore the map's costs. To weigh them, give --minimize length,cost.")
    if not is_geometric(scenario):  # `lines` cannot leave the way to the goal
        scenario = replace(scenario, encoding="route")
    return scenario, functions


def _built_in(text: str) -> str:
    name = text.strip().lower()
    if is_reference(name):
        raise InputError(
            f"minimize: names the code {text.strip()}, and opening a file never runs code. If you "
            "trust it, give the list as --minimize, or to `solve` in Python."
        )
    if name not in OBJECTIVES:
        raise InputError(
            f"minimize: unknown objective {text.strip()!r}. {suggestion(name, list(OBJECTIVES))} "
            "For a function of your own, give --minimize length,FILE.py:NAME."
        )
    return name


def _unused(name: str, taken: list[str]) -> str:
    """The name, numbered if it is taken: two lambdas have the same."""
    numbered = (f"{name}_{count}" for count in range(2, len(taken) + 3))
    return next(each for each in (name, *numbered) if each not in taken)


def _check_count(names: list[str], scenario: Scenario) -> None:
    if repeated := [name for name in names if names.count(name) > 1]:
        raise InputError(f"minimize: lists {repeated[0]} twice. List each objective once.")
    if len(names) < 2 or len(names_of(scenario)) > MOST_OBJECTIVES:
        raise InputError(
            f"minimize: takes 2 to {MOST_OBJECTIVES} objectives, such as length,proximity. For the "
            "best path by one of them, add --prefer NAME."
        )
