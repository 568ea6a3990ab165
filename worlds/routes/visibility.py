"""Lines of sight in a region, and the exact shortest path along them."""

from functools import cached_property

import numpy as np

from worlds.compiling import Runner
from worlds.routes import kernels
from worlds.routes.cache import CachedTangents, VisibilityCache
from worlds.routes.taut import TautPath
from worlds.space.edge_index import spans
from worlds.space.region import Region
from worlds.world import Array

AHEAD_OF_TIME = 1_000_000  # tangents that `prepare` finds at most
FUNNEL_VERTICES = 1000  # from here on, a region without holes is worth a method of its own


class Visibility:
    """The tangent visibility graph of a region, worked out only where it is asked about."""

    def __init__(self, region: Region, earlier: CachedTangents | None = None) -> None:
        """`earlier` are tangents of a similar map that hold in this one too."""
        self.region = region
        self.run = Runner()
        self.cache = VisibilityCache(region.outline, earlier)

    @cached_property
    def _flat_mesh(self) -> kernels.FlatMesh:
        outline, mesh = self.region.outline, self.region.mesh
        opposite = mesh.triangles.take([2, 0, 1], 1).ravel()  # the vertex across each half-edge
        fan_sizes = np.bincount(opposite, minlength=len(outline.points))
        # This is a stable `argsort`, in a fifth of the time.
        fan = np.sort(opposite << 32 | np.arange(len(opposite))) & 0xFFFFFFFF
        # Beyond a half-edge lie the two that follow its twin. The -1 of a wall takes the last row.
        turned = (np.arange(0, len(fan), 3) + np.array([[1, 2, 0], [2, 0, 1]])[..., None]).T
        right, left = np.vstack([turned.reshape(-1, 2), (-1, -1)]).take(mesh.twin, 0).T
        columns = (
            *outline.points.T,
            outline.is_corner,
            *outline.arriving.T,
            *outline.leaving.T,
            np.append(0, np.cumsum(fan_sizes)),
            fan,
            mesh.tail,
            mesh.head,
            right,
            left,
        )
        return kernels.FlatMesh(*map(np.ascontiguousarray, columns))

    def prepare(self, inside: Array) -> None:
        """Build the mesh and fill the cache of tangents. `inside` is any point of the region."""
        self.from_point(inside)
        if self.region.has_holes:
            self.between(np.flatnonzero(self.region.outline.is_corner), AHEAD_OF_TIME)

    def from_point(self, point: Array) -> np.ndarray:
        """The corners to which a tangent runs from a point in the region."""
        facing = self.region.mesh.facing(point)
        found = self.run(kernels.tangents, 1, self._flat_mesh, *point.tolist(), -1, facing)
        return np.unique(np.array(found, dtype=np.int64))

    def between(self, corners: np.ndarray, limit: int) -> tuple[np.ndarray, np.ndarray, int]:
        """The tangents among these corners as (tails, heads), and how many corners were done.

        Corners are taken in order until `limit` tangents have been found.
        """
        if len(corners) == 0:
            return corners, corners, 0
        self.cache.make_room()
        new = corners[self.cache.known.first[corners] < 0]
        if len(new):
            counts, heads = self.run(kernels.tangent_edges, len(new), self._flat_mesh, new, limit)
            self.cache.keep(new[: len(counts)], counts, heads)
        first, count, heads = self.cache.known
        done = corners[: np.searchsorted(np.cumsum(count[corners]), limit) + 1]
        heads = heads[spans(first[done], count[done])]
        kept = np.isin(heads, done, kind="table")
        return np.repeat(done, count[done])[kept], heads[kept], len(done)

    def shortest(self, stops: Array) -> TautPath:
        """The shortest path through (n, 2) points of the region, in order."""
        vertices = [-1]
        for leg in range(len(stops) - 1):
            vertices += [*self._shortest_leg(stops[leg : leg + 2]), -2 - leg]
        return TautPath.through(self.region.outline, stops, vertices)

    def _shortest_leg(self, ends: Array) -> list[int]:
        region, size = self.region, len(self.region.outline.points)
        if region.sees(*ends):
            return []
        if size >= FUNNEL_VERTICES and not region.has_holes:
            from worlds.routes.sleeve import taut_corners

            return taut_corners(region.mesh, *ends)
        self.cache.make_room()
        facing = [region.mesh.facing(point) for point in ends]
        arguments = (self._flat_mesh, self.cache.known, ends.ravel(), *facing)
        corners, *found = self.run(kernels.shortest_corners, size / 2, *arguments)
        self.cache.keep(*found)
        return corners[::-1].tolist()
