"""The `route` encoding of a task, for each kind of path."""

from collections.abc import Callable
from dataclasses import replace
from functools import cached_property
from itertools import islice

from planner.encodings.families import Curves, Polylines
from planner.encodings.route import RouteEncoding
from planner.manoeuvres.hybrid_astar import Manoeuvre
from planner.planning.arcs import ArcSearches
from planner.planning.routes import Routes
from planner.smoothing.constraints import Constraints
from planner.smoothing.continuation import smooth
from planner.smoothing.initial import curve_along, first_curve
from planner.smoothing.spline import Spline
from worlds.routes.route import Route

ENCODED_ROUTES = 6  # more would leave the optimizer too few points on each
ROOMY_BEND = 0.15  # the bends of the optimizer's base curves, as a share of the route's length
SPARE_RADIUS = 1.15  # base curves turn this much wider than they must, to leave room to vary


def roomy_curve(constraints: Constraints, route: Route) -> Spline | None:
    """An unoptimized curve along a route, with wide bends."""
    return first_curve(constraints, route, ROOMY_BEND * route.length)


class Encodings:
    """Each is None where no route admits a curve."""

    def __init__(self, constraints: Constraints, routes: Routes, arcs: ArcSearches) -> None:
        self._constraints, self._routes, self._arcs = constraints, routes, arcs
        self._drivable: RouteEncoding | None = None

    @cached_property
    def polylines(self) -> RouteEncoding:
        routes = self._routes.promising[:ENCODED_ROUTES]
        return RouteEncoding([Polylines(self._constraints.region, route) for route in routes])

    @cached_property
    def base_curves(self) -> list[Spline]:
        """A roomy, unoptimized curve along each of the first routes that admit one."""
        routes = self._routes.promising
        curves = (roomy_curve(self._constraints, route) for route in routes)
        return list(islice(filter(None, curves), ENCODED_ROUTES))

    @cached_property
    def curves(self) -> RouteEncoding | None:
        return self._around(self.base_curves)

    def drivable_curves(self, in_time: Callable[[], bool]) -> RouteEncoding | None:
        """For an optimizer that no polish follows.

        Hardly any random curve keeps a turning radius, so the base curves are first bent until
        they do. Otherwise there would be no feasible point to start from.
        """
        constraints = self._constraints
        if not constraints.turn_radius:
            return self.curves
        if self._drivable is not None:
            return self._drivable
        curves: list[Spline | None] = [*self.base_curves]
        if constraints.has_headings and isinstance(arcs := self._arcs.first(1, in_time), Manoeuvre):
            curves.insert(0, curve_along(constraints, arcs.points, arcs.is_via))
        wider = replace(constraints, turn_radius=SPARE_RADIUS * constraints.turn_radius)
        bent = [
            curve if wider.can_turn(curve) else smooth(wider, curve, constraints.turn_radius)
            for curve in curves
            if curve is not None and in_time()
        ]
        encoding = self._around([curve for curve in bent if constraints.can_turn(curve)] or bent)
        if in_time():
            self._drivable = encoding
        return encoding

    def _around(self, curves: list[Spline]) -> RouteEncoding | None:
        families = [Curves(self._constraints, curve) for curve in curves]
        return RouteEncoding(families) if families else None
