"""Lines of sight in a region, and the exact shortest path along them."""

from functools import cached_property

import numpy as np

from worlds.compiling import Runner
from worlds.routes import kernels
from worlds.routes.route import Route
from worlds.space.edge_index import spans
from worlds.space.region import Region
from worlds.world import Array

MAX_KNOWN = 4_000_000  # tangents kept for later queries, at 8 bytes each
FUNNEL_VERTICES = 1000  # from here on, a region without holes is worth a method of its own


class Visibility:
    """The tangent visibility graph of a region, worked out only where it is asked about."""

    def __init__(self, region: Region) -> None:
        self.region = region
        self.run = Runner()
        self._known: kernels.Known
        self._kept: int  # how many of its heads are in use
        self._forget()

    @cached_property
    def _scene(self) -> kernels.Scene:
        from worlds.space.mesh import following

        outline, mesh = self.region.outline, self.region.mesh
        opposite = mesh.triangles[:, [2, 0, 1]].ravel()  # the vertex across from each half-edge
        fan_sizes = np.bincount(opposite, minlength=len(outline.points))
        fan = np.argsort(opposite, kind="stable")
        # Beyond a half-edge lie the two that follow its twin.
        right = following(mesh.twin)
        left = following(right)
        right[mesh.twin < 0] = left[mesh.twin < 0] = -1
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
        return kernels.Scene(*map(np.ascontiguousarray, columns))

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
        self._make_room()
        new = corners[self._known.first[corners] < 0]
        if len(new):
            counts, heads = self.run(kernels.tangent_edges, len(new), self._scene, new, limit)
            self._keep(new[: len(counts)], counts, heads)
        first, count, heads = self._known
        done = corners[: np.searchsorted(np.cumsum(count[corners]), limit) + 1]
        heads = heads[spans(first[done], count[done])]
        kept = np.isin(heads, done, kind="table")
        return np.repeat(done, count[done])[kept], heads[kept], len(done)

    def shortest(self, stops: Array) -> Route:
        """The shortest path through (n, 2) points of the region, in order."""
        vertices = [-1]
        for leg in range(len(stops) - 1):
            vertices += [*self._shortest_leg(stops[leg : leg + 2]), -2 - leg]
        return Route.through(self.region.outline, stops, vertices)

    def _shortest_leg(self, ends: Array) -> list[int]:
        region, size = self.region, len(self.region.outline.points)
        if region.sees(*ends):
            return []
        if size >= FUNNEL_VERTICES and not region.has_holes:
            from worlds.routes.sleeve import taut_corners

            return taut_corners(region.mesh, *ends)
        self._make_room()
        facing = [region.mesh.facing(point) for point in ends]
        arguments = (self._scene, self._known, ends.ravel(), *facing)
        corners, *found = self.run(kernels.shortest_corners, size / 2, *arguments)
        self._keep(*found)
        return corners[::-1].tolist()

    def _keep(self, corners: np.ndarray, counts: np.ndarray, ends: np.ndarray) -> None:
        """Remember these corners' tangents."""
        if len(corners) == 0:
            return
        first, count, heads = self._known
        begin, self._kept = self._kept, self._kept + len(ends)
        if self._kept > len(heads):
            heads = np.append(heads[:begin], np.zeros(begin + len(ends), dtype=np.int64))
        heads[begin : self._kept] = ends
        first[corners], count[corners] = begin + np.cumsum(counts) - counts, counts
        self._known = kernels.Known(first, count, heads)

    def _make_room(self) -> None:
        if self._kept > MAX_KNOWN:
            self._forget()

    def _forget(self) -> None:
        zeros = np.zeros(len(self.region.outline.points), dtype=np.int64)
        self._known, self._kept = kernels.Known(zeros - 1, zeros, zeros[:0]), 0
