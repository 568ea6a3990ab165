"""The objectives by name."""

from collections.abc import Mapping

from planner.objectives.base import Objective, Objectives
from planner.objectives.clearance import Clearance
from planner.objectives.cost import Cost
from planner.objectives.cusps import Cusps
from planner.objectives.function import Function, UserFunction
from planner.objectives.length import Length
from planner.objectives.proximity import Proximity
from planner.objectives.smoothness import Smoothness
from planner.objectives.time import Time
from worlds.scenario import Scenario
from worlds.space.obstacles import Obstacles

OBJECTIVES: dict[str, type[Objective]] = {
    "length": Length,
    "smoothness": Smoothness,
    "cost": Cost,
    "proximity": Proximity,
    "clearance": Clearance,
    "cusps": Cusps,
    "time": Time,
}
DEFAULT = ("length", "smoothness")


def names_of(scenario: Scenario) -> tuple[str, ...]:
    """The scenario's objectives: those that it lists, then those that its settings add."""
    has_gears = scenario.robot.reverse and not scenario.robot.holonomic
    added = {"cusps": has_gears, "clearance": scenario.maximize_clearance}
    return tuple(dict.fromkeys([*(scenario.minimize or DEFAULT), *filter(added.get, added)]))


def kind(name: str) -> type[Objective]:
    """The class of an objective, which describes it without running anything."""
    return OBJECTIVES.get(name, Function)


def is_geometric(scenario: Scenario) -> bool:
    """Whether geometry finds the scenario's front, so that an optimizer has little to add."""
    return all(kind(name).is_geometric for name in names_of(scenario))


def is_mapped(name: str) -> bool:
    """Whether a search for routes can take an objective into account."""
    return kind(name).is_geometric or kind(name).density is not Objective.density


def searched(scenario: Scenario) -> tuple[str, ...]:
    """What an optimizer minimises. Geometry's other objectives have searches of their own."""
    return DEFAULT if is_geometric(scenario) else names_of(scenario)


def build(
    scenario: Scenario, obstacles: Obstacles, functions: Mapping[str, UserFunction]
) -> Objectives:
    """The scenario's objectives, with the user's `functions` for the names that are theirs."""
    return Objectives(
        Function(scenario, obstacles, name, functions[name])
        if name in functions
        else OBJECTIVES[name](scenario, obstacles)
        for name in names_of(scenario)
    )
