"""What is worked out once for a map, whatever the query."""

from collections.abc import Callable
from functools import cache
from math import inf, radians
from typing import TYPE_CHECKING

import numpy as np
import shapely

from planner.encodings import families
from planner.manoeuvres.query import standing_headings
from planner.motion import motion_of
from planner.objectives.registry import is_geometric, names_of
from planner.planning.background import Background
from planner.planning.query import FreeSpace
from planner.smoothing import loading
from planner.smoothing.walls import use_kernels, walls_of
from worlds import limits
from worlds.errors import warn
from worlds.polyline import without_repeats
from worlds.robots.poses import Poses
from worlds.routes import funnel, search
from worlds.routes.cache import CachedTangents
from worlds.routes.one_way import lawful_routes
from worlds.routes.ordering import best_order
from worlds.routes.roadmap import Roadmap
from worlds.routes.visibility import Visibility
from worlds.scenario import Scenario
from worlds.space.obstacles import Obstacles
from worlds.space.outline import SEAL
from worlds.space.region import Region
from worlds.space.vectors import direction, left_of, unit
from worlds.space.workspace import Workspace
from worlds.world import Array, Point

if TYPE_CHECKING:
    import networkx as nx

# Searches beyond the robot's own, where clearance is an objective: for a front of curves each, or
# for one path each.
FRONT_LEVELS, PATH_LEVELS = 3, 9
ROOM_TO_WIDEN = 1.04  # stops that are nearer an obstacle than this many clearances leave none
WIDEST_HALVINGS = 7
POCKET = 0.05  # of the largest part's area
# However short a time limit is, a map of few vertices is prepared, and others get a moment.
FEW_VERTICES, LEAST_WAIT = 2000, 0.25
MANY_EDGES = 6000  # from here on, loading the kernels of smoothing pays even for one plan
TILT = 1e-3  # radians; well within the error allowed in a heading


class PreparedMap:
    """A world with its free space and lines of sight, each built when it is first needed."""

    def __init__(self, workspace: Workspace, earlier: CachedTangents | None = None) -> None:
        """`earlier` are tangents of a like map that hold in this one too."""
        self._workspace, self._earlier = workspace, earlier
        self.obstacles: Obstacles = workspace.obstacles
        self._sights: dict[Region, Visibility] = {}
        self._background = Background()
        self._has_kernels = False

    @property
    def workspace(self) -> Workspace:
        self._background.wait()
        return self._workspace

    def for_scenario(self, scenario: Scenario, boxes: Array | None = None) -> "PreparedMap":
        """This map or one made from it. `boxes` are as for `Workspace.changed_to`."""
        other = self._changed(scenario, boxes)
        other._has_kernels = self._has_kernels
        return other

    def _changed(self, scenario: Scenario, boxes: Array | None) -> "PreparedMap":
        old, new, clearance = self._workspace.world, scenario.world, scenario.robot.clearance
        if clearance != self._workspace.clearance:
            return PreparedMap(Workspace(new, clearance))
        if (
            new.solid is old.solid
            and new.bounds == old.bounds
            and np.array_equal(new.discs, old.discs)
        ):
            return self
        changed = self.workspace.changed_to(new, boxes)
        if changed.windows is None:
            return PreparedMap(changed)
        own = [sight for region, sight in self._sights.items() if self._workspace.has_part(region)]
        largest = max(own, key=lambda sight: len(sight.region.outline.points), default=None)
        earlier = self._earlier if largest is None else largest.cache.tangents
        return PreparedMap(changed, earlier and earlier.clear_of(changed.windows))

    def prepare(self, scenario: Scenario) -> None:
        """Do ahead of time what a first query would, in every part that is not a mere pocket."""
        workspace = self.workspace
        _load_kernels(scenario)
        self._has_kernels = True
        for part, shape in enumerate(workspace.parts):
            if shape.area >= POCKET * workspace.parts[0].area:
                inside = shapely.get_coordinates(shape.point_on_surface())
                self.obstacles.admits(inside, workspace.clearance)
                workspace.region(part).sees(inside[0], inside[0])
                self._visibility(workspace.region(part)).prepare(inside[0])

    def free_space(self, scenario: Scenario, seconds_left: Callable[[], float]) -> FreeSpace | None:
        """The free space that holds the scenario's stops, or None if no path joins them.

        With `any_order`, they are put in the order of the disc's shortest tour.

        Raises:
            OutOfTimeError: The map is still being prepared, and a later call will go on from there.
        """
        world = self._workspace.world
        vertices = shapely.get_num_coordinates(world.solid) + limits.ROUND * len(world.discs)
        least = inf if vertices < FEW_VERTICES and not scenario.any_order else LEAST_WAIT
        return self._background.run(
            lambda: self._free_space(scenario), lambda: max(seconds_left(), least)
        )

    def roadmap(self, scenario: Scenario) -> "nx.Graph":
        """The tangent graph of the parts that hold the scenario's stops, which must be free."""
        import networkx as nx

        stops, graph = list(scenario.stops), nx.Graph(start=scenario.start, goal=scenario.goal)
        graph.add_nodes_from(stops)
        together = self.workspace.connect(stops)
        groups: dict[Region, dict[Point, Array]] = {}
        for number, stop in enumerate(stops):
            if found := together or self.workspace.connect([stop]):
                groups.setdefault(found[0], {})[stop] = found[1][number if together else 0]
        for region, places in groups.items():
            roadmap = Roadmap(self._visibility(region), np.array(list(places.values())))
            roadmap.add_to(graph, list(places))
        nx.set_node_attributes(graph, {node: node for node in graph}, "pos")
        return graph

    def _free_space(self, scenario: Scenario) -> FreeSpace | None:
        found = self._workspace.connect(scenario.stops)
        if found is None:
            return None
        visibility, stops = self._visibility(found[0]), found[1]
        if scenario.any_order:
            order = best_order(Roadmap(visibility, stops).distances()) if scenario.via else []
            scenario, stops = scenario.visiting(order), stops[[0, *(k + 1 for k in order), -1]]
        return space_for(scenario, visibility, stops)

    def _visibility(self, region: Region) -> Visibility:
        if self._has_kernels or len(region.outline.points) >= MANY_EDGES:
            use_kernels(region)
        # Where stops needed a patch of their own, the region serves this one query.
        if not self._workspace.keeps(region):
            return Visibility(region)
        if region not in self._sights:
            is_own = self._workspace.has_part(region)  # and not of a finer copy
            self._sights[region] = Visibility(region, self._earlier if is_own else None)
        return self._sights[region]

    def wider_spaces(self, scenario: Scenario, in_time: Callable[[], bool]) -> list[FreeSpace]:
        """The free space at larger clearances, in even steps down from the widest with a path."""
        own = low = scenario.robot.clearance
        if (spare := self._spare_at_stops(scenario)) is None:
            return []
        if (high := own + spare) <= ROOM_TO_WIDEN * own:
            warn(
                "a stop lies against an obstacle, so no path can have more clearance. "
                "Move it away, or give --margin with --snap."
            )
            return []

        @cache
        def connect(clearance: float) -> tuple[Region, Array] | None:
            return Workspace(scenario.world, clearance).connect(scenario.stops, insist=False)

        trial = 0.97 * high  # often a path is nearly as clear as its stops
        for _ in range(WIDEST_HALVINGS):
            if trial <= 1.01 * low or not in_time():
                break
            low, high = (low, trial) if connect(trial) is None else (trial, high)
            trial = min((low + high) / 2, 0.97 * high)
        count = FRONT_LEVELS if "smoothness" in names_of(scenario) else PATH_LEVELS
        levels = np.linspace(low, own, count + 1)[:-1].tolist() if low > own else []
        found = {level: connect(level) for level in levels if in_time()}
        return [
            space_for(scenario, self._visibility(space[0]), space[1], level - own)
            for level, space in found.items()
            if space is not None
        ]

    def _spare_at_stops(self, scenario: Scenario) -> float | None:
        """How much more margin the robot could keep at every stop; None without obstacles."""
        robot, gaps = scenario.robot, []
        for stop, given in zip(
            np.array(scenario.stops, float), scenario.stop_headings, strict=True
        ):
            is_known = given is not None or robot.shape is None
            headings = (
                [given or 0.0]
                if is_known
                else standing_headings(scenario, self.obstacles, stop, 0.0)
            )
            own = [robot.clearance_along(self.obstacles, Poses.standing(stop, h)) for h in headings]
            if own[0] is None:
                return None
            gaps.append(max(gap or 0.0 for gap in own))
        return min(gaps) - robot.radius - robot.margin


