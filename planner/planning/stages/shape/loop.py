"""The one loop that shapes routes, for any robot and any price."""

from collections.abc import Iterable, Sequence
from functools import cache
from importlib import import_module
from math import inf
from typing import TYPE_CHECKING

import shapely

from planner.planning.budget import Budget
from planner.planning.pool import Pool
from planner.planning.query import Query
from planner.planning.stages.routes.route import Route, estimate
from planner.planning.stages.routes.search import Routes
from planner.planning.stages.shape import weightings
from planner.planning.stages.shape.base import Shaper
from planner.planning.stages.shape.curves import CurveOptimizer
from planner.price import SHORTEST, Price
from planner.smoothing.spline import Spline
from worlds.robots.poses import Poses

if TYPE_CHECKING:
    from planner.manoeuvres.query import Stuck

# By how much a path may exceed its route's estimate and still end the work on that route. The
# estimates of length and costs are close; those of time and roughness leave out the walls.
CLOSE, CLOSE_IN_TIME, CLOSE_IN_ROUGHNESS = 0.004, 0.01, 0.04
# Manoeuvres add much the same to every route. So fewer routes are tried, and each is taken to add
# at least this share of what the first added to its estimate.
PATIENCE, MANOEUVRING_PATIENCE, SHARED = 5, 2, 0.5
DISTINCT = 0.01  # routes that are nearer one another than this share of their length are one way


