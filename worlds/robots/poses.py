"""Paths as a robot drives them."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from worlds.space.vectors import norm
from worlds.world import Array


@dataclass(frozen=True, eq=False)
class Poses:
    """One path of k points, or a batch of such paths with a leading axis on every array.

    Position and heading change evenly from one point to the next.

    Attributes:
        points: (..., k, 2) positions of the robot's origin.
        headings: (..., k) radians that the robot faces; None where it faces the way it goes.
        directions: (..., k - 1) 1 forward, -1 in reverse and 0 turning on the spot, where the
            point repeats; None just when `headings` is.
        is_curve: Whether the points sample a smooth curve; if not, they are a polyline's corners.
    """

    points: Array
    headings: Array | None = None
    directions: NDArray[np.int_] | None = None
    is_curve: bool = True

    def __getitem__(self, rows: int | slice | np.ndarray | None) -> "Poses":
        """Index a batch. `path[None]` is a batch of one."""
        if self.headings is None or self.directions is None:
            return Poses(self.points[rows], is_curve=self.is_curve)
        return Poses(self.points[rows], self.headings[rows], self.directions[rows], self.is_curve)

    @cached_property
    def steps(self) -> Array:
        """(..., k - 1, 2) the segments."""
        return np.diff(self.points, axis=-2)

    @cached_property
    def sizes(self) -> Array:
        """(..., k - 1) the segments' lengths."""
        return norm(self.steps)
