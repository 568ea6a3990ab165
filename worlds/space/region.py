"""One connected part of free space."""

from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np
import shapely
from shapely import Polygon

from worlds.space.outline import Outline
from worlds.space.vectors import cross, dot, norm, unit
from worlds.world import Array

if TYPE_CHECKING:
    from worlds.space.mesh import Mesh, Triangles

FEW_VERTICES = 150  # below this, GEOS walks the whole outline sooner than the shortcuts run
# A crossing is beyond doubt if it is this share away from all four ends, at an angle of this sine.
CLEAR_OF_ENDS, CLEAR_ANGLE = 1e-9, 1e-6
IN_LINE = 1e-9  # the sine of a turn that only rounding can have made


class Region:
    """A polygon in which the robot's centre moves freely, its boundary included."""

    def __init__(
        self, polygon: Polygon, tolerance: float, earlier: "Triangles | None" = None
    ) -> None:
        """`earlier` are triangles of a similar map that need not be worked out again."""
        self.polygon = polygon
        self._earlier = earlier
        self.tolerance = tolerance
        shapely.prepare(polygon)

    @cached_property
    def outline(self) -> Outline:
        return Outline(self.polygon)

    @cached_property
    def boundary(self) -> shapely.Geometry:
        """Its rings, indexed for nearest points."""
        boundary = self.polygon.boundary
        shapely.prepare(boundary)
        return boundary

    @cached_property
    def mesh(self) -> "Mesh":
        from worlds.space.mesh import Mesh

        mesh = Mesh(self.outline, self._earlier)
        self._earlier = mesh.whole
        return mesh

    @property
    def known_triangles(self) -> "Triangles | None":
        """The triangles that a similar map can reuse. This never triangulates."""
        return self._earlier

    @property
    def has_holes(self) -> bool:
        return bool(shapely.get_num_interior_rings(self.polygon))

    def covers(self, points: Array) -> bool:
        """Whether an (n, 2) polyline stays inside."""
        return bool(self.covers_each(points[None])[0])

    def covers_each(self, lines: Array) -> np.ndarray:
        """Whether each of (m, n, 2) polylines stays inside."""
        if len(self.outline.points) < FEW_VERTICES:
            return shapely.covers(self.polygon, shapely.linestrings(lines))
        # `covers` walks the whole polygon for any line that meets its boundary, so the clear
        # cases are settled by indexed tests first. An end may well rest on a wall.
        trimmed = lines.copy()
        trimmed[:, [0, -1]] += self.tolerance * unit(lines[:, [1, -2]] - lines[:, [0, -1]])
        is_free = shapely.contains_properly(self.polygon, shapely.linestrings(trimmed))
        rest = np.flatnonzero(~is_free)
        if len(rest):
            rest = rest[shapely.intersects_xy(self.polygon, *lines[rest].T).all(axis=0)]
        if len(rest):
            rest = rest[~self._crosses(lines[rest])]
            is_free[rest] = shapely.covers(self.polygon, shapely.linestrings(lines[rest]))
        return is_free

    def blocked_segments(self, points: Array) -> np.ndarray:
        """Which of the n - 1 segments of a polyline leave the region."""
        return ~self.covers_each(np.stack([points[:-1], points[1:]], axis=1))

    def _crosses(self, lines: Array) -> np.ndarray:
        """Whether each of (m, n, 2) polylines passes right through an edge."""
        tails, heads = lines[:, :-1].reshape(-1, 2), lines[:, 1:].reshape(-1, 2)
        at, edge = self.edges_near(tails, heads)
        step, wall = (heads - tails)[at], self.outline.steps[edge]
        offset, facing = self.outline.points[edge] - tails[at], cross(step, wall)
        shares = np.sign(facing) * np.array([cross(offset, wall), cross(offset, step)])
        size = np.abs(facing)
        through = (np.minimum(shares, size - shares) > CLEAR_OF_ENDS * size).all(axis=0)
        through &= size > CLEAR_ANGLE * norm(step) * norm(wall)
        return np.bincount(at[through] // (lines.shape[1] - 1), minlength=len(lines)) > 0

    def edges_near(self, low: Array, high: Array) -> tuple[np.ndarray, np.ndarray]:
        """Pairs (box, edge) whose bounding boxes meet, for (n, 2) box corners."""
        return self.outline.index.meeting(np.minimum(low, high), np.maximum(low, high))

    def walls_at(self, point: Array, distance: float) -> Array:
        """The unit directions (k, 2) of the nearest walls within `distance`: two at a corner.

        Free space is to their left.
        """
        _, edges, nearest = self.outline.edges_within(point[None], distance)
        gaps = norm(nearest - point)
        return self.outline.leaving[edges[gaps <= gaps.min(initial=np.inf) + self.tolerance / 8]]

    def room(self, points: Array, directions: Array, reach: Array) -> Array:
        """How far each of (n, 2) points can move along its unit direction, up to `reach`."""
        ray, edge = self.edges_near(points, points + reach[:, None] * directions)
        room = reach.copy()
        np.minimum.at(room, ray, self.hits(points[ray], directions[ray], edge))
        return room

    def hits(self, points: Array, directions: Array, edges: np.ndarray) -> Array:
        """Where each ray leaves free space through its edge; infinite where it does not."""
        steps = self.outline.steps[edges]
        offsets = self.outline.points[edges] - points
        facing = cross(directions, steps)
        share = cross(offsets, directions)
        slack = self.tolerance  # a ray through a vertex must not slip between its two edges
        meets = (facing > 0) & (share >= -slack) & (share <= facing + slack)
        distance = cross(offsets, steps) / np.where(meets, facing, 1.0)
        return np.where(meets & (distance >= -slack), np.maximum(distance, 0.0), np.inf)

    def sees(self, start: Array, end: Array) -> bool:
        """Whether the segment is free and passes through no corner on its way."""
        if not self.covers(np.array([start, end])):
            return False
        _, near = self.outline.index.meeting(
            np.minimum(start, end)[None] - self.tolerance,
            np.maximum(start, end)[None] + self.tolerance,
        )
        corners = self.outline.points[near[self.outline.is_corner[near]]]
        before, after = corners - start, end - corners
        in_line = np.abs(cross(before, after)) <= IN_LINE * norm(before) * norm(after)
        return not (in_line & (dot(before, after) > 0)).any()
