"""Exact distance and collision queries on the obstacles as given. They verify every path."""

from functools import cached_property

import numpy as np
import shapely
from shapely import MultiPolygon
from shapely.geometry.base import BaseGeometry

from worlds import limits
from worlds.errors import InputError
from worlds.space.outline import SEAL, Outline, segments_of
from worlds.space.sealing import local_origin, moved, space_outside
from worlds.space.vectors import norm
from worlds.world import Array, World

# The tolerance is this share of the map's diagonal or, far from the origin, so many of the steps
# between one double and the next.
ROUNDING, LAST_BITS = 1e-11, 8


def tolerance_of(world: World) -> float:
    """The length below which a difference in this world is floating-point rounding.

    Raises:
        InputError: If the bounds make it so long that a path could pass through an obstacle.
    """
    low, high = bounds = np.reshape(world.bounds, (2, 2))
    steps = LAST_BITS * float(np.spacing(np.abs(bounds).max()))
    tolerance = max(ROUNDING * float(norm(high - low)), steps)
    if tolerance > limits.HARMLESS_ROUNDING:
        boxes = shapely.bounds(shapely.get_parts(world.solid))
        sizes = np.append((boxes[:, 2:] - boxes[:, :2]).max(axis=1), 2 * world.discs[:, 2])
        smallest = np.nanmin([*sizes, *(high - low)])  # an empty solid has no size
        if smallest < (least := limits.SMALLEST_FEATURE * tolerance):
            raise InputError(
                f"bounds: are so large, or so far from 0, that an obstacle or a side of "
                f"{smallest:.3g} is lost in rounding; the limit for them is {least:.3g}. Draw the "
                "bounds closer round the task, and keep it near 0."
            )
    return tolerance


class Obstacles:
    """A world prepared for distance and collision queries.

    Attributes:
        tolerance: The length below which a difference is floating-point rounding.
    """

    def __init__(self, world: World) -> None:
        self.world = world
        bounds = np.reshape(world.bounds, (2, 2))
        self.tolerance = tolerance_of(world)
        self._limits = bounds + np.array([[-self.tolerance], [self.tolerance]])
        self._centres = shapely.points(world.discs[:, :2])
        shapely.prepare(world.solid)

    @cached_property
    def open_space(self) -> MultiPolygon:
        """Where a point may be, circles aside."""
        space = space_outside(self.world.solid, self.world.bounds, self.tolerance)
        shapely.prepare(space)
        return space

    @cached_property
    def edges(self) -> BaseGeometry:
        """The solid's boundary: GEOS indexes lines for nearest points, but not polygons."""
        edges = self.world.solid.boundary
        shapely.prepare(edges)
        return edges

    @cached_property
    def outline(self) -> Outline:
        """The solid's edges as arrays, with the solid to their left."""
        return Outline(self.world.solid)

    def within_bounds(self, points: Array) -> bool:
        return bool((points >= self._limits[0]).all() and (points <= self._limits[1]).all())

    def clearance(self, points: Array) -> float | None:
        """From an (n, 2) polyline to the nearest obstacle; None if the world has none."""
        gap = self._gap(_shape(points))
        return None if gap == np.inf else max(gap, 0.0)

    def admits(self, points: Array, clearance: float) -> bool:
        """Whether an (n, 2) polyline stays in bounds and keeps `clearance` from all obstacles."""
        shape = _shape(points)
        if not self.within_bounds(points) or self._gap(shape) < clearance - self.tolerance:
            return False
        # At distance zero, touching and crossing still have to be told apart.
        return clearance > self.tolerance or self.open_space.covers(shape) or self._grazes(points)

    def _gap(self, shape: BaseGeometry) -> float:
        """The distance to the nearest obstacle, negative inside a circle."""
        gap = np.inf
        if len(self._centres):
            gap = float((shapely.distance(self._centres, shape) - self.world.discs[:, 2]).min())
        solid = self.world.solid
        if solid.is_empty:
            return gap
        if solid.intersects(shape):
            return min(gap, 0.0)
        return min(gap, shapely.shortest_line(self.edges, shape).length)

    def _grazes(self, points: Array) -> bool:
        """Whether a polyline stays within `tolerance` of open space.

        A seal is the small square that closes a point where two shapes touch. A path may begin or
        end inside one, and may then cross the part of it that is outside the shapes.
        """
        reach, ends = 4 * SEAL * self.tolerance, points[[0, -1]]
        if not shapely.dwithin(self.open_space, shapely.points(ends), reach).all():
            return False
        parts = segments_of(points) if np.ptp(points, axis=0).any() else shapely.points(ends)
        suspects = parts[~shapely.covers(self.open_space, parts)]
        if len(suspects) == 0:
            return True
        # Cut out and widened near the origin, where doubles resolve the tolerance well.
        origin = local_origin(self.world.bounds)

        def is_near(area: BaseGeometry, lines: np.ndarray, centre: Array) -> bool:
            area, lines = moved(area, origin - centre), moved(lines, origin - centre)
            is_covered = shapely.covers(area.buffer(self.tolerance, quad_segs=2), lines)
            return bool((is_covered | shapely.is_empty(lines)).all())

        suspects = moved(suspects, -origin)
        for end in np.unique(ends[~shapely.intersects_xy(self.open_space, *ends.T)], axis=0):
            corners = np.clip([end - reach, end + reach], *np.reshape(self.world.bounds, (2, 2)))
            square = shapely.box(*(corners - origin).ravel())
            unblocked = square - moved(self.world.solid, -origin)
            if not is_near(unblocked, shapely.intersection(suspects, square), end):
                return False
            suspects = shapely.difference(suspects, square)
        if shapely.is_empty(suspects).all():
            return True
        window = shapely.box(*shapely.total_bounds(suspects) + reach * np.array([-1, -1, 1, 1]))
        return is_near(moved(self.open_space, -origin) & window, suspects, points[0])


def _shape(points: Array) -> BaseGeometry:
    moves = np.ptp(points, axis=0).any()
    return shapely.linestrings(points) if moves else shapely.points(points[0])
