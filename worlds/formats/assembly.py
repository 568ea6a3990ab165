"""One world from a scenario's map, its own obstacles, its boundary and its bounds."""

import math
from dataclasses import replace
from typing import Any

import numpy as np
import shapely

from worlds import limits
from worlds.errors import InputError, within
from worlds.formats import geo, masks, shapes
from worlds.formats.schema import RobotKeys, ScenarioKeys
from worlds.formats.shape_keys import CircleKeys, PolygonKeys, WallKeys
from worlds.robots.robot import Robot
from worlds.terrain import Terrain
from worlds.world import Array, Bounds, World

_MARGIN = 0.1  # of the contents' longer side, where nothing gives bounds
_NOTHING = World(shapely.MultiPolygon(), (0.0, 0.0, 0.0, 0.0))


def assemble(
    keys: ScenarioKeys, base: World | None, base_has_bounds: bool, terrain: Terrain, source: str
) -> World:
    """Add the shapes in `keys` to the world of its map, if it has one."""
    covered = _covered(terrain)
    is_bare = keys.obstacles is None and keys.boundary is None and keys.bounds is None
    if base is None and is_bare and not covered:
        raise InputError('has no world. Add "obstacles", a "map", a "boundary" or "bounds".')
    world = base or _NOTHING
    if keys.crs is not None and keys.crs != world.crs:
        _check_crs(keys.crs, world.crs, base_has_bounds or keys.bounds is not None)
        if geo.is_installed():
            geo.check_scale(keys.crs, keys.bounds or world.bounds, source)
            world = replace(world, unit=geo.unit_of(keys.crs))

    drawn, discs = _obstacles(keys, world)
    discs = np.concatenate([world.discs, discs])
    limits.check_vertices(limits.ROUND * len(discs))
    enclosure = world.bounds if world.enclosed else None
    bounds = world.bounds if base_has_bounds else None
    if keys.boundary is not None:
        with within("boundary"):
            ring = geo.place_line(world, keys.boundary, closed=True)
            drawn += _outside(ring)
            bounds = enclosure = _overlap(shapes.extent(ring), enclosure)
    solid = shapes.merge([world.solid, *drawn], source) if drawn else world.solid
    if keys.bounds is not None:
        with within("bounds"):
            asked = shapes.extent(geo.place(world, np.reshape(keys.bounds, (2, 2))))
            bounds = _overlap(asked, enclosure)
    contents = world.contents if bounds == world.bounds and keys.bounds is None else None
    if bounds is None:
        contents = _contents(keys, solid, discs, covered, world)
        bounds = with_room(contents, keys.robot)
    return replace(
        world,
        solid=solid,
        discs=discs,
        bounds=bounds,
        contents=contents,
        enclosed=enclosure is not None and bounds == enclosure,
        y_down=world.y_down if keys.y_down is None else keys.y_down,
        unit=world.unit if keys.unit is None else keys.unit,
        crs=world.crs or keys.crs,
    )


def _check_crs(crs: str, of_map: str | None, has_bounds: bool) -> None:
    if of_map is not None:
        raise InputError(f"crs: the map is already in {of_map}. Leave it out.")
    if geo.is_installed() and not geo.system(crs).is_projected:
        raise InputError(f"crs: {crs} is no flat system. Put shapes in degrees in a GeoJSON map.")
    if not has_bounds:
        raise InputError('crs: needs "bounds", to tell points in degrees from its own. Add them.')


def _obstacles(keys: ScenarioKeys, world: World) -> tuple[list[shapely.Geometry], Array]:
    """The straight-edged shapes, and the circles as (n, 3)."""
    drawn: list[Any] = []
    discs, outlines = [], {}
    for index, shape in enumerate(keys.obstacles or []):
        if isinstance(shape, np.ndarray) and world.crs is None:
            outlines[len(drawn)] = shape  # there may be very many, so they are made all at once
            drawn.append(None)
            continue
        with within(f"obstacles[{index}]"):
            if isinstance(shape, CircleKeys):
                discs.append([*geo.place(world, np.array([shape.circle]))[0], shape.radius])
            elif isinstance(shape, WallKeys):
                line = shapely.LineString(geo.place_line(world, shape.wall))
                drawn.append(shapes.wall(line, shape.thickness))
            else:
                rings = [shape.polygon, *shape.holes] if isinstance(shape, PolygonKeys) else [shape]
                drawn.append(shapes.polygon([geo.place_line(world, r, closed=True) for r in rings]))
    for position, polygon in zip(outlines, shapes.polygons(list(outlines.values())), strict=True):
        drawn[position] = polygon
    return drawn, np.array(discs, dtype=float).reshape(-1, 3)


def _outside(ring: Array) -> list[shapely.Geometry]:
    """What lies outside a boundary, and any stretch of it that doubles back as a thin wall."""
    parts = shapes.mended(shapes.pieces(shapes.polygon([ring])))
    thin = shapely.get_dimensions(parts) < 2
    if thin.all():
        raise InputError("encloses no area. List the corners of the world in order.")
    return [shapes.frame(shapes.extent(ring)) - shapely.union_all(parts[~thin]), *parts[thin]]


def _overlap(box: Bounds, enclosure: Bounds | None) -> Bounds:
    """The part of `box` in the enclosure, beyond which everything blocks anyway."""
    if enclosure is None:
        return box
    left, bottom = max(box[0], enclosure[0]), max(box[1], enclosure[1])
    right, top = min(box[2], enclosure[2]), min(box[3], enclosure[3])
    if left >= right or bottom >= top:
        covered = ", ".join(f"{edge:.10g}" for edge in enclosure)
        raise InputError(f"no part is inside the world, [{covered}]. Use the map's coordinates.")
    return left, bottom, right, top


def _covered(terrain: Terrain) -> list[Array]:
    """The corners of each zone's box and of each mask."""
    rasters = filter(None, (getattr(terrain, name) for name in masks.NAMES))
    boxes = (np.reshape(zone.shape.bounds, (2, 2)) for zone in terrain.zones)
    return [*boxes, *map(masks.corners, rasters)]


def _contents(
    keys: ScenarioKeys,
    solid: shapely.Geometry,
    discs: Array,
    covered: list[Array],
    world: World,
) -> Bounds:
    """The box round the obstacles, the terrain and the stops."""
    points = [discs[:, :2] - discs[:, 2:], discs[:, :2] + discs[:, 2:], *covered]
    points.append(shapely.get_coordinates(solid.envelope))
    for name, stops in (("start", [keys.start]), ("via", keys.via), ("goal", [keys.goal])):
        with within(name):
            points += [geo.place(world, np.array([stop])) for stop in stops if stop is not None]
    contents = np.concatenate(points)
    return shapes.extent(contents) if len(contents) else _NOTHING.bounds


def with_room(box: Bounds, robot: RobotKeys | Robot) -> Bounds:
    """A box widened so that the robot can pass round whatever is in it, and turn about."""
    reach = max(math.hypot(*corner) for corner in robot.footprint or [(robot.radius, 0.0)])
    room = 2 * (reach + robot.margin) + 4 * robot.min_turn_radius
    return shapes.widened(box, _MARGIN * shapes.longer_side(box) + room or 1.0)
