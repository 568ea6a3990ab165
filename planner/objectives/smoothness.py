"""How rough a path is: a curve's bending energy, or a polyline's turns."""

from collections.abc import Sequence

import numpy as np

from planner.objectives.base import Objective
from worlds.robots.poses import Poses
from worlds.scenario import Scenario
from worlds.world import Array

STRAIGHT = 1e-6  # radians; a path that turns less bends by rounding alone


class Smoothness(Objective):
    """The integral of curvature squared; or total turn, plus pi/2 for each sharp turn."""

    name = "smoothness"
    resolution = 0.1
    is_geometric = has_rate = True

    def __call__(self, paths: Poses) -> Array:
        if paths.is_curve:
            return paths.bending * (paths.turning > STRAIGHT)
        return paths.turning + paths.sharp_turns * (np.pi / 2)

    def noise(self, paths: Sequence[Poses]) -> float:
        if not paths[0].is_curve:
            return 1e-6
        return 1e-9 / max(min(float(path.length) for path in paths), 1e-300)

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
