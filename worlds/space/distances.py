"""The distance from many points at once to the nearest obstacle."""

from weakref import WeakKeyDictionary

import numpy as np
import shapely
from scipy.spatial import KDTree

from worlds.space.vectors import dot, norm
from worlds.world import Array, World

PIECES = 4000  # that the map's diagonal would be cut into
MOST_PIECES = 400_000

_known: "WeakKeyDictionary[World, Distances]" = WeakKeyDictionary()


class Distances:
    """The obstacles' edges, cut into short pieces under a k-d tree.

    The piece with the nearest middle is measured exactly. Where another piece is nearer still,
    the answer is too great by less than half a piece, which is an 8,000th of the map's diagonal.
    """

    def __init__(self, world: World) -> None:
        outline = world.solid.boundary if not world.solid.is_empty else shapely.LineString()
        diagonal = float(norm(np.subtract(world.bounds[2:], world.bounds[:2])))
        size = max(diagonal / PIECES, outline.length / MOST_PIECES)
        rings = shapely.get_parts(shapely.segmentize(outline, size))
        points, ring = shapely.get_coordinates(rings, return_index=True)
        is_edge = ring[1:] == ring[:-1]
        self._tails, self._steps = points[:-1][is_edge], np.diff(points, axis=0)[is_edge]
        # Loose boxes round points on lines make the search several times faster.
        self._tree = KDTree(self._tails + self._steps / 2, 32, False, balanced_tree=False)
        self._discs = world.discs

    def __call__(self, points: Array, reach: float) -> Array:
        """For (..., 2) points outside the obstacles; perhaps infinite beyond `reach`."""
        flat = points.reshape(-1, 2)
        gaps = np.full(len(flat), np.inf)
        if len(self._tails):
            piece = self._tree.query(flat, distance_upper_bound=reach)[1]
            is_near = piece < len(self._tails)
            offsets, steps = (
                flat[is_near] - self._tails[piece[is_near]],
                self._steps[piece[is_near]],
            )
            share = np.clip(dot(offsets, steps) / np.maximum(dot(steps, steps), 1e-300), 0, 1)
            gaps[is_near] = norm(offsets - share[:, None] * steps)
        for x, y, radius in self._discs:
            np.minimum(gaps, np.hypot(flat[:, 0] - x, flat[:, 1] - y) - radius, out=gaps)
        return gaps.reshape(points.shape[:-1])


def distances_in(world: World) -> Distances:
    """Built once for a world, and dropped with it."""
    if world not in _known:
        _known[world] = Distances(world)
    return _known[world]
