"""The routes of one query. Each kind is searched for when it is first asked for."""

from collections.abc import Callable, Iterator, Sequence
from functools import cached_property

import numpy as np

from planner.objectives.proximity import Proximity
from planner.planning.budget import Budget
from planner.planning.query import Query
from planner.planning.stages.routes.costs import FRONT_NODES, PATH_NODES, CostRoutes
from planner.planning.stages.routes.route import Route, estimate, measured
from planner.planning.stages.routes.taut import TautRoutes
from planner.price import Price
from worlds.routes.taut import TautPath
from worlds.world import Array

NEIGHBOURS = (1.0, 0.4, 2.5)  # times a price's weights on costs: roughness may favour their routes


class Routes:
    """Taut routes and, where places have costs, the cheapest routes on a lattice."""

    def __init__(self, query: Query, budget: Budget) -> None:
        self._query, self._budget, self.taut = query, budget, TautRoutes(query)
        self._measured: dict[bytes, Route] = {}
        self._by_weights: dict[bytes, list[Route]] = {}
        moves = query.space.shortest.length > 0
        self._fields = [term for term in query.terms.values() if moves and term.has_density]

    @cached_property
    def for_front(self) -> list[Route]:
        """The routes from which a whole front is made."""
        lines: list[Array | TautPath] = [route.taut or route.points for route in self.ways_round]
        listed = [k for k, term in enumerate(self._fields) if term in self._query.objectives]
        if listed and self._budget.in_time():
            lines += self._lattice.cheapest(self._lattice.spread(listed), self._budget)
        return self.of(lines)

    @cached_property
    def ways_round(self) -> list[Route]:
        """The taut routes and, among lanes, the lawful ones of the lattice; the shortest first."""
        found, space = self.of(self.taut.promising), self._query.space
        if not self._query.constraints.lanes.strict:
            return found
        is_known = any(route.length <= space.length for route in found)
        found += self.of(space.routes[is_known:])
        return sorted(found, key=lambda route: route.length)

    def cheapest_first(
        self, price: Price, others: Sequence[Route], to_beat: Callable[[], float]
    ) -> Iterator[Route]:
        """The routes for one price, and `others`, in the order of their estimates.

        Other ways round are only looked for once the first route has been dealt with, since the
        price `to_beat` by then limits how far to look.
        """
        query, taut = self._query, self.taut

        def key(route: Route) -> float:
            return estimate(query, route, price)

        shortest = taut.promising[:1] if query.lines else [query.space.shortest]
        shortest_routes = self.of(shortest) or self.ways_round
        known = list(dict.fromkeys([*shortest_routes, *self._at_cost(price), *others]))
        if not known:
            return
        yield (first := min(known, key=key) if len(known) > 1 else known[0])
        lines: list[TautPath] = []
        # Taut routes touch the walls, so they say nothing of a price for being near those.
        if not any(
            isinstance(term, Proximity) and price.weight(term.name) for term in self._fields
        ):
            is_whole = query.settings.wants_front
            lines = [*taut.promising] if is_whole else taut.cheaper_than(price, to_beat())
            lines += taut.front if is_whole and not query.motion.is_curve else []
        yield from sorted(
            dict.fromkeys(r for r in (*known, *self.of(lines)) if r is not first), key=key
        )

    def of(self, lines: Sequence[Array | TautPath]) -> list[Route]:
        """The routes along these lines. None is measured twice."""
        keys = [(line.points if isinstance(line, TautPath) else line).tobytes() for line in lines]
        new = {
            key: line for key, line in zip(keys, lines, strict=True) if key not in self._measured
        }
        for route in measured(self._query, self._budget, list(new.values())):
            self._measured[route.points.tobytes()] = route
        return [self._measured[key] for key in dict.fromkeys(keys) if key in self._measured]

    def weights_of(self, price: Price) -> Array:
        """(1 + fields,) the price's weights on length and on each cost along the way."""
        names = [term.name for term in self._fields]
        top = None if "time" in names else self._query.scenario.robot.max_speed
        return np.array([price.per_length(top), *map(price.weight, names)])

    def between_stops(self, price: Price) -> Array | None:
        """(s, s) the least additive price from each stop to each; None if only length counts."""
        weights = self.weights_of(price)
        is_plain = not (weights[1:].any() or self._query.constraints.lanes.strict)
        return None if is_plain else self._lattice.between_stops(weights)

    @cached_property
    def _lattice(self) -> CostRoutes:
        return self._lattice_within(self._query.longest)

    def _lattice_within(self, longest: float) -> CostRoutes:
        nodes = FRONT_NODES if self._query.settings.wants_front else PATH_NODES
        return CostRoutes(self._query, [term.along for term in self._fields], longest, nodes)

    def _at_cost(self, price: Price) -> list[Route]:
        """The lattice's routes for a price; beyond `max_detour` too, if that is waived."""
        query, weights = self._query, self.weights_of(price)
        if not (weights[1:].any() and self._budget.in_time()):
            return []
        if weights.tobytes() not in self._by_weights:
            per_length = price.per_length(query.scenario.robot.max_speed)
            rows = np.outer(NEIGHBOURS, weights)
            rows[:, 0] += per_length * (1 - np.array(NEIGHBOURS)).clip(0)
            rows[2:, 0] = weights[0]
            routes = self.of(self._lattice.cheapest(rows, self._budget))
            least = min((price.additive(route.figures) for route in routes), default=0.0)
            if query.settings.waives_detour and least / per_length > query.longest:
                wider = self._lattice_within(least / per_length)
                routes += self.of(wider.cheapest(rows[:1], self._budget))
            self._by_weights[weights.tobytes()] = routes
        return self._by_weights[weights.tobytes()]
