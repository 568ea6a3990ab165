"""The exact outline of a grid's blocked cells, in time linear in the grid.

A corner of the outline is a grid point with an odd number of blocked cells round it. Where two
blocked cells meet diagonally there are two corners at one point. Each corner ends one horizontal
and one vertical edge, so sorted by row the corners pair off into the horizontal edges, and sorted
by column into the vertical ones. Following those in turn walks a ring.

Grid point (x, y) is the top-left corner of the cell in column x and row y. All that lies outside
the grid is blocked.
"""

import math
from collections.abc import Callable, Iterator, Sequence

import numpy as np
import shapely
from numpy.typing import NDArray

from worlds import limits
from worlds.errors import InputError, warn
from worlds.formats import shapes
from worlds.world import Array, Bounds

Mask = NDArray[np.bool_]
Indices = NDArray[np.intp]
Place = Callable[[Array], Array]

_STRIP = 1 << 20  # cells handled at once, which bounds the memory beyond the grid itself


def strips(height: int, width: int) -> Iterator[tuple[int, int]]:
    """The first row and the end of each band of rows small enough to work on at once."""
    rows = max(_STRIP // max(width, 1), 1)
    return ((top, min(top + rows, height)) for top in range(0, height, rows))


def trace(
    blocked: Mask, place: Place = lambda points: points
) -> tuple[shapely.MultiPolygon, Bounds]:
    """The union of the blocked cells and a frame round the grid, and the grid's bounds.

    Args:
        blocked: (rows, columns).
        place: Takes (n, 2) grid points to the world's coordinates.
    """
    height, width = blocked.shape
    bounds = shapes.extent(place(np.array([[0.0, 0], [width, 0], [0, height], [width, height]])))
    x, y, twins, crossed = _corners(blocked)
    by_column = np.argsort(x, kind="stable")

    # Rings that keep to one cell at each diagonal meeting may touch themselves there, which a
    # valid polygon's may not. Joining such twins the other way parts the ring into two.
    order, ring = _walk(by_column, twins[crossed])
    touching = ring[twins] == ring[twins + 1]
    if touching.any():
        order, ring = _walk(by_column, twins[crossed ^ touching])

    first = order[np.flatnonzero(np.diff(ring[order], prepend=-1))]  # each ring's top-left corner
    holes = np.flatnonzero(~blocked[y[first], x[first]])
    hole_x, hole_y = x[first[holes]], y[first[holes]]

    # West of a hole lies the same polygon, up to an edge of its shell or of an earlier hole.
    # Polygon 0 is the frame, and ring r is numbered r + 1.
    edge_x = _run_starts(blocked, hole_x, hole_y)
    keys = (x * (height + 1) + y)[by_column]
    edge = by_column[np.searchsorted(keys, edge_x * (height + 1) + hole_y, side="right") - 1]
    shell = np.arange(len(first) + 1)
    shell[holes + 1] = np.where(edge_x > 0, ring[edge] + 1, 0)
    while (shell != shell[shell]).any():
        shell = shell[shell]

    rings = np.empty(len(shell), dtype=object)
    rings[0] = shapes.frame(bounds).exterior
    if len(order):
        points = place(np.column_stack([x[order], y[order]]).astype(float))
        rings[1:] = shapely.linearrings(points, indices=ring[order])
    grouped = np.argsort(shell, kind="stable")  # a shell comes before its holes
    polygon = np.unique(shell[grouped], return_inverse=True)[1]
    return shapely.multipolygons(shapely.polygons(rings[grouped], indices=polygon)), bounds


def without_specks(blocked: Mask, cell_area: float, min_area: float, source: object) -> Mask:
    """Free each group of blocked cells below `min_area`, and warn of how many there were.

    Cells that meet at a corner are one group, so a thin slanting wall is no row of specks. Those
    on the grid's edge belong to the outside.
    """
    if min_area <= cell_area:
        return blocked
    from scipy import ndimage

    groups, _ = ndimage.label(np.pad(blocked, 1, constant_values=True), np.ones((3, 3)))
    sizes = np.zeros(groups.max() + 1, dtype=np.intp)
    for top, end in strips(*groups.shape):
        sizes += np.bincount(groups[top:end].ravel(), minlength=len(sizes))
    is_speck = sizes * cell_area < min_area * (1 - 1e-9)  # one of just that area stays
    is_speck[[0, groups[0, 0]]] = False  # the free cells, and the outside
    if count := is_speck.sum():
        what = "1 speck" if count == 1 else f"{count:,} specks"
        warn(f"{source}: dropped {what} below an area of {min_area:g}. Paths may cross them.")
    return blocked & ~is_speck[groups[1:-1, 1:-1]]


def islands(blocked: Mask, place: Place) -> shapely.MultiPolygon:
    """The union of the blocked cells alone, with all that lies outside the grid free."""
    rows, columns = np.flatnonzero(blocked.any(axis=1)), np.flatnonzero(blocked.any(axis=0))
    if not len(rows):
        return shapely.MultiPolygon()
    moat = np.pad(blocked[rows[0] : rows[-1] + 1, columns[0] : columns[-1] + 1], 1)
    corner = np.array([columns[0] - 1, rows[0] - 1])
    solid, _ = trace(moat, lambda points: place(points + corner))
    return shapely.multipolygons(shapely.get_parts(solid)[1:])  # without the frame


def placement(height: int, resolution: float, origin: Sequence[float]) -> Place:
    """Takes grid points to the world, where the lower-left corner is at `origin`: x, y, yaw."""
    x, y, yaw = origin
    if resolution < 1e-12 * max(abs(x), abs(y), 1e-3):
        raise InputError(f"resolution: {resolution:g} is too fine. Give metres a pixel.")
    cos, sin = resolution * math.cos(yaw), resolution * math.sin(yaw)

    def place(points: Array) -> Array:
        right, up = points[:, 0], height - points[:, 1]
        return np.column_stack([x + (cos * right - sin * up), y + (sin * right + cos * up)])

    return place


def _corners(blocked: Mask) -> tuple[Indices, Indices, Indices, Mask]:
    """The corners' x and y by row, then the first of each pair of twins and how it is joined.

    The first twin ends the edge from the west. It is `crossed` if it also starts the edge to the
    south, which makes it the second in its column.
    """
    height, width = blocked.shape
    found, total = [], 0
    for top, end in strips(height + 1, width):
        rows = blocked[max(top - 1, 0) : end]
        cells = np.pad(rows, ((int(top == 0), int(end > height)), (1, 1)), constant_values=True)
        change = cells[:, 1:] != cells[:, :-1]
        north, south, west = change[:-1], change[1:], cells[:-1, :-1] != cells[1:, :-1]
        at = np.flatnonzero((north != south) | (north & west))
        y, x = np.divmod(at, width + 1)
        double = north[y, x] & south[y, x]
        total += len(at) + int(double.sum())
        limits.check_vertices(total)
        found.append((x, y + top, double, cells[y, x + 1][double]))
    x, y, double, crossed = map(np.concatenate, zip(*found, strict=True))
    twins = np.flatnonzero(double) + np.arange(len(crossed))
    return np.repeat(x, double + 1), np.repeat(y, double + 1), twins, crossed


def _walk(by_column: Indices, crossed: Indices) -> tuple[Indices, Indices]:
    """The corners in order along the rings, and the ring that each corner is on."""
    count = len(by_column)
    swap = np.arange(count)
    swap[crossed], swap[crossed + 1] = crossed + 1, crossed
    upper, lower = swap[by_column].reshape(-1, 2).T
    vertical = np.empty(count, dtype=np.intp)
    vertical[upper], vertical[lower] = lower, upper

    # Corners 2e and 2e + 1 end horizontal edge e; a ring is the corners at which it enters them.
    following = vertical[np.arange(count) ^ 1].tolist()
    ring_of_edge, entries, rings = [-1] * (count // 2), [], 0
    for edge in range(count // 2):
        if ring_of_edge[edge] < 0:
            corner = 2 * edge
            while ring_of_edge[corner // 2] < 0:
                ring_of_edge[corner // 2] = rings
                entries.append(corner)
                corner = following[corner]
            rings += 1
    entered = np.array(entries, dtype=np.intp)
    order = np.column_stack([entered, entered ^ 1]).ravel()
    return order, np.repeat(np.array(ring_of_edge, dtype=np.intp), 2)


def _run_starts(blocked: Mask, x: Indices, y: Indices) -> Indices:
    """Where the blocked run that ends at each point begins; 0 if it reaches the outside.

    The points are sorted by row.
    """
    height, width = blocked.shape
    starts = np.zeros_like(x)
    for top, end in strips(height, width):
        asked = slice(*np.searchsorted(y, [top, end]))
        rows, row = np.unique(y[asked], return_inverse=True)
        cells = blocked[rows]
        begins = np.ones_like(cells)
        begins[:, 1:] = cells[:, 1:] & ~cells[:, :-1]
        at = np.flatnonzero(begins)
        starts[asked] = at[np.searchsorted(at, row * width + x[asked], side="right") - 1] % width
    return starts
