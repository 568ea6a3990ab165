"""What can be asked of a query: its front, its shortest path, or its optimizer's problem."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from functools import partial
from math import inf
from typing import TYPE_CHECKING

from planner.encodings.base import PathProblem
from planner.errors import Interrupted, NotFoundError
from planner.manoeuvres.course import needs_poses
from planner.objectives import registry
from planner.objectives.base import Objectives
from planner.objectives.choice import Minimize, chosen
from planner.objectives.function import UserFunction
from planner.objectives.smoothness import Smoothness, TotalTurn
from planner.planning import pipeline, thinning
from planner.planning.budget import Budget
from planner.planning.checks import (
    check_polyline_limits,
    refusal,
)
from planner.planning.failure import impossible_stop, warn_of_hairpin, why_not_found
from planner.planning.front import Front
from planner.planning.pool import Pool
from planner.planning.query import Query
from planner.planning.search import Search
from planner.planning.settings import EXACT, Settings
from planner.planning.steps import manoeuvring
from planner.planning.steps.optimize import encoding_alone, searched
from planner.results.plan import Plan
from worlds.scenario import Scenario

if TYPE_CHECKING:
    from optimizers import Progress


def whole_front(
    query: Query,
    scenario: Scenario,
    functions: Mapping[str, UserFunction],
    settings: Settings,
    budget: Budget,
    callback: "Callable[[Progress], object] | None",
) -> Plan:
    """`scenario` is the query's, with the keys that were given to this search."""
    steps, is_curve, thin = pipeline.choose(scenario, settings)
    plan = _empty_plan(scenario, settings.algorithm, settings.seed)
    task, obstacles = query.task(plan, budget), query.map.obstacles
    scenario = query.in_order(plan, budget)
    plan = replace(
        plan, scenario=scenario, status="not_found", shortest_length=task.shortest.length
    )
    if is_curve and not needs_poses(scenario) and (cause := impossible_stop(task)):
        raise NotFoundError(replace(plan, seconds=budget.seconds, message=cause))
    objectives = registry.build(scenario, obstacles, functions)
    if settings.algorithm == EXACT:
        objectives = _without_sharp_turns(objectives)
    pool = Pool(scenario, partial(budget.metered, objectives), obstacles, is_curve)
    search = Search(task, settings, objectives, obstacles, pool, budget, budget.left, callback)
    try:
        pipeline.run(steps, search, query.map)
        plan = replace(plan, status="solved")
    except KeyboardInterrupt:
        plan = replace(plan, status="interrupted")
        budget.cut_short = "Interrupted: these are the best so far."
    return _concluded(plan, search, thin)


def _concluded(plan: Plan, search: Search, thin: thinning.Thinning) -> Plan:
    """The plan with the pool's verified front. Raises, with the plan, unless it is solved."""
    budget = search.budget
    front = Front(search.pool, search.objectives)
    paths, recommended = front.best(thin, search.settings.prefer)
    plan = replace(plan, paths=paths, recommended=recommended, message=budget.cut_short)
    if not paths and plan.status == "solved":
        plan = replace(plan, status="not_found", message=why_not_found(search))
    plan = replace(
        plan,
        optimizer_front=front.of_optimizer(paths),
        evaluations=budget.spent,
        partial=bool(budget.cut_short),
        seconds=budget.seconds,
    )
    if plan.status != "solved":
        raise Interrupted(plan) if plan.status == "interrupted" else NotFoundError(plan)
    warn_of_hairpin(plan.scenario, plan.best.poses)
    return plan


def shortest_path(query: Query) -> Plan:
    budget, obstacles = Budget(0, inf), query.map.obstacles
    scenario = replace(query.scenario, maximize_clearance=False, minimize=())
    scenario = query.in_order(_empty_plan(scenario, EXACT, 0), budget)
    plan = _empty_plan(scenario, EXACT, 0)
    route = query.task(plan, budget).shortest
    scenario = manoeuvring.without_steering(scenario)
    objectives = _without_sharp_turns(registry.build(scenario, obstacles, {}))
    pool = Pool(scenario, objectives, obstacles, is_curve=False)
    for shape in manoeuvring.polylines_along(route.points, scenario, obstacles):
        pool.add(shape, "graph")
    paths = Front(pool, objectives).best(thinning.WHOLE, "knee")[0][:1]
    plan = replace(plan, seconds=budget.seconds, shortest_length=route.length)
    if not paths:
        message = "The shortest path failed its final check."
        raise NotFoundError(replace(plan, status="not_found", message=message))
    return replace(plan, status="solved", paths=paths, recommended=0)


def raw_problem(query: Query, minimize: Minimize | None) -> PathProblem:
    scenario, functions = chosen(query.scenario, minimize)
    check_polyline_limits(scenario, False)
    plan = _empty_plan(scenario, "", 0)
    task = query.task(plan, Budget(0, inf))
    if task.shortest.length == 0:
        raise refusal(scenario, "goal: it is the start, so there is nothing to optimize")
    objectives = searched(registry.build(scenario, query.map.obstacles, functions))
    if needs_poses(scenario) or not registry.is_geometric(scenario):
        return PathProblem(task.waypoints, objectives, len(objectives))
    encoding = encoding_alone(task, lambda: True)
    if encoding is None:
        message = "No route has room for a curve within the robot's limits."
        raise NotFoundError(replace(plan, status="not_found", message=message))
    return PathProblem(encoding, objectives, len(objectives), scenario.robot)


def _empty_plan(scenario: Scenario, algorithm: str, seed: int) -> Plan:
    return Plan(scenario, "no_path", algorithm, seed, 0, 0.0, None, (), None)


def _without_sharp_turns(objectives: Objectives) -> Objectives:
    """The objectives as `exact` knows them."""
    return Objectives(
        TotalTurn(each.scenario, each.obstacles) if isinstance(each, Smoothness) else each
        for each in objectives
    )
