"""A planning task: a world, a robot, and where it must go."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any, Literal

from worlds.world import Point, World

Smoothness = Literal["bending", "turning"]
Encoding = Literal["route", "lines"]


@dataclass(frozen=True)
class Robot:
    """A disc that drives forward. Lengths are in the world's unit; zero means no limit."""

    radius: float = 0.0
    min_turn_radius: float = 0.0
    margin: float = 0.0

    @property
    def clearance(self) -> float:
        """The distance that the robot's centre keeps from every obstacle."""
        return self.radius + self.margin


@dataclass(frozen=True, eq=False)
class Scenario:
    """A validated task, in the world's coordinates.

    Attributes:
        via: Points to pass through, in order.
        start_heading_deg: Degrees from +x toward +y, or None for any; likewise the goal's.
        maximize_clearance: Whether clearance is a third objective.
        max_detour: The longest path returned, as a multiple of the shortest.
        optimizer: The algorithm's `name` and its parameters, as the file gave them.
        source: The file that messages should name; empty for a scenario made in code.
    """

    world: World
    start: Point
    goal: Point
    name: str = "scenario"
    robot: Robot = field(default_factory=Robot)
    via: tuple[Point, ...] = ()
    start_heading_deg: float | None = None
    goal_heading_deg: float | None = None
    smoothness: Smoothness = "bending"
    encoding: Encoding = "route"
    maximize_clearance: bool = False
    max_detour: float = 1.5
    optimizer: dict[str, Any] = field(default_factory=dict)
    source: str = ""

    @property
    def stops(self) -> tuple[Point, ...]:
        """The start, the via points and the goal, in order."""
        return (self.start, *self.via, self.goal)


def named_stops(start: Point | None, via: Sequence[Point], goal: Point | None) -> dict[str, Point]:
    """The stops that are given, in order, by what messages call them."""
    middle = {f"via point {order}": point for order, point in enumerate(via, start=1)}
    stops = {"start": start, **middle, "goal": goal}
    return {name: point for name, point in stops.items() if point is not None}
