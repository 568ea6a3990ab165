"""Refusing shapes whose edges cross or crowd each other too often, before they are united.

Both counts can reach the square of the number of edges, and the time to unite shapes follows them.
"""

from collections.abc import Sequence

import numpy as np
import shapely
from numpy.typing import NDArray
from shapely import Geometry

from worlds import limits
from worlds.space.rings import segments_of
from worlds.world import Array

Shapes = NDArray[np.object_]

BAND = 20_000  # polygons that are checked together
_AT_ONCE, _IN_ALL = 100_000, 20_000_000  # pairs of edges to compare, roughly; 5 million a second
_SAMPLE = 32  # edges
_CURE = "Simplify the shapes, and check that each lists its corners in order."


def check_by_band(polygons: Shapes) -> None:
    """Count within bands from west to east, which refuses very many polygons early and cheaply."""
    if len(polygons) > BAND:
        ordered, found = polygons[np.argsort(shapely.bounds(polygons)[:, 0])], 0
        for band in np.array_split(ordered, len(ordered) // BAND + 1):
            if not shapely.multipolygons(band).is_valid:
                found = check(band, limits.CROSSINGS, found)


def check(parts: Sequence[Geometry] | Shapes, limit: int, found: int = 0) -> int:
    """Refuse single lines and polygons whose crossings, with those `found`, are above `limit`.

    Returns that sum, or just `found` where there are too few edges to matter. Where comparing all
    pairs of edges would take long, the count is scaled up from a random share of the edges.
    """
    if int(shapely.get_num_coordinates(parts).sum()) ** 2 <= 2 * limit:
        return found
    ends = _edges(parts)
    stride = 1 + _crowding(ends) // _IN_ALL
    edges = shapely.linestrings(ends)
    asked = np.flatnonzero(np.random.default_rng(0).integers(stride, size=len(edges)) == 0)
    tree, first, batch = shapely.STRtree(edges), 0, 1
    while first < len(asked):
        rows = asked[first : first + batch]
        pairs = tree.query(edges[rows])
        one, other = rows[pairs[0]], pairs[1]
        a, b = ends[one[one < other]], ends[other[one < other]]  # each pair once
        found += stride * int((_straddles(a, b) & _straddles(b, a)).sum())
        limits.check(found, limit, "crossings of edges", _CURE)
        first += batch
        batch = min(2 * batch if len(one) < _AT_ONCE else batch // 2 + 1, 512)
    return found


def check_crowding(parts: Sequence[Geometry] | Shapes) -> None:
    """Refuse single lines and polygons with too many pairs of edges whose boxes overlap."""
    if int(shapely.get_num_coordinates(parts).sum()) ** 2 > limits.CLOSE_PAIRS:
        _crowding(_edges(parts))


def _edges(parts: Sequence[Geometry] | Shapes) -> Array:
    """(n, 2, 2) the ends of each edge."""
    parts = np.asarray(parts, dtype=object)
    has_holes = shapely.get_num_interior_rings(parts) > 0
    return segments_of(np.append(parts[~has_holes], shapely.get_rings(parts[has_holes])))


def _crowding(ends: Array) -> int:
    """About how many ordered pairs of edges have overlapping boxes. Too many are refused."""
    if len(ends) ** 2 < _IN_ALL:
        return 0
    (left, bottom), (right, top) = (side(*ends.transpose(1, 2, 0)) for side in (np.fmin, np.fmax))
    met = sorted(
        np.count_nonzero(
            (left <= right[k]) & (right >= left[k]) & (bottom <= top[k]) & (top >= bottom[k])
        )
        for k in np.random.default_rng(0).integers(len(ends), size=_SAMPLE)
    )
    # Without the two greatest, since a rare edge that spans the map stands for no others.
    pairs = int(np.mean(met[:-2]) * len(ends))
    what = "pairs of edges whose boxes overlap"
    limits.check(pairs // 2, limits.CLOSE_PAIRS, what, "Remove repeated shapes, or simplify them.")
    return pairs


def _straddles(edge: Array, other: Array) -> NDArray[np.bool_]:
    """For (n, 2, 2) pairs of edges, whether the other's ends lie on both sides of the edge."""
    along, toward = edge[:, 1:] - edge[:, :1], other - edge[:, :1]
    side = np.sign(along[..., 0] * toward[..., 1] - along[..., 1] * toward[..., 0])
    return side[:, 0] * side[:, 1] < 0
