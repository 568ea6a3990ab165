"""From shapes as drawn to one valid solid, with no part of any obstacle lost."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import shapely
from numpy.typing import NDArray
from shapely import Geometry, MultiPolygon, Polygon

from worlds import limits
from worlds.errors import warn
from worlds.formats import crossings, values
from worlds.world import Array, Bounds

_HAIRLINE = 1e-6  # of the map's longer side: the width given to a shape that has none
_FRAME = 0.04  # of the map's longer side: how far the outside is drawn beyond the bounds
_SHORT_LINE = 10_000  # points; for more, even `is_simple` can take minutes


def polygon(rings: Sequence[Array]) -> Geometry:
    """An outline and its holes, open or closed, as drawn: perhaps not valid."""
    shell, *holes = (
        ring if len(ring) > 2 else np.pad(ring, ((0, 3 - len(ring)), (0, 0)), mode="edge")
        for ring in rings
    )
    return Polygon(shell, holes)


def polygons(outlines: Sequence[Array | list[list[float]]]) -> NDArray[np.object_]:
    """As `polygon`, for many outlines of three or more points and no holes."""
    if not outlines:
        return np.empty(0, dtype=object)
    owners = np.repeat(np.arange(len(outlines)), [len(outline) for outline in outlines])
    return shapely.polygons(shapely.linearrings(np.concatenate(outlines), indices=owners))


def check_outlines(obstacles: list[Any]) -> None:
    """Refuse a file's obstacles if they cross far too often, before each one is validated."""

    def build(sample: list[Any]) -> NDArray[np.object_]:
        rings: list[Any] = [one.get("polygon") if isinstance(one, dict) else one for one in sample]
        drawn = polygons([r for r in rings if values.are_plain_points(r) and len(r) > 2])
        return drawn[crossings.are_valid(drawn)]

    crossings.check_by_sample(obstacles, build)


def polygon_keys(shape: Polygon) -> dict[str, Any]:
    """A polygon as a scenario file has it, with open rings."""
    shell, *holes = (
        shapely.get_coordinates(ring)[:-1].tolist() for ring in shapely.get_rings(shape)
    )
    return {"polygon": shell, "holes": holes} if holes else {"polygon": shell}


def wall(line: Geometry, thickness: float) -> Geometry:
    """A line with a thickness and flat ends; with no thickness, the line itself."""
    if shapely.get_num_coordinates(line) > _SHORT_LINE or not line.is_simple:
        crossings.check_within(line, limits.WALL_CONTACTS if thickness else limits.LINE_CONTACTS)
    if thickness:
        limits.check_vertices(limits.ROUND * shapely.get_num_coordinates(line))
    with crossings.refused_by_geos():
        thick = line.buffer(thickness / 2, cap_style="flat")
    return line if thick.is_empty else thick


def pieces(shapes: Geometry | Sequence[Geometry] | NDArray[np.object_]) -> NDArray[np.object_]:
    """The single points, lines and polygons in `shapes`, however they were collected."""
    parts = np.array(shapes, dtype=object, ndmin=1)
    while (shapely.get_type_id(parts) >= shapely.GeometryType.MULTIPOINT).any():
        parts = shapely.get_parts(parts)
    return parts[shapely.is_geometry(parts) & ~shapely.is_empty(parts)]


def subdivided(parts: NDArray[np.object_], longest: float) -> NDArray[np.object_]:
    """Lines and polygons with no edge above `longest`, and otherwise as drawn, valid or not."""

    def line(shape: Geometry) -> Array:
        points = shapely.get_coordinates(shape)
        is_long = shape.length > longest
        return (
            shapely.get_coordinates(shapely.LineString(points).segmentize(longest))
            if is_long
            else points
        )

    parts = parts.copy()
    for index in np.flatnonzero(shapely.length(parts) > longest):
        # Ring by ring, since shapely would mend a polygon that crosses itself by losing part of it.
        rings = [line(ring) for ring in shapely.get_rings(parts[index])]
        parts[index] = polygon(rings) if rings else shapely.LineString(line(parts[index]))
    return parts


def mended(parts: NDArray[np.object_]) -> NDArray[np.object_]:
    """Valid pieces that cover all of `parts`: a ring's loops, and its spikes as lines."""
    for part in parts:
        crossings.check_within(part, limits.RING_CONTACTS)
    with crossings.refused_by_geos():
        return pieces(shapely.make_valid(parts))


def merge(shapes: Sequence[Geometry] | NDArray[np.object_], source: str) -> Polygon | MultiPolygon:
    """The valid union of `shapes`. Lines, and polygons' parts of no area, become hairlines."""
    parts = pieces(shapes)
    limits.check_vertices(int(shapely.get_num_coordinates(parts).sum()))
    broken = ~crossings.are_valid(parts)
    repaired = mended(parts[broken])
    if len(collapsed := repaired[shapely.get_dimensions(repaired) < 2]):
        x, y = shapely.get_coordinates(collapsed)[0]
        warn(
            f"{source}: parts of obstacles have no area ({len(collapsed)}, the first at {x:.10g}, "
            f"{y:.10g}). They block as thin walls."
        )
    parts = np.concatenate([parts[~broken], repaired])
    thin = shapely.get_dimensions(parts) < 2
    if thin.any():
        bounds = shapely.total_bounds(parts)
        width = max(_HAIRLINE * longer_side(bounds), 1e-12 * abs(bounds).max()) or _HAIRLINE
        # Square ends, so that walls drawn to meet still do after rounding.
        with crossings.refused_by_geos():
            parts[thin] = shapely.buffer(parts[thin], width / 2, cap_style="square", quad_segs=1)
        parts = pieces(parts)
    crossings.check_by_sample(parts, np.array)
    # Shapes that are already apart stay exactly as given, which is also much quicker.
    if crossings.are_apart(parts):
        return shapely.multipolygons(parts) if len(parts) else MultiPolygon()
    crossings.check_between(parts)
    with crossings.refused_by_geos():
        return shapely.union_all(parts)


def joined(solid: Geometry, extra: Geometry) -> MultiPolygon:
    """The union of two valid solids. Parts that the other does not touch stay as they are."""
    parts = pieces(solid)
    shapely.prepare(extra)
    met = shapely.intersects(extra, parts)
    united = shapely.union(shapely.multipolygons(parts[met]), extra) if met.any() else extra
    parts = np.concatenate([parts[~met], pieces(united)])
    return shapely.multipolygons(parts) if len(parts) else MultiPolygon()


def longer_side(bounds: Bounds) -> float:
    """The greater of a box's width and height."""
    return max(bounds[2] - bounds[0], bounds[3] - bounds[1])


def widened(bounds: Bounds, margin: float) -> Bounds:
    """A box with `margin` added on each side."""
    return bounds[0] - margin, bounds[1] - margin, bounds[2] + margin, bounds[3] + margin


def extent(points: Array) -> Bounds:
    """The box round (n, 2) points."""
    (left, bottom), (right, top) = points.min(axis=0).tolist(), points.max(axis=0).tolist()
    return left, bottom, right, top


def frame(bounds: Bounds) -> Polygon:
    """A box a little beyond `bounds`, to stand for all that lies outside."""
    return shapely.box(*widened(bounds, _FRAME * longer_side(bounds)))
