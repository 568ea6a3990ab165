"""A published grid as a scenario, whether it is a plain map or a Nav2 costmap."""

from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

import worlds
from planner.ros.requests import Grid
from worlds.errors import warn
from worlds.formats.values import fold
from worlds.scenario import Scenario
from worlds.terrain import Mask, Terrain

LETHAL, INSCRIBED, OCCUPIED = 100, 99, 65  # the last is the threshold that map savers write
INFLATED_SHARE = 0.9  # of the cells beside an obstacle; a layer may have written over the others
SAMPLED_LINES = 200  # rows, and columns, in which the inflation is measured
READING_KEYS = ("unknown", "min_area")
COSTMAP_OBJECTIVES = ("length", "cost", "smoothness")
UNKNOWN_COST = 99  # as in Nav2's planners, it is the dearest ground that can be crossed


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
    size of its own, so that either way the size counts once. Unless `keys` say otherwise, its
    inflation gives the robot's room, and unknown cells are costly but free.
    """
    reading = {key: keys[key] for key in READING_KEYS if key in keys}
    reading.setdefault("unknown", "free")
    others = {key: value for key, value in keys.items() if key not in READING_KEYS}
    placed = grid.cells, grid.resolution, grid.origin
    occupied = (LETHAL if has_size else INSCRIBED) if is_costmap else OCCUPIED
    world = worlds.from_occupancy(*placed, occupied=occupied, **reading)
    corner = world.bounds[:2]
    scenario = worlds.make_scenario(world, name="map", start=corner, goal=corner, **others)
    if is_costmap and "room" not in keys:
        room = _inflation(grid.cells, occupied) * grid.resolution - scenario.robot.clearance
        scenario = replace(scenario, robot=replace(scenario.robot, room=max(room, 0.0)))
    costs = grid.cells if is_costmap else np.zeros_like(grid.cells)
    if fold(reading["unknown"]) == "free":
        costs = np.where(grid.cells < 0, np.int8(UNKNOWN_COST), costs)
    if not (is_costmap or costs.any()):
        return scenario
    terrain = _with_costs(scenario.terrain, worlds.make_mask(costs, *placed[1:]))
    return replace(scenario, terrain=terrain, minimize=COSTMAP_OBJECTIVES * terrain.has_costs)


def _inflation(cells: NDArray[np.int8], occupied: int) -> int:
    """Estimate the costmap's inflation radius, in cells; 0 if nothing is inflated.

    It measures the runs of costly cells between a blocked cell and a free one, along rows and
    columns. The shortest runs leave a wall at a right angle, and are as long as the radius.
    """
    runs = []
    for lines in (cells, cells[:, ::-1], cells.T, cells.T[:, ::-1]):
        sample = lines[:: 1 + len(lines) // SAMPLED_LINES]
        line = np.pad(sample, ((0, 0), (0, 1)), constant_values=-1).ravel()
        ends = np.flatnonzero((line <= 0) | (line >= occupied))
        lengths = np.diff(ends)[(line[ends[:-1]] >= occupied) & (line[ends[1:]] == 0)] - 1
        runs += lengths[lengths > 0].tolist()
    return int(np.percentile(runs, 10)) if runs else 0  # not the least: keepouts cut some short


def _with_costs(terrain: Terrain, costs: Mask) -> Terrain:
    if terrain.cost_map is None:
        return replace(terrain, cost_map=costs)
    if terrain.keepout_map is None:  # below 100, its cells are costs too
        return replace(terrain, keepout_map=costs)
    warn("with both --cost-map and --keepout-map, the costmap's own costs are left out.")
    return terrain
