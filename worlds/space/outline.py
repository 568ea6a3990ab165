"""The edges of polygons as arrays, and the sealing of points where they touch."""

from functools import cached_property

import numpy as np
import shapely
from shapely import MultiPolygon, Polygon
from shapely.geometry.base import BaseGeometry

from worlds.space.vectors import cross, left_of, norm, unit
from worlds.world import Array

STRAIGHT = 1e-7  # radians; a smaller turn is rounding, in either direction
SEAL = 64  # half the side of the square that closes a touching point, in tolerances


def segments_of(points: Array) -> np.ndarray:
    """The (n - 1) shapely segments of an (n, 2) polyline."""
    return shapely.linestrings(np.stack([points[:-1], points[1:]], axis=1))


def areas_of(geometry: BaseGeometry) -> MultiPolygon:
    """The polygons of an overlay's result, without its stray lines and points."""
    parts = shapely.get_parts(geometry)
    return MultiPolygon([part for part in parts if isinstance(part, Polygon) and part.area > 0])


class Outline:
    """The boundary of free space, directed so that free space lies to its left.

    Edge i runs from `points[i]` to `points[after[i]]`.
    """

    def __init__(self, free: Polygon | MultiPolygon) -> None:
        oriented = shapely.orient_polygons(shapely.remove_repeated_points(free))
        rings = shapely.get_rings(shapely.get_parts(oriented))
        closed, ring = shapely.get_coordinates(rings, return_index=True)
        is_last = np.append(ring[1:] != ring[:-1], True)[: len(ring)]
        self.points: Array = closed[~is_last]
        self.ring = ring[~is_last]
        self.after = np.arange(1, len(self.points) + 1)
        ends = np.flatnonzero(is_last) - np.arange(len(rings))
        self.after[ends - 1] = np.append(0, ends[:-1])[: len(ends)]
        self.steps: Array = self.points[self.after] - self.points
        self.leaving = unit(self.steps)
        self.arriving = np.empty_like(self.leaving)
        self.arriving[self.after] = self.leaving
        # Only where an obstacle juts into free space can a taut path bend.
        turn = cross(self.arriving, self.leaving)
        straight = (turn < STRAIGHT) & (norm(self.arriving - self.leaving) < 1)
        self.is_corner = (turn < 0) | straight

    @cached_property
    def outward(self) -> Array:
        """At each corner, the unit bisector that points into free space."""
        # The first term vanishes at a spike and the second on a straight wall.
        return unit(left_of(self.arriving + self.leaving) + self.arriving - self.leaving)

    @cached_property
    def tree(self) -> shapely.STRtree:
        """A spatial index of the edges."""
        ends = np.stack([self.points, self.points[self.after]], axis=1)
        return shapely.STRtree(shapely.linestrings(ends))

    def touching_points(self, tolerance: float) -> Array:
        """The vertices within `tolerance` of an edge that is not their neighbour."""
        vertex, edge = self.tree.query(shapely.points(self.points), "dwithin", tolerance)
        lengths = norm(self.steps)
        along = np.cumsum(lengths) - lengths
        perimeter = np.bincount(self.ring, lengths)[self.ring[vertex]]
        apart = np.abs(along[vertex] - along[np.stack([edge, self.after[edge]])])
        apart = np.minimum(apart, perimeter - apart).min(axis=0)
        strangers = (self.ring[vertex] != self.ring[edge]) | (apart > SEAL * tolerance)
        return np.unique(self.points[vertex[strangers]], axis=0)


def sealed(free: BaseGeometry, tolerance: float) -> MultiPolygon:
    """Free space without the passages of no width between shapes that touch."""
    free = areas_of(free)
    if free.is_empty:
        return free
    points = Outline(free).touching_points(tolerance)
    if len(points) == 0:
        return free
    half = SEAL * tolerance
    seals = shapely.box(*(points - half).T, *(points + half).T)
    return areas_of(free.difference(shapely.disjoint_subset_union_all(seals)))
