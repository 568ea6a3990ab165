"""Growing obstacles by the robot's size, with polygons for the round parts."""

import numpy as np
import shapely
from shapely import MultiPolygon, Polygon
from shapely.geometry.base import BaseGeometry

from worlds.space.outline import Outline, areas_of
from worlds.space.rings import MANY_PIECES
from worlds.space.vectors import angle_between, cross, direction, left_of, norm, ragged_range, unit
from worlds.world import Array, World

# As shares of the distance grown by:
ROUNDING = 1e-5  # the radius that corners get first
SPARE = 2e-7  # how much further than asked a wall moves, so that rounding cannot leave it short
MAX_CORRECTION = 0.01  # of one step toward making up for a join that GEOS left out
SIDES_OF_DISCS = 8  # for each side that a corner has to a quarter turn
# A map of many pieces and more vertices than this gets only a share of the sides to each arc.
MANY_VERTICES, SHARE_OF_SIDES = 30_000, 3 / 8


class Growth:
    """The way in which one map's obstacles are grown by `distance`.

    Straight walls move by the distance itself. Arcs become polygons with `sides` sides to a
    quarter turn. What comes of a place depends only on the obstacles near it, so a piece cut out
    of the map grows just as it does within the whole.
    """

    def __init__(self, world: World, distance: float, sides: int) -> None:
        self.distance = distance
        self._origin = np.array(world.bounds[:2])
        self._disc_corners = SIDES_OF_DISCS * sides
        self._is_crowded, self._sides = self._manner(world, sides)
        self._offset = distance - 0.98 * (ROUNDING * distance)  # which leaves SPARE
        self._first_step = distance
        if distance > 0 and not world.solid.is_empty:
            corners = shapely.get_coordinates(world.solid) - self._origin
            short_edge = float(np.quantile(norm(np.diff(corners, axis=0)), 0.25))
            # A little over half of a raster's pixel, which closes its finest notches.
            self._first_step = max(0.6 * short_edge, distance / 100)

    @staticmethod
    def _manner(world: World, sides: int) -> tuple[bool, int]:
        is_crowded = bool(shapely.get_num_geometries(world.solid) >= MANY_PIECES)
        is_huge = is_crowded and shapely.get_num_coordinates(world.solid) > MANY_VERTICES
        return is_crowded, round(SHARE_OF_SIDES * sides) if is_huge else sides

    def suits(self, world: World) -> bool:
        """Whether another map would be grown in this way too."""
        sides = self._disc_corners // SIDES_OF_DISCS
        return self._manner(world, sides) == (self._is_crowded, self._sides)

    def outer(self, solid: Polygon | MultiPolygon, discs: Array) -> BaseGeometry:
        """Polygons that contain every point nearer an obstacle than the distance."""
        if self.distance > 0 and not solid.is_empty:
            local = shapely.transform(solid, lambda xy: xy - self._origin)
            grown = (
                self._by_pieces(local) if self._is_crowded else self._tangent_buffers([local])[0]
            )
            solid = shapely.transform(grown, lambda xy: xy + self._origin)
            if self._origin.any() and not solid.is_valid:  # rounding back can cross two edges
                solid = shapely.make_valid(solid, method="structure", keep_collapsed=False)
        radii = (discs[:, 2] + self.distance) * (1 + 1e-9) / np.cos(np.pi / self._disc_corners)
        return self._with_discs(solid, discs[:, :2], radii)

    def inner(self, solid: Polygon | MultiPolygon, discs: Array) -> BaseGeometry:
        """As `outer` with chords for arcs: what this closes is closed for the true shapes."""
        if self.distance > 0 and self._is_crowded:
            pieces = shapely.buffer(shapely.get_parts(solid), self.distance, quad_segs=self._sides)
            solid = shapely.disjoint_subset_union_all(pieces)
        elif self.distance > 0:
            solid = solid.buffer(self.distance, quad_segs=self._sides)
        return self._with_discs(solid, discs[:, :2], discs[:, 2] + self.distance)

    def _with_discs(self, solid: BaseGeometry, centres: Array, radii: Array) -> BaseGeometry:
        if len(centres) == 0:
            return solid
        ring = direction((np.arange(self._disc_corners) + 0.5) * 2 * np.pi / self._disc_corners)
        return (
            shapely.union_all(shapely.polygons(centres[:, None] + radii[:, None, None] * ring))
            | solid
        )

    def _by_pieces(self, solid: BaseGeometry) -> BaseGeometry:
        """Grow each piece alone, and unite only those that then overlap."""
        pieces = shapely.get_parts(solid)
        is_convex = shapely.get_num_interior_rings(pieces) == 0
        walls = Outline(areas_of(pieces[is_convex]))
        dents = walls.ring[cross(walls.arriving, walls.leaving) < 0]
        is_convex[np.flatnonzero(is_convex)[dents]] = False
        pieces[~is_convex] = self._tangent_buffers(pieces[~is_convex])
        if is_convex.any():
            pieces[is_convex] = self._round_convex(Outline(areas_of(pieces[is_convex])))
        return areas_of(shapely.disjoint_subset_union_all(pieces))

    def _round_convex(self, walls: Outline) -> np.ndarray:
        """What `_tangent_buffers` makes of convex polygons, written down directly."""
        turns = angle_between(walls.arriving, walls.leaving)
        chords = np.maximum(np.floor(turns / (np.pi / 2 / self._sides) + 0.5), 1).astype(int)
        # At a corner, the tangents are the arriving wall, the chords, and the leaving wall.
        # A vertex lies between each of them and the next.
        corner, nth = ragged_range(chords + 1)
        step = (turns / chords)[corner]
        before = np.maximum(nth - 0.5, 0) * step
        after = np.minimum(nth + 0.5, chords[corner]) * step
        normal = np.arctan2(-walls.arriving[:, 0], walls.arriving[:, 1])[corner]
        reach = self.distance * (1 + SPARE) / np.cos((after - before) / 2)
        points = walls.points[corner] + reach[:, None] * direction(normal + (before + after) / 2)
        # The hull drops the vertices that a corner of next to no turn gives twice.
        return shapely.convex_hull(shapely.linestrings(points, indices=walls.ring[corner]))

    def _tangent_buffers(self, shapes: np.ndarray | list[BaseGeometry]) -> np.ndarray:
        # A round buffer's chords cut inside the circle. Rounding the corners minutely and then
        # moving every edge outward gives tangents instead.
        rounded = shapely.buffer(shapes, ROUNDING * self.distance, quad_segs=self._sides)
        corners = shapely.boundary(shapes)
        while True:
            grown = self._moved_outward(rounded)
            # GEOS skips the join at very shallow corners, so measure instead of trusting it.
            edges = shapely.boundary(grown)
            shapely.prepare(edges)
            gaps = shapely.length(shapely.shortest_line(edges, corners))
            shortfall = self.distance - gaps.min(initial=np.inf)
            if not shortfall >= 0:
                return grown
            correction = min(1.5 * shortfall, MAX_CORRECTION * self.distance)
            self._offset += correction + SPARE / 2 * self.distance

    def _moved_outward(self, shapes: np.ndarray) -> np.ndarray:
        """Move every edge outward, in steps that triple and leave a good share for the last.

        In one go, each step of a raster's staircase would cross hundreds of others.
        """
        done, target = 0.0, self._first_step
        while target < 0.7 * self._offset:
            shapes = shapely.buffer(shapes, target - done, join_style="mitre")
            done, target = target, 3 * target
        return shapely.buffer(shapes, self._offset - done, join_style="mitre")


def free_patch(world: World, point: Array, distance: float, slack: float) -> BaseGeometry:
    """A convex piece of the true free space around a free point.

    It wins back what `outer_growth` took, for a robot that stands right against an obstacle.
    """
    centres, radii = world.discs[:, :2], world.discs[:, 2]
    touched = norm(centres - point) < 1.1 * (radii + distance)
    size = 0.25 * max(distance, float((radii[touched] + distance).max(initial=0)))
    nearest, keep = centres, radii + distance
    if not world.solid.is_empty:
        feet = Outline(world.solid).edges_within(point[None], distance + 2 * size)[2]
        nearest = np.vstack([centres, feet])
        keep = np.append(keep, np.full(len(feet), distance))
    # Cut a square down by the half-plane that keeps clear of each nearest point.
    patch = shapely.box(*(point - size), *(point + size)) & shapely.box(*world.bounds)
    room = np.maximum(norm(point - nearest) - keep, slack)
    for away, gap in zip(unit(point - nearest), room, strict=True):
        if gap < 2 * size:
            foot, side = point - gap * away, 2 * size * left_of(away)
            far = 4 * size * away
            patch &= Polygon([foot - side, foot + side, foot + side + far, foot - side + far])
    return patch
