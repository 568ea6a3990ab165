"""The distance from many points at once to the nearest obstacle."""

from weakref import WeakKeyDictionary

import numpy as np
import shapely

from worlds.space.rings import segments_of
from worlds.space.vectors import dot, keys_of, norm
from worlds.world import Array, World

PIECES = 4000  # that the map's diagonal would be cut into
MOST_PIECES = 400_000
MOST_NODES = 2_000_000  # of a grid, at 16 bytes each once they are used
FAR = 1e150  # stands for no obstacle
BATCH = 8192  # points at a time, which keeps NumPy's arrays in the cache

_known: "WeakKeyDictionary[World, Distances]" = WeakKeyDictionary()


class Distances:
    """The obstacles' edges, cut into short pieces under a k-d tree.

    The piece with the nearest middle is measured exactly. Where another piece is nearer still,
    the answer is too great by less than half a piece, which is an 8,000th of the map's diagonal.
    """

    def __init__(self, world: World) -> None:
        from scipy.spatial import KDTree  # slow to import, and most plans never get here

        outline = world.solid.boundary if not world.solid.is_empty else shapely.LineString()
        diagonal = float(norm(np.subtract(world.bounds[2:], world.bounds[:2])))
        size = max(diagonal / PIECES, outline.length / MOST_PIECES)
        ends = segments_of(shapely.get_parts(shapely.segmentize(outline, size)))
        self._tails, self._steps = ends[:, 0].copy(), ends[:, 1] - ends[:, 0]
        # Loose boxes round points on lines make the search several times faster.
        self._tree = KDTree(self._tails + self._steps / 2, 32, False, balanced_tree=False)
        self._discs, self._bounds = world.discs, np.reshape(world.bounds, (2, 2))
        self._grid: _Grid | None = None

    def __call__(self, points: Array, reach: float) -> Array:
        """For (..., 2) points outside the obstacles; perhaps very large beyond `reach`."""
        flat = points.reshape(-1, 2)
        return np.abs(self.nearest(flat, reach) - keys_of(flat)).reshape(points.shape[:-1])

    def roughly(self, points: Array, reach: float, cell: float) -> Array:
        """The same, many times sooner. At a distance d, it is up to cell^2 / 4d too great."""
        if np.prod(np.ptp(self._bounds, axis=0) / cell + 2) > MOST_NODES:
            return self(points, reach)
        if self._grid is None or (self._grid.cell, self._grid.reach) != (cell, reach):
            self._grid = _Grid(self._bounds, cell, reach)
        flat = points.reshape(-1, 2)
        gaps = np.empty(len(flat))
        for first in range(0, len(flat), BATCH):
            gaps[first : first + BATCH] = self._grid.gaps(flat[first : first + BATCH], self)
        return gaps.reshape(points.shape[:-1])

    def nearest(self, points: Array, reach: float) -> np.ndarray:
        """As x + iy, the obstacles' nearest point to each of (n, 2) points."""
        places = keys_of(points)
        feet = np.full(len(places), FAR, dtype=complex)
        if len(self._tails):
            piece = self._tree.query(points, distance_upper_bound=reach)[1]
            is_near = piece < len(self._tails)
            tails, steps = self._tails[piece[is_near]], self._steps[piece[is_near]]
            share = dot(points[is_near] - tails, steps) / np.maximum(dot(steps, steps), 1e-300)
            feet[is_near] = keys_of(tails + share.clip(0, 1)[:, None] * steps)
        for x, y, radius in self._discs:
            away = places - complex(x, y)
            apart = np.abs(away)
            is_nearer = np.flatnonzero(apart - radius < np.abs(feet - places))
            inside = radius / np.maximum(apart[is_nearer], radius)  # a point in it is its own foot
            feet[is_nearer] = complex(x, y) + inside * away[is_nearer]
        return feet


class _Grid:
    """Each node remembers its nearest obstacle, from when a point in a cell beside it is asked for.

    A point takes the nearest of its cell's four. Interpolating distances instead would round off
    the ridge in the middle of a corridor, which is just where paths run.
    """

    def __init__(self, bounds: Array, cell: float, reach: float) -> None:
        self.cell, self.reach = cell, reach
        self._low, self._last = bounds[0], ((bounds[1] - bounds[0]) // cell).astype(int)
        self._rows = int(self._last[1]) + 2
        self._corners = np.array([0, 1, self._rows, self._rows + 1])
        nodes = (self._last[0] + 2) * self._rows
        self._feet = np.zeros(nodes, dtype=complex)
        self._is_known, self._is_ready = np.zeros((2, nodes), dtype=bool)  # a node, and its cell

    def gaps(self, points: Array, distances: Distances) -> Array:
        column, row = (
            ((along - low) / self.cell).astype(int).clip(0, last)
            for along, low, last in zip(points.T, self._low, self._last, strict=True)
        )
        cells = column * self._rows + row
        if not (is_ready := self._is_ready.take(cells)).all():
            self._fill(cells[~is_ready], distances)
        offsets = self._feet.take(cells + self._corners[:, None]) - keys_of(points)
        return np.sqrt((offsets.real**2 + offsets.imag**2).min(axis=0))

    def _fill(self, cells: np.ndarray, distances: Distances) -> None:
        nodes = (cells + self._corners[:, None]).ravel()
        nodes = np.unique(nodes[~self._is_known[nodes]])
        places = self._low + self.cell * np.column_stack(np.divmod(nodes, self._rows))
        self._feet[nodes] = distances.nearest(places, self.reach + 2 * self.cell)
        self._is_known[nodes] = self._is_ready[cells] = True


def distances_in(world: World) -> Distances:
    """Built once for a world, and dropped with it."""
    if world not in _known:
        _known[world] = Distances(world)
    return _known[world]
