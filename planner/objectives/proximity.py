"""How close a path keeps to obstacles: the integral of exp(-gap / falloff) along it."""

import math
from collections.abc import Callable

import numpy as np

from planner.objectives.base import Objective
from worlds.robots.poses import Poses
from worlds.scenario import Scenario
from worlds.space.distances import distances_in
from worlds.space.obstacles import Obstacles
from worlds.space.vectors import dot, piece_middles
from worlds.world import Array

POINT_FALLOFF = 0.02  # for a robot of no size, as a share of the map's diagonal
HORIZON = 14  # falloffs; an obstacle further off adds less than a millionth
# Falloffs between samples: of a single path, within 0.3% at worst, and while searching.
FINE, COARSE = 0.25, 1.0
CELL = 0.25  # in falloffs: the side of the cells in which a search looks distances up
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
    has_rate = True

    def __init__(self, scenario: Scenario, obstacles: Obstacles) -> None:
        super().__init__(scenario, obstacles)
        self._falloff, self._radius = falloff_of(scenario), scenario.robot.width / 2
        self._reach = self._radius + HORIZON * self._falloff

    def __call__(self, paths: Poses) -> Array:
        if self.scenario.robot.shape and paths.headings is not None:
            return np.array([self._of_footprint(paths[row]) for row in range(len(paths.points))])
        tails, heads = (ends.reshape(-1, 2) for ends in (paths.points[:, :-1], paths.points[:, 1:]))
        if len(paths.points) == 1:
            return self._integral(tails, heads, FINE, self._exactly).sum(keepdims=True)
        return self.along(tails, heads).reshape(len(paths.points), -1).sum(axis=1)

    def density(self, points: Array) -> Array:
        """The nearness at each place. A footprint is taken to pass the obstacle side on."""
        distances = distances_in(self.obstacles.world)
        return self._nearness(distances.roughly(points, self._reach, CELL * self._falloff))

    @property
    def has_density(self) -> bool:
        return True

    def _exactly(self, points: Array) -> Array:
        return self._nearness(distances_in(self.obstacles.world)(points, self._reach))

    def _of_footprint(self, path: Poses) -> float:
        """The integral for one path, by the midpoint rule on the gaps round the outline."""
        step = max(FINE * self._falloff, float(path.length) / MOST_OUTLINES)
        counts, segment, share = _midpoints(path.sizes, step)
        poses = np.column_stack([path.points, path.facing])[segment]
        poses += share[:, None] * np.column_stack([path.steps, path.turns])[segment]
        gaps = self.scenario.robot.shape.gaps(self.obstacles, poses)  # type: ignore[union-attr]
        return float(self._of_gaps(gaps) @ (path.sizes / counts)[segment])

    def along(self, tails: Array, heads: Array) -> Array:
        return self._integral(tails, heads, COARSE, self.density)

    def _integral(
        self, tails: Array, heads: Array, spacing: float, density: Callable[[Array], Array]
    ) -> Array:
        """Each segment's integral, by the midpoint rule on pieces of up to `spacing` falloffs."""
        steps = heads - tails
        sizes = np.sqrt(dot(steps, steps))
        step = max(spacing * self._falloff, sizes.sum() / MOST_SAMPLES)
        counts, segment, share = _midpoints(sizes, step)
        starts, ways = (rows.T.repeat(counts, axis=1) for rows in (tails, steps))
        return np.bincount(segment, density((starts + share * ways).T), len(sizes)) * sizes / counts

    def _nearness(self, distances: Array) -> Array:
        return self._of_gaps(np.maximum(distances - self._radius, 0))

    def _of_gaps(self, gaps: Array) -> Array:
        return np.exp(-gaps / self._falloff)

    @classmethod
    def unit(cls, scenario: Scenario, is_curve: bool) -> str:
        return scenario.world.unit


def _midpoints(sizes: Array, step: float) -> tuple[np.ndarray, np.ndarray, Array]:
    """Segments cut into pieces under `step`: their counts, and each middle's segment and share."""
    counts = (sizes / step).astype(int) + 1
    return counts, *piece_middles(counts)
