"""The planner behind the node: the present map, prepared, and the answer to each request."""

import math
import warnings
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from typing import Any

import numpy as np
import shapely

from optimizers.errors import SettingError
from planner.errors import PlanningError
from planner.exports.formats import ros_poses
from planner.exports.trajectory import make_trajectory
from planner.objectives.choice import resolved
from planner.planning.checks import check_stops
from planner.planning.planner import Planner, check_arguments
from planner.results.plan import Plan
from planner.ros import grids, rehearsal
from planner.ros.requests import Answer, Fault, Grid, Options, Pose, Refusal, Request
from worlds.compiling import always_compile
from worlds.errors import InputError
from worlds.formats import masks
from worlds.formats.loading import load_template
from worlds.scenario import Scenario, named_stops
from worlds.snapping import BlockedStopError, snapped

MOST_POSES = 10_000  # in a path; a longer one is spaced more widely
MARKER_DETAIL = 1e-4  # how far a drawn path may stray from the real one, as a share of its length
FAR_OFF = 1e6  # sizes of the map, beyond which a stop is not even measured against it


class Session:
    """Holds one map at a time. Raises `InputError` or `SettingError` for unusable options."""

    def __init__(self, options: Options) -> None:
        self._options = options
        self._planner: Planner | None = None
        self._arguments: dict[str, Any] = dict(options.arguments)
        if self._arguments["minimize"] is not None:  # the user's file runs once
            self._arguments["minimize"] = resolved(self._arguments["minimize"])
        if options.file is not None:
            self._template = load_template(options.file, **options.keys)
            self._keys = options.keys
        else:
            room = Grid(np.zeros((2, 2), np.int8), 1.0, (0.0, 0.0, 0.0))
            self._template = grids.scenario_of(room, False, options.keys, has_size=True)
            read = {name: getattr(self._template.terrain, name) for name in masks.NAMES}
            self._keys = options.keys | read  # so that no new map reads their files again
        self._costs_decide = False
        check_arguments(self._template, **self._arguments)
        if options.file is not None:
            self._planner = Planner(self._template).prepare()

    def rehearse(self) -> None:
        """Plan once, so that no request waits for an import or the compiler."""
        always_compile()
        scenario, stops = rehearsal.stage(self._template)
        planner = Planner(self._between(scenario, stops)).prepare()
        arguments = dict(self._arguments)
        arguments.update(time_limit=None, evaluations=rehearsal.EVALUATIONS)
        choices = [arguments["minimize"]]
        if choices == [None] and self._options.file is None and self._options.costmap is not False:
            choices.append(grids.COSTMAP_OBJECTIVES)
        for minimize in choices:
            arguments["minimize"] = minimize
            # The user's function, or their zones, need make no sense on this map.
            with warnings.catch_warnings(), suppress(InputError, SettingError, PlanningError):
                warnings.simplefilter("ignore")
                self._drawn(planner, planner.solve(**arguments), stops[-1])

    def set_map(self, grid: Grid) -> Answer:
        """Replace the map, and prepare the new one."""
        self._planner, previous = None, self._planner  # never plan on a map that is out of date
        is_costmap = self._options.costmap
        if is_costmap is None:
            is_costmap = grids.looks_like_costmap(grid)
        scenario = grids.scenario_of(grid, is_costmap, self._keys, self._template.robot.reach > 0)
        self._costs_decide = bool(scenario.minimize) and self._arguments["minimize"] is None
        planner = previous.with_scenario(scenario) if previous else Planner(scenario)
        self._planner = planner.prepare()
        rows, columns = grid.cells.shape
        return Answer(f"Prepared a {'cost' * is_costmap}map of {columns} x {rows} cells.")

    def answer(self, request: Request, progress: Callable[[float], None] | None = None) -> Answer:
        """Plan, or raise `Refusal`. An exception from `progress` ends the search."""
        if self._planner is None:
            raise Refusal(Fault.UNKNOWN, "There is no usable map. Publish one on the `map` topic.")
        scenario = self._between(self._planner.scenario, request.stops)
        tolerance = request.tolerance or self._options.snap
        planner = self._planner.with_scenario(_standing(scenario, self._planner, tolerance))
        arguments = dict(self._arguments)
        if self._costs_decide and arguments["prefer"] is None:  # the fastest would ignore them
            arguments["prefer"] = "knee"
        try:
            plan = planner.solve(progress=progress, **arguments)
        except PlanningError as error:
            is_late = error.plan.partial and self._arguments["time_limit"] is not None
            raise Refusal(Fault.TIMEOUT if is_late else Fault.NO_VALID_PATH, str(error)) from None
        return self._drawn(planner, plan, request.stops[-1])

    def _between(self, scenario: Scenario, stops: tuple[Pose, ...]) -> Scenario:
        """The scenario with these stops, and their headings if the robot is bound by them."""
        binds = self._options.headings
        if binds is None:
            binds = scenario.robot.is_posed or scenario.robot.min_turn_radius > 0
        start, *via, goal = ((stop.x, stop.y) for stop in stops)
        first, *middle, last = (
            math.degrees(stop.heading) if binds and stop.heading is not None else None
            for stop in stops
        )
        return replace(
            scenario,
            start=start,
            via=tuple(via),
            goal=goal,
            start_heading_deg=first,
            via_heading_deg=tuple(middle) if set(middle) - {None} else (),
            goal_heading_deg=last,
        )

    def _drawn(self, planner: Planner, plan: Plan, goal: Pose) -> Answer:
        best = plan.best
        spacing = max(self._options.spacing, best.length / MOST_POSES)
        obstacles = planner.workspace.obstacles
        poses = ros_poses(make_trajectory(plan.scenario, best, spacing, obstacles=obstacles))
        if goal.heading is not None:  # where it did not bind, the controller turns there at last
            poses[-1][2:] = math.sin(goal.heading / 2), math.cos(goal.heading / 2)
        others = (path for path in plan.paths if path is not best)
        lines = (
            shapely.simplify(shapely.linestrings(path.points), MARKER_DETAIL * path.length)
            for path in (best, *others)
            if path.length
        )
        front = tuple(shapely.get_coordinates(line).tolist() for line in lines)
        figures = ", ".join(f"{name} {value:.4g}" for name, value in best.objectives.items())
        message = f"Planned in {plan.seconds:.3f} s, the best of {len(plan.paths)}: {figures}."
        return Answer(f"{message} {plan.message}".strip(), None, tuple(poses), front)


def _standing(scenario: Scenario, planner: Planner, tolerance: float) -> Scenario:
    """The scenario with any blocked stop moved by at most `tolerance`, or a `Refusal`."""
    stops = named_stops(scenario.start, scenario.via, scenario.goal)
    low, high = np.reshape(scenario.world.bounds, (2, 2))
    tolerance = min(tolerance, math.dist(low, high))
    beyond = {name: math.dist(stop, np.clip(stop, low, high)) for name, stop in stops.items()}
    try:
        if tolerance and max(beyond.values()) < FAR_OFF * math.dist(low, high):
            scenario = snapped(scenario, tolerance, planner.workspace)
        check_stops(scenario, planner.workspace.obstacles)
    except BlockedStopError as error:
        end = "START" if error.name == "start" else "GOAL"
        fault = Fault[f"{end}_OUTSIDE_MAP" if beyond[error.name] else f"{end}_OCCUPIED"]
        raise Refusal(fault, str(error)) from None
    return scenario
