"""How far the robot's origin travels."""

from planner.objectives.base import Objective
from worlds.robots.poses import Poses
from worlds.scenario import Scenario
from worlds.world import Array


class Length(Objective):
    name = "length"
    resolution = 0.01
    is_geometric = has_rate = True

    def __call__(self, paths: Poses) -> Array:
        return paths.length

    @classmethod
    def unit(cls, scenario: Scenario, is_curve: bool) -> str:
        return scenario.world.unit
