"""Routes for costs along the way, by Dijkstra's algorithm on a lattice."""

from collections.abc import Sequence

import numpy as np

from planner.planning.budget import Budget
from planner.planning.query import Query
from planner.planning.weights import weightings
from worlds.polyline import without_repeats
from worlds.routes.lattice import Lattice, SegmentCost
from worlds.routes.one_way import WRONG_WAY
from worlds.space.vectors import norm
from worlds.world import Array

FRONT_NODES, PATH_NODES = 5000, 1500  # of the lattice: for a whole front, and for one path
FRONT_SEARCHES = 24
FIRST_BAND = 0.04  # edges are first integrated on the routes within this share of the cheapest
HAIR = 1e-3  # of the lattice's step: a field is integrated so far to give its rate at a node


class CostRoutes:
    """Searches all that a path of length `longest` could visit, for weighted sums of `fields`.

    Integrating the fields along the edges is most of the work, so it is lazy: until a cheapest
    route comes near it, an edge is taken to be as cheap all along as at its cheaper end.
    """

    def __init__(
        self, query: Query, fields: Sequence[SegmentCost], longest: float, nodes: int
    ) -> None:
        self._query, self._fields = query, fields
        space, zones = query.space, query.scenario.terrain.zones
        areas = [zone.shape for zone in zones if zone.direction_deg is None]
        lanes = [zone.shape for zone in zones if zone.direction_deg is not None]
        region, are_free = query.constraints.region, query.constraints.walls.avoid
        self._lattice = Lattice(
            region, space.route, space.stops, longest, nodes, are_free, areas, lanes
        )
        points, pairs = self._lattice.points, self._lattice.pairs
        self._tails, self._heads = points.take(pairs, axis=0)
        # A front's many weightings come near nearly every edge, and a node knows no direction.
        is_lazy = not (query.settings.wants_front or lanes)
        self._is_guess = np.full(len(self._tails), is_lazy)
        if is_lazy:
            hair = HAIR * self._lattice.spacing
            rates = self._costs(points, np.add(points, (hair, 0))) / hair
            lengths = norm(self._heads - self._tails)
            self._parts = rates.take(pairs, axis=0).min(axis=0) * lengths[:, None]
        else:
            self._parts = self._costs(self._tails, self._heads)

    def spread(self, columns: Sequence[int]) -> Array:
        """(n, 1 + fields) weightings that span the trade-off of length and these fields."""
        self._integrate(self._is_guess)
        columns = [0, *(1 + column for column in columns)]
        # Relative to each cost's mean over the map, so that their middle is a fair trade.
        lawful = self._parts[self._parts[:, 0] < 2 * norm(self._heads - self._tails)]
        means = lawful[:, columns].sum(axis=0) / lawful[:, 0].sum()
        weights = np.zeros((FRONT_SEARCHES, self._parts.shape[1]))
        weights[:, columns] = weightings(len(means), FRONT_SEARCHES) / np.where(means > 0, means, 1)
        return weights

    def cheapest(self, weights: Array, budget: Budget) -> list[Array]:
        """The distinct (k, 2) routes for (n, 1 + fields) weights on length and on each field."""
        found: dict[bytes, tuple[list[Array], Array]] = {}
        for row in weights:
            if found and not budget.in_time():
                break
            legs = self._legs(row)
            found.setdefault(np.vstack(legs).tobytes(), (legs, row))
        ways, count = found.values(), len(self._query.space.stops) - 1
        weights = np.repeat([row for _, row in ways], count, axis=0)
        legs = [leg for legs, _ in ways for leg in legs]
        legs = self._lattice.straightened(legs, weights, self._costs)
        return [without_repeats(np.vstack(legs[k : k + count])) for k in range(0, len(legs), count)]

    def between_stops(self, weights: Array) -> Array:
        """(s, s) the least cost from each stop to each, for (1 + fields,) weights."""
        self._integrate(self._is_guess)
        return self._lattice.between_stops(self._parts @ weights + 1e-300)

    def _legs(self, weights: Array) -> list[Array]:
        band = FIRST_BAND
        while True:
            legs, edges = self._lattice.cheapest(costs := self._parts @ weights + 1e-300)
            if not self._is_guess[edges].any():
                return legs
            self._integrate(self._is_guess & (self._lattice.detours(costs) <= band))
            band *= 2

    def _integrate(self, chosen: np.ndarray) -> None:
        if len(edges := np.flatnonzero(chosen)):
            self._parts[edges] = self._costs(self._tails[edges], self._heads[edges])
            self._is_guess[edges] = False

    def _costs(self, tails: Array, heads: Array) -> Array:
        """(n, 1 + fields) each segment's length and costs. The wrong way adds to every one."""
        parts = np.column_stack([norm(heads - tails), *(f(tails, heads) for f in self._fields)])
        if (lanes := self._query.constraints.lanes).strict:
            parts += WRONG_WAY * lanes.wrong_way(tails, heads)[:, None]
        return parts
