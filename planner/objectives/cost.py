"""What a path costs: the dearest zone or cost map at each place, and the wrong way in lanes."""

from planner.objectives.base import Objective
from planner.smoothing.field import FieldMerit
from worlds.errors import warn
from worlds.robots.poses import Poses
from worlds.scenario import Scenario
from worlds.space.obstacles import Obstacles
from worlds.world import Array


class Cost(Objective):
    name = "cost"
    has_rate = True

    def __init__(self, scenario: Scenario, obstacles: Obstacles) -> None:
        super().__init__(scenario, obstacles)
        if not scenario.terrain.has_costs:
            warn("minimize: cost is 0 for every path. Give zones with a cost, or a cost_map.")

    def __call__(self, paths: Poses) -> Array:
        return self.along(paths.points[:, :-1], paths.points[:, 1:]).sum(axis=1)

    def density(self, points: Array) -> Array:
        return self.scenario.terrain.cost_at(points)

    def along(self, tails: Array, heads: Array) -> Array:
        return self.scenario.terrain.cost_along(tails, heads)

    def merit(self) -> FieldMerit:
        return FieldMerit(self.along, is_directed=self.scenario.terrain.lanes.has_costs)
