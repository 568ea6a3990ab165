"""Compiling the kernels of manoeuvres ahead of time."""

from functools import cache

import numpy as np
import shapely

import worlds
from planner.manoeuvres.driver import Driver
from worlds.space.obstacles import Obstacles


@cache
def load_kernels() -> None:
    """Compile each of them, or load it, by turning a car round in front of a post."""
    scenario = worlds.make_scenario(
        bounds=[-4, -4, 12, 4],
        obstacles=[shapely.box(10, 0, 11, 1)],
        start=(0, 0),
        goal=(8, 0),
        start_heading_deg=90,
        min_turn_radius=1.0,
        reverse=True,
    )
    route = np.array(scenario.stops, dtype=float)
    driver = Driver(scenario, Obstacles(scenario.world), route, lambda: True)
    next(driver.paths())
    driver.docked(np.linspace(route[0], route[1]))
