"""Choosing among taut paths: the exact (length, turn) front, and distinct ways round."""

from functools import cache
from itertools import pairwise

import numpy as np
import shapely
from scipy.sparse.csgraph import dijkstra

from worlds.routes import kernels
from worlds.routes.graph import UNLIMITED, Headings, TurnGraph
from worlds.routes.taut import TautPath
from worlds.routes.visibility import Visibility
from worlds.space.region import Region
from worlds.world import Array

MAX_LABELS = 2_000_000
APART = 0.04  # a new way strays this share of the shortest length from all earlier ones
TURN_PRICE = 0.05  # what a radian is worth, in shortest lengths, when ranking other ways
TRIES = 20  # for each other way that is asked for; many are too long, or loop
TANGENTS_TO_A_CORNER = 50  # searching so many takes as long as finding one corner's
SAME_LENGTH = 1 + 1e-9  # as a ratio


class RouteSearch:
    """The routes through given stops that are at most `max_detour` times the shortest.

    Attributes:
        is_partial: Whether a cap on work may have hidden part of the front.
    """

    def __init__(
        self,
        visibility: Visibility,
        stops: Array,
        shortest: TautPath,
        max_detour: float = np.inf,
        headings: Headings = (None, None),
        axis: Array | None = None,
    ) -> None:
        self._visibility, self._shortest = visibility, shortest
        self._longest = min(max_detour * shortest.length * SAME_LENGTH, UNLIMITED)
        self._graph = None  # without a hole to go round, the shortest route is the only one
        if visibility.region.has_holes or axis is not None:
            self._graph = TurnGraph(visibility, stops, headings, self._longest, axis, shortest)
        self.is_partial = self._graph is not None and not self._graph.is_complete

    def front(self, gain: float = 1e-6) -> list[TautPath]:
        """Shortest first, each route turning at least `gain` radians less than the one before."""
        graph = self._graph
        if graph is None:
            return [self._shortest]
        left = [dijkstra(graph.weighted(*w).T, indices=graph.sink) for w in ((1, 0), (0, 1))]
        arcs = kernels.Arcs(graph.start, graph.target, graph.length, graph.turn, *left)
        settings = (graph.source, graph.sink, self._longest, gain, MAX_LABELS)
        work = len(graph.tails) / TANGENTS_TO_A_CORNER
        nodes, parents, arrivals = self._visibility.run(
            kernels.pareto_labels, work, arcs, *settings
        )
        self.is_partial |= len(nodes) >= MAX_LABELS
        routes = [graph.route(nodes[_ancestors(parents, end)][-2::-1].tolist()) for end in arrivals]
        has_shortest = routes and routes[0].length <= self._shortest.length * SAME_LENGTH
        if self.is_partial and not has_shortest:
            routes.insert(0, self._shortest)  # a capped graph may lack it
        return routes

    def other_ways(
        self, known: list[TautPath], count: int, dearest: float = UNLIMITED
    ) -> list[TautPath]:
        """Up to `count` good routes that each go somewhere that no earlier one comes near.

        None costs more than `dearest`, in length and `TURN_PRICE`.
        """
        graph, scale = self._graph, self._shortest.length
        if graph is None:
            return []
        costs = graph.weighted(1, TURN_PRICE * scale)
        (before, came_from), (after, goes_to) = (
            dijkstra(arcs, indices=end, return_predecessors=True, limit=dearest)
            for arcs, end in ((costs, graph.source), (costs.T, graph.sink))
        )
        total = (before + after)[: graph.source]
        nodes = np.flatnonzero((total <= dearest) & (graph.tails >= 0))
        nodes = nodes[np.argsort(total[nodes], kind="stable")]
        nodes = nodes[np.sort(np.unique(graph.tails[nodes], return_index=True)[1])]
        places = shapely.points(self._visibility.region.outline.points[graph.tails[nodes]])
        is_new = np.ones(len(nodes), dtype=bool)

        def strike_out(route: TautPath) -> None:
            line = shapely.linestrings(route.points)
            shapely.prepare(line)
            is_new[is_new] = ~shapely.dwithin(line, places[is_new], APART * scale)

        for route in known:
            strike_out(route)
        found: list[TautPath] = []
        for _ in range(TRIES * count):
            if len(found) == count or not is_new.any():
                break
            best = int(is_new.argmax())
            is_new[best] = False
            node = int(nodes[best])
            route = graph.route(_ancestors(came_from, node)[::-1] + _ancestors(goes_to, node)[1:])
            if route.length <= self._longest and not _loops(route):
                found.append(route)
                strike_out(route)
        return found


@cache
def load_kernels() -> None:
    """Compile every kernel of a route search, or load it, by planning round one square."""
    ring = shapely.box(0, 0, 3, 3) - shapely.box(1, 1, 2, 2)
    visibility, stops = Visibility(Region(ring, 1e-9)), np.array([[0.5, 1.5], [2.5, 1.5]])
    visibility.run.compile_from_now_on()
    RouteSearch(visibility, stops, visibility.shortest(stops)).front()


def _ancestors(parents: np.ndarray, node: int) -> list[int]:
    """The node, its parent, and so on to the root, whose parent is negative."""
    chain, parent_of = [int(node)], np.ascontiguousarray(parents).data  # quicker to index
    while (parent := parent_of[chain[-1]]) >= 0:
        chain.append(parent)
    return chain


def _loops(route: TautPath) -> bool:
    """Whether any leg crosses itself, as a walk that circles an obstacle does."""
    stops = np.flatnonzero(route.is_stop)
    legs = (route.points[a : b + 1] for a, b in pairwise(stops))
    return not all(shapely.linestrings(leg).is_simple for leg in legs)
