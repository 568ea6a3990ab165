"""The outcome of planning: a front of verified paths."""

from collections.abc import Sequence
from dataclasses import dataclass
from math import pi
from typing import Literal

import numpy as np

from worlds.scenario import Scenario
from worlds.world import Array

Origin = Literal["optimizer", "polished", "graph"]
Status = Literal["solved", "no_path", "not_found", "interrupted"]


@dataclass(frozen=True, eq=False)
class Path:
    """A verified path. Every figure is measured on `points`.

    Attributes:
        points: (n, 2) positions from start to goal.
        turning: Total turn in radians.
        sharp_turns: How many turns are a right angle or more.
        bending: The integral of curvature squared; None for a polyline, as is `max_curvature`.
        clearance: From the robot's centre to the nearest obstacle; None if there is none.
        mean_turn: The dissertation's figure, for polylines under the `lines` encoding.
    """

    points: Array
    length: float
    turning: float
    sharp_turns: int
    bending: float | None
    max_curvature: float | None
    clearance: float | None
    origin: Origin
    mean_turn: float | None = None

    @property
    def roughness(self) -> float:
        """The second objective: bending for a curve, else total turn plus pi/2 a sharp turn."""
        if self.bending is not None:
            return self.bending
        return self.turning + self.sharp_turns * pi / 2


@dataclass(frozen=True, eq=False)
class Plan:
    """Non-dominated, distinct paths, shortest first.

    Attributes:
        shortest_length: The true shortest path, ignoring headings and the turning radius;
            None where there is no path.
        recommended: An index into `paths`; None where there are none.
        partial: Whether a limit on work or time may have left paths out.
        message: Why there are no paths, or why the front is partial.
    """

    scenario: Scenario
    status: Status
    algorithm: str
    seed: int
    evaluations: int
    seconds: float
    shortest_length: float | None
    paths: tuple[Path, ...]
    recommended: int | None
    partial: bool = False
    message: str = ""

    @property
    def best(self) -> Path:
        """The recommended path."""
        if self.recommended is None:
            raise LookupError(f"this plan has no paths: {self.message}")
        return self.paths[self.recommended]


def objectives(paths: Sequence[Path], with_clearance: bool = False) -> Array:
    """(n, 2) length and roughness, or (n, 3) with the clearance negated so that less is better."""
    rows = [(path.length, path.roughness, -(path.clearance or 0.0)) for path in paths]
    return np.reshape(rows, (-1, 3))[:, : 2 + with_clearance]
