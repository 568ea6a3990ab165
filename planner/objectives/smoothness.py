"""How rough a path is: a curve's bending energy, or a polyline's turns."""

from collections.abc import Sequence

import numpy as np

from planner.objectives.base import Objective
from worlds.robots.poses import Poses
from worlds.scenario import Scenario
from worlds.world import Array

# Halving the roughness is worth 0.7 times these shares of the length. Curves' bending varies a
# hundredfold over a front, and polylines' turning far less, so each halving of that counts more.
BENDING_RATE, TURNING_RATE = 0.08, 0.42
STRAIGHT = 1e-6  # radians; a path that turns less bends by rounding alone


class Smoothness(Objective):
    """The integral of curvature squared; or total turn, plus pi/2 for each sharp turn."""

    name = "smoothness"
    resolution = 0.1
    is_geometric = True

    def __call__(self, paths: Poses) -> Array:
        if paths.is_curve:
            return paths.bending * (paths.turning > STRAIGHT)
        return paths.turning + paths.sharp_turns * (np.pi / 2)

    def noise(self, paths: Sequence[Poses]) -> float:
        if not paths[0].is_curve:
            return 1e-6
        return 1e-9 / max(min(float(path.length) for path in paths), 1e-300)

    @classmethod
    def price(cls, values: Array, lengths: Array, is_curve: bool) -> Array:
        # Bending times length has no unit: for an arc, it is the square of its turn. Below a
        # radian of turn, a path is as good as straight.
        if is_curve:
            return BENDING_RATE * np.log1p(values * lengths)
        return TURNING_RATE * np.log1p(values)

    @classmethod
    def unit(cls, scenario: Scenario, is_curve: bool) -> str:
        return (
            scenario.world.unit and f"1/{scenario.world.unit.removesuffix('s')}"
            if is_curve
            else "rad; sharp turns add π/2"
        )

    @classmethod
    def label(cls, name: str, is_curve: bool) -> str:
        return "bending" if is_curve else "turning"


class TotalTurn(Smoothness):
    """Smoothness as `exact` knows it, with nothing added for sharp turns."""

    def __call__(self, paths: Poses) -> Array:
        return paths.turning