def _load_kernels(scenario: Scenario) -> None:
    """Compile or load the kernels that this robot and these objectives may need."""
    search.load_kernels()
    loading.load_kernels()
    families.load_kernels()
    if not is_geometric(scenario):
        funnel.load_kernels()
    if motion_of(scenario).manoeuvres or scenario.terrain.lanes.strict:
        from planner.manoeuvres.loading import load_kernels  # other discs never need it

        load_kernels()


def space_for(
    scenario: Scenario, visibility: Visibility, stops: Array, extra_margin: float = 0.0
) -> FreeSpace:
    """The free space for the scenario's headings and (s, 2) stops, which lie in the region."""
    stops = without_repeats(stops)
    region = visibility.region
    hair = SEAL * region.tolerance
    for via in stops[1:-1] if scenario.smoothness == "bending" else ():
        # A curve that ran exactly along a wall would cross it by rounding.
        away = hair * unit(left_of(region.walls_at(via, hair)).sum(axis=0))
        if away.any() and region.covers(np.array([via, via + away])):
            via += away
    start, goal = (
        None if degrees is None else _off_the_wall(region, stop, radians(degrees), sign)
        for degrees, stop, sign in (
            (scenario.start_heading_deg, stops[0], 1),
            (scenario.goal_heading_deg, stops[-1], -1),
        )
    )
    shortest = visibility.shortest(stops)
    routes = [shortest.points]
    if (lanes := scenario.terrain.lanes).strict:
        routes = lawful_routes(region, shortest, lanes, walls_of(region).avoid)
    given = (start, goal), shortest, routes, scenario.via_order, extra_margin
    return FreeSpace(visibility, stops, *given)


def _off_the_wall(region: Region, stop: Array, heading: float, sign: int) -> float:
    """The heading, tilted toward free space if it runs along a wall that the stop touches.

    `sign` is 1 where the path leaves the stop, and -1 where it arrives.
    """
    tilted = heading + np.array([-TILT, TILT])
    tips = stop + sign * SEAL * region.tolerance / TILT * direction(tilted)
    is_free = shapely.contains_xy(region.polygon, *tips.T)
    return float(tilted[is_free][0]) if is_free.sum() == 1 else heading
