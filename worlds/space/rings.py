"""Polygons taken apart into rings and put together again, which is far quicker than an overlay."""

import numpy as np
import shapely
from shapely import MultiPolygon
from shapely.geometry.base import BaseGeometry

from worlds.world import Array

MANY_PIECES = 1000  # from here on, GEOS's time for all pieces at once grows with their square


def rings_of(polygons: BaseGeometry | np.ndarray) -> np.ndarray:
    """The rings of polygons, each directed so that the inside lies to its left."""
    return shapely.get_rings(shapely.get_parts(shapely.orient_polygons(polygons)))


def segments_of(lines: np.ndarray) -> Array:
    """(n, 2, 2) the two ends of each segment of some lines or rings."""
    points, line = shapely.get_coordinates(lines, return_index=True)
    return np.stack([points[:-1], points[1:]], axis=1)[line[:-1] == line[1:]]


def enclosed_by(rings: np.ndarray) -> MultiPolygon:
    """What lies to the left of rings that do not cross. The reverse of `rings_of`."""
    is_shell = shapely.is_ccw(rings)
    shells, holes = rings[is_shell], rings[~is_shell]
    if len(shells) == 0:
        return MultiPolygon()
    filled = shapely.polygons(shells)
    # The middle of an edge, since a vertex may be where two rings touch.
    ends = [shapely.get_coordinates(shapely.get_point(holes, k)) for k in (0, 1)]
    shell, hole = shapely.STRtree(shapely.points(sum(ends) / 2)).query(filled, "contains_properly")
    smallest_first = np.argsort(shapely.area(filled)[shell], kind="stable")
    hole, first = np.unique(hole[smallest_first], return_index=True)
    owners = np.append(np.arange(len(shells)), shell[smallest_first][first])
    order = np.argsort(owners, kind="stable")  # a shell comes before its holes
    ordered = np.append(shells, holes[hole])[order]
    return shapely.multipolygons(shapely.polygons(ordered, indices=owners[order]))
