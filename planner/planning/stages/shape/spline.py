"""The spline shaper: one smooth curve, driven in one gear."""

from dataclasses import replace
from itertools import pairwise
from math import inf
from operator import itemgetter

import numpy as np

from planner.motion import Ends
from planner.planning.stages.routes.route import Route, estimates
from planner.planning.stages.routes.search import Routes
from planner.planning.stages.shape.base import Attempts, Shaper
from planner.price import SHORTEST, Price
from planner.smoothing.constraints import Constraints
from planner.smoothing.continuation import (
    corner_weight,
    least_bending,
    smooth,
    tightest_bend,
    trade_off,
    turns_to_headings,
)
from planner.smoothing.initial import curve_near, first_curve
from planner.smoothing.spline import MAX_SEGMENT, Spline
from worlds.polyline import indexes_of
from worlds.robots.poses import Poses
from worlds.space.vectors import distance_along, points_at

STRAIGHT = 1e-6  # radians
ALIGNED = 1.5e-3  # radians; a heading along a wall has been tilted off it by a little less
# Radians. A heading that is further off its route may call for a loop or a cusp; or for a spin.
ASIDE, FAR_ASIDE = 1.0, 2.0


class SplineShaper(Shaper):
    """Its curvature is continuous. For a footprint it leaves room, but may still collide."""

    def shape(self, route: Route, price: Price) -> Attempts:
        for least, ends in estimates(self.query, route, price):
            if self._is_straight(route, ends) and not (
                route.length and self.curves.costs_in(price)
            ):
                yield self.as_driven(self._straight(route), ends.gear), "graph"
            elif self._suits(route, ends) and least < self._to_beat(price):
                for curve in self.curves.attempts(self._constraints(ends), route, price):
                    yield self.as_driven(Poses(curve.samples.points), ends.gear), "polished"

    def follow(self, route: Route) -> Attempts:
        constraints = self.query.constraints
        bend = max(tightest_bend(constraints, route.points), constraints.widest_radius)
        curve = curve_near(constraints, route.points, bend)
        if curve is not None and not constraints.can_turn(curve) and self.query.settings.raw:
            curve = smooth(constraints, curve, constraints.widest_radius / 4)
        if curve is not None:
            yield self.as_driven(Poses(curve.samples.points)), "optimizer"

    def trade_off(self, routes: Routes) -> Attempts:
        """Each way's curves from nearly taut to sweeping, while they can compete."""
        for index, route in enumerate(routes.ways_round):
            ends = estimates(self.query, route, SHORTEST)[0][1]
            if not (self.budget.in_time() and route.length):
                return
            if self.query.motion.has_headings and not self._suits(route, ends):
                continue
            constraints, to_beat = self._constraints(ends), self.least_bending(1.002 * route.length)
            least = least_bending(constraints, route.points)
            if index and (route.length > self._longest or least > to_beat):
                continue
            # Skip the tight curves that a shorter route has already beaten.
            worthwhile = (
                corner_weight(constraints, route.points) / (6 * max(to_beat, 1e-300)) * bool(index)
            )
            bend = max(
                tightest_bend(constraints, route.points), min(worthwhile, 0.1 * route.length)
            )
            size = max(bend, constraints.turn_radius / 2)
            start = (
                first_curve(constraints, route.taut, size)
                if route.taut
                else curve_near(constraints, route.points, size)
            )
            if start is not None:
                yield from self.sweep(constraints, start, bend, ends.gear)

    def sweep(
        self, constraints: Constraints, start: Spline, bend: float, gear: int = 1
    ) -> Attempts:
        """One way's curves, for bends of this length and ever longer ones."""
        for curve in trade_off(constraints, start, bend, self.least_bending, self.budget.in_time):
            yield self.as_driven(Poses(curve.samples.points), gear), "polished"
            if curve.length > self._longest:
                return

    def least_bending(self, length: float) -> float:
        """Of the valid paths without a cusp that are no longer than this."""
        return self.pool.least(
            lambda f: f["smoothness"] if f["length"] <= length and not f["cusps"] else inf
        )

    @property
    def _longest(self) -> float:
        return self.query.scenario.max_detour * self.pool.least(itemgetter("length"))

    def _to_beat(self, price: Price) -> float:
        """Among costs a route's estimate may be too high, so there it rules out nothing."""
        return (
            inf
            if self.curves.costs_in(price) and not self.query.motion.has_headings
            else 1.02 * self.pool.least(price)
        )

    def _constraints(self, ends: Ends) -> Constraints:
        return replace(self.query.constraints, headings=ends.headings)

    def _suits(self, route: Route, ends: Ends) -> bool:
        """Whether one curve is likely to do, or must be tried for want of another shaper."""
        motion, via = self.query.motion, self.query.scenario.stop_headings[1:-1]
        if route.length == 0 or (any(each is not None for each in via) and not motion.may_spin):
            return False
        most = ASIDE if motion.turn_radius or not motion.may_spin else FAR_ASIDE
        return (
            not motion.manoeuvres
            or max(map(abs, turns_to_headings(ends.headings, route.points))) <= most
        )

    def _is_straight(self, route: Route, ends: Ends) -> bool:
        if route.length == 0:
            given = [heading for heading in ends.headings if heading is not None]
            return len(given) < 2 or abs(np.sin((given[0] - given[1]) / 2)) <= STRAIGHT
        turns = turns_to_headings(ends.headings, route.points)
        return route.turning <= STRAIGHT and max(map(abs, turns)) <= ALIGNED

    def _straight(self, route: Route) -> Poses:
        """With points as close as a curve's, and the stops among them."""
        if route.length == 0:
            return Poses(route.points)
        along, step = distance_along(route.points), 0.99 * MAX_SEGMENT * route.length
        stops = along[indexes_of(route.points, self.query.space.stops)]
        legs = [np.linspace(a, b, int((b - a) / step) + 2)[1:] for a, b in pairwise(stops)]
        return Poses(points_at(route.points, along, np.concatenate([[0], *legs])))
