"""Taut routes, from the tangent graph: the ways round the obstacles."""

from collections.abc import Iterator
from functools import cached_property
from math import inf

import numpy as np

from planner.motion import FREE_ENDS
from planner.planning.budget import Budget
from planner.planning.query import Query
from planner.price import Price
from planner.smoothing.continuation import LEAST_BENDING
from worlds.routes.graph import UNLIMITED
from worlds.routes.search import TURN_PRICE, RouteSearch
from worlds.routes.taut import TautPath
from worlds.world import Array

FRONT_ROUTES, OTHER_ROUTES = 5, 8  # how many are shaped: of the exact front, and besides
# Radians: a route that saves less turning is the same as the one before it.
CURVE_GAIN, POLYLINE_GAIN = 0.05, 1e-6


class TautRoutes:
    """The taut routes within the query's detour; on `lines`, all that never double back."""

    def __init__(self, query: Query) -> None:
        self._query, self._shortest = query, query.space.shortest
        self._gain = CURVE_GAIN if query.motion.is_curve else POLYLINE_GAIN

    @cached_property
    def front(self) -> list[TautPath]:
        """The exact front of length against total turn."""
        return self._search.front(self._gain) if self._shortest.length else [self._shortest]

    @cached_property
    def promising(self) -> list[TautPath]:
        """The shortest, some of those that turn less, and then other ways round."""
        return self._chosen(self._search, self.front) if self._shortest.length else self.front

    def cheaper_than(self, price: Price, to_beat: float) -> list[TautPath]:
        """The promising routes in that part of the map where a path might cost under `to_beat`."""
        query, shortest = self._query, self._shortest.length
        if shortest == 0:
            return []
        if query.lines is not None or to_beat == inf:
            return self.promising
        turns = np.append(0, np.geomspace(0.1, 1000, 200))
        roughness = LEAST_BENDING * turns**2 if query.motion.is_curve else turns
        per_length = price.per_length(query.scenario.robot.max_speed)
        factors = per_length * np.array([price.roughness_factor(1.0, each) for each in roughness])
        lengths = np.minimum(
            (to_beat + price.offset) / factors,
            inf if query.settings.waives_detour else query.longest,
        )
        if (within := int((lengths >= shortest).sum())) == 0:
            return []
        search = self._search_within(lengths[0])
        dearest = (lengths[:-1] + TURN_PRICE * shortest * turns[1:])[:within].max()
        return self._chosen(search, search.front(self._gain), dearest)

    @cached_property
    def _search(self) -> RouteSearch:
        return self._search_within(self._query.longest)

    def _search_within(self, longest: float) -> RouteSearch:
        query, space = self._query, self._query.space
        given = space.visibility, space.stops, space.shortest
        if query.lines is not None:
            return RouteSearch(*given, inf, axis=query.lines.axis)
        is_free = query.motion.is_curve and (query.motion.may_spin or query.motion.may_reverse)
        return RouteSearch(
            *given, longest / space.shortest.length, FREE_ENDS if is_free else space.headings
        )

    def _chosen(
        self, search: RouteSearch, front: list[TautPath], dearest: float = UNLIMITED
    ) -> list[TautPath]:
        picks = np.unique(np.linspace(0, len(front) - 1, FRONT_ROUTES).round().astype(int))
        chosen = [front[k] for k in (0, *picks[:0:-1])] if front else []
        return chosen + search.other_ways(chosen, OTHER_ROUTES, dearest)


def exact_front(query: Query, budget: Budget) -> Iterator[Array]:
    """Every non-dominated polyline by length and total turn, whatever its detour."""
    space = query.space
    yield space.shortest.points
    if space.shortest.turning > POLYLINE_GAIN and query.settings.wants_front and budget.in_time():
        search = RouteSearch(space.visibility, space.stops, space.shortest)
        yield from (path.points for path in search.front())
        if search.is_partial:
            budget.cut_short = "The map is so large that the search for the front was capped."
