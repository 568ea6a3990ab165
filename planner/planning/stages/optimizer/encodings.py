"""The problem that an optimizer is given for a query."""

from dataclasses import replace
from functools import partial
from itertools import islice

from planner.encodings.base import Encoding, PathProblem
from planner.encodings.families import Curves, Polylines
from planner.encodings.route import RouteEncoding
from planner.objectives.base import Objectives
from planner.objectives.registry import searched
from planner.planning.budget import Budget
from planner.planning.query import Query
from planner.planning.stages.routes.taut import TautRoutes
from planner.smoothing.continuation import smooth
from planner.smoothing.initial import ROOMY_BEND, first_curve
from planner.smoothing.spline import Spline

ENCODED_ROUTES = 6  # more would leave the optimizer too few points on each
SPARE_RADIUS = 1.15  # base curves turn this much wider than they must, to leave room to vary


def encodes_paths(query: Query) -> bool:
    """Whether rows stand for paths that the robot can drive as they are, and not for routes."""
    return query.is_geometric and query.has_taut_paths


def path_problem(query: Query, taut: TautRoutes, budget: Budget) -> PathProblem | None:
    """None if no route has room for a curve."""
    objectives = Objectives(query.terms[name] for name in searched(query.scenario))
    score = partial(budget.metered, objectives)
    if not encodes_paths(query):
        return PathProblem(query.waypoints, score, len(objectives))
    encoding = query.lines or _near_routes(query, taut, budget)
    if encoding is None:
        return None
    return PathProblem(encoding, score, len(objectives), query.motion.turn_radius)


def _near_routes(query: Query, taut: TautRoutes, budget: Budget) -> Encoding | None:
    constraints = query.constraints
    if not query.motion.is_curve:
        routes = taut.promising[:ENCODED_ROUTES]
        return RouteEncoding([Polylines(constraints.region, route) for route in routes])
    roomy = (first_curve(constraints, path, ROOMY_BEND * path.length) for path in taut.promising)
    curves = list(islice(filter(None, roomy), ENCODED_ROUTES))
    if query.settings.raw and constraints.turn_radius:
        curves = _drivable(query, curves, budget)
    return RouteEncoding([Curves(constraints, curve) for curve in curves]) if curves else None


def _drivable(query: Query, curves: list[Spline], budget: Budget) -> list[Spline]:
    """The curves, bent until they keep the turning radius.

    Hardly any random curve does, so an optimizer alone would have no feasible point to start from.
    """
    from planner.planning.stages.shape.pose import curve_of_arcs

    constraints = query.constraints
    if constraints.has_headings and (looping := curve_of_arcs(query, budget)):
        curves = [looping, *curves]
    wider = replace(constraints, turn_radius=SPARE_RADIUS * constraints.turn_radius)
    bent = [
        curve if wider.can_turn(curve) else smooth(wider, curve, constraints.turn_radius)
        for curve in curves
        if budget.in_time()
    ]
    return [curve for curve in bent if constraints.can_turn(curve)] or bent
