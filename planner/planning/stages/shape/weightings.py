"""The prices whose best paths make up a front, beside the recommended path's."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import pairwise

import moocore
import numpy as np

from planner.planning.pool import Pool
from planner.planning.query import Query
from planner.planning.stages.routes.route import Route, costs_of, nondominated
from planner.planning.stages.select.thinning import spread
from planner.planning.weights import extent, least_regret, regrets, weightings
from planner.price import Figures, Price
from worlds.world import Array

ROUTES = 20  # that are shaped, unless `max_paths` asks for more
LENGTH_FLOOR = 0.01  # length always counts this much, or a path would wander where all is free
SAME_LENGTH, SAME = 0.001, 0.01  # shares: of length or time, and of other objectives
LIKE = 0.03  # in ranges of the objectives
GAPS = 6  # that are filled for each objective
# Neighbours on a front leave no gap if they are within these: a share of the length, and of the
# other objective's range.
LENGTH_GAP, RANGE_GAP = 0.005, 0.06


def most_needed(query: Query, routes: Sequence[Route], count: int) -> list[int]:
    """The numbers of `count` routes: first those that some weighting needs, then some between."""
    if not routes:
        return []
    F, count = costs_of(query, routes), min(count, len(routes))
    needed = least_regret(F, count, F.argmin(axis=0).tolist())
    return list(dict.fromkeys([*needed, *spread(F, query.objectives, count, needed)]))


def for_routes(query: Query, routes: Sequence[Route]) -> list[tuple[Price, Route]]:
    """The routes that span their own front, each with a price under which it is about the best."""
    routes = nondominated(query, routes)
    if query.is_geometric or len(routes) < 2:
        return []
    F, rows = (
        costs_of(query, routes),
        most_needed(query, routes, max(ROUTES, query.scenario.max_paths)),
    )
    if query.motion.manoeuvres:  # which hide the small differences between routes, and are slow
        near = LIKE * extent(F)
        rows = [r for k, r in enumerate(rows) if not (F[rows[:k]] <= F[r] + near).all(axis=1).any()]
    W = weightings(F.shape[1])
    regret, found = regrets(F, W)[rows], []
    for row, own in zip(rows, regret - regret.min(axis=0), strict=True):
        weights = np.exp(np.log(W[own <= own.min()]).mean(axis=0)) / extent(F)
        # The shapers trade cusps off by themselves, and clearance has searches of its own.
        named = {
            o.name: o.sign * w
            for o, w in zip(query.objectives, weights, strict=True)
            if o.name not in ("cusps", "clearance") and np.ptp(F[:, query.objectives.index(o)]) > 0
        }
        found.append((_weighted(named, routes[row].length), routes[row]))
    return found


def is_matched(query: Query, pool: Pool, route: Route) -> bool:
    """Whether a valid path is already about as good as the route in every objective."""
    costs = costs_of(query, [route])[0]
    allowed = costs + np.abs(costs) * [
        SAME_LENGTH if o.resolution else SAME for o in query.objectives
    ]
    return any((each.costs <= allowed).all() and each.is_valid for each in pool.candidates)


def for_gaps(query: Query, pool: Pool) -> Iterator[Price]:
    """Prices for what the routes do not show, such as the time that bends take or a loop's cost.

    For each such objective: its own best, and then paths between neighbours that are far apart.
    """
    for objective in (each for each in query.objectives if not each.is_geometric):
        name, sign = objective.name, objective.sign
        tried: list[tuple[float, ...]] = []
        if len(front := _front(pool, name, sign)) == 0:
            return
        length, value = front[0]
        if scale := np.ptp(front[:, 1]) or abs(value):
            yield _weighted({name: sign / scale}, length)
        for _ in range(GAPS):
            front = _front(pool, name, sign)
            units = np.array([LENGTH_GAP * length, -RANGE_GAP * np.ptp(front[:, 1])])
            if objective.resolution:
                units[1] = min(units[1], -objective.resolution * abs(value))
            gaps = [(((b - a) / units).min(), *a, *b) for a, b in pairwise(front)]
            gaps = [
                g
                for g in gaps
                if not any(np.allclose(g[1:], t, 0.003, 1e-3 * length) for t in tried)
            ]
            widest = max(gaps, default=(0.0,))
            if widest[0] < 2:
                break
            tried.append(widest[1:])
            _, shorter, worse, longer, better = widest
            yield _weighted(
                {"length": 1 / (longer - shorter), name: sign / (worse - better)}, length
            )


def for_shaping(query: Query, price: Price, routes: Sequence[Route]) -> Price:
    """The price as a shaper needs it: with a weight on distance, and never far below zero."""
    weights = {name: weight for name, weight in price.weights.items() if name != "clearance"}
    weights = weights if price.per_length(1.0) else weights | {"length": 1.0}
    hidden = [name for name in query.hidden if name in weights and routes]
    offset = sum(min(weights[name] * route.figures[name] for route in routes) for name in hidden)
    return replace(price, weights=weights, offset=offset, clearance_rate=0.0)


def _weighted(weights: Figures, length: float) -> Price:
    """A price of these `weights`, each about one over its objective's range, and some length."""
    floor = 0.0 if weights.get("time") else LENGTH_FLOOR / length
    return Price({**weights, "length": max(weights.get("length", 0.0), floor)})


def _front(pool: Pool, name: str, sign: int) -> Array:
    """(n, 2) the length and the cost of the valid paths that are best by those two, in order."""
    candidates = pool.candidates
    while candidates:
        F = np.array([(each.figures["length"], sign * each.figures[name]) for each in candidates])
        rows = np.flatnonzero(moocore.is_nondominated(F))
        if not (failed := {candidates[row] for row in rows if not candidates[row].is_valid}):
            return F[rows[F[rows, 0].argsort()]]
        candidates = [each for each in candidates if each not in failed]
    return np.empty((0, 2))
