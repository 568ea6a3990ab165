"""Free space as polygons, without the passages of no width between shapes that touch.

All overlays happen near the origin. Where one is hard, GEOS snaps vertices together by a share of
their coordinates, which far away is enough to undo a seal.
"""

import numpy as np
import shapely
from shapely import MultiPolygon
from shapely.errors import GEOSException
from shapely.geometry.base import BaseGeometry

from worlds.errors import library_call
from worlds.space.outline import SEAL, Outline, areas_of
from worlds.space.rings import MANY_PIECES, enclosed_by, rings_of
from worlds.world import Array, Bounds

FAR = 10  # in sizes of the map; from there on, moving it to the origin rounds nothing


def local_origin(bounds: Bounds) -> Array:
    """The map's corner along each axis on which it lies far off; else zero."""
    low, high = np.reshape(bounds, (2, 2))
    return np.where(np.abs(low) > FAR * (high - low).max(), low, 0.0)


def moved(shape: BaseGeometry, offset: Array) -> BaseGeometry:
    return shapely.transform(shape, lambda xy: xy + offset) if offset.any() else shape


def moved_back(local: MultiPolygon, origin: Array) -> MultiPolygon:
    """As `moved`, without any spike that is thinner than the rounding at `origin`."""
    shape = moved(local, origin)
    if origin.any() and not shape.is_valid:
        return areas_of(shapely.make_valid(shape, method="structure", keep_collapsed=False))
    return shape


def space_outside(
    blocked: BaseGeometry, bounds: Bounds, tolerance: float, is_grown: bool = False
) -> MultiPolygon:
    """What `blocked` leaves of a box, sealed.

    Between shapes that were grown to the safe side, a gap of any width above zero is a true one.
    """
    origin = local_origin(bounds)
    box = moved(shapely.box(*bounds), -origin)
    with library_call(GEOSException):
        return _sealed(_difference(box, moved(blocked, -origin)), origin, tolerance, is_grown)


def space_joined(spaces: list[BaseGeometry], bounds: Bounds, tolerance: float) -> MultiPolygon:
    """The union of pieces of free space, sealed."""
    origin = local_origin(bounds)
    first, *rest = (moved(space, -origin) for space in spaces)
    with library_call(GEOSException):
        return _sealed(first | shapely.union_all(rest), origin, tolerance, is_grown=False)


def _difference(box: BaseGeometry, blocked: BaseGeometry) -> BaseGeometry:
    if shapely.get_num_geometries(blocked) < MANY_PIECES:
        return box - blocked
    # A piece that is clear of the box's sides only has to be turned inside out.
    pieces = shapely.get_parts(blocked)
    extents, (low, high) = shapely.bounds(pieces), np.reshape(box.bounds, (2, 2))
    is_inner = ((extents[:, :2] > low) & (extents[:, 2:] < high)).all(axis=1)
    rest = areas_of(box - areas_of(pieces[~is_inner]))
    return enclosed_by(np.append(rings_of(rest), shapely.reverse(rings_of(pieces[is_inner]))))


def _sealed(local: BaseGeometry, origin: Array, tolerance: float, is_grown: bool) -> MultiPolygon:
    """Seal wherever the outline touches itself, and move back from the origin."""

    def touching(free: MultiPolygon, nearly: bool) -> Array:
        # Moving back rounds each vertex, which could carry it onto an edge that is nearly touched.
        outline = Outline(free)
        nearly = nearly or bool(origin.any())
        return outline.touching_points(tolerance) if nearly else outline.repeated_points()

    free = areas_of(local)
    if not free.is_empty and len(points := touching(free, nearly=not is_grown)):
        free = _without_squares(free, points, SEAL * tolerance)
        if not free.is_empty and len(touching(free, nearly=False)):
            # An obstacle tapers so slowly that it leaves its seal thinner than a rounding error.
            free = areas_of(free.buffer(-tolerance, join_style="mitre"))
            free = _without_squares(free, touching(free, nearly=True), SEAL * tolerance)
    return moved_back(free, origin)


def _without_squares(free: MultiPolygon, centres: Array, half: float) -> MultiPolygon:
    squares = shapely.box(*(centres - half).T, *(centres + half).T)
    return areas_of(free - shapely.disjoint_subset_union_all(squares)) if len(centres) else free
