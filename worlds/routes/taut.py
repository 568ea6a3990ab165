"""A taut path, which stands for one way round the obstacles."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from worlds.space.outline import Outline
from worlds.space.vectors import angle_between, distance_along, norm
from worlds.world import Array


@dataclass(frozen=True, eq=False)
class TautPath:
    """A polyline that bends only at stops and at the corners of obstacles.

    Attributes:
        points: (n, 2), with every corner that the path touches.
        outward: (n, 2) unit vectors from each corner into free space; zero at a stop.
    """

    points: Array
    outward: Array

    @classmethod
    def through(
        cls, outline: Outline, stops: Array, vertices: list[int] | np.ndarray
    ) -> "TautPath":
        """From vertex numbers, in which -1 - k means stop k."""
        numbers = np.asarray(vertices, dtype=int)
        is_stop = numbers < 0
        corners = np.maximum(numbers, 0)
        points, outward = outline.points[corners], outline.outward[corners]
        points[is_stop], outward[is_stop] = stops[-1 - numbers[is_stop]], 0.0
        return cls(points, outward)

    @cached_property
    def is_stop(self) -> np.ndarray:
        return norm(self.outward) == 0

    @cached_property
    def length(self) -> float:
        return float(distance_along(self.points)[-1])

    @cached_property
    def turning(self) -> float:
        steps = np.diff(self.points, axis=0)
        return float(np.abs(angle_between(steps[:-1], steps[1:])).sum())
