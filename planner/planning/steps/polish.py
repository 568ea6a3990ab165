"""Steps that find locally best curves, spending little on routes that cannot compete."""

import numpy as np

from planner.manoeuvres.hybrid_astar import Manoeuvre
from planner.planning.arcs import SEARCHES
from planner.planning.encodings import roomy_curve
from planner.planning.search import Search
from planner.smoothing.continuation import (
    corner_weight,
    least_bending,
    smooth,
    tightest_bend,
    trade_off,
)
from planner.smoothing.initial import curve_along, first_curve
from planner.smoothing.spline import Spline
from worlds.polyline import measure
from worlds.routes.route import Route

ARC_GAIN = 1.02  # arcs have jumps in curvature, so they must be this much shorter to be offered


def polish_shortest(search: Search) -> None:
    """The shortest route goes first, so that a time limit or Ctrl-C finds good curves there."""
    task = search.task
    if task.lines is None and task.shortest.length > 0:
        first = roomy_curve(task.constraints, task.shortest)
        if first is not None:
            search.pool.add(first, "graph")
        _polish_route(search, task.shortest)


def polish_routes(search: Search) -> None:
    routes = search.task.routes.promising
    for done, route in enumerate(routes, 1):
        _polish_route(search, route)
        search.budget.report(done / len(routes))


def polish_optimized(search: Search) -> None:
    """Settle the optimizer's best compromise, in case it lies in a better valley."""
    constraints, curves = search.task.constraints, search.optimized
    if not curves:
        return
    bend = 0.1 * min(curve.length for curve in curves)
    ranked = sorted(curves, key=lambda curve: curve.length + bend**2 / 2 * curve.bending)
    best = next(filter(constraints.holds, ranked), None)
    if best is not None:
        search.pool.add(smooth(constraints, best, bend), "polished")


def polish_arcs(search: Search) -> None:
    """Search over arcs where the routes gave no drivable curve, or only a long one."""
    task, pool, constraints = search.task, search.pool, search.task.constraints
    least = pool.least_length()
    if not constraints.turn_radius or least <= 1.05 * task.shortest.length:
        return
    found = task.arcs.first(1 if np.isfinite(least) else len(SEARCHES), search.budget.in_time)
    if not isinstance(found, Manoeuvre):
        return
    length = measure(found.points).length
    start = curve_along(constraints, found.points, found.is_via) if length < 1.1 * least else None
    if start is not None:
        _sweep(search, start, constraints.turn_radius / 4)
    if length * ARC_GAIN < pool.least_length():
        pool.add(found.points, "graph")


def _longest(search: Search) -> float:
    return search.task.scenario.max_detour * search.pool.least_length()


def _polish_route(search: Search, route: Route) -> None:
    """Trace one route's trade-off, unless that is done already or the time is up."""
    if route.points.tobytes() in search.polished or not search.budget.in_time():
        return
    search.polished.add(route.points.tobytes())
    constraints, longest = search.task.constraints, _longest(search)
    to_beat = search.pool.least_bending(route.length * 1.002)
    is_hopeless = route.length > longest or least_bending(constraints, route) > to_beat
    if is_hopeless and route is not search.task.shortest:
        return
    # Skip the tight curves that a shorter route has already beaten.
    worthwhile = corner_weight(constraints, route.points) / (6 * max(to_beat, 1e-300))
    bend = max(tightest_bend(constraints, route.points), min(worthwhile, 0.1 * route.length))
    start = first_curve(constraints, route, max(bend, constraints.turn_radius / 2))
    if start is not None:
        _sweep(search, start, bend)


def _sweep(search: Search, start: Spline, bend: float) -> None:
    pool, in_time = search.pool, search.budget.in_time
    for curve in trade_off(search.task.constraints, start, bend, pool.least_bending, in_time):
        pool.add(curve, "polished")
        if curve.length > _longest(search):
            return
