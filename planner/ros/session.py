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
from planner.planning.planner import Planner, check_arguments
from planner.planning.settings import EXACT
from planner.planning.under_way.tolerances import with_free_goal
from planner.results.plan import Path, Plan
from planner.ros import grids, rehearsal
from planner.ros.requests import Answer, Fault, Grid, Options, Pose, Refusal, Request
from planner.ros.standing import standing
from worlds.compiling import always_compile
from worlds.errors import InputError
from worlds.formats import masks
from worlds.formats.loading import load_template
from worlds.formats.overrides import params_of
from worlds.robots.steering import wrapped
from worlds.scenario import Scenario

SAME_GOAL = 0.05  # metres and radians: a goal in another frame shifts as that frame does
MOST_POSES = 10_000  # in a path; a longer one is spaced more widely
MARKER_DETAIL = 1e-4  # how far a drawn path may stray from the real one, as a share of its length


class Session:
    """Holds one map at a time, and the last path for as long as the goal stays the same.

    Raises `InputError` or `SettingError` for unusable options.
    """

    def __init__(self, options: Options) -> None:
        self._options = options
        self._planner: Planner | None = None
        self._previous: tuple[Pose, Path] | None = None  # with the goal that it was for
        self._arguments: dict[str, Any] = dict(options.arguments)
        if self._arguments["minimize"] is not None:  # the user's file runs once
            self._arguments["minimize"] = resolved(self._arguments["minimize"])
        params = params_of(options.keys)
        self._keys = options.keys | {"nav2_params": params}
        self._serves_nav2 = params is not None
        self._snap = (params and params.get("tolerance")) if options.snap is None else options.snap
        if options.file is not None:
            self._template = load_template(options.file, **self._keys)
        else:
            taken = {key: params.get(key) for key in ("unknown", "room")} if params else {}
            self._keys = {key: v for key, v in taken.items() if v is not None} | self._keys
            empty = Grid(np.zeros((2, 2), np.int8), 1.0, (0.0, 0.0, 0.0))
            self._template = grids.scenario_of(empty, False, self._keys, has_size=True)
            # So that no new map reads their files again:
            self._keys |= {name: getattr(self._template.terrain, name) for name in masks.NAMES}
        check_arguments(self._template, **self._arguments_for(self._template))
        if options.file is not None:
            self._planner = Planner(self._template).prepare()

    def rehearse(self) -> Answer:
        """Plan once, so that no request waits for an import or the compiler."""
        always_compile()
        scenario, stops = rehearsal.stage(self._template)
        planner = Planner(self._between(scenario, stops)).prepare()
        scenarios = [planner.scenario]
        if self._options.file is None:  # a grid may bring costs and room
            robot = replace(scenario.robot, room=scenario.robot.room or scenario.robot.reach)
            scenarios.append(replace(scenarios[0], robot=robot, minimize=grids.COSTMAP_OBJECTIVES))
        for each in scenarios:
            arguments = self._arguments_for(each)
            arguments.update(time_limit=None, evaluations=rehearsal.EVALUATIONS)
            # The user's function, or their zones, need make no sense on this map.
            with warnings.catch_warnings(), suppress(InputError, SettingError, PlanningError):
                warnings.simplefilter("ignore")
                self._drawn(planner, planner.with_scenario(each).solve(**arguments), stops[-1])
        return Answer("Ready.")

    def set_map(self, grid: Grid) -> Answer:
        """Replace the map, and prepare the new one."""
        self._planner, previous = None, self._planner  # never plan on a map that is out of date
        is_costmap = self._options.costmap
        if is_costmap is None:
            is_costmap = grids.looks_like_costmap(grid)
        scenario = grids.scenario_of(grid, is_costmap, self._keys, self._template.robot.reach > 0)
        if str(self._arguments["algorithm"]).strip().lower() == EXACT:  # it cannot weigh costs
            scenario = replace(scenario, minimize=())
        self._serves_nav2 = is_costmap or self._keys["nav2_params"] is not None
        planner = previous.with_scenario(scenario) if previous else Planner(scenario)
        self._planner = planner.prepare()
        rows, columns = grid.cells.shape
        return Answer(f"Prepared a {'cost' * is_costmap}map of {columns} x {rows} cells.")

    def answer(self, request: Request, progress: Callable[[float], None] | None = None) -> Answer:
        """Plan, or raise `Refusal`. An exception from `progress` ends the search."""
        if self._planner is None:
            raise Refusal(Fault.UNKNOWN, "There is no usable map. Publish one on the `map` topic.")
        scenario = self._between(self._planner.scenario, request.stops)
        scenario = with_free_goal(scenario, self._planner.workspace)
        tolerance = request.tolerance or self._snap or 0.0
        frees_start = self._options.snap != 0
        scenario = standing(
            scenario, self._planner.workspace, tolerance, frees_start, self._serves_nav2
        )
        planner, goal = self._planner.with_scenario(scenario), request.stops[-1]
        last = self._previous
        previous = last[1] if last and _is_same(last[0], goal) else None
        try:
            plan = planner.solve(
                previous=previous, progress=progress, **self._arguments_for(scenario)
            )
        except PlanningError as error:
            is_late = error.plan.partial and self._arguments["time_limit"] is not None
            raise Refusal(Fault.TIMEOUT if is_late else Fault.NO_VALID_PATH, str(error)) from None
        self._previous = goal, plan.best
        return self._drawn(planner, plan, goal)

    def _arguments_for(self, scenario: Scenario) -> dict[str, Any]:
        """The caller's arguments for `solve`, with the node's own defaults."""
        arguments = dict(self._arguments)
        if arguments["prefer"] is None:  # the fastest path may bend sharply wherever it is slow
            arguments["prefer"] = "knee"
        weighs_cost = "cost" in str(arguments["prefer"]).lower()
        if weighs_cost and arguments["minimize"] is None and not scenario.minimize:
            arguments["minimize"] = grids.COSTMAP_OBJECTIVES  # though this map may have no costs
        return arguments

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
            start_speed=0.0,  # a request has no speeds, and a file's are for its own stops
            goal_speed=0.0,
        )

    def _drawn(self, planner: Planner, plan: Plan, goal: Pose) -> Answer:
        best = plan.best
        spacing = max(self._options.spacing, best.length / MOST_POSES)
        obstacles = planner.workspace.obstacles
        poses = ros_poses(make_trajectory(plan.scenario, best, spacing, obstacles=obstacles))
        # Where the heading did not bind, the controller turns to it at last.
        if goal.heading is not None and not plan.scenario.goal_leeway[1]:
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


def _is_same(goal: Pose, other: Pose) -> bool:
    turn = wrapped((goal.heading or 0.0) - (other.heading or 0.0))
    return max(math.dist(goal[:2], other[:2]), abs(turn)) <= SAME_GOAL
