"""Growing obstacles by the robot's size, with polygons for the round parts."""

import numpy as np
import shapely
from shapely import MultiPolygon, Polygon
from shapely.geometry.base import BaseGeometry

from worlds.space.outline import Outline
from worlds.space.vectors import direction, dot, left_of, norm, unit
from worlds.world import Array, World


def outer_growth(world: World, distance: float, sides: int) -> BaseGeometry:
    """Polygons that contain every point nearer an obstacle than `distance`.

    Straight walls move by `distance` itself. Arcs become tangent polygons with `sides` sides to
    a quarter turn.
    """
    solid = world.solid
    if distance > 0 and not solid.is_empty:
        origin = np.array(world.bounds[:2])
        local = shapely.transform(solid, lambda xy: xy - origin)
        solid = shapely.transform(_tangent_buffer(local, distance, sides), lambda xy: xy + origin)
        if origin.any() and not solid.is_valid:  # rounding on the way back can cross two edges
            solid = shapely.make_valid(solid, method="structure", keep_collapsed=False)
    return _with_discs(solid, world.discs, distance, 8 * sides, outside=True)


def inner_growth(world: World, distance: float, sides: int) -> BaseGeometry:
    """As `outer_growth` with chords for arcs: what this closes is closed for the true shapes."""
    solid = world.solid.buffer(distance, quad_segs=sides) if distance > 0 else world.solid
    return _with_discs(solid, world.discs, distance, 8 * sides, outside=False)


def _tangent_buffer(solid: Polygon | MultiPolygon, distance: float, sides: int) -> BaseGeometry:
    # A round buffer's chords cut inside the circle. Rounding the corners minutely and then
    # moving every edge outward gives tangents instead.
    rounding = 1e-5 * distance
    rounded = solid.buffer(rounding, quad_segs=sides)
    corners = shapely.get_coordinates(solid)
    vertices = shapely.points(corners)
    first = max(0.6 * float(np.quantile(norm(np.diff(corners, axis=0)), 0.25)), distance / 100)
    rest = distance - 0.98 * rounding
    while True:
        grown = _offset(rounded, rest, first)
        # GEOS skips the join at very shallow corners, so measure instead of trusting it.
        edges = Outline(grown).tree
        vertex, edge = edges.query(vertices, "dwithin", distance)
        if len(vertex) == 0:
            return grown
        shortfall = distance - shapely.distance(vertices[vertex], edges.geometries[edge]).min()
        rest += min(1.5 * shortfall, 0.01 * distance) + 1e-7 * distance


def _offset(shape: BaseGeometry, distance: float, first: float) -> BaseGeometry:
    """Move every edge outward, in steps that triple from `first`.

    In one go, each step of a raster's staircase would cross hundreds of others.
    """
    done, target = 0.0, first
    while target < 0.7 * distance:
        shape = shape.buffer(target - done, join_style="mitre")
        done, target = target, 3 * target
    return shape.buffer(distance - done, join_style="mitre")


def _with_discs(
    solid: BaseGeometry, discs: Array, distance: float, corners: int, outside: bool
) -> BaseGeometry:
    if len(discs) == 0:
        return solid
    radii = discs[:, 2] + distance
    if outside:
        radii = radii * (1 + 1e-9) / np.cos(np.pi / corners)
    ring = direction((np.arange(corners) + 0.5) * 2 * np.pi / corners)
    polygons = shapely.polygons(discs[:, None, :2] + radii[:, None, None] * ring)
    return shapely.union_all(polygons) | solid


def free_patch(world: World, point: Array, distance: float, slack: float) -> BaseGeometry:
    """A convex piece of the true free space around a free point.

    It wins back what `outer_growth` took, for a robot that stands right against an obstacle.
    """
    centres, radii = world.discs[:, :2], world.discs[:, 2]
    touched = norm(centres - point) < 1.1 * (radii + distance)
    size = 0.25 * max(distance, float((radii[touched] + distance).max(initial=0)))
    nearest, keep = centres, radii + distance
    if not world.solid.is_empty:
        outline = Outline(world.solid)
        edges = outline.tree.query(shapely.Point(point), "dwithin", distance + 2 * size)
        starts, steps = outline.points[edges], outline.steps[edges]
        share = np.clip(dot(point - starts, steps) / dot(steps, steps), 0, 1)
        nearest = np.vstack([centres, starts + share[:, None] * steps])
        keep = np.append(keep, np.full(len(edges), distance))
    patch = shapely.box(*(point - size), *(point + size)) & shapely.box(*world.bounds)
    room = np.maximum(norm(point - nearest) - keep, slack)
    for away, gap in zip(unit(point - nearest), room, strict=True):
        if gap < 2 * size:
            foot, side = point - gap * away, 2 * size * left_of(away)
            far = 4 * size * away
            patch &= Polygon([foot - side, foot + side, foot + side + far, foot - side + far])
    return patch
