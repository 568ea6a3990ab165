"""Finding the edges near a place, among hundreds of thousands."""

from functools import cached_property

import numpy as np
import shapely

from worlds.world import Array

MANY_EDGES = 3000
RUN = 8  # edges to a leaf where there are many: a leaf costs a microsecond and 300 bytes
FEW_PAIRS = 300_000  # of a box and a leaf: so many are compared sooner than the tree is built


class EdgeIndex:
    """An R-tree over runs of edges that follow one another along a ring."""

    def __init__(self, tails: Array, heads: Array, ring: np.ndarray) -> None:
        low, high = np.minimum(tails, heads), np.maximum(tails, heads)
        self._run = RUN if len(tails) > MANY_EDGES else 1
        if self._run > 1:
            self._sides = np.ascontiguousarray(np.vstack([low.T, high.T]))
            along_ring = np.arange(len(ring)) - np.searchsorted(ring, ring)
            self._first = np.flatnonzero(along_ring % RUN == 0)
            self._count = np.diff(self._first, append=len(ring))
            low, high = (
                np.minimum.reduceat(low, self._first),
                np.maximum.reduceat(high, self._first),
            )
        self._low, self._high = low.T.copy(), high.T.copy()

    @cached_property
    def _tree(self) -> shapely.STRtree:
        return shapely.STRtree(_diagonals(self._low.T, self._high.T))

    def meeting(self, low: Array, high: Array) -> tuple[np.ndarray, np.ndarray]:
        """Pairs (box, edge) whose bounding boxes meet, for the (n, 2) corners of boxes."""
        if self._run == 1 or len(low) * len(self._first) > FEW_PAIRS:
            box, leaf = self._tree.query(_diagonals(low, high))
        else:
            meets = (self._low <= high[..., None]) & (self._high >= low[..., None])
            box, leaf = np.divmod(np.flatnonzero(meets[:, 0] & meets[:, 1]), len(self._first))
        if self._run == 1:
            return box, leaf
        box, edge = box.repeat(self._count[leaf]), spans(self._first[leaf], self._count[leaf])
        for axis in (0, 1):
            meets = self._sides[axis][edge] <= high[:, axis][box]
            meets &= self._sides[2 + axis][edge] >= low[:, axis][box]
            box, edge = box[meets], edge[meets]
        return box, edge


def spans(first: np.ndarray, count: np.ndarray) -> np.ndarray:
    """The ranges of `count` numbers from each `first`, end to end."""
    return np.arange(count.sum()) + (first - np.cumsum(count) + count).repeat(count)


def _diagonals(low: Array, high: Array) -> np.ndarray:
    return shapely.linestrings(np.stack([low, high], axis=1))
