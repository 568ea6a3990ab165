"""Zones and masks, to and from the keys of a scenario file."""

import math
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np
import shapely

from worlds.errors import InputError, within
from worlds.formats import crossings, geo, masks, shapes
from worlds.formats.schema import ScenarioKeys
from worlds.formats.shape_keys import CircleKeys, WallKeys, ZoneEffects, ZoneKeys
from worlds.terrain import Terrain, Zone
from worlds.world import World

# A polygon of this many sides, drawn round a circle, reaches 0.03% of the radius beyond it.
_CIRCLE_SIDES = 128


def build(keys: ScenarioKeys, world: World | None, inherited: Terrain, folder: Path) -> Terrain:
    """The zones and masks in `keys`. A key that is absent keeps what is `inherited` from a map."""
    given: dict[str, Any] = {}
    if keys.zones is not None:
        given["zones"] = ()
        for index, zone in enumerate(keys.zones):
            with within(f"zones[{index}]"):
                given["zones"] += _zones(zone, world)
    for name in masks.NAMES:
        if (mask := getattr(keys, name)) is not None:
            with within(name):
                given[name] = masks.read(mask, folder)
    return replace(inherited, **given)


def _zones(keys: ZoneKeys, world: World | None) -> tuple[Zone, ...]:
    """A valid polygon for each piece of the shape: a ring that crosses itself has several."""
    if isinstance(keys, CircleKeys):
        centre = shapely.Point(geo.place(world, np.array([keys.circle]))[0])
        to_corners = keys.radius / math.cos(math.pi / _CIRCLE_SIDES)
        shape = centre.buffer(to_corners, quad_segs=_CIRCLE_SIDES // 4)
    elif isinstance(keys, WallKeys):
        shape = shapes.wall(shapely.LineString(geo.place_line(world, keys.wall)), keys.thickness)
    else:
        rings = (keys.polygon, *keys.holes)
        shape = shapes.polygon([geo.place_line(world, ring, closed=True) for ring in rings])
    parts = shapes.pieces(shape)
    if not crossings.are_valid(parts).all():
        parts = shapes.mended(parts)
    if not (areas := [part for part in parts if part.area]):
        raise InputError("has no area. List a polygon's corners in order; give a wall a thickness.")
    effects = keys.cost or 0.0, keys.max_speed, keys.direction_deg, keys.wrong_way_cost
    return tuple(Zone(area, *effects) for area in areas)


def to_keys(terrain: Terrain, embedded: bool) -> dict[str, Any]:
    """The keys that load this terrain again. Unless `embedded`, masks name their files."""
    data: dict[str, Any] = {}
    if terrain.zones:
        data["zones"] = [keys for zone in terrain.zones for keys in _zone_keys(zone)]
    for name in masks.NAMES:
        if (mask := getattr(terrain, name)) is not None:
            data[name] = mask.source if mask.source and not embedded else masks.packed(mask)
    if embedded and "keepout_map" in data:
        data["keepout_map"]["in_obstacles"] = True
    return data


def _zone_keys(zone: Zone) -> list[dict[str, Any]]:
    given = {key: getattr(zone, key) for key in ZoneEffects.model_fields}
    effects = {key: float(value) for key, value in given.items() if value is not None}
    if not zone.cost and len(effects) > 1:
        del effects["cost"]
    return [shapes.polygon_keys(polygon) | effects for polygon in shapes.pieces(zone.shape)]
