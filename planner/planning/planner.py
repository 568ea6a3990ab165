"""The front door: a prepared map that answers queries."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from time import perf_counter
from typing import TYPE_CHECKING, Any

from planner.encodings.base import PathProblem
from planner.errors import Interrupted, NoPathError, NotFoundError
from planner.planning.checks import check_polyline_limits, check_stops, place, refusal
from planner.planning.failure import impossible_stop, why_not_found
from planner.planning.front import recommend
from planner.planning.pool import Pool
from planner.planning.prepared import PreparedMap
from planner.planning.search import Search
from planner.planning.selection import verified_front
from planner.planning.settings import EXACT, Settings
from planner.planning.task import Task
from planner.results.plan import Path, Plan, Status, objectives
from worlds.errors import within
from worlds.formats.scenario_file import read_keys
from worlds.scenario import Scenario
from worlds.world import Point

if TYPE_CHECKING:
    from optimizers import Progress


class Planner:
    """Plans for one scenario's map and robot. Free space is built once and serves every query."""

    def __init__(self, scenario: Scenario) -> None:
        self.scenario = scenario
        self._map = PreparedMap(scenario.world, scenario.robot.clearance)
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
        given = {"start_heading_deg": start_heading_deg, "goal_heading_deg": goal_heading_deg}
        with within(self.scenario.source):
            keys = read_keys({}, {"start": start, "goal": goal, **given})
        changes = {key: getattr(keys, key) for key in ("start", "goal", *given)}
        changes = {key: value for key, value in changes.items() if value is not None}
        other = Planner(replace(self.scenario, **changes))
        other._map = self._map
        return other

    def solve(
        self,
        algorithm: str | None = None,
        *,
        seed: int = 1,
        evaluations: int | None = None,
        time_limit: float | None = None,
        params: Mapping[str, Any] | None = None,
        raw: bool = False,
        prefer: str | float = "knee",
        callback: "Callable[[Progress], object] | None" = None,
        progress: Callable[[float], None] | None = None,
    ) -> Plan:
        """The verified trade-offs between a short path and a smooth one.

        Args:
            algorithm: An optimizer's name or "exact". The default is the scenario's, or crmoapo.
            evaluations: The optimizer's budget; 5,000 by default.
            time_limit: Seconds after which the best verified paths so far are returned.
            params: The optimizer's parameters by name.
            raw: Return only what the optimizer finds, with no polish and no solved paths.
            prefer: Which path to recommend: "knee", "shortest", "smoothest", "safest" (which
                makes clearance an objective), or a weight on smoothness from 0 to 1.
            callback: Called with the optimizer's state after each generation.
            progress: Called now and then with the share of the work done.

        Raises:
            InputError, SettingError: The task or an argument is not valid.
            NoPathError: No path exists.
            NotFoundError: None was found within the budget and the robot's limits.
            Interrupted: Ctrl-C, with the best verified paths so far.
        """
        began = perf_counter()
        scenario = self.scenario
        settings = Settings.of(
            scenario, algorithm, params, seed, evaluations, time_limit, raw, prefer
        )
        is_exact = settings.algorithm == EXACT
        check_polyline_limits(scenario, is_exact)
        if settings.prefer == "safest":
            scenario = replace(scenario, maximize_clearance=True)
        plan = _empty_plan(scenario, settings.algorithm, settings.seed)
        task = self._own_task(plan, began)
        if task.is_curved and not is_exact and (cause := impossible_stop(task)):
            plan = replace(plan, status="not_found", shortest_length=task.shortest.length)
            raise NotFoundError(replace(plan, seconds=perf_counter() - began, message=cause))
        obstacles = self._map.obstacles
        search = Search(settings, began, Pool(scenario, obstacles.tolerance), callback, progress)
        status: Status = "solved"
        try:
            if scenario.maximize_clearance:
                search.run_widening(task, self._map)
            else:
                search.run(task)
        except KeyboardInterrupt:
            status, search.cut_short = "interrupted", "Interrupted: these are the best so far."
        paths = verified_front(
            search.pool.candidates, scenario, obstacles, is_exact=is_exact, is_raw=raw
        )
        message = search.cut_short
        if not paths and status == "solved":
            status, message = "not_found", why_not_found(task, search)
        plan = replace(
            plan,
            status=status,
            evaluations=search.evaluations,
            seconds=perf_counter() - began,
            shortest_length=task.shortest.length,
            paths=tuple(paths),
            recommended=_recommended(paths, scenario, settings),
            partial=bool(search.cut_short),
            message=message,
        )
        if status != "solved":
            raise Interrupted(plan) if status == "interrupted" else NotFoundError(plan)
        return plan

    def shortest(self) -> Plan:
        """Only the shortest polyline, verified. Headings and the turning radius play no part."""
        began = perf_counter()
        scenario = replace(self.scenario, maximize_clearance=False)
        plan = _empty_plan(scenario, EXACT, 0)
        route = self._own_task(plan, began).shortest
        pool = Pool(scenario, self._map.obstacles.tolerance)
        pool.add(route.points, "graph")
        paths = verified_front(pool.candidates, scenario, self._map.obstacles, is_exact=True)
        plan = replace(plan, seconds=perf_counter() - began, shortest_length=route.length)
        if not paths:
            message = "The shortest path failed its final check."
            raise NotFoundError(replace(plan, status="not_found", message=message))
        return replace(plan, status="solved", paths=tuple(paths), recommended=0)

    def encode(self) -> PathProblem:
        """The constrained bi-objective problem that the optimizer is given under `raw`."""
        check_polyline_limits(self.scenario, False)
        plan = _empty_plan(self.scenario, "", 0)
        task = self._own_task(plan, perf_counter())
        if task.shortest.length == 0:
            raise refusal(self.scenario, "goal: it is the start, so there is nothing to optimize")
        encoded = task.encoded_alone()
        if encoded is None:
            message = "No route has room for a curve within the robot's limits."
            raise NotFoundError(replace(plan, status="not_found", message=message))
        return encoded

    def _own_task(self, plan: Plan, began: float) -> Task:
        """The scenario's task; raises where no path exists."""
        scenario = self.scenario
        clearance = scenario.robot.clearance
        if self._task is None:
            check_stops(scenario, self._map.obstacles)
            self._task = self._map.task(scenario)
        if self._task is None:
            size = f" for a robot that needs a clearance of {clearance:g}" if clearance else ""
            via = " through the via points" if scenario.via else ""
            start, goal = (place(p, scenario.world.crs) for p in (scenario.start, scenario.goal))
            message = (
                f"No path exists from {start} to {goal}{via}{size}. "
                "`planner check` draws the connected parts of free space."
            )
            raise NoPathError(replace(plan, seconds=perf_counter() - began, message=message))
        return self._task


def _empty_plan(scenario: Scenario, algorithm: str, seed: int) -> Plan:
    return Plan(scenario, "no_path", algorithm, seed, 0, 0.0, None, (), None)


def _recommended(paths: list[Path], scenario: Scenario, settings: Settings) -> int | None:
    if not paths:
        return None
    return recommend(objectives(paths, scenario.maximize_clearance), settings.prefer)


def solve(
    scenario: Scenario,
    algorithm: str | None = None,
    *,
    seed: int = 1,
    evaluations: int | None = None,
    time_limit: float | None = None,
    params: Mapping[str, Any] | None = None,
    raw: bool = False,
    prefer: str | float = "knee",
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
        callback=callback,
        progress=progress,
    )
