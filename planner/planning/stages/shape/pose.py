"""The pose shaper: manoeuvres of arcs, cusps and turns on the spot, for the robot's true shape."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial

import numpy as np

from planner.manoeuvres.planner import Manoeuvre, PosePlanner
from planner.manoeuvres.pricing import CostProfile, cost_profile
from planner.manoeuvres.query import PoseQuery
from planner.motion import FREE_ENDS
from planner.planning.budget import Budget
from planner.planning.pool import Pool
from planner.planning.query import Query
from planner.planning.stages.routes.route import Route, estimate
from planner.planning.stages.routes.search import Routes
from planner.planning.stages.shape.base import Attempts, Shaper
from planner.planning.stages.shape.curves import CurveOptimizer
from planner.planning.stages.shape.runs import curve_of, with_curved_runs
from planner.planning.stages.shape.spline import SplineShaper
from planner.price import BENDING_RATE, CUSP_RATE, SHORTEST, TURNING_RATE, Price
from planner.smoothing.continuation import tightest_bend
from planner.smoothing.spline import Spline
from worlds.compiling import seconds_compiling
from worlds.robots.poses import Poses
from worlds.world import Array

ARC_GAIN = 1.01  # arcs have jumps in curvature, so a disc's must be this much cheaper than a spline
SMOOTHING_GAIN = 1.01  # a connected curve that is dearer than this times the best is left at that
STEPS, LADDER_STEPS, CONNECTED_STEPS = 12, 8, 4
# Shares of the rate for roughness in the recommended path's price, from a taut path to a sweeping.
FOLLOWING, LADDER = 0.2, (0.05, 0.2, 0.5, 1.0, 2.1, 4.4)
CUSP_RATES = (0.25 * CUSP_RATE, CUSP_RATE, 5 * CUSP_RATE)
OTHER_ROUTES = 3
SAME = 1e-3  # two paths whose lengths are within this share, with equal gears, are one
SPARE_CUSPS = 2  # nobody would take more than these beyond the fewest for smoothness's sake


class PoseShaper(Shaper):
    """Connects the disc's curve to the end poses where that will do, and otherwise searches."""

    def __init__(self, query: Query, pool: Pool, curves: CurveOptimizer) -> None:
        super().__init__(query, pool, curves)
        self.planner = pose_planner(query, self.budget)
        self._found: list[Manoeuvre] = []
        self._searches: dict[str, int] = {}
        self._has_failed = False

    def shape(self, route: Route, price: Price) -> Attempts:
        query, planner = self.query, self.planner
        # The search knows no speeds, and would spin at an end where the robot is moving.
        if self._has_failed or (query.motion.may_spin and any(query.motion.end_speeds)):
            return
        profile = self._profile(route, price)
        is_hidden = any(map(price.weight, query.hidden))
        can_connect = query.motion.is_curve and planner.query.is_long and not query.scenario.via
        key, curve = self._key(price), None
        if route.length and (can_connect or is_hidden):
            curve = self.curves.first(replace(query.constraints, headings=FREE_ENDS), route, price)
        reference = route.points if curve is None else curve.samples.points
        if curve and can_connect and (joined := planner.connect(reference, profile)):
            own = price(self.pool.appraised(self._exported(joined)))
            if is_hidden or own < SMOOTHING_GAIN * self.pool.least(price):
                yield from self._finished(joined, route, price, profile, CONNECTED_STEPS)
            is_searched = key in self._searches and not is_hidden
            # Among lanes the curve itself may be caught at a border, which a search is not.
            is_best = not query.constraints.lanes.strict
            if is_searched or (is_best and planner.has_clear_ends(reference, profile)):
                self._searches.setdefault(key, 1)
                return
        # A search is free to leave its route, so one is enough for all that it can add up. But it
        # would not take another aisle to save a bend, and it cannot see a hidden function.
        searches = self._searches[key] = self._searches.get(key, 0) + 1
        if is_hidden:
            found = planner.search_along(reference, profile) if searches == 1 else None
            profile = planner.keeping_to(reference, profile)
        elif searches == 1:
            insist = not (query.space.extra_margin or self.pool.best(price))
            found = planner.search(profile, insist)
            self._has_failed = found is None and insist
        else:
            is_worth = searches <= OTHER_ROUTES and (price.roughness_rate or not route.taut)
            found = planner.search_along(route.points, profile) if is_worth else None
        if found is not None:
            yield from self._finished(found.rounded(profile), route, price, profile, STEPS)
        for other in self._stricter(profile) if found and searches == 1 else ():
            if second := planner.search(other, insist=False):
                yield from self._finished(second.rounded(other), route, price, other, STEPS)

    def _stricter(self, profile: CostProfile) -> Iterator[CostProfile]:
        """Profiles that forbid some moves, whose price the search underrates."""
        if profile.costs.slide_cost:  # it cannot tell how much a change of direction will bend
            yield (profile := profile.but(slide_cost=0.0, reverse_cost=0.0))
        if profile.costs.turn_time and self.planner.query.spins_at_ends:  # it knows no acceleration
            yield profile.but(spin_cost=-1.0)

    def follow(self, route: Route) -> Attempts:
        profile = self._ladder(FOLLOWING)
        if self.query.settings.raw and (found := self.planner.search_along(route.points, profile)):
            found = self.planner.smoothed(
                found, self.planner.keeping_to(route.points, profile), STEPS
            )
            yield self._exported(found), "optimizer"

    def trade_off(self, routes: Routes) -> Attempts:
        """If the other shapers have needed this one: more searches, then each find's trade-off."""
        if not self._found:
            return
        if not self.query.motion.has_headings:
            yield from self._swept()
            return
        taut: list[Manoeuvre] = []
        found, plain = [*self._found, *filter(None, self._variants(routes))], self._ladder(0.0)
        for index, each in enumerate(found):
            if any(map(partial(_are_alike, each), found[:index])):
                continue
            yield self._exported(each), "polished"
            # Room that the smoother has made may let a shortcut do without a cusp or a corner.
            own = plain.but(cusp_cost=CUSP_RATES[0] * each.path.length)
            each = self.planner.smoothed(each, plain, STEPS).shortened(own)
            each = self.planner.smoothed(each, plain, STEPS)
            yield self._exported(each), "polished"
            taut += [each] * (not any(map(partial(_are_alike, each), taut)))
        longest = self.query.scenario.max_detour * min(each.path.length for each in taut)
        for each in _contenders(taut):
            for share in LADDER:
                if each.path.length > longest or not self.budget.in_time():
                    break
                profile = self._ladder(share)
                each = self.planner.smoothed(
                    each.rounded(profile) if share < 1 else each, profile, LADDER_STEPS
                )
                yield self._exported(each), "polished"

    def _finished(
        self, found: Manoeuvre, route: Route, price: Price, profile: CostProfile, steps: int
    ) -> Attempts:
        """The manoeuvre, locally optimized; then with splines, which know every part of a price."""
        query = self.query
        self._found.append(found)
        if query.motion.has_headings:
            smoothed = self.planner.smoothed(found, profile, steps)
            yield (path := self._exported(smoothed)), "polished"
            has_more = self.curves.is_timed(price) or self.curves.costs_in(price)
            if query.motion.is_curve and has_more:
                for curved in with_curved_runs(query, self.curves, path, route, price):
                    yield curved, "polished"
            return
        if profile.has_terrain or not found.path.is_lawful(self.planner.query):
            found = self.planner.smoothed(found, profile, STEPS)
        arcs = self._exported(found)
        if start := curve_of(query.constraints, arcs.points):
            curve = self.curves.improved(query.constraints, start, route, price)
            yield Poses(curve.samples.points), "polished"
        if ARC_GAIN * price(self.pool.appraised(arcs)) < self.pool.least(price):
            yield arcs, "graph"

    def _swept(self) -> Attempts:
        """For a disc, each manoeuvre's trade-off is that of the spline along it."""
        splines = SplineShaper(self.query, self.pool, self.curves)
        constraints, radius = self.query.constraints, self.query.constraints.turn_radius
        for index, each in enumerate(self._found):
            is_new = not any(map(partial(_are_alike, each), self._found[:index]))
            if is_new and (start := curve_of(constraints, self._exported(each).points)):
                tightest = tightest_bend(constraints, start.samples.points)
                yield from splines.sweep(constraints, start, max(tightest, radius / 4))

    def _variants(self, routes: Routes) -> Iterator[Manoeuvre | None]:
        """Searches with other prices for cusps and turns, and along routes that turn less."""
        planner, motion, plain = self.planner, self.query.motion, self._ladder(0.0)
        length, search = planner.query.length, partial(planner.search, insist=False)
        if motion.may_reverse:
            yield from (search(plain.but(cusp_cost=rate * length)) for rate in CUSP_RATES)
            yield search(plain.but(reverse_cost=0.0))
        # Wider arcs, and a charge for turning, may find a smoother way round.
        wide = plain.costs.radius and max(2 * plain.costs.radius, 1.0)
        for share in (0.05,) if motion.is_curve else (0.02, 0.3):
            yield search(self._ladder(1.0).but(radius=wide, turn_cost=share * length))
        shortest = self.query.space.shortest
        if planner.query.is_long and shortest.turning > 1:
            straighter = [p for p in routes.taut.promising if p.turning < 0.9 * shortest.turning]
            knee = replace(SHORTEST, roughness_rate=self._rate, is_curve=motion.is_curve)
            ranked = sorted(routes.of(straighter), key=lambda r: estimate(self.query, r, knee))
            for route in ranked[:OTHER_ROUTES]:
                yield planner.search_along(route.points, self._ladder(1.0))

    @property
    def _rate(self) -> float:
        return BENDING_RATE if self.query.motion.is_curve else TURNING_RATE

    def _ladder(self, share: float) -> CostProfile:
        """A profile of length, with roughness and cusps at this share of their usual rates."""
        price = replace(
            SHORTEST, roughness_rate=share * self._rate, cusp_rate=CUSP_RATE * bool(share)
        )
        shortest = self.query.space.shortest
        figures = {"length": shortest.length, "smoothness": shortest.turning}
        return cost_profile(self.planner.query, price, figures)

    def _key(self, price: Price) -> str:
        """A text that is equal for prices that a search could not tell apart."""
        per_length = price.per_length(self.query.scenario.robot.max_speed)
        weights = (f"{name} {weight / per_length:.1e}" for name, weight in price.weights.items())
        return str([price.roughness_rate, *weights])

    def _profile(self, route: Route, price: Price) -> CostProfile:
        names = [name for name in self.curves.costs_in(price) if name not in self.query.hidden]
        top = self.query.scenario.robot.max_speed
        plain = price.weight("time") / top if top and "time" in names else 0.0

        def cost_at(points: Array) -> Array:
            densities = np.array([self.query.terms[name].density(points) for name in names])
            return np.array([*map(price.weight, names)]) @ densities - plain

        return cost_profile(self.planner.query, price, route.figures, cost_at if names else None)

    def _exported(self, found: Manoeuvre) -> Poses:
        path = found.path.poses(self.planner.query)
        return path if self.query.motion.has_headings else Poses(path.points)


