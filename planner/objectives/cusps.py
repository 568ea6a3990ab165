"""How often the robot changes between forward and reverse."""

from planner.objectives.base import Objective
from worlds.robots.poses import Poses
from worlds.world import Array


class Cusps(Objective):
    name = "cusps"
    is_geometric = has_rate = True

    def __call__(self, paths: Poses) -> Array:
        return paths.cusps.astype(float)
