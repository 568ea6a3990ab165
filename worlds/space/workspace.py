"""The free space of a robot's centre, and the part of it that holds a task."""

import math
from collections.abc import Sequence
from copy import copy
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np
import shapely
from shapely import MultiPolygon, Polygon
from shapely.geometry.base import BaseGeometry

from worlds.space.growth import Growth, free_patch
from worlds.space.obstacles import Obstacles
from worlds.space.outline import SEAL
from worlds.space.region import Region
from worlds.space.sealing import space_joined, space_outside
from worlds.space.vectors import direction, unit
from worlds.world import Array, Point, World

if TYPE_CHECKING:
    from worlds.space.mesh import Triangles

COARSE, FINE = 8, 24  # sides to a quarter circle: about 0.5% and 0.05% of the radius too wide


class Workspace:
    """Where a disc that keeps `clearance` from every obstacle may put its centre.

    Round shapes become polygons on the safe side, so all of `free` is truly free.

    Attributes:
        windows: If it was made by `changed_to`, (k, 4) boxes outside of which nothing changed.
    """

    def __init__(self, world: World, clearance: float, sides: int = COARSE) -> None:
        self.world = world
        self.clearance = clearance
        self.obstacles = Obstacles(world)
        self.windows: Array | None = None
        self._sides = sides
        self._is_exact = len(world.discs) == 0 and (clearance == 0 or world.solid.is_empty)
        self._regions: dict[int, Region] = {}
        self._triangles: Triangles | None = None  # of the map that this one was changed from

    @cached_property
    def _growth(self) -> Growth:
        return Growth(self.world, self.clearance, self._sides)

    @cached_property
    def free(self) -> MultiPolygon:
        if self._is_exact:
            return self.obstacles.open_space
        return self._outside(self._growth.outer(self.world.solid, self.world.discs))

    @cached_property
    def parts(self) -> list[Polygon]:
        """The connected parts of free space, largest first."""
        return sorted(self.free.geoms, key=lambda part: -part.area)

    def space(self, part: int | None) -> BaseGeometry:
        """One of `parts`, or all of them."""
        return self.free if part is None else self.parts[part]

    def region(self, part: int) -> Region:
        """One of `parts`, ready for routes."""
        if part not in self._regions:
            self._regions[part] = Region(
                self.parts[part], self.obstacles.tolerance, self._triangles
            )
        return self._regions[part]

    def has_part(self, region: Region) -> bool:
        return region in self._regions.values()

    def keeps(self, region: Region) -> bool:
        """Whether other stops may be given this region too."""
        finer = vars(self).get("_finer")
        return self.has_part(region) or (finer is not None and finer.keeps(region))

    def snap(self, point: Point, distance: float, part: int | None = None) -> Point | None:
        """The point if it is free, else the nearest within `distance` of one part, or any."""
        if self.obstacles.admits(np.array([point]), self.clearance):
            return point
        if self.free.is_empty:
            return None
        link = shapely.shortest_line(self.space(part), shapely.Point(point))
        if link.length > distance:
            return None
        found = self._locate(np.array(link.coords[0]))
        return None if found is None else (float(found[1][0]), float(found[1][1]))

    def passable_near(
        self, point: Point, distance: float, radius: float, part: int | None = None
    ) -> Point | None:
        """The nearest point, within `distance` of a blocked one, in a free circle of `radius`.

        A curve can run through it, whereas the nearest free point is often the tip of a notch.
        """
        centre = shapely.Point(point)
        nearby = self.space(part) & centre.buffer(distance + 2 * radius, cap_style="square")
        core = nearby.buffer(-radius)
        if core.is_empty:
            return None
        middle = np.array(shapely.shortest_line(core, centre).coords[0])
        x, y = (middle + 0.98 * radius * unit(point - middle)).tolist()
        return (x, y) if math.dist((x, y), point) <= distance else None

    def connect(self, stops: Sequence[Point], insist: bool = True) -> tuple[Region, Array] | None:
        """The region that holds all these free points, or None if no path joins them.

        The points come back too, as (n, 2), moved into the region where rounding left them out.
        Without `insist`, None may also mean that the way is nearly too narrow.
        """
        points = np.array(stops, dtype=float)
        found = self._connect(points)
        if found is not None or self._is_exact or not insist:
            return found
        # The polygons for round shapes may have covered a stop or closed a narrow gap.
        found = self._patched(points)._connect(points)
        if found is not None or self._sides >= FINE or self._optimistic._connect(points) is None:
            return found
        return self._finer.connect(stops)

    def changed_to(self, world: World, boxes: Array | None = None) -> "Workspace":
        """The workspace of a like world, worked out again only where that differs.

        Args:
            boxes: (k, 4) bounds that hold all the differences, where the caller knows them.
        """
        from worlds.space import changes

        other = Workspace(world, self.clearance, self._sides)
        is_alike = world.bounds == self.world.bounds and other._is_exact == self._is_exact
        if "free" not in vars(self) or not is_alike or not self._growth.suits(world):
            return other
        # A new corner may make it grow further, and this map's own outline would no longer match.
        growth, tolerance = copy(self._growth), self.obstacles.tolerance

        def free_among(solid: MultiPolygon, discs: Array) -> MultiPolygon:
            return self._outside(growth.outer(solid, discs))

        change = changes.Change(self.world, world, self.clearance, boxes)
        free = change.applied(self.free, free_among, tolerance)
        if free is None:
            return other
        other.free, other._growth, other.windows = free, growth, change.windows
        if other._is_exact:
            other.obstacles.open_space = free
        known = [self._triangles, *(region.known_triangles for region in self._regions.values())]
        if largest := max(filter(None, known), key=lambda mesh: len(mesh.twin), default=None):
            other._triangles = largest.clear_of(change.windows)
        return other

    def _outside(self, blocked: BaseGeometry) -> MultiPolygon:
        tolerance = self.obstacles.tolerance
        is_grown = self.clearance > SEAL * tolerance
        return space_outside(blocked, self.world.bounds, tolerance, is_grown)

    def _with_free(self, free: MultiPolygon) -> "Workspace":
        other = Workspace(self.world, self.clearance, self._sides)
        other.free = free
        return other

    @cached_property
    def _finer(self) -> "Workspace":
        return Workspace(self.world, self.clearance, FINE)

    @cached_property
    def _optimistic(self) -> "Workspace":
        return self._with_free(
            self._outside(self._growth.inner(self.world.solid, self.world.discs))
        )

    def _patched(self, points: Array) -> "Workspace":
        tolerance = self.obstacles.tolerance
        patches = [
            free_patch(self.world, point, self.clearance, tolerance / 4)
            for point in points
            if self._locate(point) is None
        ]
        if not patches:
            return self
        return self._with_free(space_joined([self.free, *patches], self.world.bounds, tolerance))

    def _connect(self, points: Array) -> tuple[Region, Array] | None:
        places = [place for point in points if (place := self._locate(point)) is not None]
        if len(places) < len(points) or len({part for part, _ in places}) > 1:
            return None
        return self.region(places[0][0]), np.array([point for _, point in places])

    @cached_property
    def _tree(self) -> shapely.STRtree:
        shapely.prepare(self.parts)
        return shapely.STRtree(self.parts)

    def _locate(self, point: Array) -> tuple[int, Array] | None:
        """The part that holds the point, or one a rounding error or a seal away."""
        tolerance = self.obstacles.tolerance
        # +x +y comes first: Moving AI gives a point between two diagonal cells to that side.
        ways = direction(np.pi / 4 + np.arange(32) * np.pi / 16)
        for offsets in (np.zeros((1, 2)), tolerance / 2 * ways, 2 * SEAL * tolerance * ways):
            tries = point + offsets
            which, parts = self._tree.query(shapely.points(tries))
            inside = shapely.intersects_xy(self._tree.geometries[parts], *tries[which].T)
            if inside.any():
                first = np.flatnonzero(inside)[0]
                return int(parts[first]), tries[which[first]]
        return None
