"""How close a path keeps to obstacles: the integral of exp(-gap / falloff) along it."""

import math

import numpy as np

from planner.objectives.base import Objective
from worlds.robots.poses import Poses
from worlds.scenario import Scenario
from worlds.space.distances import distances_in
from worlds.space.obstacles import Obstacles
from worlds.space.vectors import norm, piece_middles
from worlds.world import Array

POINT_FALLOFF = 0.02  # for a robot of no size, as a share of the map's diagonal
HORIZON = 14  # falloffs; an obstacle further off adds less than a millionth
# Falloffs between samples: of a single path, within 0.3% at worst, and while searching.
FINE, COARSE = 0.25, 1.0
MOST_OUTLINES = 5000
MOST_SAMPLES = 1_000_000  # at a time, however small the falloff


def falloff_of(scenario: Scenario) -> float:
    """The scenario's own or else the robot's width, which is the room that it misses."""
    diagonal = math.dist(scenario.world.bounds[:2], scenario.world.bounds[2:])
    return (
        scenario.falloff
        or scenario.robot.width + 2 * scenario.robot.margin
        or POINT_FALLOFF * diagonal
    )


class Proximity(Objective):
    name = "proximity"

    def __init__(self, scenario: Scenario, obstacles: Obstacles) -> None:
        super().__init__(scenario, obstacles)
        self._falloff = falloff_of(scenario)

    def __call__(self, paths: Poses) -> Array:
        if self.scenario.robot.shape and paths.headings is not None:
            return np.array([self._of_footprint(paths[row]) for row in range(len(paths.points))])
        tails, heads = (ends.reshape(-1, 2) for ends in (paths.points[:, :-1], paths.points[:, 1:]))
        spacing = FINE if len(paths.points) == 1 else COARSE
        return self._integral(tails, heads, spacing).reshape(len(paths.points), -1).sum(axis=1)

    def density(self, points: Array) -> Array:
        """For a footprint, whose heading a place does not give, it is as if it drove alongside."""
        return self._nearness(points, self.scenario.robot.width / 2)

    def _of_footprint(self, path: Poses) -> float:
        """By the midpoint rule, with the gaps of its outline."""
        step = max(FINE * self._falloff, float(path.length) / MOST_OUTLINES)
        counts, segment, share = _midpoints(path.sizes, step)
        poses = np.column_stack([path.points, path.facing])[segment]
        poses += share[:, None] * np.column_stack([path.steps, path.turns])[segment]
        gaps = self.scenario.robot.shape.gaps(self.obstacles, poses)  # type: ignore[union-attr]
        return float(np.exp(-gaps / self._falloff) @ (path.sizes / counts)[segment])

    def along(self, tails: Array, heads: Array) -> Array:
        return self._integral(tails, heads, COARSE)

    def _integral(self, tails: Array, heads: Array, spacing: float) -> Array:
        """By the midpoint rule, on pieces of at most `spacing` falloffs."""
        sizes = norm(heads - tails)
        step = max(spacing * self._falloff, sizes.sum() / MOST_SAMPLES)
        counts, segment, share = _midpoints(sizes, step)
        points = tails[segment] + share[:, None] * (heads - tails)[segment]
        return np.bincount(segment, self.density(points), len(sizes)) * sizes / counts

    def _nearness(self, centres: Array, radius: float) -> Array:
        reach = radius + HORIZON * self._falloff
        gaps = distances_in(self.obstacles.world)(centres, reach) - radius
        return np.exp(-np.maximum(gaps, 0) / self._falloff)

    @classmethod
    def unit(cls, scenario: Scenario, is_curve: bool) -> str:
        return scenario.world.unit


def _midpoints(sizes: Array, step: float) -> tuple[np.ndarray, np.ndarray, Array]:
    """Segments cut into pieces under `step`: their counts, and each middle's segment and share."""
    counts = (sizes / step).astype(int) + 1
    return counts, *piece_middles(counts)
