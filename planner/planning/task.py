"""One query in prepared free space. What it finds out is kept for every search on it."""

from dataclasses import dataclass, replace
from functools import cached_property

from planner.encodings.lines import LinesEncoding
from planner.encodings.waypoints import WaypointEncoding
from planner.planning.arcs import ArcSearches
from planner.planning.checks import refusal
from planner.planning.encodings import Encodings
from planner.planning.routes import Routes
from planner.smoothing.constraints import Constraints
from worlds.errors import InputError
from worlds.routes.route import Route
from worlds.routes.visibility import Visibility
from worlds.scenario import Scenario


@dataclass(frozen=True, eq=False)
class Task:
    """One scenario at one clearance, whose stops are known to be connected."""

    scenario: Scenario
    constraints: Constraints
    visibility: Visibility
    shortest: Route

    @cached_property
    def lines(self) -> LinesEncoding | None:
        """The `lines` encoding, if the scenario asks for it: it limits which routes count."""
        if self.scenario.encoding != "lines":
            return None
        try:
            return LinesEncoding(self.constraints, self.scenario.smoothness == "bending")
        except InputError as error:
            raise refusal(self.scenario, str(error)) from None

    @cached_property
    def without_lines(self) -> "Task":
        return replace(self, scenario=replace(self.scenario, encoding="route"))

    @cached_property
    def with_free_ends(self) -> "Task":
        """For curves that leave the robot's footprint room, and its headings to a manoeuvre."""
        free = replace(self.constraints, headings=(None, None), footprint=self.scenario.robot.shape)
        return replace(self, constraints=free)

    @cached_property
    def routes(self) -> Routes:
        axis = None if self.lines is None else self.lines.axis
        return Routes(self.scenario, self.constraints, self.visibility, self.shortest, axis)

    @cached_property
    def waypoints(self) -> WaypointEncoding:
        region, is_curve = self.constraints.region, self.scenario.smoothness == "bending"
        return WaypointEncoding(region, self.shortest, self.routes.longest, is_curve)

    @cached_property
    def arcs(self) -> ArcSearches:
        return ArcSearches(self.constraints)

    @cached_property
    def encodings(self) -> Encodings:
        return Encodings(self.constraints, self.routes, self.arcs)
