"""Moving blocked stops to the nearest free points between which a path exists."""

import math
from collections.abc import Mapping
from dataclasses import replace

import numpy as np
import shapely

from worlds.errors import InputError, warn, within
from worlds.formats import geo
from worlds.scenario import Scenario, named_stops
from worlds.space.workspace import Workspace
from worlds.world import Point

NARROWINGS = 4  # how many circles, each half the last, are tried as room round a via point


def snapped(scenario: Scenario, distance: float, workspace: Workspace) -> Scenario:
    """The scenario with its stops moved as by `snap_stops`."""
    stops = named_stops(scenario.start, scenario.via, scenario.goal)
    with within(scenario.source):
        found = snap_stops(stops, distance, workspace, scenario.robot.min_turn_radius)
    start, *via, goal = found.values()
    return replace(scenario, start=start, via=tuple(via), goal=goal)


def snap_stops(
    stops: Mapping[str, Point], distance: float, workspace: Workspace, turn_radius: float = 0.0
) -> dict[str, Point]:
    """Move each blocked stop by at most `distance`, with a warning. `named_stops` names them.

    All go to one part of free space, so that none lands in a sealed pocket. Where no part is near
    enough to all, each goes to its nearest free point, and planning will find that no path exists.

    Raises:
        InputError: A stop has no free point within `distance`.
    """
    found = {
        name: _moved(point, name, distance, workspace, turn_radius) for name, point in stops.items()
    }
    blocked = [name for name in stops if found[name] != stops[name]]
    note = ""
    if blocked and len(stops) > 1 and workspace.connect(list(found.values())) is None:
        part, needed = _shared_part(stops, blocked, distance, workspace)
        if needed <= distance:
            for name in blocked:
                found[name] = _moved(stops[name], name, distance, workspace, turn_radius, part)
        elif part is not None:
            note = f" No path leads there: raise --snap above {needed:.4g} for one."
    for name in blocked:
        was, now = (as_typed(points[name], workspace.world.crs) for points in (stops, found))
        moved = math.dist(stops[name], found[name])
        warn(f"the {name} {was} is blocked, so it was moved by {moved:.4g} to {now}.{note}")
    return found


def as_typed(point: Point, crs: str | None) -> str:
    """A point as --start takes it, without the noise of rounding; with a `crs`, in both forms."""
    noise = 1e-12 * max(map(abs, point))
    text = ",".join(f"{value:.10g}" if abs(value) > noise else "0" for value in point)
    if crs is None or not geo.is_installed():
        return text
    longitude, latitude = geo.to_lonlat(crs, point)[0]
    return f"{longitude:.7f},{latitude:.7f} ({text})"


def _moved(
    point: Point,
    name: str,
    distance: float,
    workspace: Workspace,
    turn_radius: float,
    part: int | None = None,
) -> Point:
    """A via point is driven through, so it goes to where a curve can pass, if that is near."""
    found = workspace.snap(point, math.inf, part)
    if found is None:
        raise InputError("the robot fits nowhere on this map. Reduce its radius.")
    if (moved := math.dist(point, found)) > distance + workspace.obstacles.tolerance:
        was, now = as_typed(point, workspace.world.crs), as_typed(found, workspace.world.crs)
        raise InputError(
            f"the {name} {was} is blocked, and the nearest free point, {now}, is "
            f"{moved:.4g} away. Move it, or raise --snap from {distance:g}."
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
