"""The outcome of planning: a front of verified paths."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from math import pi
from typing import Literal

import numpy as np
from numpy.typing import NDArray

from planner.objectives.registry import DEFAULT, kind, names_of
from worlds.robots.poses import Poses
from worlds.scenario import Scenario
from worlds.world import Array

Origin = Literal["optimizer", "polished", "graph"]
Finder = Literal["geometry", "optimizer"]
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
        origin: What gave it its last shape.
        mean_turn: The dissertation's figure, for polylines under the `lines` encoding.
        objectives: Its value for each of the plan's objectives, by name.
        found_by: "optimizer" only if the optimizer found a way round the obstacles that the
            route search had not found; otherwise "geometry".
        headings, directions, cusps: As in `Poses`; None where the robot faces the way it goes.
        speeds, times, time: At each point, and in all; None without `max_speed`.
        holonomic: True if the robot may face another way than it goes, and otherwise None.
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
    objectives: Mapping[str, float] = field(default_factory=dict)
    found_by: Finder = "geometry"
    headings: Array | None = None
    directions: NDArray[np.int_] | None = None
    cusps: int | None = None
    speeds: Array | None = None
    times: Array | None = None
    time: float | None = None
    holonomic: bool | None = None

    def __post_init__(self) -> None:
        if not self.objectives:
            object.__setattr__(self, "objectives", {name: self.value(name) for name in DEFAULT})

    def value(self, name: str) -> float:
        """An objective's value or, where the plan did not list it, the figure of that name."""
        if name in self.objectives:
            return self.objectives[name]
        return getattr(self, "roughness" if name == "smoothness" else name) or 0.0

    @property
    def poses(self) -> Poses:
        """The path as the robot drives it."""
        is_curve, is_holonomic = self.bending is not None, bool(self.holonomic)
        return Poses(self.points, self.headings, self.directions, is_curve, is_holonomic)

    @property
    def roughness(self) -> float:
        """`smoothness`: bending for a curve, else total turn plus pi/2 for each sharp turn."""
        if self.bending is not None:
            return self.bending
        return self.turning + self.sharp_turns * pi / 2


@dataclass(frozen=True, eq=False)
class Plan:
    """Non-dominated, distinct paths, shortest first.

    The recommended path alone may be dominated, by one that is dearer in what the objectives leave
    out: reversing, time or room.

    Attributes:
        shortest_length: The shortest path, to 0.5%, ignoring headings, lanes and the turning
            radius; None where there is no path.
        recommended: An index into `paths`; None where there are none.
        partial: Whether a limit on work or time may have left paths out.
        message: Why there are no paths, or why the front is partial.
        optimizer_front: What the optimizer reached before any shaping: a row of values for each of
            its best paths, in the order of `objectives`.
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
    optimizer_front: tuple[tuple[float, ...], ...] = ()

    @property
    def objectives(self) -> tuple[str, ...]:
        """The names of what the paths trade off."""
        return names_of(self.scenario)

    @property
    def via_order(self) -> tuple[int, ...]:
        """Under `any_order`, the via points as visited, by their places in the given list from 0.

        The plan's `scenario` has them in that order.
        """
        return self.scenario.via_order

    @property
    def best(self) -> Path:
        """The recommended path."""
        if self.recommended is None:
            raise LookupError(f"this plan has no paths: {self.message}")
        return self.paths[self.recommended]


def objectives(paths: Sequence[Path], names: Sequence[str] = DEFAULT) -> Array:
    """(n, m) the paths' values."""
    return np.reshape([[path.value(name) for name in names] for path in paths], (-1, len(names)))


def costs(paths: Sequence[Path], names: Sequence[str]) -> Array:
    """(n, m) the paths' values, negated where more is better."""
    return objectives(paths, names) * [kind(name).sign for name in names]
