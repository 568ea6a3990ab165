"""The edges of polygons as arrays."""

from functools import cached_property

import numpy as np
import shapely
from shapely import MultiPolygon, Polygon
from shapely.geometry.base import BaseGeometry

from worlds.space.edge_index import EdgeIndex
from worlds.space.vectors import cross, dot, keys_of, left_of, norm, unit
from worlds.world import Array

STRAIGHT = 1e-7  # radians; a smaller turn is rounding, in either direction
SEAL = 64  # half the side of the square that closes a touching point, in tolerances


def segments_of(points: Array) -> np.ndarray:
    """The (n - 1) shapely segments of an (n, 2) polyline."""
    return shapely.linestrings(np.stack([points[:-1], points[1:]], axis=1))


def areas_of(geometry: BaseGeometry) -> MultiPolygon:
    """The polygons of an overlay's result, without its stray lines and points."""
    parts = shapely.get_parts(shapely.get_parts(geometry))
    parts = parts[shapely.area(parts) > 0]
    return shapely.multipolygons(parts) if len(parts) else MultiPolygon()


class Outline:
    """The boundary of free space, directed so that free space lies to its left.

    Edge i runs from `points[i]` to `points[after[i]]`.
    """

    def __init__(self, free: Polygon | MultiPolygon) -> None:
        oriented = shapely.orient_polygons(shapely.remove_repeated_points(free))
        rings = shapely.get_rings(shapely.get_parts(oriented))
        closed, ring = shapely.get_coordinates(rings, return_index=True)
        is_last = np.append(ring[1:] != ring[:-1], True)[: len(ring)]
        self.points: Array = closed.compress(~is_last, axis=0)
        self.ring = ring[~is_last]
        self.after = np.arange(1, len(self.points) + 1)
        ends = np.flatnonzero(is_last) - np.arange(len(rings))
        self.after[ends - 1] = np.append(0, ends[:-1])[: len(ends)]
        self.steps: Array = self.points.take(self.after, 0) - self.points
        self.leaving = unit(self.steps)
        before = np.empty_like(self.after)
        before[self.after] = np.arange(len(before))
        self.arriving = self.leaving.take(before, 0)
        # Only where an obstacle juts into free space can a taut path bend.
        turn = cross(self.arriving, self.leaving)
        straight = (turn < STRAIGHT) & (dot(self.arriving, self.leaving) > 0.5)
        self.is_corner = (turn < 0) | straight

    @cached_property
    def outward(self) -> Array:
        """At each corner, the unit bisector that points into free space."""
        # The first term vanishes at a spike and the second on a straight wall.
        return unit(left_of(self.arriving + self.leaving) + self.arriving - self.leaving)

    @cached_property
    def index(self) -> EdgeIndex:
        return EdgeIndex(self.points, self.points.take(self.after, 0), self.ring)

    def edges_within(self, points: Array, distance: float) -> tuple[np.ndarray, np.ndarray, Array]:
        """Pairs (point, edge) no further apart than `distance`, and the edge's nearest point."""
        at, edge = self.index.meeting(points - distance, points + distance)
        steps, offsets = self.steps[edge], points[at] - self.points[edge]
        along = np.clip(dot(offsets, steps) / dot(steps, steps), 0, 1)[:, None] * steps
        is_near = norm(offsets - along) <= distance
        return at[is_near], edge[is_near], (self.points[edge] + along)[is_near]

    def touching_points(self, tolerance: float) -> Array:
        """The vertices within `tolerance` of an edge that is not their neighbour."""
        vertex, edge, _ = self.edges_within(self.points, tolerance)
        is_own = (edge == vertex) | (self.after[edge] == vertex)
        vertex, edge = vertex[~is_own], edge[~is_own]
        lengths = norm(self.steps)
        along = np.cumsum(lengths) - lengths
        perimeter = np.bincount(self.ring, lengths)[self.ring[vertex]]
        apart = np.abs(along[vertex] - along[np.stack([edge, self.after[edge]])])
        apart = np.minimum(apart, perimeter - apart).min(axis=0)
        strangers = (self.ring[vertex] != self.ring[edge]) | (apart > SEAL * tolerance)
        return np.unique(self.points[vertex[strangers]], axis=0)

    def repeated_points(self) -> Array:
        """The points that are more than one vertex."""
        ordered = np.sort(keys_of(self.points))
        repeats = np.unique(ordered[1:][ordered[1:] == ordered[:-1]])
        return np.column_stack([repeats.real, repeats.imag])
