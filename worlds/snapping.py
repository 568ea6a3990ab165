"""Moving blocked stops to the nearest free points that the robot can drive between."""

import math
from collections.abc import Mapping
from dataclasses import replace

import numpy as np
import shapely

from worlds.errors import InputError, warn, within
from worlds.formats import values
from worlds.formats.geo import as_typed
from worlds.robots.robot import Robot
from worlds.scenario import Scenario, named_stops
from worlds.space.growth import SPARE
from worlds.space.standing import Stop, nearest_place, usable_place
from worlds.space.workspace import Workspace
from worlds.world import Point

NARROWINGS = 4  # how many circles, each half the last, are tried as room round a via point


class BlockedStopError(InputError):
    """No free place is near enough to the stop `name`."""

    def __init__(self, name: str, message: str) -> None:
        super().__init__(message)
        self.name = name

    def __reduce__(self) -> tuple[type, tuple[str, str]]:  # so that it can leave a worker process
        return type(self), (self.name, str(self))


def snapped(scenario: Scenario, distance: float, workspace: Workspace) -> Scenario:
    """The scenario with its stops moved as by `snap_stops`."""
    stops = named_stops(scenario.start, scenario.via, scenario.goal)
    via_headings = scenario.via_heading_deg or [None] * len(scenario.via)
    given = scenario.start_heading_deg, *via_headings, scenario.goal_heading_deg
    headings = dict(zip(stops, given, strict=True))
    with within(scenario.source):
        with within("snap"):
            if (distance := values.number(distance)) < 0:
                raise InputError(f"must be 0 or more, not {distance:g}.")
        is_curve = scenario.smoothness == "bending"
        found = snap_stops(stops, headings, distance, workspace, scenario.robot, is_curve)
    start, *via, goal = found.values()
    return replace(scenario, start=start, via=tuple(via), goal=goal)


def snapped_end(scenario: Scenario, name: str, distance: float, workspace: Workspace) -> Point:
    """Where `snap_stops` puts the "start" or the "goal" alone, whatever the other stops are."""
    stop, heading = getattr(scenario, name), getattr(scenario, f"{name}_heading_deg")
    robot, is_curve = scenario.robot, scenario.smoothness == "bending"
    return snap_stops({name: stop}, {name: heading}, distance, workspace, robot, is_curve)[name]


def snap_stops(
    stops: Mapping[str, Point],
    headings_deg: Mapping[str, float | None],
    distance: float,
    workspace: Workspace,
    robot: Robot,
    is_curve: bool = True,
) -> dict[str, Point]:
    """Move each blocked stop by at most `distance`, with a warning. `named_stops` names them.

    All go to one part of free space, so that none lands in a sealed pocket. Where no part is near
    enough to all, each goes to its nearest free point, and planning will find that no path exists.
    A stop goes further if the robot could not leave that point, or arrive at it. `is_curve` is
    False for a robot that drives polylines.

    Raises:
        BlockedStopError: A stop has no free point within `distance`.
    """

    def place(name: str, part: int | None) -> Point:
        point, heading = stops[name], headings_deg.get(name)
        if robot.shape is None:
            return _disc_place(point, name, distance, workspace, robot.min_turn_radius, part)
        space = workspace.space(part)
        if found := nearest_place(robot, workspace.obstacles, space, point, heading, distance):
            return found
        raise BlockedStopError(
            name,
            f"the {name} {as_typed(point, workspace.world.crs)} is blocked, and the robot fits "
            f"nowhere near it. Move or turn it, or raise --snap from {distance:g}.",
        )

    found, note = {name: place(name, None) for name in stops}, ""
    blocked = [name for name in stops if found[name] != stops[name]]
    if blocked and len(stops) > 1 and workspace.connect(list(found.values())) is None:
        part, needed = _shared_part(stops, blocked, distance, workspace)
        if needed <= distance:
            found |= {name: place(name, part) for name in blocked}
        elif part is not None:
            note = f" No path leads there: raise --snap above {needed:.4g} for one."
    for name in blocked:
        ways = {"start": [1], "goal": [-1]}.get(name, [1, -1])
        others = [point for other, point in found.items() if other != name]
        stop = Stop(stops[name], headings_deg.get(name), ways, others)
        usable = usable_place(robot, workspace, stop, found[name], distance, is_curve)
        found[name] = usable or found[name]
        cramped = "" if usable else " The robot may lack room there: turn it, or raise --snap."
        was, now = (as_typed(points[name], workspace.world.crs) for points in (stops, found))
        moved = f"moved by {math.dist(stops[name], found[name]):.4g} to {now}"
        warn(f"the {name} {was} is blocked, so it was {moved}.{note or cramped}")
    return found


def _disc_place(
    point: Point,
    name: str,
    distance: float,
    workspace: Workspace,
    turn_radius: float,
    part: int | None,
) -> Point:
    """The nearest free point for a disc. A via point also gets room for a curve, if it can."""
    found = workspace.snap(point, math.inf, part)
    if found is None:
        raise BlockedStopError(name, "the robot fits nowhere on this map. Reduce its radius.")
    # Free space keeps a hair more than the radius, which must not spoil a distance that is exact.
    slack = workspace.obstacles.tolerance + 2 * SPARE * workspace.clearance
    if (moved := math.dist(point, found)) > distance + slack:
        was, now = as_typed(point, workspace.world.crs), as_typed(found, workspace.world.crs)
        raise BlockedStopError(
            name,
            f"the {name} {was} is blocked, and the nearest free point, {now}, is "
            f"{moved:.4g} away. Move it, or raise --snap from {distance:g}.",
        )
    if found == point or name in ("start", "goal"):
        return found
    radii = max(turn_radius, workspace.clearance, moved) / 2.0 ** np.arange(NARROWINGS)
    roomy = (workspace.passable_near(point, distance, radius, part) for radius in radii)
    return next(filter(None, roomy), found)


def _shared_part(
    stops: Mapping[str, Point], blocked: list[str], distance: float, workspace: Workspace
) -> tuple[int | None, float]:
    """The part that holds the free stops and moves the others least, and the furthest move."""
    places = shapely.points(list(stops.values()))
    gaps = shapely.distance(places[:, None], np.array(workspace.parts))
    is_blocked = np.array([name in blocked for name in stops])
    homes = np.unique(gaps[~is_blocked].argmin(axis=1))
    if len(homes) > 1:
        return None, math.inf
    parts = homes if len(homes) else np.arange(len(workspace.parts))
    moves = gaps[is_blocked][:, parts]
    furthest = moves.max(axis=0)
    best = np.lexsort([moves.sum(axis=0), np.maximum(furthest, distance)])[0]
    return int(parts[best]), float(furthest[best])
