"""Steps that take paths straight from the tangent graph."""

from itertools import pairwise

import numpy as np

from planner.planning.guides import divided
from planner.planning.search import Search
from planner.planning.task import Task
from planner.smoothing.spline import MAX_SEGMENT
from worlds.polyline import RIGHT_ANGLE, turns_and_sizes
from worlds.routes.route import Route
from worlds.routes.search import RouteSearch
from worlds.space.region import Region
from worlds.space.vectors import angle_between, direction, distance_along, points_at, unit
from worlds.world import Array

CHAMFER = 0.02  # half the cut across a sharp corner, as a share of its shorter segment
STRAIGHT = 1e-6  # radians


def stand_still(search: Search) -> None:
    """Where the goal is the start, nothing beats not moving."""
    if search.task.shortest.length == 0 and _is_straight(search.task):
        search.pool.add(search.task.shortest.points, "graph")
        search.is_finished = True


def straight_curve(search: Search) -> None:
    """No curve is shorter or smoother than a straight line that meets the headings."""
    route = search.task.shortest
    if _is_straight(search.task):
        along = distance_along(route.points)
        stops, step = along[route.is_stop], 0.99 * MAX_SEGMENT * route.length
        legs = [np.linspace(a, b, int((b - a) / step) + 2)[1:] for a, b in pairwise(stops)]
        search.pool.add(points_at(route.points, along, np.concatenate([[0], *legs])), "graph")
        search.is_finished = True


def shortest_polyline(search: Search) -> None:
    """It comes first, so that a time limit or Ctrl-C finds it there."""
    task = search.task
    search.is_finished = _is_straight(task)
    if search.is_finished or task.lines is None:
        search.pool.add(_encoded(task, task.shortest.points), "graph")


def first_polyline(search: Search) -> None:
    """The shortest, which may be straight without being best."""
    points = search.task.shortest.points
    search.pool.add(divided(points) if search.objectives.is_opaque else points, "graph")


def taut_polylines(search: Search) -> None:
    """The front of the routes, and each of them with its sharp corners cut."""
    task = search.task
    for route in task.routes.front:
        search.pool.add(_encoded(task, route.points), "graph")
        if (cut := chamfered(task.constraints.region, route)) is not None:
            search.pool.add(_encoded(task, cut), "polished")


def exact_front(search: Search) -> None:
    """Every non-dominated path by length and total turn."""
    task = search.task
    search.pool.add(task.shortest.points, "graph")
    if _is_straight(task) or not search.budget.in_time():
        return
    routes = RouteSearch(task.visibility, task.constraints.stops, task.shortest)
    for route in routes.front():
        search.pool.add(route.points, "graph")
    if routes.is_partial:
        search.budget.cut_short = "The map is so large that the search for the front was capped."


def chamfered(region: Region, route: Route) -> Array | None:
    """The route with its sharp corners taken in two turns; None if no corner allows that."""
    points = route.points
    turns, sizes = turns_and_sizes(points)
    sharp = np.flatnonzero((np.abs(turns) >= RIGHT_ANGLE) & ~route.is_stop[1:-1]) + 1
    for index in sharp[::-1]:
        before, corner, after = points[index - 1 : index + 2]
        across = unit(unit(corner - before) + unit(after - corner))
        half = CHAMFER * sizes[index - 1 : index + 1].min()
        for share in (1.0, 0.2, 0.02):
            pair = corner + np.outer([-1, 1], share * half * across)
            if region.covers(np.array([before, pair[0], corner, pair[1], after])):
                points = np.vstack([points[:index], pair, points[index + 1 :]])
                break
    return points if len(points) > len(route.points) else None


def _encoded(task: Task, points: Array) -> Array:
    """The polyline as the task's encoding would write it."""
    return points if task.lines is None else task.lines.with_waypoints(points)


def _is_straight(task: Task) -> bool:
    """Whether the shortest path is a straight line that meets the headings."""
    route = task.shortest
    headings = task.scenario.start_heading_deg, task.scenario.goal_heading_deg
    ways = [direction(np.radians(heading)) for heading in headings if heading is not None]
    if route.length > 0:
        ways.append(route.points[-1] - route.points[0])
    is_aligned = all(abs(angle_between(ways[0], way)) <= STRAIGHT for way in ways)
    return is_aligned and route.turning <= STRAIGHT
