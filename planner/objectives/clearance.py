"""The least distance from a path to an obstacle, of which more is better."""

import numpy as np

from planner.objectives.base import Objective
from worlds.robots.poses import Poses
from worlds.scenario import Scenario
from worlds.world import Array


class Clearance(Objective):
    """Zero where the world has no obstacle."""

    name = "clearance"
    sign = -1
    is_geometric = True

    def __call__(self, paths: Poses) -> Array:
        return np.array([self.obstacles.clearance(points) or 0.0 for points in paths.points])

    @classmethod
    def unit(cls, scenario: Scenario, is_curve: bool) -> str:
        return scenario.world.unit
