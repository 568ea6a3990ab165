"""Lines of sight in a region, and the exact shortest path along them."""

import numpy as np

from worlds.compiling import Runner
from worlds.routes import kernels
from worlds.routes.route import Route
from worlds.space.region import Region
from worlds.world import Array


class Visibility:
    """The tangent visibility graph of a region, worked out only where it is asked about."""

    def __init__(self, region: Region) -> None:
        self.region = region
        self.run = Runner()
        outline, mesh = region.outline, region.mesh
        edges = np.arange(len(mesh.tail))
        following = edges - edges % 3 + (edges + 1) % 3
        opposite = mesh.head[following]
        right = following[mesh.twin]
        columns = (
            *outline.points.T,
            outline.is_corner,
            *outline.arriving.T,
            *outline.leaving.T,
            np.append(0, np.cumsum(np.bincount(opposite, minlength=len(outline.points)))),
            np.argsort(opposite, kind="stable"),
            mesh.tail,
            mesh.head,
            np.where(mesh.twin < 0, -1, right),
            np.where(mesh.twin < 0, -1, following[right]),
        )
        self._scene = kernels.Scene(*map(np.ascontiguousarray, columns))

    def from_point(self, point: Array) -> np.ndarray:
        """The corners to which a tangent runs from a point in the region."""
        facing = self.region.mesh.facing(point)
        found = self.run(kernels.tangents, 1, self._scene, *point.tolist(), -1, facing)
        return np.unique(np.array(found, dtype=np.int64))

    def between(self, corners: np.ndarray, limit: int) -> tuple[np.ndarray, np.ndarray, int]:
        """The tangents among these corners as (tails, heads), and how many corners were done.

        Corners are taken in order until `limit` tangents have been found.
        """
        if len(corners) == 0:
            return corners, corners, 0
        counts, heads = self.run(kernels.tangent_edges, len(corners), self._scene, corners, limit)
        done, heads = corners[: len(counts)], heads.astype(np.int64)
        kept = np.isin(heads, done, kind="table")
        return np.repeat(done, counts)[kept], heads[kept], len(done)

    def shortest(self, stops: Array) -> Route:
        """The shortest path through (n, 2) points of the region, in order."""
        vertices = [-1]
        for leg in range(len(stops) - 1):
            vertices += [*self._shortest_leg(stops[leg : leg + 2]), -2 - leg]
        return Route.through(self.region.outline, stops, vertices)

    def _shortest_leg(self, ends: Array) -> list[int]:
        if self.region.sees(*ends):
            return []
        facing = [self.region.mesh.facing(point) for point in ends]
        work = len(self._scene.x) / 2
        return self.run(kernels.shortest_corners, work, self._scene, ends.ravel(), *facing)[::-1]
