"""The taut routes of a task: its ways round the obstacles."""

from collections.abc import Callable
from functools import cached_property
from math import inf

import numpy as np

from planner.smoothing.constraints import Constraints
from worlds.routes.graph import UNLIMITED
from worlds.routes.route import Route
from worlds.routes.search import TURN_PRICE, RouteSearch
from worlds.routes.visibility import Visibility
from worlds.scenario import Scenario
from worlds.world import Array

FRONT_ROUTES, OTHER_ROUTES = 5, 8  # how many are given curves: of the exact front, and besides
# Radians: a route that saves less turning is the same as the one before it.
ROUTE_GAIN = {"bending": 0.05, "turning": 1e-6}


class Routes:
    """Within the scenario's detour or, given an `axis`, all that never run backward along it."""

    def __init__(
        self,
        scenario: Scenario,
        constraints: Constraints,
        visibility: Visibility,
        shortest: Route,
        axis: Array | None,
    ) -> None:
        self._scenario, self._constraints = scenario, constraints
        self._visibility, self._shortest, self._axis = visibility, shortest, axis

    @cached_property
    def front(self) -> list[Route]:
        """The front of length against total turn."""
        if self._shortest.length == 0:
            return []
        return self._search.front(ROUTE_GAIN[self._scenario.smoothness])

    @cached_property
    def promising(self) -> list[Route]:
        """Those worth a closer look: the shortest, the least turning, then other ways round."""
        return _chosen(self._search, self.front, UNLIMITED) if self.front else []

    def rivals(self, longest: Callable[[Array], Array]) -> list[Route]:
        """The same, looking only for routes within the `longest` length for their total turn."""
        shortest = self._shortest.length
        turns = np.append(0, np.geomspace(0.1, 1000, 200))
        lengths = np.minimum(longest(turns), self.longest)
        if (within := int((lengths >= shortest).sum())) == 0:
            return []
        search = self._search_within(lengths[0])
        dearest = (lengths[:-1] + TURN_PRICE * shortest * turns[1:])[:within].max()
        return _chosen(search, search.front(ROUTE_GAIN[self._scenario.smoothness]), dearest)

    @property
    def longest(self) -> float:
        """The length beyond which no path is wanted. Limits lengthen the shortest one."""
        shortest = self._shortest.length + np.pi * self._constraints.turn_radius
        return self._scenario.max_detour * shortest

    @cached_property
    def _search(self) -> RouteSearch:
        return self._search_within(self.longest)

    def _search_within(self, longest: float) -> RouteSearch:
        constraints, shortest = self._constraints, self._shortest
        if self._axis is not None:
            return RouteSearch(self._visibility, constraints.stops, shortest, inf, axis=self._axis)
        detour = longest / shortest.length
        return RouteSearch(
            self._visibility, constraints.stops, shortest, detour, constraints.headings
        )


def _chosen(search: RouteSearch, front: list[Route], dearest: float) -> list[Route]:
    picks = np.unique(np.linspace(0, len(front) - 1, FRONT_ROUTES).round().astype(int))
    chosen = [front[k] for k in (0, *picks[:0:-1])] if front else []
    return chosen + search.other_ways(chosen, OTHER_ROUTES, dearest)
