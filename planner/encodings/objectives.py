"""Length and roughness of a whole population of (n, points, 2) polylines."""

import numpy as np

from worlds.polyline import curvatures, turn_cost, turns_and_sizes
from worlds.world import Array


def length_and_turning(lines: Array) -> Array:
    turns, sizes = turns_and_sizes(lines)
    return np.column_stack([sizes.sum(axis=1), turn_cost(turns)])


def length_and_bending(lines: Array, turn_radius: float) -> tuple[Array, Array]:
    """The objectives, and by what share each curve's tightest turn exceeds the limit."""
    turns, sizes = turns_and_sizes(lines)
    curvature = curvatures(turns, sizes)
    F = np.column_stack([sizes.sum(axis=1), (turns * curvature).sum(axis=1)])
    # These points are sparser than the exported ones and can miss a peak, hence the 5%.
    return F, np.maximum(1.05 * np.abs(curvature).max(axis=1) * turn_radius - 1, 0.0)
