"""A constrained Delaunay triangulation of a region, as half-edges."""

from functools import cached_property

import numpy as np
import pythoncdt

from worlds.space.outline import Outline
from worlds.space.vectors import cross
from worlds.world import Array


class Mesh:
    """Triangles whose vertices are the outline's points, in the outline's numbering.

    Half-edge 3t + i runs counter-clockwise from vertex i of triangle t to its next vertex.

    Attributes:
        tail, head: The vertices of each half-edge.
        twin: The same edge in the neighbouring triangle, or -1 at a wall.
    """

    def __init__(self, outline: Outline) -> None:
        self.points = outline.points
        cdt = pythoncdt.Triangulation(
            pythoncdt.VertexInsertionOrder.AUTO,
            pythoncdt.IntersectingConstraintEdges.NOT_ALLOWED,
            0.0,
        )
        walls = np.column_stack([np.arange(len(outline.after)), outline.after])
        cdt.insert_vertices(np.ascontiguousarray(outline.points))  # type: ignore[call-overload]
        cdt.insert_edges(walls.astype(np.uintc))  # type: ignore[call-overload]
        cdt.erase_outer_triangles_and_holes()
        found = cdt.triangles_array()
        self.triangles = found["vertices"].astype(np.int64)
        self.tail = self.triangles.ravel()
        self.head = self.triangles[:, [1, 2, 0]].ravel()
        beyond = found["neighbors"].ravel().astype(np.int64)
        is_wall = beyond >= len(self.triangles)
        beyond[is_wall] = 0
        place = (self.triangles[beyond] == self.head[:, None]).argmax(axis=1)
        self.twin = np.where(is_wall, -1, 3 * beyond + place)

    @cached_property
    def _boxes(self) -> Array:
        corners = self.points[self.triangles]
        return np.vstack([corners.min(axis=1).T, corners.max(axis=1).T])

    def facing(self, point: Array) -> np.ndarray:
        """The half-edges that a point inside the region sees from its own triangles."""
        (x, y), (left, bottom, right, top) = point, self._boxes
        near = np.flatnonzero((left <= x) & (x <= right) & (bottom <= y) & (y <= top))
        edges = 3 * near[:, None] + np.arange(3)
        tails, heads = self.points[self.tail[edges]] - point, self.points[self.head[edges]] - point
        areas = cross(tails, heads)
        rounding = 4e-16 * (np.abs(tails * heads[..., ::-1])).sum(axis=-1)
        return edges[(areas >= -rounding).all(axis=1)[:, None] & (areas > rounding)]
