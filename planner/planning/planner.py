"""The front door: a prepared map that answers queries."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from functools import partial
from math import inf
from typing import TYPE_CHECKING, Any

from planner.encodings.base import PathProblem
from planner.errors import Interrupted, NoPathError, NotFoundError
from planner.manoeuvres.course import needs_poses
from planner.objectives import registry
from planner.objectives.base import Objectives
from planner.objectives.choice import Minimize, chosen
from planner.objectives.smoothness import Smoothness, TotalTurn
from planner.planning import manoeuvring, pipeline, thinning
from planner.planning.background import OutOfTimeError
from planner.planning.budget import Budget
from planner.planning.checks import (
    check_polyline_limits,
    check_stops,
    place,
    refusal,
)
from planner.planning.failure import impossible_stop, warn_of_hairpin, why_not_found
from planner.planning.front import Front
from planner.planning.optimize import encoding_alone, searched
from planner.planning.pool import Pool
from planner.planning.prepared import PreparedMap
from planner.planning.recommend import Prefer
from planner.planning.search import Search
from planner.planning.setbacks import LIBRARY_ERRORS, callers_own, setback
from planner.planning.settings import EXACT, Settings
from planner.planning.task import Task
from planner.results.plan import Plan
from worlds.editing import edited
from worlds.errors import within
from worlds.formats.scenario_file import read_keys
from worlds.scenario import Scenario
from worlds.space.workspace import Workspace
from worlds.world import Point

if TYPE_CHECKING:
    import networkx as nx

    from optimizers import Progress

UNPREPARED = (
    "The time limit ended while the map was being prepared. Raise --time-limit, or give a "
    "smaller or cleaner map."
)


class Planner:
    """Plans for one scenario's map and robot. Free space is built once and serves every query."""

    def __init__(self, scenario: Scenario) -> None:
        self.scenario = scenario
        self._map = PreparedMap(Workspace(scenario.world, scenario.robot.clearance))
        self._task: Task | None = None

    def between(
        self,
        start: Point,
        goal: Point,
        *,
        start_heading_deg: float | None = None,
        goal_heading_deg: float | None = None,
    ) -> "Planner":
        """A planner for other endpoints, which shares this one's prepared map.

        Points are in the world's coordinates. A heading of None keeps the scenario's.
        """
        headings = {"start_heading_deg": start_heading_deg, "goal_heading_deg": goal_heading_deg}
        return self.with_scenario(self._with(start=start, goal=goal, **headings))

    def with_obstacles(self, add: Any = None, remove: Any = None) -> "Planner":
        """A planner for this map with some changes, prepared again only round them.

        Args:
            add: What blocks from now on: shapely shapes, or obstacles as in a scenario file.
            remove: Areas to clear first, in the same forms. A circle goes if its centre does.
        """
        world, boxes = edited(self.scenario.world, add, remove, self._map.obstacles.tolerance)
        scenario = replace(self.scenario, world=world)
        return self._on(self._map.for_scenario(scenario, boxes), scenario)

    def with_scenario(self, scenario: Scenario) -> "Planner":
        """A planner for any scenario, which reuses what its map has in common with this one."""
        return self._on(self._map.for_scenario(scenario), scenario)

    def prepare(self) -> "Planner":
        """Prepare the map and compile the route search at once, and not in the first query."""
        self._map.prepare()
        return self

    def roadmap(self) -> "nx.Graph":
        """The tangent graph of the free space round the stops, as a networkx graph.

        Nodes are (x, y) tuples, the stops among them. Edges have a `length`, also as `weight`.
        """
        check_stops(self.scenario, self._map.obstacles)
        return self._map.roadmap(self.scenario)

    @property
    def workspace(self) -> Workspace:
        """The robot's free space. For this project's own use: it may change in any release."""
        return self._map.workspace

    def solve(
        self,
        algorithm: str | None = None,
        *,
        seed: int = 1,
        evaluations: int | None = None,
        time_limit: float | None = None,
        params: Mapping[str, Any] | None = None,
        raw: bool = False,
        prefer: Prefer = None,
        minimize: Minimize | None = None,
        max_paths: int | None = None,
        falloff: float | None = None,
        callback: "Callable[[Progress], object] | None" = None,
        progress: Callable[[float], None] | None = None,
    ) -> Plan:
        """The verified trade-offs between the objectives: by default, length and smoothness.

        Args:
            algorithm: An optimizer's name or "exact". The default is the scenario's; or else
                crmoapo, or eapo for objectives that geometry cannot solve.
            evaluations: The optimizer's budget. Each path that a function of yours sees counts.
            time_limit: Seconds after which the best verified paths so far are returned.
            params: The optimizer's parameters by name.
            raw: Return only what the optimizer finds, with no polish and no solved paths.
            prefer: Which path to recommend: "knee", "shortest", "smoothest", "fastest", "safest"
                (which makes clearance an objective), an objective's name, weights by name, or a
                weight on the second objective from 0 to 1. The default is the fastest where the
                robot has a `max_speed`, and otherwise the knee.
            minimize: Objectives in place of the scenario's: names, and functions of a path's
                (k, 2) points.
            max_paths, falloff: In place of the scenario's.
            callback: Called with the optimizer's state after each generation.
            progress: Called now and then with the share of the work done.

        Raises:
            InputError, SettingError: The task or an argument is not valid.
            NoPathError: No path exists.
            NotFoundError: None was found within the budget and the robot's limits.
            Interrupted: Ctrl-C, with the best verified paths so far.
        """
        scenario, functions = chosen(self._with(max_paths=max_paths, falloff=falloff), minimize)
        settings = Settings.of(
            scenario, algorithm, params, seed, evaluations, time_limit, raw, prefer
        )
        if settings.prefer == "safest":
            scenario = replace(scenario, maximize_clearance=True)
        budget = Budget(settings.evaluations, settings.time_limit, callers_own(progress))
        scenario = self._in_order(_empty_plan(scenario, settings.algorithm, settings.seed), budget)
        objectives = registry.build(scenario, self._map.obstacles, functions)
        if settings.algorithm == EXACT:
            objectives = _without_sharp_turns(objectives)
        return self._planned(scenario, settings, objectives, budget, callers_own(callback))

    def shortest(self) -> Plan:
        """Only the shortest polyline, verified. Headings and the turning radius play no part."""
        budget, obstacles = Budget(0, inf), self._map.obstacles
        scenario = replace(self.scenario, maximize_clearance=False, minimize=())
        scenario = self._in_order(_empty_plan(scenario, EXACT, 0), budget)
        plan = _empty_plan(scenario, EXACT, 0)
        route = self._own_task(plan, budget).shortest
        scenario = manoeuvring.without_steering(scenario)
        objectives = _without_sharp_turns(registry.build(scenario, obstacles, {}))
        pool = Pool(scenario, objectives, obstacles, is_curve=False)
        for shape in manoeuvring.polylines_along(route.points, scenario, obstacles):
            pool.add(shape, "graph")
        paths = Front(pool.candidates, objectives).best(thinning.WHOLE, "knee")[0][:1]
        plan = replace(plan, seconds=budget.seconds, shortest_length=route.length)
        if not paths:
            message = "The shortest path failed its final check."
            raise NotFoundError(replace(plan, status="not_found", message=message))
        return replace(plan, status="solved", paths=paths, recommended=0)

    def encode(self, minimize: Minimize | None = None) -> PathProblem:
        """The constrained problem that the optimizer is given under `raw`."""
        scenario, functions = chosen(self.scenario, minimize)
        check_polyline_limits(scenario, False)
        plan = _empty_plan(scenario, "", 0)
        task = self._own_task(plan, Budget(0, inf))
        if task.shortest.length == 0:
            raise refusal(scenario, "goal: it is the start, so there is nothing to optimize")
        objectives = searched(registry.build(scenario, self._map.obstacles, functions))
        if needs_poses(scenario) or not registry.is_geometric(scenario):
            return PathProblem(task.waypoints, objectives, len(objectives))
        encoding = encoding_alone(task, lambda: True)
        if encoding is None:
            message = "No route has room for a curve within the robot's limits."
            raise NotFoundError(replace(plan, status="not_found", message=message))
        return PathProblem(encoding, objectives, len(objectives), scenario.robot)

    def _planned(
        self,
        scenario: Scenario,
        settings: Settings,
        objectives: Objectives,
        budget: Budget,
        callback: "Callable[[Progress], object] | None",
    ) -> Plan:
        steps, is_curve, thin = pipeline.choose(scenario, settings)
        plan = _empty_plan(scenario, settings.algorithm, settings.seed)
        task, obstacles = self._own_task(plan, budget), self._map.obstacles
        plan = replace(plan, status="not_found", shortest_length=task.shortest.length)
        if is_curve and not needs_poses(scenario) and (cause := impossible_stop(task)):
            raise NotFoundError(replace(plan, seconds=budget.seconds, message=cause))
        pool = Pool(scenario, partial(budget.metered, objectives), obstacles, is_curve)
        search = Search(task, settings, objectives, obstacles, pool, budget, budget.left, callback)
        try:
            pipeline.run(steps, search, self._map)
            plan = replace(plan, status="solved")
        except KeyboardInterrupt:
            plan = replace(plan, status="interrupted")
            budget.cut_short = "Interrupted: these are the best so far."
        front = Front(pool.candidates, objectives)
        paths, recommended = front.best(thin, settings.prefer)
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
        warn_of_hairpin(scenario, plan.best.poses)
        return plan

    def _with(self, **given: Any) -> Scenario:
        """The scenario with those keys changed that are not None, checked as a file's are."""
        given = {key: value for key, value in given.items() if value is not None}
        with within(self.scenario.source):
            keys = read_keys({}, given) if given else None
        return replace(self.scenario, **{key: getattr(keys, key) for key in given})

    @staticmethod
    def _on(prepared: PreparedMap, scenario: Scenario) -> "Planner":
        planner = Planner(scenario)
        planner._map = prepared
        return planner

    def _in_order(self, plan: Plan, budget: Budget) -> Scenario:
        """The plan's scenario, with the via points in the order in which they will be visited."""
        if not plan.scenario.any_order:
            return plan.scenario
        return plan.scenario.visiting(self._own_task(plan, budget).scenario.via_order)

    def _own_task(self, plan: Plan, budget: Budget) -> Task:
        """The scenario's task; raises where no path exists."""
        scenario = self.scenario
        clearance = scenario.robot.clearance
        if self._task is None:
            check_stops(scenario, self._map.obstacles)
            try:
                self._task = self._map.task(scenario, budget.seconds_left)
            except (OutOfTimeError, *LIBRARY_ERRORS) as error:
                is_late = isinstance(error, OutOfTimeError)
                message = UNPREPARED if is_late else setback(error, "Preparing the map")
                plan = replace(plan, status="not_found", seconds=budget.seconds, partial=True)
                raise NotFoundError(replace(plan, message=message)) from error
        if self._task is None:
            size = f" for a robot that needs a clearance of {clearance:g}" if clearance else ""
            via = " through the via points" if scenario.via else ""
            start, goal = (place(p, scenario.world.crs) for p in (scenario.start, scenario.goal))
            message = (
                f"No path exists from {start} to {goal}{via}{size}. "
                "`planner check` draws the connected parts of free space."
            )
            raise NoPathError(replace(plan, seconds=budget.seconds, message=message))
        is_own = plan.scenario.encoding == scenario.encoding
        return self._task if is_own else self._task.without_lines


