"""Values that are constant within zones or cells, and where segments pass from one to the next.

Most segments of a path are short and far from any change of value. A summed-area table of the
cells where something changes finds them in constant time, and only the rest are cut exactly.
"""

from collections.abc import Sequence
from typing import Any, NamedTuple, Protocol

import numpy as np
import shapely
from numpy.typing import NDArray
from shapely.geometry.base import BaseGeometry

from worlds.space.rings import segments_of
from worlds.space.vectors import cross, ragged_range
from worlds.world import Array, Point

Indices = NDArray[np.intp]

ZONE_CELLS = 192  # along the longer side of the raster that indexes zones; only speed depends on it
TABLE_SIZE = 1 << 24  # entries in a summed-area table; in a larger raster, cells share one


class Pieces(NamedTuple):
    """Segments cut into pieces of one value each, in order. Every segment has at least one.

    Attributes:
        segment: The segment that each piece is part of.
        start: The share of that segment at which the piece starts; likewise `end`.
    """

    segment: Indices
    start: Array
    end: Array
    value: Array


class Layer(Protocol):
    """A value at each place, which is zero where the layer has no effect."""

    def at(self, points: Array) -> Array:
        """(n,) values at (n, 2) points."""

    def crossings(self, tails: Array, heads: Array) -> tuple[Indices, Array]:
        """Each segment, and the share of it, at which the value may change."""


class Layers(tuple[Layer, ...]):
    """Layers over one another, of which the greatest value counts."""

    def at(self, points: Array) -> Array:
        """(...) values at (..., 2) points."""
        flat = points.reshape(-1, 2)
        values = np.zeros(len(flat))
        for layer in self:
            np.maximum(values, layer.at(flat), out=values)
        return values.reshape(points.shape[:-1])

    def cut(self, tails: Array, heads: Array) -> Pieces:
        """Cut (n, 2) segments wherever the value may change."""
        # A segment's number plus a share of it is one key, so that one sort orders everything.
        keys = [np.arange(len(tails) + 1.0)]
        keys += [np.add(*layer.crossings(tails, heads)) for layer in self]
        cuts: Array = np.unique(np.concatenate(keys))
        segment = cuts[:-1].astype(np.intp)
        start, end = cuts[:-1] - segment, cuts[1:] - segment
        steps = (heads - tails).take(segment, axis=0)
        middles = tails.take(segment, axis=0) + steps * ((start + end) / 2)[:, None]
        return Pieces(segment, start, end, self.at(middles))


class Raster:
    """Square cells, with a rim of cells of zero that stands for everything outside.

    With a `legend`, a cell holds the index of its value there, which saves memory.
    """

    def __init__(
        self,
        values: NDArray[Any],
        size: float,
        origin: Point,
        yaw: float = 0.0,
        legend: Array | None = None,
    ) -> None:
        self.values = values = np.pad(values, 1)
        self._size, self._origin, self._yaw, self._legend = size, origin, yaw, legend
        # Of two neighbours that differ, both are marked.
        marks = np.zeros(values.shape, dtype=bool)
        for marked, cells in ((marks, values), (marks.T, values.T)):
            marked[1:] |= cells[1:] != cells[:-1]
            marked[:-1] |= cells[1:] != cells[:-1]
        self._halvings = 0
        while marks.size > TABLE_SIZE:
            marks = np.pad(marks, ((0, len(marks) % 2), (0, len(marks.T) % 2)))
            marks = marks[::2, ::2] | marks[1::2, ::2] | marks[::2, 1::2] | marks[1::2, 1::2]
            self._halvings += 1
        self._marks_below = np.pad(marks.cumsum(0, np.int32).cumsum(1, np.int32), (1, 0))

    def at(self, points: Array) -> Array:
        column, row = self._cells(self._local(points))
        found = self.values.take(row * self.values.shape[1] + column)
        return found if self._legend is None else self._legend.take(found)

    def crossings(self, tails: Array, heads: Array) -> tuple[Indices, Array]:
        busy = np.flatnonzero(self.may_change(tails, heads))
        segments, shares = [], []
        ends = self._local(tails[busy]), self._local(heads[busy])
        for tail, head, cells in zip(*ends, self.values.shape[::-1], strict=True):
            # The grid lines strictly between the ends, but none beyond the rim.
            first = np.clip(np.floor(np.minimum(tail, head)) + 1, 1, cells)
            last = np.clip(np.ceil(np.maximum(tail, head)) - 1, 0, cells - 1)
            owner, rank = ragged_range(np.maximum(last - first + 1, 0).astype(np.intp))
            segments.append(busy[owner])
            shares.append(((first - tail)[owner] + rank) / (head - tail)[owner])
        return np.concatenate(segments), np.concatenate(shares)

    def may_change(self, tails: Array, heads: Array) -> NDArray[np.bool_]:
        """False for each segment that surely has one value all along."""
        (x0, y0), (x1, y1) = self._cells(self._local(tails)), self._cells(self._local(heads))
        if self._halvings:
            x0, y0, x1, y1 = (index >> self._halvings for index in (x0, y0, x1, y1))
        table, width = self._marks_below, self._marks_below.shape[1]
        left, right = np.minimum(x0, x1), np.maximum(x0, x1) + 1
        low, high = np.minimum(y0, y1) * width, (np.maximum(y0, y1) + 1) * width
        above = table.take(high + right) - table.take(high + left)
        return above > table.take(low + right) - table.take(low + left)

    def _local(self, points: Array) -> tuple[Array, Array]:
        """Coordinates in cells, from the outer corner of the rim."""
        x, y = points[:, 0] - self._origin[0], points[:, 1] - self._origin[1]
        if self._yaw:
            cos, sin = np.cos(self._yaw), np.sin(self._yaw)
            x, y = cos * x + sin * y, cos * y - sin * x
        return x / self._size + 1, y / self._size + 1

    def _cells(self, local: tuple[Array, Array]) -> tuple[Indices, Indices]:
        (x, y), (rows, columns) = local, self.values.shape
        return x.clip(0, columns - 1).astype(np.intp), y.clip(0, rows - 1).astype(np.intp)


