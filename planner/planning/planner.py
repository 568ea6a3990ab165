"""The front door: a prepared map that answers queries."""

import sys
from collections.abc import Callable, Mapping
from dataclasses import replace
from math import inf
from typing import TYPE_CHECKING, Any

from planner.encodings.base import PathProblem
from planner.errors import NotFoundError, PlanningError
from planner.objectives.choice import Minimize, chosen
from planner.planning.budget import Budget
from planner.planning.checks import check_settings, check_stops, refusal
from planner.planning.pipeline import Pipeline
from planner.planning.preference import Prefer
from planner.planning.prepared import PreparedMap
from planner.planning.previous import Previous, as_poses
from planner.planning.queries import empty_plan, make_query
from planner.planning.query import FreeSpace
from planner.planning.settings import EXACT, Settings
from planner.planning.stages.optimizer.encodings import path_problem
from planner.planning.stages.routes.taut import TautRoutes
from planner.planning.under_way.tolerances import with_free_goal
from planner.results.plan import Path, Plan
from worlds.editing import edited
from worlds.errors import within
from worlds.formats.scenario_file import read_keys
from worlds.scenario import Scenario
from worlds.snapping import snapped
from worlds.space.workspace import Workspace
from worlds.world import Point

if TYPE_CHECKING:
    import networkx as nx

    from optimizers import Progress


class Planner:
    """Plans for one scenario's map and robot. Free space is built once and serves every query."""

    def __init__(self, scenario: Scenario) -> None:
        self.scenario = scenario
        self._map = PreparedMap(Workspace(scenario.world, scenario.robot.clearance))

    def between(
        self,
        start: Point,
        goal: Point,
        *,
        start_heading_deg: float | None = None,
        goal_heading_deg: float | None = None,
        start_speed: float | None = None,
        goal_speed: float | None = None,
        goal_tolerance: float | None = None,
        goal_heading_tolerance_deg: float | None = None,
    ) -> "Planner":
        """A planner for other endpoints, which shares this one's prepared map.

        Points are in the world's coordinates. The keywords are a scenario's keys, and None keeps
        this scenario's.
        """
        scenario = self._with(
            start=start,
            goal=goal,
            start_heading_deg=start_heading_deg,
            goal_heading_deg=goal_heading_deg,
            start_speed=start_speed,
            goal_speed=goal_speed,
            goal_tolerance=goal_tolerance,
            goal_heading_tolerance_deg=goal_heading_tolerance_deg,
        )
        return self.with_scenario(scenario)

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
        """Prepare the map and compile the kernels at once, and not in the first query."""
        self._map.prepare(self.scenario)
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
        snap: float | None = None,
        previous: Path | None = None,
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
            raw: Return only what the optimizer finds, with no shaping and no solved paths.
            prefer: Which path to recommend: "knee", "shortest", "smoothest", "fastest", "safest"
                (which makes clearance an objective), an objective's name, weights by name, or a
                weight on the second objective from 0 to 1. The default is the path of least
                price: the knee or, where the robot has a `max_speed`, about the fastest.
            minimize: Objectives in place of the scenario's: names, and functions of a path's
                (k, 2) points.
            max_paths, falloff: In place of the scenario's.
            snap: How far a blocked stop may be moved, with a warning, to where the robot can use
                it. The plan's `scenario` has the stops as moved.
            previous: The last plan's path. Its way round the obstacles is kept, unless that is
                blocked or another is clearly cheaper. With `max_paths=1` it also saves time.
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
        check_settings(scenario, settings.algorithm == EXACT)
        last = as_poses(previous)
        if any(scenario.goal_leeway):
            scenario = with_free_goal(scenario, self.workspace)
        if snap is not None:
            scenario = snapped(scenario, snap, self.workspace)
        budget = Budget(settings.evaluations, settings.time_limit, progress)
        query = make_query(self._map, scenario, functions, settings, budget)
        if last is not None:
            region = query.space.visibility.region
            query = replace(query, previous=Previous.near(last, query.scenario, region))

        def wider() -> list[FreeSpace]:
            is_wanted = scenario.maximize_clearance
            return self._map.wider_spaces(query.scenario, budget.in_time) if is_wanted else []

        return Pipeline(query, budget, callback).run(wider)

    def shortest(self) -> Plan:
        """Only the shortest polyline, verified.

        Headings, the turning radius, tolerances and the speeds at the ends play no part.
        """
        given = replace(self.scenario, maximize_clearance=False, minimize=())
        scenario = replace(
            given,
            robot=replace(given.robot, min_turn_radius=0.0, room=0.0),
            smoothness="turning",
            encoding="route",
            start_heading_deg=None,
            goal_heading_deg=None,
            via_heading_deg=(),
            start_speed=0.0,
            goal_speed=0.0,
            goal_tolerance=0.0,
            max_paths=1,
            optimizer={},
        )
        # A footprint or a lane may rule out the disc's route, and then the shapers are needed.
        algorithm = None if scenario.needs_headings or scenario.terrain.lanes.strict else EXACT
        settings = Settings.of(scenario, algorithm, None, 0, None, None, False, "shortest")
        budget = Budget(0, inf)
        try:
            plan = Pipeline(make_query(self._map, scenario, {}, settings, budget), budget).run()
        except PlanningError as error:
            error.plan = replace(error.plan, scenario=given, algorithm=EXACT)
            raise
        given = given.visiting(plan.via_order) if given.any_order else given
        return replace(plan, scenario=given, algorithm=EXACT)

    def encode(self, minimize: Minimize | None = None) -> PathProblem:
        """The constrained problem that the optimizer is given under `raw`."""
        scenario, functions = chosen(self.scenario, minimize)
        check_settings(scenario, is_exact=False)
        settings = Settings.of(
            replace(scenario, optimizer={}), None, None, 0, None, None, True, None
        )
        budget = Budget(sys.maxsize, inf)
        query = make_query(self._map, scenario, functions, settings, budget)
        if query.space.shortest.length == 0:
            raise refusal(scenario, "goal: it is the start, so there is nothing to optimize")
        if (problem := path_problem(query, TautRoutes(query), budget)) is None:
            message = "No route has room for a curve within the robot's limits."
            raise NotFoundError(replace(empty_plan(query.scenario, settings), message=message))
        return problem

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


def check_arguments(scenario: Scenario, minimize: Minimize | None = None, **arguments: Any) -> None:
    """Raise what `solve` would raise for these arguments, whatever the start and the goal."""
    scenario, _ = chosen(scenario, minimize)
    check_settings(scenario, Settings.of(scenario, **arguments).algorithm == EXACT)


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
    snap: float | None = None,
    previous: Path | None = None,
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
        snap=snap,
        previous=previous,
        callback=callback,
        progress=progress,
    )
