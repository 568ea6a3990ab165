"""Compiling the kernels of manoeuvres ahead of time."""

from functools import cache

import numpy as np
import shapely

import worlds
from planner.manoeuvres.legs import leg_costs
from planner.manoeuvres.planner import PosePlanner
from planner.manoeuvres.pricing import cost_profile
from planner.manoeuvres.query import PoseQuery
from planner.motion import motion_of
from planner.price import SHORTEST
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
    query = PoseQuery(scenario, motion_of(scenario), Obstacles(scenario.world), route, True)
    planner, profile = PosePlanner(query, lambda: True), cost_profile(query, SHORTEST, {})
    found = planner.search(profile)
    assert found is not None
    planner.smoothed(found, profile, 1)
    planner.connect(np.linspace(route[0], route[1]), profile)
    leg_costs(profile.costs, 1.0, np.zeros(1), np.zeros(1))