class Areas:
    """Polygons with a positive value each. A polygon includes its border."""

    BORDER = -1.0  # in the index: a cell that a border may pass through

    def __init__(self, shapes: Sequence[BaseGeometry], values: Sequence[float]) -> None:
        self._areas = sorted(zip(values, shapes, strict=True), key=lambda area: area[0])
        shapely.prepare(shapes)
        rings = shapely.get_rings(shapely.get_parts(shapely.get_parts(shapes)))
        corners, self._edges = shapely.get_coordinates(rings), segments_of(rings)
        self._tree = shapely.STRtree(shapely.linestrings(self._edges))

        size = float(np.ptp(corners, axis=0).max()) / ZONE_CELLS
        low = corners.min(axis=0) - 2 * size
        columns, rows = (np.ptp(corners, axis=0) / size).astype(int) + 5
        centres = low + size * (np.indices((columns, rows)).T.reshape(-1, 2) + 0.5)
        cells = self._exactly_at(centres).reshape(rows, columns)
        # Every point of a border is within half a cell of one of these samples.
        samples = (shapely.get_coordinates(shapely.segmentize(rings, 0.9 * size)) - low) / size
        for corner in ((-0.5, -0.5), (-0.5, 0.5), (0.5, -0.5), (0.5, 0.5)):
            column, row = (samples + corner).astype(int).T
            cells[row, column] = self.BORDER
        # Each gets its own number, so that a run of border cells does not pass for one value.
        is_border = cells == self.BORDER
        cells[is_border] *= 1 + np.arange(is_border.sum())
        self._index = Raster(cells, size, (low[0], low[1]))

    def at(self, points: Array) -> Array:
        values = self._index.at(points)
        unsure = np.flatnonzero(values <= self.BORDER)
        values[unsure] = self._exactly_at(points[unsure])
        return values

    def crossings(self, tails: Array, heads: Array) -> tuple[Indices, Array]:
        busy = np.flatnonzero(self._index.may_change(tails, heads))
        lines = shapely.linestrings(np.stack([tails[busy], heads[busy]], axis=1))
        near, edge = self._tree.query(lines)
        segment, (corner, next_corner) = busy[near], self._edges[edge].transpose(1, 0, 2)
        step, side = heads[segment] - tails[segment], next_corner - corner
        offset = corner - tails[segment]
        with np.errstate(divide="ignore", invalid="ignore"):
            share = cross(offset, side) / cross(step, side)
            share_of_edge = cross(offset, step) / cross(step, side)
        # A cut too many does no harm, so a corner is given the benefit of the doubt.
        meets = (share > 0) & (share < 1) & (np.abs(share_of_edge - 0.5) <= 0.5 + 1e-6)
        return segment[meets], share[meets]

    def _exactly_at(self, points: Array) -> Array:
        values, (x, y) = np.zeros(len(points)), points.T
        for value, shape in self._areas:
            left, bottom, right, top = shape.bounds
            near = np.flatnonzero((x >= left) & (x <= right) & (y >= bottom) & (y <= top))
            values[near[shapely.intersects_xy(shape, x[near], y[near])]] = value
        return values
