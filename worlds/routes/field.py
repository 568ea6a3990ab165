"""The rough distance to a point from anywhere in a region, going round the obstacles."""

import numpy as np
import shapely
from scipy.sparse import csr_array
from scipy.sparse.csgraph import dijkstra

from worlds.space.region import Region
from worlds.space.vectors import norm
from worlds.world import Array

SHARES = np.array([0.15, 0.85])  # where on each edge of the mesh the distance is worked out


class DistanceField:
    """Distances by way of points on the mesh's edges: never too short, and somewhat long."""

    def __init__(self, region: Region, target: Array) -> None:
        mesh = region.mesh
        self._target = target
        self._tree = shapely.STRtree(shapely.polygons(mesh.points[mesh.triangles]))
        edges = np.arange(len(mesh.tail))
        shared = np.where(mesh.twin < 0, edges, np.minimum(edges, mesh.twin))
        tails, heads = mesh.points[mesh.tail], mesh.points[mesh.head]
        places = (tails[:, None] + SHARES[:, None] * (heads - tails)[:, None]).reshape(-1, 2)
        self._places = np.vstack([places, target])
        self._nodes = (2 * shared[:, None] + np.arange(2)).reshape(-1, 6)
        self._home = mesh.facing(target) // 3
        a, b = np.array([(i, j) for i in range(6) for j in range(i) if i // 2 != j // 2]).T
        near = np.unique(self._nodes[self._home])
        rows = np.append(self._nodes[:, a], near)
        columns = np.append(self._nodes[:, b], np.full(len(near), len(places)))
        sizes = norm(self._places[rows] - self._places[columns])
        graph = csr_array((sizes, (rows, columns)), shape=(len(self._places),) * 2)
        self._distances = dijkstra(graph, directed=False, indices=len(places))

    def __call__(self, points: Array) -> Array:
        """The distance from each of (n, 2) points; infinite outside the region."""
        which, triangles = self._tree.query(shapely.points(points), "intersects")
        nodes = self._nodes[triangles]
        around = norm(self._places[nodes] - points[which, None]) + self._distances[nodes]
        direct = norm(points[which] - self._target)
        distances = np.full(len(points), np.inf)
        found = np.where(np.isin(triangles, self._home), direct, around.min(axis=1))
        np.minimum.at(distances, which, found)
        return distances
