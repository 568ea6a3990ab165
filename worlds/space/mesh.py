"""A constrained triangulation of a region, as half-edges."""

from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
import pythoncdt

from worlds.errors import library_call
from worlds.space.outline import Outline
from worlds.space.vectors import cross, found_in, numbers_in
from worlds.world import Array

CROSS_ROUNDING = 4e-16  # bounds a cross product's error, as a share of its two terms


class Triangles(NamedTuple):
    """Some or all of a mesh: (n, 2) points, (t, 3) numbers of vertices, and 3t twins."""

    points: Array
    vertices: np.ndarray
    twin: np.ndarray

    def only(self, is_kept: np.ndarray) -> "Triangles":
        """These triangles; a half-edge whose twin goes is left with none."""
        keeps_edge = is_kept.repeat(3)
        renumbered = np.append(np.where(keeps_edge, np.cumsum(keeps_edge) - 1, -1), -1)
        vertices = self.vertices.compress(is_kept, axis=0)
        return Triangles(self.points, vertices, renumbered[self.twin[keeps_edge]])

    def clear_of(self, boxes: Array) -> "Triangles":
        """The triangles that stay away from (k, 4) boxes."""
        left, bottom, right, top = self.extents()
        is_clear = np.ones(len(left), dtype=bool)
        for box in boxes:
            is_clear &= (right < box[0]) | (top < box[1]) | (left > box[2]) | (bottom > box[3])
        return self.only(is_clear)

    def extents(self) -> Array:
        """(4, t): each triangle's least x and y, then its greatest."""
        corners = np.ascontiguousarray(self.vertices.T)
        x, y = self.points[:, 0][corners], self.points[:, 1][corners]
        return np.array([x.min(axis=0), y.min(axis=0), x.max(axis=0), y.max(axis=0)])

    def loose_edges(self) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """The half-edges that have no twin, with their tails and heads."""
        edges, flat = np.flatnonzero(self.twin < 0), self.vertices.ravel()
        return edges, flat[edges], flat[following(edges)]


def following(edges: np.ndarray) -> np.ndarray:
    """The next half-edge round the same triangle."""
    onward = edges + 1
    onward[onward % 3 == 0] -= 3
    return onward


class Mesh:
    """Triangles whose vertices are the outline's points, in the outline's numbering.

    Half-edge 3t + i runs counter-clockwise from vertex i of triangle t to its next vertex.

    Attributes:
        tail, head: The vertices of each half-edge.
        twin: The same edge in the neighbouring triangle, or -1 at a wall.
    """

    def __init__(self, outline: Outline, earlier: Triangles | None = None) -> None:
        """`earlier` are triangles of a similar map that are known to be free in this one too."""
        whole = None if earlier is None else _completed(outline, earlier)
        if whole is None:
            walls = np.column_stack([np.arange(len(outline.after)), outline.after])
            whole = _triangulated(outline.points, walls)
        self.whole = whole
        self.points, self.triangles, self.twin = whole
        self.tail = self.triangles.ravel()
        self.head = self.triangles.take([1, 2, 0], 1).ravel()

    @cached_property
    def _extents(self) -> Array:
        return self.whole.extents()

    def facing(self, point: Array) -> np.ndarray:
        """The half-edges that a point inside the region sees from its own triangles."""
        (x, y), (left, bottom, right, top) = point, self._extents
        near = np.flatnonzero((left <= x) & (x <= right) & (bottom <= y) & (y <= top))
        edges = 3 * near[:, None] + np.arange(3)
        tails, heads = self.points[self.tail[edges]] - point, self.points[self.head[edges]] - point
        areas = cross(tails, heads)
        rounding = CROSS_ROUNDING * (np.abs(tails * heads[..., ::-1])).sum(axis=-1)
        return edges[(areas >= -rounding).all(axis=1)[:, None] & (areas > rounding)]


def _triangulated(points: Array, walls: np.ndarray) -> Triangles:
    """The constrained Delaunay triangulation of what (m, 2) edges enclose."""
    cdt: Any = pythoncdt.Triangulation(
        pythoncdt.VertexInsertionOrder.AUTO, pythoncdt.IntersectingConstraintEdges.NOT_ALLOWED, 0.0
    )
    with library_call(RuntimeError):
        cdt.insert_vertices(np.ascontiguousarray(points))
        cdt.insert_edges(walls.astype(np.uintc))
        cdt.erase_outer_triangles_and_holes()
    found = cdt.triangles_array()
    del cdt
    vertices = found["vertices"].astype(np.int64)
    beyond = found["neighbors"].ravel().astype(np.int64)
    is_wall = beyond >= len(vertices)
    beyond[is_wall] = 0
    heads = vertices[:, [1, 2, 0]].ravel()
    place = (vertices[:, 1][beyond] == heads) + 2 * (vertices[:, 2][beyond] == heads)
    return Triangles(points, vertices, np.where(is_wall, -1, 3 * beyond + place))


def _completed(outline: Outline, earlier: Triangles) -> Triangles | None:
    """Keep the earlier triangles that fit the outline, and fill the gaps; None if none fit."""
    count = len(outline.points)
    vertices = numbers_in(outline.points, earlier.points)[earlier.vertices]
    fits = (vertices[:, 0] >= 0) & (vertices[:, 1] >= 0) & (vertices[:, 2] >= 0)
    if not fits.any():
        return None
    kept = Triangles(outline.points, vertices, earlier.twin).only(fits)

    # The gaps are bounded by the loose edges that are no walls, and by the walls left bare.
    edges, tails, heads = kept.loose_edges()
    is_seam = outline.after[tails] != heads
    bare = np.flatnonzero(np.bincount(tails[~is_seam], minlength=count) == 0)
    edges, tails, heads = edges[is_seam], tails[is_seam], heads[is_seam]
    rim = np.column_stack([np.append(heads, bare), np.append(tails, outline.after[bare])])
    if len(rim) == 0:
        return kept
    used, numbers = np.unique(rim.ravel(), return_inverse=True)
    filling = _triangulated(outline.points[used], numbers.reshape(-1, 2))

    # Sew the two together.
    new_edges, new_tails, new_heads = filling.loose_edges()
    partner = found_in(used[new_heads] * count + used[new_tails], tails * count + heads)
    if (partner < 0).any() or len(new_edges) != len(rim):
        return None
    offset = len(kept.twin)
    twin = np.append(kept.twin, np.where(filling.twin < 0, -1, filling.twin + offset))
    twin[edges], twin[offset + new_edges[partner]] = offset + new_edges[partner], edges
    return Triangles(outline.points, np.vstack([kept.vertices, used[filling.vertices]]), twin)
