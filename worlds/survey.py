"""What a map offers one robot: its free space, the parts of that, and where the stops lie."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import shapely

from worlds.formats import geo, masks, shapes
from worlds.robots.robot import Robot
from worlds.space.workspace import Workspace
from worlds.terrain import FULL, Mask, Terrain
from worlds.world import Point, World

LANE_KEYS = ("direction_deg", "wrong_way_cost")
FORMAT = "planner-check/1"
_TRIED_HEADINGS = np.radians(np.arange(360))


@dataclass(frozen=True)
class Part:
    """A connected piece of free space, with a `point` well inside it that is short to type."""

    shape: shapely.Polygon
    point: Point


@dataclass(frozen=True)
class Stop:
    """A start, via point or goal.

    Attributes:
        state: "free", "blocked" or "out of bounds".
        clearance: To the nearest obstacle; None if there is none.
        part: The number of the part that it is in or nearest, from 1; None unless it is free.
        heading_deg: The heading that is asked for, if any.
        hits: The side of a footprint that is blocked there; "outline" if it has no heading and
            fits at none of those tried.
        facing: Radians at which to draw the robot: its heading, or one at which it fits.
    """

    name: str
    point: Point
    state: str
    clearance: float | None
    part: int | None
    heading_deg: float | None = None
    hits: str | None = None
    facing: float = 0.0


@dataclass(frozen=True)
class MaskUse:
    """What a mask holds.

    Attributes:
        size: Columns and rows.
        covers: The share of the world's bounds that lies in its extent.
        full: How many cells are 100.
        partial: How many are from 1 to 99, and `values` the least and the greatest of those.
    """

    size: tuple[int, int]
    resolution: float
    covers: float
    full: int
    partial: int
    values: tuple[int, int] | None


@dataclass(frozen=True)
class Survey:
    """A map as a robot sees it. The parts are those of the disc of radius `clearance`.

    Attributes:
        parts: Largest first.
        connected: Whether that disc can join the stops; None unless there are several, all free.
    """

    name: str
    world: World
    robot: Robot
    terrain: Terrain
    clearance: float
    parts: list[Part]
    stops: list[Stop]
    connected: bool | None

    @property
    def free_area(self) -> float:
        return sum(part.shape.area for part in self.parts)

    @property
    def obstacles(self) -> int:
        """Separate shapes: those that overlap count as one, circles aside."""
        return len(shapes.pieces(self.world.solid)) + len(self.world.discs)

    @property
    def vertices(self) -> int:
        rings = shapely.get_rings(shapes.pieces(self.world.solid))
        return int(shapely.get_num_coordinates(rings).sum()) - len(rings)

    @property
    def masks(self) -> dict[str, MaskUse]:
        """What each of the terrain's masks holds, by its key."""
        given = {name: getattr(self.terrain, name) for name in masks.NAMES}
        return {name: _use(mask, self.world) for name, mask in given.items() if mask}

    def to_dict(self) -> dict[str, Any]:
        """The survey as JSON data; on a geographic map, points come in both systems."""
        crs = self.world.crs

        def located(point: Point) -> dict[str, Any]:
            return {"point": point} | ({"lonlat": geo.to_lonlat(crs, point)[0]} if crs else {})

        return {
            "format": FORMAT,
            "name": self.name,
            "bounds": self.world.bounds,
            "unit": self.world.unit,
            "crs": crs,
            "obstacles": self.obstacles,
            "vertices": self.vertices,
            "clearance": self.clearance,
            "footprint": self.robot.footprint,
            "zones": [
                {"area": zone.shape.area, "cost": zone.cost, "max_speed": zone.max_speed}
                | {key: value for key in LANE_KEYS if (value := getattr(zone, key)) is not None}
                for zone in self.terrain.zones
            ],
            "masks": {name: vars(use) for name, use in self.masks.items()},
            "free_area": self.free_area,
            "parts": [{"area": part.shape.area} | located(part.point) for part in self.parts],
            "stops": [vars(stop) | located(stop.point) for stop in self.stops],
            "connected": self.connected,
        }


def survey(
    name: str,
    workspace: Workspace,
    robot: Robot,
    terrain: Terrain,
    stops: Mapping[str, Point],
    headings_deg: Mapping[str, float | None],
) -> Survey:
    """Find the parts of the robot's `workspace`, and how each of the named `stops` lies in it."""
    parts = [Part(shape, _roomy_point(shape)) for shape in workspace.parts]
    found = [
        _posed(_stop(label, point, workspace), headings_deg.get(label), robot, workspace)
        for label, point in stops.items()
    ]
    connected = None
    if len(found) > 1 and all(stop.state == "free" for stop in found):
        connected = workspace.connect(list(stops.values())) is not None
    world, clearance = workspace.world, workspace.clearance
    return Survey(name, world, robot, terrain, clearance, parts, found, connected)


def _use(mask: Mask, world: World) -> MaskUse:
    rows, columns = mask.cells.shape
    bounds = shapely.box(*world.bounds)
    covers = (shapely.Polygon(masks.corners(mask)) & bounds).area / bounds.area
    partial = mask.cells[(mask.cells > 0) & (mask.cells < FULL)]
    values = (int(partial.min()), int(partial.max())) if len(partial) else None
    full = int((mask.cells == FULL).sum())
    return MaskUse((columns, rows), mask.resolution, covers, full, len(partial), values)


def _roomy_point(shape: shapely.Polygon) -> Point:
    """The point farthest from the edges, rounded as far as its room allows."""
    spoke = shapely.maximum_inscribed_circle(shape, shapes.longer_side(shape.bounds) / 200)
    if spoke.length == 0:  # a sliver
        x, y = shape.point_on_surface().coords[0]
        return x, y
    (x, y), digits = spoke.coords[0], -math.floor(math.log10(spoke.length / 2))
    return round(x, digits) + 0.0, round(y, digits) + 0.0


def _stop(name: str, point: Point, workspace: Workspace) -> Stop:
    obstacles, points = workspace.obstacles, np.array([point])
    state, part = "free", None
    if not obstacles.admits(points, workspace.clearance):
        state = "blocked" if obstacles.within_bounds(points) else "out of bounds"
    elif workspace.parts:
        part = 1 + int(np.argmin(shapely.distance(workspace.parts, shapely.Point(point))))
    return Stop(name, point, state, obstacles.clearance(points), part)


def _posed(stop: Stop, heading_deg: float | None, robot: Robot, workspace: Workspace) -> Stop:
    """The stop with its heading, and blocked if the robot's footprint does not fit there."""
    stop = replace(stop, heading_deg=heading_deg, facing=math.radians(heading_deg or 0))
    if robot.shape is None or stop.state != "free":
        return stop
    is_given = heading_deg is not None
    tried = np.array([stop.facing]) if is_given else _TRIED_HEADINGS
    if (fits := robot.can_stand(workspace.obstacles, np.array(stop.point), tried)).any():
        return replace(stop, facing=float(tried[fits][0]))
    pose = np.array([*stop.point, stop.facing])
    side = robot.shape.side_that_hits(workspace.obstacles, pose, robot.margin)
    return replace(stop, state="blocked", part=None, hits=side if is_given else "outline")
