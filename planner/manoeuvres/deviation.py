"""A cost for straying from a reference path."""

import numpy as np

from planner.manoeuvres.query import Cost
from worlds.space.vectors import distance_along, points_at
from worlds.world import Array

REFERENCE_POINTS = 1000
STRAY_COST = 4.0  # the most that a unit of length costs extra, far from the reference


def deviation_cost(reference: Array, unit: float) -> Cost:
    """A cost that grows with the square of the distance from a (k, 2) polyline, up to a cap."""
    from scipy.spatial import KDTree

    along = distance_along(reference)
    tree = KDTree(points_at(reference, along, np.linspace(0, along[-1], REFERENCE_POINTS)))
    width = max(unit, along[-1] / 100)
    # Most of a map is out of reach, which a coarse grid tells far sooner than the tree.
    reach = width * np.sqrt(STRAY_COST)
    low = tree.mins - 2 * reach
    is_near = np.zeros(((tree.maxes - low) / reach).astype(int) + 3, dtype=bool)
    cells = ((tree.data - low) / reach).astype(int) + np.mgrid[-1:2, -1:2].T.reshape(-1, 1, 2)
    is_near[cells[..., 0], cells[..., 1]] = True

    def cost(points: Array) -> Array:
        apart, cells = np.full(len(points), np.inf), ((points - low) / reach).astype(int)
        rows = np.flatnonzero(is_near[tuple(cells.T.clip(0, np.array(is_near.shape)[:, None] - 1))])
        apart[rows] = tree.query(points[rows], distance_upper_bound=reach)[0]
        return np.minimum((apart / width) ** 2, STRAY_COST)

    return cost
