"""Everything that one search is asked. The stages read it, and none changes it."""

from dataclasses import dataclass
from functools import cached_property
from math import pi

from planner.encodings.lines import LinesEncoding
from planner.encodings.one_way import OneWayEncoding
from planner.encodings.waypoints import WaypointEncoding
from planner.motion import Headings, MotionModel
from planner.objectives.base import Objective, Objectives
from planner.objectives.registry import is_mapped, kind
from planner.objectives.room import Room
from planner.planning.checks import refusal
from planner.planning.previous import Previous
from planner.planning.settings import Settings
from planner.smoothing.constraints import Constraints
from worlds.errors import InputError
from worlds.routes.taut import TautPath
from worlds.routes.visibility import Visibility
from worlds.scenario import Scenario
from worlds.space.obstacles import Obstacles
from worlds.space.vectors import distance_along
from worlds.world import Array


@dataclass(frozen=True, eq=False)
class FreeSpace:
    """Where the disc inside the robot can go, with the stops in it. They are connected.

    Attributes:
        stops: (s, 2) without repeats, and moved into the region where rounding left them out.
        headings: At the start and the goal, in radians.
        shortest: The disc's shortest path through the stops.
        routes: Its (k, 2) points; or, if it breaks a one-way lane, those of `lawful_routes`.
        via_order: As in `Scenario`.
        extra_margin: What the obstacles were grown by, beyond what the robot needs.
    """

    visibility: Visibility
    stops: Array
    headings: Headings
    shortest: TautPath
    routes: list[Array]
    via_order: tuple[int, ...] = ()
    extra_margin: float = 0.0

    @property
    def route(self) -> Array:
        """The shortest route that keeps to the lanes, if one was found."""
        return self.routes[0]

    @cached_property
    def length(self) -> float:
        """The length of the `route`."""
        return float(distance_along(self.route)[-1])


@dataclass(frozen=True, eq=False)
class Query:
    """One scenario, with its free space, motion model, objectives and settings.

    Attributes:
        previous: The last plan's path, whose way round the obstacles is to be kept.
    """

    scenario: Scenario
    obstacles: Obstacles
    space: FreeSpace
    motion: MotionModel
    objectives: Objectives
    settings: Settings
    previous: Previous | None = None

    @cached_property
    def terms(self) -> dict[str, Objective]:
        """The objectives by name, then the other figures that a price or a preference may need."""
        robot, given = self.scenario.robot, (self.scenario, self.obstacles)
        terms = dict(zip(self.objectives.names, self.objectives, strict=True))
        for name in ("length", "smoothness", *["time"] * bool(robot.max_speed)):
            terms[name] = terms.get(name) or kind(name)(*given)
        return terms | ({"room": Room(*given)} if robot.room and "room" not in terms else {})

    @cached_property
    def hidden(self) -> list[str]:
        """The objectives that no search for routes can take into account."""
        return [name for name in self.objectives.names if not is_mapped(name)]

    @property
    def is_geometric(self) -> bool:
        """Whether taut routes and the shapers find the whole front by themselves."""
        return all(objective.is_geometric for objective in self.objectives)

    @property
    def has_taut_paths(self) -> bool:
        """Whether any free path near a taut route will do: it has no headings and no lanes."""
        return not (self.motion.has_headings or self.scenario.terrain.lanes.strict)

    @cached_property
    def constraints(self) -> Constraints:
        """The limits on a curve that is driven forward. A heading that a spin can meet is free."""
        motion, headings = self.motion, self.motion.binding(self.space.headings)
        radii = motion.least_radii if any(motion.end_speeds) and motion.cruising_radius else None
        region, footprint = self.space.visibility.region, self.scenario.robot.shape
        limits = motion.turn_radius, footprint, radii, self.scenario.terrain.lanes
        return Constraints(region, self.space.stops, headings, *limits)

    @cached_property
    def lines(self) -> LinesEncoding | None:
        """The `lines` encoding, if the scenario asks for it: it limits which routes count."""
        if self.scenario.encoding != "lines" or not self.has_taut_paths:
            return None
        if self.space.extra_margin:  # lines through a grown obstacle's many vertices are no use
            return None
        try:
            return LinesEncoding(self.constraints, self.motion.is_curve)
        except InputError as error:
            raise refusal(self.scenario, str(error)) from None

    @cached_property
    def waypoints(self) -> WaypointEncoding:
        """The encoding in which any way round is within reach."""
        given = self.constraints.region, self.space.shortest, self.longest, self.motion.is_curve
        lanes = self.constraints.lanes
        return OneWayEncoding(*given, lanes) if lanes.strict else WaypointEncoding(*given)

    @property
    def longest(self) -> float:
        """About the length of the longest route within `max_detour`, with room for a U-turn."""
        return self.scenario.max_detour * (self.space.length + pi * self.motion.turn_radius)
