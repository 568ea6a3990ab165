"""What a map offers one robot: its free space, the parts of that, and where the stops lie."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
import shapely

from worlds.formats import geo, shapes
from worlds.space.workspace import Workspace
from worlds.world import Point, World

FORMAT = "planner-check/1"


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
    """

    name: str
    point: Point
    state: str
    clearance: float | None
    part: int | None


@dataclass(frozen=True)
class Survey:
    """A map as a robot that keeps `clearance` sees it.

    Attributes:
        parts: Largest first.
        connected: Whether a path joins the stops; None unless there are several, all free.
    """

    name: str
    world: World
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
            "free_area": self.free_area,
            "parts": [{"area": part.shape.area} | located(part.point) for part in self.parts],
            "stops": [vars(stop) | located(stop.point) for stop in self.stops],
            "connected": self.connected,
        }


def survey(name: str, workspace: Workspace, stops: Mapping[str, Point]) -> Survey:
    """Find the parts of `workspace`, and how each of the named `stops` lies in it."""
    parts = [Part(shape, _roomy_point(shape)) for shape in workspace.parts]
    found = [_stop(label, point, workspace) for label, point in stops.items()]
    connected = None
    if len(found) > 1 and all(stop.state == "free" for stop in found):
        connected = workspace.connect(list(stops.values())) is not None
    return Survey(name, workspace.world, workspace.clearance, parts, found, connected)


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
