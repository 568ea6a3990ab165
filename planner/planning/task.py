"""Step 1: the ways from start to goal in prepared free space, and the problem that they define."""

from collections.abc import Callable
from dataclasses import replace
from functools import cached_property
from itertools import islice
from math import inf

import numpy as np

from planner.encodings.base import PathProblem, RouteProblem
from planner.encodings.families import Curves, Polylines
from planner.encodings.lines import LinesProblem
from planner.manoeuvres.hybrid_astar import Manoeuvre, Stuck, find_manoeuvre
from planner.planning.checks import refusal
from planner.smoothing.constraints import Constraints
from planner.smoothing.continuation import smooth
from planner.smoothing.initial import curve_along, first_curve
from planner.smoothing.spline import Spline
from worlds.errors import InputError
from worlds.routes.route import Route
from worlds.routes.search import RouteSearch
from worlds.routes.visibility import Visibility
from worlds.scenario import Scenario

FRONT_ROUTES, OTHER_ROUTES = 5, 8  # how many are given curves: of the exact front, and besides
ENCODED_ROUTES = 6  # more would leave the optimizer too few points on each
ROUTE_GAIN = 0.05  # radians; a route that saves less turning is the same for a curve
ROOMY_BEND = 0.15  # the bends of the optimizer's base curves, as a share of the route's length
# Searches for a manoeuvre, as (step in turning radii, poses): coarse first, then finer.
MANOEUVRE_SEARCHES = ((0.5, 6_000), (0.25, 20_000), (0.1, 20_000))


class Task:
    """One scenario at one clearance, whose stops are known to be connected."""

    def __init__(
        self, scenario: Scenario, constraints: Constraints, visibility: Visibility, shortest: Route
    ) -> None:
        self.scenario, self.constraints, self.shortest = scenario, constraints, shortest
        self.is_curved = scenario.smoothness == "bending"
        self._visibility = visibility
        self._manoeuvres: dict[int, Manoeuvre | Stuck] = {}
        self._alone: PathProblem | None = None

    def exact_front(self) -> tuple[list[Route], bool]:
        """Every non-dominated (length, total turn) path, and whether a cap left some out."""
        search = RouteSearch(self._visibility, self.constraints.stops, self.shortest)
        return search.front(), search.is_partial

    @cached_property
    def lines(self) -> LinesProblem | None:
        if self.scenario.encoding != "lines":
            return None
        try:
            return LinesProblem(self.constraints, self.is_curved)
        except InputError as error:
            raise refusal(self.scenario, str(error)) from None

    @cached_property
    def _search(self) -> RouteSearch:
        constraints = self.constraints
        # Limits lengthen the shortest path that the detour is measured from.
        detour = self.scenario.max_detour * (
            1 + np.pi * constraints.turn_radius / self.shortest.length
        )
        stops, lines = constraints.stops, self.lines
        if lines is None:
            return RouteSearch(self._visibility, stops, self.shortest, detour, constraints.headings)
        return RouteSearch(self._visibility, stops, self.shortest, inf, axis=lines.axis)

    @cached_property
    def front(self) -> list[Route]:
        """The (length, total turn) front of the taut paths that the encoding can express."""
        if self.shortest.length == 0:
            return []
        return self._search.front(ROUTE_GAIN if self.is_curved else 1e-6)

    @cached_property
    def routes(self) -> list[Route]:
        """The ways round that are worth a closer look: the shortest, then the least turning."""
        if not self.front:
            return []
        picks = np.unique(np.linspace(0, len(self.front) - 1, FRONT_ROUTES).round().astype(int))
        chosen = [self.front[k] for k in (0, *picks[:0:-1])]
        return chosen + self._search.other_ways(chosen, OTHER_ROUTES)

    def manoeuvre(self, searches: int, in_time: Callable[[], bool]) -> Manoeuvre | Stuck:
        """A path of arcs within the turning radius, by the first of so many searches to succeed."""
        for index, (step, budget) in enumerate(MANOEUVRE_SEARCHES[:searches]):
            if index in self._manoeuvres:
                found = self._manoeuvres[index]
            else:
                found = find_manoeuvre(
                    self.constraints, step * self.constraints.turn_radius, budget, in_time
                )
                if in_time():
                    self._manoeuvres[index] = found
            if isinstance(found, Manoeuvre):
                break
        return found

    @cached_property
    def base_curves(self) -> list[Spline]:
        """A roomy, unoptimized curve along each of the first routes that admit one."""
        curves = (first_curve(self.constraints, r, ROOMY_BEND * r.length) for r in self.routes)
        return list(islice(filter(None, curves), ENCODED_ROUTES))

    @cached_property
    def encoded(self) -> PathProblem | None:
        """The optimizer's problem; None where no route admits a curve."""
        if self.lines is not None:
            return self.lines
        if self.is_curved:
            return self._around(self.base_curves)
        region = self.constraints.region
        return RouteProblem([Polylines(region, route) for route in self.routes[:ENCODED_ROUTES]])

    def encoded_alone(self, in_time: Callable[[], bool] = lambda: True) -> PathProblem | None:
        """The problem for an optimizer that no polish follows.

        Hardly any random curve keeps a turning radius, so the base curves are first bent until
        they do. Otherwise there would be no feasible point to start from.
        """
        constraints = self.constraints
        if self.lines is not None or not constraints.turn_radius:
            return self.encoded
        if self._alone is None:
            curves: list[Spline | None] = [*self.base_curves]
            if constraints.has_headings and isinstance(
                found := self.manoeuvre(1, in_time), Manoeuvre
            ):
                curves.insert(0, curve_along(constraints, found.points, found.is_via))
            wider = replace(constraints, turn_radius=1.15 * constraints.turn_radius)
            bent = [
                curve if wider.can_turn(curve) else smooth(wider, curve, constraints.turn_radius)
                for curve in curves
                if curve is not None and in_time()
            ]
            problem = self._around([curve for curve in bent if constraints.can_turn(curve)] or bent)
            if not in_time():
                return problem
            self._alone = problem
        return self._alone

    def _around(self, curves: list[Spline]) -> PathProblem | None:
        return (
            RouteProblem([Curves(self.constraints, curve) for curve in curves]) if curves else None
        )
