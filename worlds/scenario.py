"""A planning task: a world, a robot, and where it must go."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from math import radians
from typing import Any, Literal

from worlds.robots.robot import Robot
from worlds.terrain import Terrain
from worlds.world import Point, World

Smoothness = Literal["bending", "turning"]
Encoding = Literal["route", "lines"]


class _DefaultInt(int):
    """A default, which equals the same number when it is given but can be told from it."""


class _DefaultFloat(float):
    """A float that can be told from an equal one that was given."""


MAX_DETOUR, MAX_PATHS = _DefaultFloat(1.5), _DefaultInt(20)


def is_given(value: float) -> bool:
    """Whether the user chose this `max_detour` or `max_paths`. The defaults are not strict."""
    return not isinstance(value, _DefaultInt | _DefaultFloat)


@dataclass(frozen=True, eq=False)
class Scenario:
    """A validated task, in the world's coordinates.

    Attributes:
        via: Points to pass through, in order.
        start_heading_deg: Degrees from +x toward +y, or None for any; likewise the goal's.
        maximize_clearance: Whether clearance is a third objective.
        max_detour: The longest path returned, as a multiple of the shortest. Left at its default,
            it never hides the path of least price.
        optimizer: The algorithm's `name` and its parameters, as the file gave them.
        source: The file that messages should name; empty for a scenario made in code.
        terrain: What places cost, and how fast they may be driven.
        minimize: The objectives' names; none for length and smoothness. A function of the
            user's is only named here, and never run for that.
        falloff: The gap over which `proximity` falls by a factor of e; None to suit the robot.
        max_paths: How many paths a front is thinned to.
        via_heading_deg: A heading or None for each via point; empty for no headings.
        any_order: Whether the planner may order the via points.
        via_order: Once it has, the place in the given list of each point of `via`, from 0.
        cost_weight: The length that a unit of `cost` is worth, in the path to recommend.
        start_speed: Along the heading there, and negative in reverse; likewise the goal's.
        goal_tolerance, goal_heading_tolerance_deg: Any pose this near the goal will do.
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
    max_detour: float = MAX_DETOUR
    optimizer: dict[str, Any] = field(default_factory=dict)
    source: str = ""
    terrain: Terrain = field(default_factory=Terrain)
    minimize: tuple[str, ...] = ()
    falloff: float | None = None
    max_paths: int = MAX_PATHS
    via_heading_deg: tuple[float | None, ...] = ()
    any_order: bool = False
    via_order: tuple[int, ...] = ()
    cost_weight: float = 3.0
    start_speed: float = 0.0
    goal_speed: float = 0.0
    goal_tolerance: float = 0.0
    goal_heading_tolerance_deg: float = 0.0

    @property
    def stops(self) -> tuple[Point, ...]:
        """The start, the via points and the goal, in order."""
        return (self.start, *self.via, self.goal)

    @property
    def stop_headings(self) -> list[float | None]:
        """The heading at each of the `stops`, in radians; None for any."""
        via = self.via_heading_deg or (None,) * len(self.via)
        degrees = (self.start_heading_deg, *via, self.goal_heading_deg)
        return [None if each is None else radians(each) for each in degrees]

    @property
    def end_speeds(self) -> tuple[float, float]:
        """The speeds at the start and the goal, without their signs."""
        return abs(self.start_speed), abs(self.goal_speed)

    @property
    def goal_leeway(self) -> tuple[float, float]:
        """The tolerances, as a length and in radians. That of a free heading is zero."""
        degrees = 0.0 if self.goal_heading_deg is None else self.goal_heading_tolerance_deg
        return self.goal_tolerance, radians(min(degrees, 180))

    @property
    def needs_headings(self) -> bool:
        """Whether its paths must say which way the robot faces, since their points do not show."""
        ends = self.start_heading_deg, self.goal_heading_deg
        return (
            self.robot.is_posed
            or any(self.end_speeds)
            or any(heading is not None for heading in self.via_heading_deg)
            or (self.smoothness == "turning" and ends != (None, None))
        )

    def visiting(self, order: Sequence[int]) -> "Scenario":
        """The scenario with its via points, and their headings, in another order."""
        via = tuple(self.via[k] for k in order)
        headings = tuple(self.via_heading_deg[k] for k in order if self.via_heading_deg)
        return replace(self, via=via, via_heading_deg=headings, via_order=tuple(order))


def named_stops(start: Point | None, via: Sequence[Point], goal: Point | None) -> dict[str, Point]:
    """The stops that are given, in order, by what messages call them."""
    middle = {f"via point {order}": point for order, point in enumerate(via, start=1)}
    stops = {"start": start, **middle, "goal": goal}
    return {name: point for name, point in stops.items() if point is not None}
