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
    is_geometric = has_rate = True

    def __call__(self, paths: Poses) -> Array:
        along, rows = self.scenario.robot.clearance_along, range(len(paths.points))
        return np.array([along(self.obstacles, paths[row]) or 0.0 for row in rows])

    @classmethod
    def unit(cls, scenario: Scenario, is_curve: bool) -> str:
        return scenario.world.unit
