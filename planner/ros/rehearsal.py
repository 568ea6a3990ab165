"""A small task that takes the planner through its imports and its compiled kernels."""

from dataclasses import replace

import numpy as np
import shapely

import worlds
from planner.ros.requests import Pose
from worlds.scenario import Scenario

# The walls of a detailed map have kernels of their own. So many round posts make this map one.
POSTS = 10, 10
EVALUATIONS = 200  # enough to reach every step, and few enough for a slow function of the user's


def stage(template: Scenario) -> tuple[Scenario, tuple[Pose, Pose]]:
    """The template's robot and objectives, with a pillar between two stops, scaled to the robot."""
    robot = template.robot
    unit = max(robot.reach + abs(robot.margin), robot.min_turn_radius) or 1.0
    posts = [
        {"circle": [(30 + 4 * column) * unit, (3 + 4 * row) * unit], "radius": unit / 2}
        for column, row in np.ndindex(POSTS)
    ]
    pillar = shapely.box(*np.multiply([10, 10, 13, 13], unit))
    world = worlds.from_shapes([pillar, *posts], bounds=[0, 0, 70 * unit, 42 * unit])
    costs = worlds.make_mask(np.full((7, 7), 50), unit, (8 * unit, 8 * unit))
    # Lanes are drawn for the real map, and might bar the way in this one.
    zones = tuple(replace(zone, direction_deg=None) for zone in template.terrain.zones)
    terrain = replace(template.terrain, zones=zones, cost_map=costs)
    scenario = replace(template, world=world, terrain=terrain)
    return scenario, (Pose(5 * unit, 12 * unit, 0.0), Pose(19 * unit, 12 * unit, 0.0))
