"""Making a `Query` of a scenario, or saying why it has no path."""

from collections.abc import Mapping
from dataclasses import replace

from planner.errors import NoPathError, NotFoundError
from planner.motion import StopAndTurn, motion_of
from planner.objectives import registry
from planner.objectives.base import Objectives
from planner.objectives.function import UserFunction
from planner.objectives.smoothness import Smoothness, TotalTurn
from planner.planning.background import OutOfTimeError
from planner.planning.budget import Budget
from planner.planning.checks import check_stops, place
from planner.planning.prepared import PreparedMap
from planner.planning.query import FreeSpace, Query
from planner.planning.settings import EXACT, Settings
from planner.results.plan import Plan
from worlds.errors import GeometryError
from worlds.scenario import Scenario

UNPREPARED = (
    "The time limit ended while the map was being prepared. Raise --time-limit, or give a "
    "smaller or cleaner map."
)


def make_query(
    prepared: PreparedMap,
    scenario: Scenario,
    functions: Mapping[str, UserFunction],
    settings: Settings,
    budget: Budget,
) -> Query:
    """The query, whose scenario has its via points in the order in which they will be visited.

    Raises:
        InputError: A stop is blocked.
        NoPathError: Obstacles part the stops.
        NotFoundError: The map could not be prepared.
    """
    check_stops(scenario, prepared.obstacles)
    objectives, motion = (
        registry.build(scenario, prepared.obstacles, functions),
        motion_of(scenario),
    )
    if settings.algorithm == EXACT:  # it knows only polylines, and adds nothing for sharp turns
        motion, given = StopAndTurn(scenario.robot, False), (scenario, prepared.obstacles)
        objectives = Objectives(
            TotalTurn(*given) if isinstance(o, Smoothness) else o for o in objectives
        )
    space = _free_space(prepared, scenario, settings, budget)
    ordered = scenario.visiting(space.via_order) if scenario.any_order else scenario
    query = Query(ordered, prepared.obstacles, space, motion, objectives, settings)
    if not scenario.any_order or settings.algorithm == EXACT:
        return query
    from planner.planning.stages.routes.tours import best_order  # loads the pose search

    if (order := [space.via_order[k] for k in best_order(query, budget)]) == [*space.via_order]:
        return query
    ordered = scenario.visiting(order)
    space = _free_space(prepared, replace(ordered, any_order=False), settings, budget)
    return replace(query, scenario=ordered, space=space)


def empty_plan(scenario: Scenario, settings: Settings) -> Plan:
    return Plan(scenario, "not_found", settings.algorithm, settings.seed, 0, 0.0, None, (), None)


def _free_space(
    prepared: PreparedMap, scenario: Scenario, settings: Settings, budget: Budget
) -> FreeSpace:
    plan = empty_plan(scenario, settings)
    try:
        space = prepared.free_space(scenario, budget.seconds_left)
    except (OutOfTimeError, GeometryError) as error:
        message = (
            f"Preparing the map failed ({error}). A slightly different --margin often avoids that."
        )
        message = UNPREPARED if isinstance(error, OutOfTimeError) else message
        raise NotFoundError(
            replace(plan, seconds=budget.seconds, partial=True, message=message)
        ) from error
    if space is not None:
        return space
    clearance = scenario.robot.clearance
    size = f" for a robot that needs a clearance of {clearance:g}" if clearance else ""
    via = " through the via points" if scenario.via else ""
    start, goal = (place(p, scenario.world.crs) for p in (scenario.start, scenario.goal))
    message = (
        f"No path exists from {start} to {goal}{via}{size}. "
        "`planner check` draws the connected parts of free space."
    )
    raise NoPathError(replace(plan, status="no_path", seconds=budget.seconds, message=message))
