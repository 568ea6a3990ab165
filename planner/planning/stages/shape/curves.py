"""The spline of least price near a route, which all three shapers make use of."""

from collections.abc import Callable, Iterator

import numpy as np

from planner.motion import FREE_ENDS
from planner.objectives.base import Objectives
from planner.planning.budget import Budget
from planner.planning.query import Query
from planner.planning.stages.routes.route import Route
from planner.price import Price
from planner.smoothing.constraints import Constraints
from planner.smoothing.continuation import tightest_bend
from planner.smoothing.field import FieldMerit
from planner.smoothing.initial import ROOMY_BEND, curve_near, first_curve
from planner.smoothing.merit import LengthAndBending, Merit, WeightedSum, WithRoughness
from planner.smoothing.probing import OutOfProbes, ProbedMerit
from planner.smoothing.spline import Spline
from planner.smoothing.sqp import descend, optimize_curve
from worlds.robots.poses import Poses
from worlds.robots.robot import Robot
from worlds.robots.speeds import travel_time
from worlds.terrain import Terrain
from worlds.world import Array

STEPS, STEPS_AT_COST = 10, 30
FIRST_BEND = 0.04, 0.1  # among costs: the least and the most, as shares of the length
TIGHTER, CLEARLY = (1, 4, 16), 0.01  # divisors of that, and the share of merit that one must save
LAST_BEND = 0.002  # likewise, for a curve that must keep to its route
SLOWED = 1.01  # times the time on straight, plain ground
FEWEST_PROBES = 400  # an optimization with fewer evaluations of the user's function gains little


