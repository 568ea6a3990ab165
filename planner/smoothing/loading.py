"""Compiling the kernels of splines ahead of time."""

from functools import cache

import numpy as np
import shapely

from planner.smoothing.constraints import Constraints
from planner.smoothing.continuation import smooth
from planner.smoothing.fitting import round_off
from planner.smoothing.walls import use_kernels
from worlds.space.region import Region


@cache
def load_kernels() -> None:
    """Compile each of them, or load it, by smoothing a bend in a room."""
    room = Region(shapely.box(-2, -2, 2, 2), 1e-9)
    use_kernels(room)
    points = np.array([[-1.0, 0.0], [0.0, 0.5], [1.0, 0.0]])
    constraints = Constraints(room, points[::2])
    curve = round_off(constraints, points, np.ones(3), np.zeros(3, dtype=bool))
    assert curve is not None
    smooth(constraints, curve, 0.1)
    constraints.walls.room(points, np.tile([0.0, 1.0], (3, 1)), np.ones(3))
