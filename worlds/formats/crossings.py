"""Refusing a scribble, whose crossings can number the square of its edges, before it is united."""

from collections.abc import Sequence

import numpy as np
import shapely
from numpy.typing import NDArray
from shapely import Geometry

from worlds import limits
from worlds.space.rings import segments_of
from worlds.world import Array

_PAIRS = 100_000  # of edges to compare at once, roughly
_BAND = 20_000  # polygons


def check_by_band(polygons: NDArray[np.object_]) -> None:
    """Count within bands from west to east, which refuses very many polygons early and cheaply."""
    if len(polygons) > _BAND:
        ordered, found = polygons[np.argsort(shapely.bounds(polygons)[:, 0])], 0
        for band in np.array_split(ordered, len(ordered) // _BAND + 1):
            if not shapely.multipolygons(band).is_valid:
                found = check(band, limits.CROSSINGS, found)


def check(parts: Sequence[Geometry] | NDArray[np.object_], limit: int, found: int = 0) -> int:
    """Refuse single lines and polygons whose crossings, with those `found`, are above `limit`.

    Returns that sum, or just `found` where there are too few edges to matter.
    """
    count = int(shapely.get_num_coordinates(parts).sum())
    if count**2 <= 2 * limit:
        return found
    lines = np.where(shapely.get_dimensions(parts) == 2, shapely.boundary(parts), parts)
    ends = segments_of(shapely.get_parts(lines))
    edges = shapely.linestrings(ends)
    tree, crossings, first, batch = shapely.STRtree(edges), 2 * found, 0, 1
    while first < len(edges):
        one, other = tree.query(edges[first : first + batch])
        a, b = ends[one + first], ends[other]
        crossings += int((_straddles(a, b) & _straddles(b, a)).sum())
        cure = "Simplify the shapes, and check that each lists its corners in order."
        limits.check(crossings // 2, limit, "crossings of edges", cure)
        first, batch = first + batch, min(2 * batch if len(one) < _PAIRS else batch // 2 + 1, 512)
    return crossings // 2


def _straddles(edge: Array, other: Array) -> NDArray[np.bool_]:
    """For (n, 2, 2) pairs of edges, whether the other's ends lie on both sides of the edge."""
    along, toward = edge[:, 1:] - edge[:, :1], other - edge[:, :1]
    side = np.sign(along[..., 0] * toward[..., 1] - along[..., 1] * toward[..., 0])
    return side[:, 0] * side[:, 1] < 0
