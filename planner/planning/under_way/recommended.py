"""The search for the recommended path, from the quickest means to the most thorough.

1. The previous path, bent to leave from the start, and short approaches into the tolerances.
2. The shapers, unless no route can beat those.
3. The shapers again between other poses, if they found nothing, or only a manoeuvre.

A robot at rest with no tolerance and no previous path needs only the second.
"""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import replace
from functools import partial
from math import inf
from typing import NamedTuple

import numpy as np

from planner.planning.budget import Budget
from planner.planning.pool import Candidate, Pool
from planner.planning.query import Query
from planner.planning.stages.routes.route import Route, estimate
from planner.planning.stages.routes.search import Routes
from planner.planning.stages.shape.loop import Shaping
from planner.planning.stages.shape.weightings import for_shaping
from planner.planning.under_way.estimates import least_price
from planner.planning.under_way.rejoining import rejoined
from planner.planning.under_way.subqueries import Relay, Subquery, beyond_braking, within_tolerances
from planner.planning.under_way.tolerances import approaches
from planner.price import Price
from worlds.robots.poses import Poses

Remedy = Callable[[Query], Iterator[Subquery]]
REMEDIES: Sequence[Remedy] = (
    partial(beyond_braking, end=0),
    within_tolerances,
    partial(beyond_braking, end=-1),
)
MANOEUVRE = 2.0  # radians: a path that turns so much more than the shortest route has a loop


class Search(NamedTuple):
    """What the stages share for one query."""

    query: Query
    routes: Routes
    pool: Pool
    shaping: Shaping

    @classmethod
    def of(cls, query: Query, pool: Pool, budget: Budget) -> "Search":
        routes = Routes(query, budget)
        return cls(query, routes, pool, Shaping(query, routes, pool, budget))


def with_recommended(search: Search, budget: Budget) -> Search:
    """Pool the path of least price. Returns the search that found it, to make a front from."""
    query, pool = search.query, search.pool
    price = query.settings.goal.without(query.hidden)
    for rest in query.previous.remainders if query.previous else ():
        _pool_first_valid(pool, rejoined(query, rest), is_previous=True)
    found = _cheapest(search, price, budget, REMEDIES)
    if (best := pool.best(price)) and "miss" not in best.figures:  # so must the whole front
        pool.candidates[:] = [each for each in pool.candidates if "miss" not in each.figures]
    return found


def _cheapest(search: Search, price: Price, budget: Budget, remedies: Sequence[Remedy]) -> Search:
    found, (query, _, pool, shaping) = search, search
    _pool_first_valid(pool, approaches(query))
    if (known := pool.least(price)) < inf and known <= least_price(query):
        return search
    _shape(search, price, known)
    for order, remedy in enumerate(remedies):
        # Braking first cannot free a robot that is stuck whatever its speed.
        if remedy is not within_tolerances and shaping.stuck and not pool.candidates:
            continue
        for tries, subquery in enumerate(remedy(query) if _may_gain(search, price) else ()):
            before = pool.least(price)
            if pool.may_stop() or (before < inf and (tries > 1 or not _may_gain(search, price))):
                break
            own = Search.of(subquery.query, Relay(subquery, pool, budget), budget)
            own = _cheapest(own, price, budget, remedies[order + 1 :])
            found = own if pool.least(price) < before else found
    return found


def _shape(search: Search, price: Price, known: float) -> None:
    """Shape the routes, with one that goes the previous path's way among them."""
    query, routes, pool, shaping = search
    if not (previous := query.previous) or query.space.shortest.length == 0:
        shaping.cheapest(price, best=known)
        return

    def own_way() -> list[Route]:
        return routes.of([previous.route(query.space.visibility, query.space.stops)])

    is_shortest = previous.change(query.space.shortest.points) < 1
    shaping.cheapest(price, [] if is_shortest else own_way(), best=known)
    # The pose search is free to leave its route, and only keeps to one when it is asked again.
    if _has_strayed(pool.best(price)):
        for route in own_way():
            if route.figures["change"] < 1 and estimate(query, route, price) < pool.least(price):
                shaping.shape(replace(route, taut=None), for_shaping(query, price, []))


def _may_gain(search: Search, price: Price) -> bool:
    """Whether the shapers have found no path, or one that other end poses may well improve on."""
    best, query = search.pool.best(price), search.query
    if best is None or _has_strayed(best):
        return True
    turning = np.abs(best.path.turns).sum() - query.space.shortest.turning
    return bool(best.path.cusps or turning > MANOEUVRE)


def _has_strayed(candidate: Candidate | None) -> bool:
    return candidate is not None and candidate.figures.get("change") == 1


def _pool_first_valid(pool: Pool, paths: Iterable[Poses], is_previous: bool = False) -> None:
    """Those that fail are left out, or they would pass for the shapers' attempts."""
    known = len(pool.candidates)
    for path in paths:
        pool.add(path, "polished", is_previous=is_previous)
        if pool.has_valid(known):
            return
        del pool.candidates[known:]
