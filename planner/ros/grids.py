"""A published grid as a scenario, whether it is a plain map or a Nav2 costmap."""

from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

import worlds
from planner.ros.requests import Grid
from worlds.errors import warn
from worlds.scenario import Scenario
from worlds.terrain import Mask, Terrain

LETHAL, INSCRIBED, OCCUPIED = 100, 99, 65  # the last is the threshold that map savers write
INFLATED_SHARE = 0.9  # of the cells beside an obstacle; a layer may have written over the others
READING_KEYS = ("unknown", "min_area")
COSTMAP_OBJECTIVES = ("length", "cost")


def looks_like_costmap(grid: Grid) -> bool:
    """Whether its topic's name says so, or inscribed cells line its obstacles."""
    if "costmap" in grid.topic:
        return True
    beside = grid.cells[_beside(grid.cells == LETHAL) & (grid.cells >= 0)]
    return bool(len(beside) and np.mean(beside == INSCRIBED) >= INFLATED_SHARE)


def _beside(chosen: NDArray[np.bool_]) -> NDArray[np.bool_]:
    """The cells that share a side with a chosen one, and are not chosen themselves."""
    wide = np.pad(chosen, 1)
    return (wide[:-2, 1:-1] | wide[2:, 1:-1] | wide[1:-1, :-2] | wide[1:-1, 2:]) & ~chosen


def scenario_of(grid: Grid, is_costmap: bool, keys: dict[str, Any], has_size: bool) -> Scenario:
    """The scenario of `keys` on this grid. Its start and goal only stand in for a request's.

    A costmap's inscribed cells are the robot's size. They block only a robot that was given no
    size of its own, so that either way the size counts once.
    """
    reading = {key: keys[key] for key in READING_KEYS if key in keys}
    others = {key: value for key, value in keys.items() if key not in READING_KEYS}
    placed = grid.cells, grid.resolution, grid.origin
    occupied = (LETHAL if has_size else INSCRIBED) if is_costmap else OCCUPIED
    world = worlds.from_occupancy(*placed, occupied=occupied, **reading)
    corner = world.bounds[:2]
    scenario = worlds.make_scenario(world, name="map", start=corner, goal=corner, **others)
    if not is_costmap:
        return scenario
    terrain = _with_costs(scenario.terrain, worlds.make_mask(*placed))
    return replace(scenario, terrain=terrain, minimize=COSTMAP_OBJECTIVES * terrain.has_costs)


def _with_costs(terrain: Terrain, costs: Mask) -> Terrain:
    if terrain.cost_map is None:
        return replace(terrain, cost_map=costs)
    if terrain.keepout_map is None:  # below 100, its cells are costs too
        return replace(terrain, keepout_map=costs)
    warn("with both --cost-map and --keepout-map, the costmap's own costs are left out.")
    return terrain
