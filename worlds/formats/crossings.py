"""Refusing shapes whose edges cross or crowd each other too often, before they are united.

Both counts can reach the square of the number of edges, and the time to unite shapes follows them.
"""

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from itertools import accumulate
from math import ceil
from typing import Any

import numpy as np
import shapely
from numpy.typing import NDArray
from shapely import Geometry

from worlds import limits
from worlds.errors import InputError
from worlds.space.rings import segments_of
from worlds.world import Array

Shapes = NDArray[np.object_]

BAND = 20_000  # polygons whose crossings take well under a second to count
_BEYOND_DOUBT = 1.5  # times the limit; below that, an estimate refuses nothing
_AT_ONCE, _IN_ALL = 100_000, 20_000_000  # pairs of edges to compare, roughly; 5 million a second
_SAMPLE = 32  # edges
_CURE = "Simplify the shapes, and check that each lists its corners in order."


@contextmanager
def refused_by_geos() -> Iterator[None]:
    """Turn GEOS's failure on degenerate shapes into an `InputError`. Wrap only its own calls."""
    try:
        yield
    except shapely.errors.GEOSException as error:
        if "bad_alloc" in str(error):
            raise MemoryError from None
        raise InputError(
            f"has a shape too degenerate to mend ({str(error).rpartition('Exception: ')[2]}). "
            "Give every outline an area, and keep its holes inside it."
        ) from None


def are_valid(parts: Shapes) -> NDArray[np.bool_]:
    """`shapely.is_valid` for single lines and polygons, unless their edges are too crowded."""
    if _corners(parts) ** 2 > limits.CLOSE_PAIRS:
        _crowding(_edges(parts))
    with refused_by_geos():
        return shapely.is_valid(parts)


def are_apart(polygons: Shapes) -> bool:
    """Whether valid polygons meet at single points at most."""
    with refused_by_geos():
        return not len(polygons) or shapely.multipolygons(polygons).is_valid


def check_by_sample(shapes: Sequence[Any] | Shapes, build: Callable[[list[Any]], Shapes]) -> None:
    """Refuse very many shapes early if random samples show that they cross far too often.

    A share p of the shapes has about p squared of the crossings. Three separate samples must agree,
    since one long shape can distort a sample. `build` makes valid polygons of a sample.
    """
    if len(shapes) <= 2 * BAND:
        return
    rows = np.random.default_rng(0).permutation(len(shapes))[: 3 * (size := BAND // 2)]
    scale = (len(shapes) / size) ** 2 / _BEYOND_DOUBT
    for sample in rows.reshape(3, size).tolist():
        meetings = _meetings(build([shapes[row] for row in sample]), scale)
        sums = accumulate(scale * crossings for crossings, _ in meetings)
        if not (found := next((each for each in sums if each > limits.CROSSINGS), 0)):
            return
    limits.check(ceil(found), limits.CROSSINGS, "crossings of edges", _CURE)


def check_between(polygons: Shapes, found: int = 0) -> int:
    """Add the polygons' crossings to those already `found`. Too large a sum is refused."""
    if _corners(polygons) ** 2 > 2 * limits.CROSSINGS:
        for crossings, _ in _meetings(polygons):
            limits.check(found := found + crossings, limits.CROSSINGS, "crossings of edges", _CURE)
    return found


def check_within(shape: Geometry, contacts: int) -> None:
    """Refuse a line or polygon that crosses itself too often, or has over so many `contacts`."""
    parts = np.array([shape])
    found = np.array([0, -(corners := _corners(parts))])  # each edge may touch the next
    if corners**2 > 2 * limits.SELF_CROSSINGS:
        for counts in _meetings(parts):
            found += counts
            limits.check(found[0], limits.SELF_CROSSINGS, "crossings of edges", _CURE)
            limits.check(found[1], contacts, "contacts of edges in one shape", _CURE)


def _meetings(parts: Shapes, scale: float = 1.0) -> Iterator[tuple[int, int]]:
    """Batch by batch, how many pairs of edges cross, and how many only touch or overlap.

    Where comparing all pairs would take long, the counts are scaled up from a random share.
    `scale` is as for `_crowding`.
    """
    ends = _edges(parts)
    stride = 1 + _crowding(ends, scale) // _IN_ALL
    edges = shapely.linestrings(ends)
    asked = np.flatnonzero(np.random.default_rng(0).integers(stride, size=len(edges)) == 0)
    tree, first, batch = shapely.STRtree(edges), 0, 1
    while first < len(asked):
        rows = asked[first : first + batch]
        row, other = tree.query(edges[rows])
        is_new = rows[row] < other  # each pair once
        a, b = ends[rows[row[is_new]]], ends[other[is_new]]
        sides = np.maximum(_sides(a, b), _sides(b, a))
        yield stride * int((sides < 0).sum()), stride * int((sides == 0).sum())
        first += batch
        batch = min(2 * batch if len(row) < _AT_ONCE else batch // 2 + 1, 512)


def _corners(parts: Shapes) -> int:
    return int(shapely.get_num_coordinates(parts).sum())


def _edges(parts: Shapes) -> Array:
    """(n, 2, 2) the ends of each edge."""
    has_holes = shapely.get_num_interior_rings(parts) > 0
    ends = segments_of(np.append(parts[~has_holes], shapely.get_rings(parts[has_holes])))
    return ends[(ends[:, 0] != ends[:, 1]).any(axis=1)]  # GEOS drops repeated points too


def _crowding(ends: Array, scale: float = 1.0) -> int:
    """Estimate how many ordered pairs of edges have overlapping boxes, and refuse too many.

    If the edges are a sample, each of their pairs stands for `scale` pairs of the whole map.
    """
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
    what, cure = "pairs of edges whose boxes overlap", "Remove repeated shapes, or simplify them."
    limits.check(int(scale * pairs / 2), limits.CLOSE_PAIRS, what, cure)
    return pairs


def _sides(edge: Array, other: Array) -> Array:
    """For (n, 2, 2) pairs: -1 if the other's ends straddle the edge's line, 0 if one is on it."""
    along, toward = edge[:, 1:] - edge[:, :1], other - edge[:, :1]
    side = np.sign(along[..., 0] * toward[..., 1] - along[..., 1] * toward[..., 0])
    return side[:, 0] * side[:, 1]
