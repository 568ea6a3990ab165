"""How far the robot's origin travels."""

import numpy as np

from planner.objectives.base import Objective
from worlds.robots.poses import Poses
from worlds.scenario import Scenario
from worlds.world import Array


class Length(Objective):
    name = "length"
    resolution = 0.01
    is_geometric = True

    def __call__(self, paths: Poses) -> Array:
        return paths.length

    @classmethod
    def price(cls, values: Array, lengths: Array, is_curve: bool) -> Array:
        return np.log(values + 1e-300)

    @classmethod
    def unit(cls, scenario: Scenario, is_curve: bool) -> str:
        return scenario.world.unit