def check_arguments(scenario: Scenario, minimize: Minimize | None = None, **arguments: Any) -> None:
    """Raise what `solve` would raise for these arguments, whatever the start and the goal."""
    scenario, _ = chosen(scenario, minimize)
    pipeline.choose(scenario, Settings.of(scenario, **arguments))


def _empty_plan(scenario: Scenario, algorithm: str, seed: int) -> Plan:
    return Plan(scenario, "no_path", algorithm, seed, 0, 0.0, None, (), None)


def _without_sharp_turns(objectives: Objectives) -> Objectives:
    """The objectives as `exact` knows them."""
    return Objectives(
        TotalTurn(each.scenario, each.obstacles) if isinstance(each, Smoothness) else each
        for each in objectives
    )


def solve(
    scenario: Scenario,
    algorithm: str | None = None,
    *,
    seed: int = 1,
    evaluations: int | None = None,
    time_limit: float | None = None,
    params: Mapping[str, Any] | None = None,
    raw: bool = False,
    prefer: Prefer = None,
    minimize: Minimize | None = None,
    max_paths: int | None = None,
    falloff: float | None = None,
    callback: "Callable[[Progress], object] | None" = None,
    progress: Callable[[float], None] | None = None,
) -> Plan:
    """Plan for a scenario. `Planner.solve` describes the arguments and the errors."""
    return Planner(scenario).solve(
        algorithm,
        seed=seed,
        evaluations=evaluations,
        time_limit=time_limit,
        params=params,
        raw=raw,
        prefer=prefer,
        minimize=minimize,
        max_paths=max_paths,
        falloff=falloff,
        callback=callback,
        progress=progress,
    )
