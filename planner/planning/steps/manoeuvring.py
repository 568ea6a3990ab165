"""The steps for a robot whose paths say which way it faces."""

from collections.abc import Iterable
from dataclasses import replace
from functools import partial
from itertools import islice
from typing import TYPE_CHECKING

import numpy as np

from planner.manoeuvres.course import standing_headings, stop_headings
from planner.objectives.base import Objective
from planner.objectives.registry import is_geometric
from planner.planning.failure import why_stuck
from planner.planning.knees import likely_cost
from planner.planning.search import Search
from worlds.compiling import seconds_compiling
from worlds.robots.poses import Poses
from worlds.scenario import Scenario
from worlds.space.obstacles import Obstacles
from worlds.space.vectors import distance_along, points_at
from worlds.world import Array

if TYPE_CHECKING:
    from planner.manoeuvres.driver import Driver

PATHS = 20  # about how many a driver comes up with, to move the progress bar by
ROOM_SHARES = (0.97, 0.66, 0.45, 0.3, 0.2, 0.1, 0.05)  # of the stops' own, tried in turn
ROOM_LEVELS = 3
COST_WEIGHTS = (0.2, 1.0, 5.0)  # what a cost along the shortest route counts for, in its lengths


def driver_for(search: Search, scenario: Scenario | None = None) -> "Driver":
    from planner.manoeuvres.driver import Driver  # discs never load it

    scenario = scenario or search.objectives.scenario
    budget, compiling = search.budget, seconds_compiling()

    def in_time() -> bool:
        # The first use compiles for seconds. A limit that counted them would leave no path.
        nonlocal compiling
        budget.extend(seconds_compiling() - compiling)
        compiling = seconds_compiling()
        return budget.in_time()

    return Driver(scenario, search.obstacles, search.task.shortest.points, in_time)


def wants_first(search: Search) -> bool:
    """Whether only one path is wanted, and a driver's first is meant to be that one."""
    is_for_one = search.objectives.scenario.max_paths == 1
    return is_for_one and search.settings.prefer in ("knee", {"time": 1.0})


def is_all(search: Search) -> bool:
    """Whether manoeuvres at the robot's own margin are all that the objectives call for."""
    scenario = search.objectives.scenario
    return is_geometric(scenario) and not scenario.maximize_clearance


def manoeuvre(search: Search) -> None:
    """The front of length, smoothness and cusps; with `max_paths` of 1, the first valid path."""
    scenario, driver = search.objectives.scenario, driver_for(search)
    for done, path in enumerate(driver.paths(ways=_other_ways(search, driver))):
        added = search.pool.add(path, "polished")
        if added and wants_first(search) and search.pool.is_valid(added):
            search.is_finished = is_all(search)
            return
        search.budget.report(min(done / PATHS, 1.0))
    if not search.pool.candidates:
        search.is_finished = True
        search.causes.append(why_stuck(scenario, driver.stuck))


def manoeuvre_at_cost(search: Search) -> None:
    """Manoeuvres that weigh each cost at a place against length, lightly and then heavily."""
    driver, route = driver_for(search), search.task.shortest
    for objective in (each for each in search.objectives if each.has_density):
        usual = float(objective.along(*_close_pairs(route.points)).sum())
        for weight in COST_WEIGHTS if usual > 0 else ():
            if search.may_stop():
                return
            cost = partial(_weighted, objective, weight * route.length / usual)
            _add(search, islice(driver.paths(cost, insist=False), 1))


def guide_by_disc(search: Search) -> None:
    """From here on, steps plan for the disc inside the robot, and the robot follows each path."""
    robot, driver = search.task.scenario.robot, driver_for(search)
    constraints = search.task.constraints
    if robot.reverse or robot.turn_in_place or not search.pool.is_curve:
        # It has ways to meet a heading that a disc's curve has not.
        radius = 0.0 if robot.turn_in_place else constraints.turn_radius
        constraints = replace(constraints, headings=(None, None), turn_radius=radius)
    search.task = replace(search.task, constraints=constraints)
    search.pool.follow = lambda path: driver.follow(path.points)


def follow_taut(search: Search) -> None:
    """The disc's taut polylines, which are exact wherever the robot can drive them as they are."""
    driver = driver_for(search)
    for route in search.task.routes.front:
        if search.may_stop():
            return
        _add(search, driver.as_driven(route.points))


def widen(search: Search) -> None:
    """With clearance as an objective, manoeuvre again with wider margins."""
    scenario, found = search.objectives.scenario, 0
    if not scenario.maximize_clearance:
        return
    robot = scenario.robot
    room = _room_at_stops(scenario, search.obstacles)
    for share in ROOM_SHARES if room > 0 else ():
        if found == ROOM_LEVELS or search.may_stop():
            return
        wider = replace(scenario, robot=replace(robot, margin=robot.margin + share * room))
        found += _add(search, driver_for(search, wider).paths(insist=False))


def polylines_along(route: Array, scenario: Scenario, obstacles: Obstacles) -> list[Array | Poses]:
    """The disc's shortest route as the robot drives it; or, if it cannot, polylines that it can."""
    if not scenario.robot.is_posed:
        return [route]
    from planner.manoeuvres.driver import Driver

    driver = Driver(scenario, obstacles, route, lambda: True)
    return [*driver.as_driven(route)] or [*driver.paths()]


def without_steering(scenario: Scenario) -> Scenario:
    """The task of a robot of the same shape that has no turning radius and no heading to meet."""
    return replace(
        scenario,
        robot=replace(scenario.robot, min_turn_radius=0.0),
        smoothness="turning",
        start_heading_deg=None,
        goal_heading_deg=None,
        via_heading_deg=(),
    )


def _other_ways(search: Search, driver: "Driver") -> list[Array]:
    """On a long course, the disc's routes that turn less than its shortest, the best first.

    The search knows only what is near: it would not take another aisle to save a bend.
    """
    task = search.task
    if not driver.course.is_long or task.shortest.turning < 1:
        return []
    routes = [r for r in task.routes.promising if r.turning < 0.9 * task.shortest.turning]
    plain = replace(task.constraints, headings=(None, None))
    return [route.points for route in sorted(routes, key=partial(likely_cost, plain))]


def _add(search: Search, paths: Iterable[Poses]) -> bool:
    """Pool them all, and say whether there were any."""
    return len([search.pool.add(path, "polished") for path in paths]) > 0


def _close_pairs(points: Array) -> tuple[Array, Array]:
    along = distance_along(points)
    close = points_at(points, along, np.linspace(0, along[-1], 200))
    return close[:-1], close[1:]


def _weighted(objective: Objective, weight: float, points: Array) -> Array:
    return weight * np.asarray(objective.density(points))


def _room_at_stops(scenario: Scenario, obstacles: Obstacles) -> float:
    """How much more margin the robot could keep at every stop; zero without obstacles."""
    robot, gaps = scenario.robot, []
    for stop, given in zip(np.array(scenario.stops, float), stop_headings(scenario), strict=True):
        headings = standing_headings(scenario, obstacles, stop, 0.0) if given is None else [given]
        standing = (Poses.standing(stop, heading) for heading in headings)
        gaps.append(max(robot.clearance_along(obstacles, pose) or 0.0 for pose in standing))
    return min(gaps) - robot.radius - robot.margin