def pose_planner(query: Query, budget: Budget) -> PosePlanner:
    robot, compiling = query.scenario.robot, seconds_compiling()

    def in_time() -> bool:
        # The first use compiles for seconds. A limit that counted them would leave no path.
        nonlocal compiling
        budget.extend(seconds_compiling() - compiling)
        compiling = seconds_compiling()
        return budget.in_time()

    wider = replace(
        query.scenario, robot=replace(robot, margin=robot.margin + query.space.extra_margin)
    )
    # A front solves hundreds of programs, which repays loading the compiled solver.
    is_compiled = query.constraints.walls.is_compiled or query.settings.wants_front
    route = query.space.route
    return PosePlanner(PoseQuery(wider, query.motion, query.obstacles, route, is_compiled), in_time)


def curve_of_arcs(query: Query, budget: Budget) -> Spline | None:
    """A disc's spline along about its shortest path of arcs."""
    planner = pose_planner(query, budget)
    found = planner.search(cost_profile(planner.query, SHORTEST, {"length": 0.0}), insist=False)
    return curve_of(query.constraints, found.path.poses(planner.query).points) if found else None


def _are_alike(one: Manoeuvre, other: Manoeuvre) -> bool:
    paths = one.path, other.path
    mine, others = (p.gears[np.append(True, np.diff(p.gears) != 0)].tolist() for p in paths)
    return mine == others and abs(paths[0].length - paths[1].length) <= SAME * paths[0].length


def _contenders(found: list[Manoeuvre]) -> Iterator[Manoeuvre]:
    """The manoeuvres that no other beats in length, with as few cusps and about as many turns."""
    rows = [(m.path.length, m.path.cusps, np.abs(m.path.twists[:, 2]).sum()) for m in found]
    fewest = min(cusps for _, cusps, _ in rows)
    for each, (length, cusps, turning) in zip(found, rows, strict=True):
        is_beaten = any(a < length and b <= cusps and c < 1.1 * turning for a, b, c in rows)
        if cusps <= fewest + SPARE_CUSPS and not is_beaten:
            yield each