class CurveOptimizer:
    """Optimizes splines along routes. It keeps them, to start from under a similar price.

    Attributes:
        prices_left: Among how many optimizations the evaluations left are to be shared.
    """

    def __init__(self, query: Query, budget: Budget) -> None:
        self._query, self.budget, self.prices_left = query, budget, 1
        self._quickest: dict[tuple[Route, object], list[Spline]] = {}
        self._first: dict[tuple[Route, object, Price], Spline | None] = {}

    def costs_in(self, price: Price) -> list[str]:
        """The figures in a price that depend on where a path goes, and not just on its shape."""
        terms = self._query.terms
        return [
            name
            for name in price.weights
            if name in terms and (terms[name].has_density or name in self._query.hidden)
        ]

    def first(self, constraints: Constraints, route: Route, price: Price) -> Spline | None:
        """A locally best curve, with bending standing in for the time that is lost in bends."""
        key = route, constraints.headings, price
        if key not in self._first:
            self._first[key] = self._optimized(
                constraints, route, price, self._bends(constraints, route, price)
            )
        return self._first[key]

    def attempts(self, constraints: Constraints, route: Route, price: Price) -> Iterator[Spline]:
        """Curves along a route, each of which takes more work than those before."""
        known = self._quickest.setdefault((route, constraints.headings), [])
        if known and price.weight("time"):
            start = min(known, key=self._merit(constraints, route, price, is_exact=True))
            known.append(self.improved(constraints, start, route, price))
            yield known[-1]
            return
        curve = self.first(constraints, route, price)
        # A wide first curve may cut so far into a lane or a zone that it cannot get out again.
        is_caught = curve and constraints.lanes.strict and not constraints.can_turn(curve)
        if curve is not None:
            yield curve
            if self.is_timed(price) and not is_caught and self._loses_time(curve):
                for quicker in self._quicker(constraints, curve, route, price):
                    known.append(quicker)
                    yield quicker
        if curve is None or is_caught or (self.costs_in(price) and not price.roughness_rate):
            bend = max(LAST_BEND * route.length, constraints.turn_radius / 2)
            yield from filter(None, [self._optimized(constraints, route, price, [bend])])

    def improved(
        self, constraints: Constraints, curve: Spline, route: Route, price: Price
    ) -> Spline:
        """The curve of least price near this one."""
        merit = self._merit(constraints, route, price, is_exact=self.is_timed(price))
        return self._descended(constraints, curve, merit, price)

    def is_timed(self, price: Price) -> bool:
        """Whether a price has time in it that is more than length at full speed."""
        query = self._query
        is_slowed = query.motion.cruising_radius or query.scenario.terrain.has_speed_limits
        return bool(price.weight("time") and is_slowed)

    def known(self, route: Route, price: Price) -> Spline | None:
        """The curve with free ends that `first` has found, if it has been asked."""
        return self._first.get((route, FREE_ENDS, price))

    def _loses_time(self, curve: Spline) -> bool:
        """Whether bends and slow areas cost it enough time to repay an exact model of that."""
        scenario, path = self._query.scenario, Poses(curve.samples.points[None])
        steady = Robot(
            max_speed=scenario.robot.max_speed, max_acceleration=scenario.robot.max_acceleration
        )
        share = travel_time(path, scenario.robot, scenario.terrain) / travel_time(
            path, steady, Terrain()
        )
        return "time" in self._query.objectives.names or bool(share[0] > SLOWED)

    def _bends(self, constraints: Constraints, route: Route, price: Price) -> list[float]:
        """The lengths over which to try rounding the route's corners at first."""
        least, length = constraints.turn_radius / 2, route.length
        bend = (2 * self._bending_weight(constraints, route, price, False)) ** 0.5
        bend = ROOMY_BEND * length if price.roughness_rate else bend
        if not self.costs_in(price):
            return [max(min(bend, ROOMY_BEND * length), least)]
        bend = float(np.clip(bend / length, *FIRST_BEND)) * length
        return list(dict.fromkeys(max(bend / tighter, least) for tighter in TIGHTER))

    def _optimized(
        self, constraints: Constraints, route: Route, price: Price, bends: list[float]
    ) -> Spline | None:
        """A locally best curve. It starts from the roundest that no tighter one clearly beats.

        A kink has tiny spans, which move slowly and cost many probes. But rounding off a corner
        cuts into the zone that it goes round, and optimizing is slow to get out again.
        """
        merit, start = self._merit(constraints, route, price, is_exact=False), None
        try:
            for bend in bends:
                curve = route.taut and first_curve(constraints, route.taut, bend)
                curve = curve or curve_near(constraints, route.points, bend)
                if start and not (curve and merit(curve) < (1 - CLEARLY) * merit(start)):
                    break
                start = curve
        except OutOfProbes:
            return start
        return start and self._descended(constraints, start, merit, price)

    def _descended(
        self, constraints: Constraints, start: Spline, merit: Merit, price: Price
    ) -> Spline:
        steps = STEPS_AT_COST if self.costs_in(price) or self.is_timed(price) else STEPS
        try:
            before, curve = merit(start), start
            if price.roughness_rate:  # so smooth a curve is seldom shaped by the turning radius
                curve = descend(constraints, curve, merit, steps, firmness=0)
            if curve is start or not constraints.can_turn(curve):
                curve = optimize_curve(constraints, curve, merit, max(steps, 16))
            # New knots move a curve a little, which beside a dear zone can undo the gain.
            return start if before < merit(curve) and constraints.can_turn(start) else curve
        except OutOfProbes as spent:
            return spent.spline or start

    def _quicker(
        self, constraints: Constraints, curve: Spline, route: Route, price: Price
    ) -> Iterator[Spline]:
        from planner.smoothing.quickest import quickest_near  # loads SciPy's sparse matrices

        merit = self._merit(constraints, route, price, is_exact=True)
        scenario = self._query.scenario
        try:
            yield from quickest_near(
                constraints, curve, merit, scenario.robot, scenario.terrain, self.budget.in_time
            )
        except OutOfProbes:
            return

    def _bending_weight(
        self, constraints: Constraints, route: Route, price: Price, is_exact: bool
    ) -> float:
        """What a unit of bending counts as, in lengths. At zero, corners would become kinks."""
        query = self._query
        top = query.scenario.robot.max_speed
        per_length = price.per_length(top)
        weight = price.weight("smoothness") / per_length * query.motion.is_curve
        timed = 1 - price.weight("length") / per_length
        if not is_exact:  # this widens a bend until it can be driven at full speed
            weight += timed * min(query.motion.cruising_radius, route.length / 10) ** 2
        if price.roughness_rate and query.motion.is_curve:
            return weight
        floor = tightest_bend(constraints, route.points) ** 2 / 2
        return weight + floor * (1 - timed if is_exact else 1)

    def _merit(self, constraints: Constraints, route: Route, price: Price, is_exact: bool) -> Merit:
        """The price of a curve, in lengths; with its true travel time if it `is_exact`."""
        query = self._query
        per_length = price.per_length(query.scenario.robot.max_speed)
        names = self.costs_in(price)
        names += ["time"] * (is_exact and "time" not in names)
        plain = price.weight("length") / per_length if "time" in names else 1.0
        bending = self._bending_weight(constraints, route, price, is_exact)
        terms: list[tuple[float, Merit]] = [(1.0, LengthAndBending(bending, plain))]
        probed = []
        for name in names:
            term = query.terms[name]
            merit = FieldMerit(term.along) if name == "time" and not is_exact else term.merit()
            if merit is None:
                probed.append(name)
            else:
                terms.append((price.weight(name) / per_length, merit))
        if probed:
            terms.append((1.0, ProbedMerit(self._scorer(route, price, probed))))
        merit = WeightedSum(*terms)
        return WithRoughness(merit, price) if price.roughness_rate and price.is_curve else merit

    def _scorer(self, route: Route, price: Price, names: list[str]) -> Callable[[Array], Array]:
        """The weighted costs of (n, k, 2) curves, in lengths; NaN once the probes are spent."""
        query, budget = self._query, self.budget
        objectives = Objectives(query.terms[name] for name in names)
        weights = np.array([price.weight(name) for name in names])
        weights /= price.per_length(query.scenario.robot.max_speed)
        spare = budget.affordable() - 1  # one is for scoring the outcome
        floor = budget.left - min(max(spare // self.prices_left, FEWEST_PROBES), spare)
        # A merit must be positive, whatever the user's function adds to its values.
        offset = float(weights @ [route.figures[name] for name in names]) - route.length
        weights *= [objective.sign for objective in objectives]

        def score(points: Array) -> Array:
            if objectives.is_opaque and budget.left - len(points) < floor:
                return np.full(len(points), np.nan)
            paths = Poses(points, is_curve=query.motion.is_curve)
            return np.maximum(
                budget.metered(objectives, paths) @ weights - offset, -0.9 * paths.length
            )

        return score
