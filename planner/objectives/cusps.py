"""How often the robot changes between forward and reverse."""

from planner.objectives.base import Objective
from worlds.robots.poses import Poses
from worlds.world import Array

STOP_AND_SHIFT = 0.08  # what one cusp is worth, as a share of the path's length


class Cusps(Objective):
    name = "cusps"
    is_geometric = True

    def __call__(self, paths: Poses) -> Array:
        return paths.cusps.astype(float)

    @classmethod
    def price(cls, values: Array, lengths: Array, is_curve: bool) -> Array:
        return STOP_AND_SHIFT * values
