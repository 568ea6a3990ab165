"""The whole tangent graph of a region, with some stops in it."""

from typing import TYPE_CHECKING

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import dijkstra

from worlds.routes.visibility import Visibility
from worlds.space.vectors import norm
from worlds.world import Array

if TYPE_CHECKING:
    import networkx as nx


class Roadmap:
    """Every segment that a shortest path between the stops could take.

    Attributes:
        points: (n, 2): the outline's vertices, then the stops.
        edges: (m, 2) numbers of points, each pair once.
    """

    def __init__(self, visibility: Visibility, stops: Array) -> None:
        region = visibility.region
        self.points = np.vstack([region.outline.points, stops])
        self._stops = len(region.outline.points) + np.arange(len(stops))
        corners = np.flatnonzero(region.outline.is_corner)
        pairs = [np.column_stack(visibility.between(corners, np.iinfo(np.int64).max)[:2])]
        for number, stop in zip(self._stops, stops, strict=True):
            seen = visibility.from_point(stop)
            pairs.append(np.column_stack([seen, np.full(len(seen), number)]))
        direct = self._stops[np.column_stack(np.triu_indices(len(stops), 1))]
        ends = self.points[direct]
        is_free = (ends[:, 0] == ends[:, 1]).all(axis=1)
        if not is_free.all():
            is_free[~is_free] = region.covers_each(ends[~is_free])
        edges, count = np.sort(np.vstack([*pairs, direct[is_free]]), axis=1), len(self.points)
        self.edges = np.column_stack(np.divmod(np.unique(edges[:, 0] * count + edges[:, 1]), count))
        self.lengths = norm(self.points[self.edges[:, 0]] - self.points[self.edges[:, 1]])

    def distances(self) -> Array:
        """(k, k) the lengths of the shortest paths between the stops."""
        both_ways = np.vstack([self.edges, self.edges[:, ::-1]]).T.astype(np.int32)
        graph = csr_array((np.tile(self.lengths, 2), both_ways), shape=(len(self.points),) * 2)
        return np.array([dijkstra(graph, indices=stop)[self._stops] for stop in self._stops])

    def add_to(self, graph: "nx.Graph", stops: list[tuple[float, float]]) -> None:
        """Add the edges between nodes named (x, y); `stops` are the stops' names."""
        names = [*map(tuple, self.points[: self._stops[0]].tolist()), *stops]
        graph.add_edges_from(
            (names[a], names[b], {"length": length, "weight": length})
            for (a, b), length in zip(self.edges.tolist(), self.lengths.tolist(), strict=True)
            if names[a] != names[b]
        )
