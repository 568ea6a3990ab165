"""Random maps with costs, and their optima by fast marching, which shares no code with us."""

from dataclasses import dataclass

import numpy as np
import shapely
import skfmm

import worlds
from worlds.scenario import Scenario
from worlds.world import Array

SIDE, CELLS = 50.0, 700
WEIGHTS = (0, 1, 3, 10)


@dataclass(frozen=True)
class Hills:
    """A smooth field of round hazards, (n, 3) as x, y and width, that the planner cannot see."""

    hills: Array

    def at(self, points: Array) -> Array:
        squared = ((points[..., None, :] - self.hills[:, :2]) ** 2).sum(axis=-1)
        return np.exp(-squared / (2 * self.hills[:, 2] ** 2)).sum(axis=-1)

    def __call__(self, points: Array) -> float:
        along = np.append(0, np.hypot(*np.diff(points, axis=0).T).cumsum())
        places = (np.arange(200) + 0.5) / 200 * along[-1]
        middles = np.column_stack([np.interp(places, along, axis) for axis in points.T])
        return float(self.at(middles).mean() * along[-1])


def random_hills(rng: np.random.Generator) -> Hills:
    count = rng.integers(10, 21)
    return Hills(np.column_stack([rng.uniform(3, 47, (count, 2)), rng.uniform(2, 5, count)]))


def random_map(rng: np.random.Generator, zones: int = 0, radius: float | None = None) -> Scenario:
    """Three to eight obstacles between a start on the left and a goal on the right."""
    start, goal = (1.0, rng.uniform(5, 45)), (49.0, rng.uniform(5, 45))
    blobs = [_blob(rng, 6) for _ in range(rng.integers(3, 9))]
    return worlds.make_scenario(
        bounds=[0, 0, SIDE, SIDE],
        start=start,
        goal=goal,
        max_detour=3,
        radius=float(rng.choice([0, 0.4])) if radius is None else radius,
        obstacles=[b for b in blobs if b.distance(shapely.multipoints([start, goal])) > 1],
        zones=[
            _zone(rng) | {"cost": cost} for cost in rng.choice([0.2, 0.5, 1, 2, 3], zones).tolist()
        ],
    )


def optima(scenario: Scenario, hills: Hills | None = None) -> list[float]:
    """The least length + w * cost for each of `WEIGHTS`, from the hills or else the zones."""
    left, bottom, right, top = scenario.world.bounds
    cell = max(right - left, top - bottom) / CELLS
    x, y = np.meshgrid(
        np.arange(left + cell / 2, right, cell), np.arange(bottom + cell / 2, top, cell)
    )
    cost = (
        np.zeros_like(x)
        if hills is None
        else np.array([hills.at(np.column_stack(row)) for row in zip(x, y, strict=True)])
    )
    for zone in scenario.terrain.zones:
        cost = np.maximum(cost, zone.cost * shapely.contains_xy(zone.shape, x, y))
    circles = [shapely.Point(a, b).buffer(r, 64) for a, b, r in scenario.world.discs]
    solid = shapely.union_all([scenario.world.solid, *circles]).buffer(scenario.robot.radius, 64)
    from_start, to_goal = (np.hypot(x - a, y - b) for a, b in (scenario.start, scenario.goal))
    front = np.ma.MaskedArray(from_start - 4 * cell, shapely.contains_xy(solid, x, y))
    first, last = from_start.argmin(), to_goal.argmin()
    times = (skfmm.travel_time(front, 1 / (1 + w * cost), cell).flat[last] for w in WEIGHTS)
    return [t + 4 * cell * (1 + w * cost.flat[first]) for t, w in zip(times, WEIGHTS, strict=True)]


def _zone(rng: np.random.Generator) -> dict:
    if rng.random() < 0.5:
        return {"circle": rng.uniform(3, 47, 2).tolist(), "radius": rng.uniform(3, 7)}
    return {"polygon": shapely.get_coordinates(_blob(rng, 14)).tolist()}


def _blob(rng: np.random.Generator, size: float) -> shapely.Polygon:
    corners = rng.uniform(3, 47, 2) + rng.uniform(-size, size, (6, 2))
    return shapely.multipoints(corners).convex_hull