class Shaping:
    """Fills a pool with the paths of one query."""

    def __init__(self, query: Query, routes: Routes, pool: Pool, budget: Budget) -> None:
        self._query, self._routes, self._pool, self._budget = query, routes, pool, budget
        self._curves = CurveOptimizer(query, budget)
        self._estimates: dict[Spline, float] = {}
        self._shapers: dict[str, Shaper] = {}

    @property
    def stuck(self) -> "Stuck | None":
        """Where a search over poses ended without a path, if one did."""
        return getattr(getattr(self._shapers.get("pose"), "planner", None), "stuck", None)

    def cheapest(
        self, price: Price, others: Sequence[Route] = (), patience: int = 0, best: float = inf
    ) -> None:
        """Find the path of least price, by branch and bound over the routes and `others`.

        Routes are shaped cheapest estimate first, until no estimate beats the best path so far.
        It also ends after `patience` routes in a row that have brought nothing. `best` is the
        price of a path that is known already, which the very first route has to beat as well.
        """
        query, pool, price = (
            self._query,
            self._pool,
            weightings.for_shaping(self._query, price, others),
        )
        patience = patience or (MANOEUVRING_PATIENCE if query.motion.manoeuvres else PATIENCE)
        shaped: list[Route] = []
        idle = 0

        def to_beat() -> float:
            least = pool.least(price)
            if not (shaped and query.motion.manoeuvres and least < inf):
                return least
            return least - SHARED * max(least - estimate(query, shaped[0], price), 0.0)

        for route in self._routes.cheapest_first(price, others, to_beat):
            has_rival = shaped or best < inf
            if has_rival and (pool.may_stop() or estimate(query, route, price) >= to_beat()):
                return
            if not any(_are_one_way(route, other) for other in shaped):
                self.shape(route, price)
                shaped.append(route)
                before, best = best, pool.least(price)
                idle = idle + 1 if before - best < CLOSE * abs(best) else 0
                # A robot that is too fast for these routes had better brake than try them all.
                is_too_fast = best == inf and any(query.motion.end_speeds)
                if (len(shaped) if is_too_fast else idle) >= patience:
                    return

    def front(self, routes: Sequence[Route]) -> None:
        """Find the best paths under many weightings. `routes` are those for the objectives."""
        query, pool, budget = self._query, self._pool, self._budget
        self.cheapest(SHORTEST)
        jobs = weightings.for_routes(query, routes)
        for done, (price, route) in enumerate(jobs):
            if pool.may_stop():
                return
            self._curves.prices_left = len(jobs) - done + 2
            if query.hidden or not weightings.is_matched(query, pool, route):
                self.shape(route, weightings.for_shaping(query, price, routes))
            budget.report(0.7 * (done + 1) / len(jobs))
        self._curves.prices_left = 2
        for price in weightings.for_gaps(query, pool):
            if pool.may_stop():
                return
            price = weightings.for_shaping(query, price, routes)
            if routes:
                self.shape(min(routes, key=lambda route: estimate(query, route, price)), price)
        names = query.objectives.names
        if "smoothness" in names or "cusps" in names or query.settings.weighs("smoothness"):
            for name in query.motion.shapers:
                if name != "pose" or name in self._shapers:
                    for path, origin in self._shaper(name).trade_off(self._routes):
                        pool.add(path, origin)

    def follow(self, routes: Iterable[Route]) -> None:
        """Pool a path that is just like each route, by the first shaper that can make one."""
        names = self._query.motion.shapers[: None if self._query.settings.raw else 1]
        for route in routes:
            if self._pool.may_stop():
                return
            known = len(self._pool.candidates)
            for name in names:
                for path, origin in self._shaper(name).follow(route):
                    self._pool.add(path, origin, route.found_by)
                if self._pool.has_valid(known):
                    break

    def shape(self, route: Route, price: Price) -> None:
        """Hand a route from shaper to shaper, until a path is about as good as it promises."""
        query, pool = self._query, self._pool
        close = CLOSE + CLOSE_IN_ROUGHNESS * bool(price.roughness_rate and query.motion.is_curve)
        if price.weight("time"):
            close = CLOSE / 4 if "time" in query.objectives.names else max(close, CLOSE_IN_TIME)
        promised, known = estimate(query, route, price), len(pool.candidates)
        among_lanes = query.constraints.lanes.strict and query.motion.is_curve
        is_free = not (query.motion.manoeuvres or among_lanes)
        for order, name in enumerate(query.motion.shapers):
            # Without lanes or a limit on steering, the next shaper would do no better.
            if order and is_free and (pool.has_valid(known) or not query.motion.is_curve):
                return
            for path, origin in self._shaper(name).shape(route, price):
                pool.add(path, origin, route.found_by)
                promised = max(promised, self._refined(route, price))
                if pool.least(price) <= promised + close * abs(promised) or pool.may_stop():
                    return

    def _refined(self, route: Route, price: Price) -> float:
        """A closer estimate, once the route's curve with free ends shows what the walls allow.

        Only the headings and the footprint can make the robot's own path dearer than that.
        """
        query = self._query
        curve = self._curves.known(route, price) if price.roughness_rate else None
        if curve is None or query.hidden or not query.motion.is_curve:
            return -inf
        # It shows too little if it may be caught at a lane's border, or the robot may turn aside.
        if query.constraints.lanes.strict or query.motion.may_slide:
            return -inf
        if curve not in self._estimates:
            line, ends = Poses(curve.samples.points), query.motion.ends(query.space.headings)
            bendings = {each: max(curve.bending, route.bending(each)) for each, _ in ends}
            own = Route(line.points, self._pool.appraised(line), bendings=bendings)
            self._estimates[curve] = estimate(query, own, price)
        return self._estimates[curve]

    def _shaper(self, name: str) -> Shaper:
        if name not in self._shapers:
            self._shapers[name] = _shaper_class(name)(self._query, self._pool, self._curves)
        return self._shapers[name]


@cache
def _shaper_class(name: str) -> type[Shaper]:
    """`SplineShaper` in `spline.py`, and so on. Most plans never need to load the pose shaper."""
    return getattr(import_module(f"{__package__}.{name}"), f"{name.title()}Shaper")


def _are_one_way(route: Route, other: Route) -> bool:
    if route.taut and other.taut:
        return False
    apart = shapely.hausdorff_distance(*map(shapely.linestrings, (route.points, other.points)))
    return bool(apart <= DISTINCT * route.length)
