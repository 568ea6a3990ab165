"""How much of the robot's `room` a path gives up: a part of the price, and no objective."""

import numpy as np

from planner.objectives.proximity import Proximity
from worlds.scenario import Scenario
from worlds.space.obstacles import Obstacles
from worlds.world import Array

# What a unit of length against a wall adds. Round a corner, the length that is saved by cutting in
# balances this at about 90% of the room; bending pulls a curve in further.
AGAINST_A_WALL = 8.0


class Room(Proximity):
    """The integral of the squared share of the room that is missing, as a length."""

    name = "room"

    def __init__(self, scenario: Scenario, obstacles: Obstacles) -> None:
        super().__init__(scenario, obstacles)
        robot = scenario.robot
        self._room, self._margin = robot.room, robot.margin
        self._falloff, self._reach = robot.room, self._radius + robot.margin + robot.room

    def _of_gaps(self, gaps: Array) -> Array:
        missing = 1 - (gaps - self._margin) / self._room
        return AGAINST_A_WALL * np.clip(missing, 0, 1) ** 2
