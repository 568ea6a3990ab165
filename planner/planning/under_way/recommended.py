"""The search for the recommended path, from the quickest method to the most thorough.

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
from planner.planning.stages.routes.route import estimate
from planner.planning.stages.routes.search import Routes
from planner.planning.stages.shape.loop import Shaping
from planner.planning.stages.shape.weightings import for_shaping
from planner.planning.under_way.braking import must_brake_first
from planner.planning.under_way.estimates import least_price
from planner.planning.under_way.rejoining import rejoined
from planner.planning.under_way.subqueries import Relay, Subquery, beyond_braking, within_tolerances
from planner.planning.under_way.tolerances import approaches
from planner.price import Price
from worlds.robots.poses import Poses
from worlds.space.vectors import distance_along, principal

# A path ends in a manoeuvre if it has a cusp, or turns by MANOEUVRE_TURN radians in one direction,
# within MANOEUVRE_LENGTH turning radii of that end.
MANOEUVRE_TURN, MANOEUVRE_LENGTH = 3.0, 8.0
MOST_TRIES = 2  # routes or subqueries, to improve on a path that is valid already


class Remedy(NamedTuple):
    """A source of subqueries that move one end: the start if `end` is 0, and the goal if it is -1.

    `may_unstick` says whether they can help where the pose search found no path even from rest.
    """

    subqueries: Callable[[Query], Iterator[Subquery]]
    end: int
    may_unstick: bool = False


REMEDIES = (
    Remedy(partial(beyond_braking, end=0), 0),
    Remedy(within_tolerances, -1, may_unstick=True),
    Remedy(partial(beyond_braking, end=-1), -1),
)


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
    """Add the path of least price to the pool, and return the search that found it.

    That may be the search of a subquery. The rest of a front is then planned from it too.
    """
    query, pool = search.query, search.pool
    price = query.settings.goal.without(query.hidden)
    for rest in query.previous.remainders if query.previous else ():
        _pool_first_valid(pool, rejoined(query, rest), is_previous=True)
    found = _cheapest(search, price, budget, REMEDIES)
    best = pool.best(price)
    if best and "miss" not in best.figures:  # it ends on the goal, so the whole front must
        pool.candidates[:] = [each for each in pool.candidates if "miss" not in each.figures]
    return found


def from_rest(search: Search, budget: Budget) -> Search:
    """The search from the end of a braking curve to the beginning of a run-up.

    It is for an optimizer that runs alone, whose paths take no account of the speeds at the ends.
    """
    for end in (0, -1):
        if subquery := next(beyond_braking(search.query, end, must_stop=True), None):
            search = Search.of(subquery.query, Relay(subquery, search.pool, budget), budget)
    return search


def _cheapest(search: Search, price: Price, budget: Budget, remedies: Sequence[Remedy]) -> Search:
    """Steps 1 to 3 of the module's list, but for the previous path. Returns the best search."""
    found, (query, _, pool, shaping) = search, search
    _pool_first_valid(pool, approaches(query))
    # A robot that is rolling to a halt inside the tolerance is not sent on a manoeuvre.
    is_there = (
        query.motion.end_gears[0] and query.space.shortest.length < query.scenario.goal_tolerance
    )
    if (known := pool.least(price)) < inf and (is_there or known <= least_price(query)):
        return search
    first = len(pool.candidates)
    if not (is_hopeless := must_brake_first(query)):
        _shape(search, price, known)
    if not (any(query.motion.end_speeds) or any(query.scenario.goal_leeway)):
        return search
    # A robot too fast to stop on the goal should end within the tolerance, and not come back.
    is_near = any("miss" in each.figures for each in pool.candidates[:first])
    is_tried = (is_hopeless or len(pool.candidates) > first) and not is_near

    def has_failed() -> bool:
        return (is_tried or known == inf) and not pool.has_valid(first)

    for order, (subqueries, end, may_unstick) in enumerate(remedies):
        is_stuck = shaping.stuck and not pool.candidates and not may_unstick
        if is_stuck or not (
            has_failed() or (pool.least(price) < known and _may_gain(search, price, end))
        ):
            continue
        for tries, subquery in enumerate(subqueries(query)):
            before = pool.least(price)
            if pool.may_stop() or (before < inf and tries >= MOST_TRIES):
                break
            if subquery.estimate < before:
                own = Search.of(subquery.query, Relay(subquery, pool, budget), budget)
                own = _cheapest(own, price, budget, remedies[order + 1 :] if has_failed() else ())
                found = own if pool.least(price) < before else found
            if not (has_failed() or _may_gain(search, price, end)):
                break
    return found


def _shape(search: Search, price: Price, known: float) -> None:
    """Shape the routes. If the best path changes sides, shape those on the previous side too."""
    query, routes, pool, shaping = search
    shaping.cheapest(price, best=known)
    if not (query.previous and query.space.shortest.length and _has_strayed(pool.best(price))):
        return
    # These routes touch the walls, so their costs say nothing of a path's.
    free = {n: 0.0 for n, term in query.terms.items() if term.has_density and n != "time"}
    own = query.previous.route(query.space.visibility, query.space.stops)
    kept = [
        replace(route, figures={**route.figures, **free})
        for route in routes.of([*routes.taut.promising, own])
        if route.figures["change"] < 1
    ]
    for route in sorted(kept, key=lambda each: estimate(query, each, price))[:MOST_TRIES]:
        is_kept = not _has_strayed(pool.best(price))
        if is_kept or pool.may_stop() or estimate(query, route, price) >= pool.least(price):
            return
        # Without `taut`, the pose search has to follow this route.
        shaping.shape(replace(route, taut=None), for_shaping(query, price, []))


def _may_gain(search: Search, price: Price, end: int) -> bool:
    """Whether there is no path yet, or one that another pose at that end may well improve on."""
    best, query = search.pool.best(price), search.query
    if best is None:
        return True
    if end == 0 and _has_strayed(best):  # after braking, the previous way may be open
        return all(_has_strayed(each) or not each.is_valid for each in search.pool.candidates)
    path, size = best.path, max(query.constraints.widest_radius, query.scenario.robot.reach)
    along = distance_along(path.points)
    is_near = np.abs(along - along[end]) <= MANOEUVRE_LENGTH * size
    gears = np.ones(len(path.sizes)) if path.directions is None else path.directions
    driven = (is_near[:-1] | is_near[1:]) & (gears != 0)
    turned = np.append(0.0, np.cumsum(principal(np.diff(path.facing))[driven]))
    return bool(np.diff(gears[driven]).any() or np.ptp(turned) > MANOEUVRE_TURN)


def _has_strayed(candidate: Candidate | None) -> bool:
    """Whether it passes some obstacle on another side than the previous path did."""
    return candidate is not None and candidate.figures.get("change") == 1


def _pool_first_valid(pool: Pool, paths: Iterable[Poses], is_previous: bool = False) -> None:
    """Add the first valid path. Invalid ones are removed, or they would count as failed shaping."""
    known = len(pool.candidates)
    for path in paths:
        pool.add(path, "polished", is_previous=is_previous)
        if pool.has_valid(known):
            return
        del pool.candidates[known:]
