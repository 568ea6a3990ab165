"""What the planner asks of an objective."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from typing import ClassVar

import numpy as np

from planner.smoothing.field import FieldMerit
from planner.smoothing.merit import Merit
from worlds.robots.poses import Poses
from worlds.scenario import Scenario
from worlds.space.obstacles import Obstacles
from worlds.space.vectors import norm
from worlds.world import Array

_GAUSS = 0.5 + np.array([-0.5, 0.5]) / 3**0.5  # the two-point rule's places on a segment


class Objective(ABC):
    """One number for each path of a batch. Only `name` and `__call__` are required.

    Attributes:
        sign: -1 where more is better.
        resolution: The share by which two values must differ to tell their paths apart; None
            where values can be zero or less, so that shares of them mean nothing.
        is_geometric: Whether taut routes and the smoother find its best paths by themselves.
        has_rate: Whether `planner.price` knows what it is worth. If not, the front's range does.
        is_opaque: Whether it is the user's, so that every path it scores costs an evaluation.
    """

    name: str
    sign: ClassVar[int] = 1
    resolution: ClassVar[float | None] = None
    is_geometric: ClassVar[bool] = False
    has_rate: ClassVar[bool] = False
    is_opaque: ClassVar[bool] = False

    def __init__(self, scenario: Scenario, obstacles: Obstacles) -> None:
        self.scenario, self.obstacles = scenario, obstacles

    @abstractmethod
    def __call__(self, paths: Poses) -> Array:
        """(n,) values for a batch of n paths."""

    def density(self, points: Array) -> Array | None:
        """The value of a unit of length at (..., 2) places, if the objective is such an integral.

        Routes are then searched for it, and curves optimized without probing.
        """
        return None

    def along(self, tails: Array, heads: Array) -> Array:
        """(n,) the integral of `density` along short segments."""
        inner = tails + _GAUSS[:, None, None] * (heads - tails)
        return np.mean(self.density(inner), axis=0) * norm(heads - tails)  # type: ignore[arg-type]

    def merit(self) -> Merit | None:
        """A local model for optimizing curves; None to have one made by probing."""
        return FieldMerit(self.along) if self.has_density else None

    @property
    def has_density(self) -> bool:
        """Whether it has a `density` worth a search for routes."""
        return self.density(np.array([self.scenario.start])) is not None

    def noise(self, paths: Sequence[Poses]) -> float:
        """A difference among these paths' values that is only rounding."""
        return 0.0

    @classmethod
    def unit(cls, scenario: Scenario, is_curve: bool) -> str:
        return ""

    @classmethod
    def label(cls, name: str, is_curve: bool) -> str:
        """What tables and pictures call it."""
        return name


class Objectives(tuple[Objective, ...]):
    """The objectives of a task, in order."""

    def __call__(self, paths: Poses) -> Array:
        """(n, m) costs of a batch, in which less is always better."""
        return np.column_stack([objective.sign * objective(paths) for objective in self])

    @property
    def names(self) -> tuple[str, ...]:
        return tuple(objective.name for objective in self)

    @property
    def is_opaque(self) -> bool:
        return any(objective.is_opaque for objective in self)
