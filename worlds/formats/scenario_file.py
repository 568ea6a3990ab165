"""Scenarios to and from the data of a scenario file."""

import os
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from worlds import limits
from worlds.errors import InputError, warn, within
from worlds.formats import geo, maps, masks, shapes, terrain_data, values
from worlds.formats.assembly import assemble
from worlds.formats.fields import validate
from worlds.formats.overrides import overridden
from worlds.formats.schema import FORMAT, MaskKeys, RobotKeys, ScenarioKeys
from worlds.formats.text import locate
from worlds.robots.robot import Robot
from worlds.scenario import MAX_DETOUR, Scenario, is_given
from worlds.terrain import Terrain
from worlds.world import Point, World

_LONGEST_CHAIN = 8  # of scenarios that each name the next as their map
_SETTINGS = (
    "start_heading_deg",
    "goal_heading_deg",
    "smoothness",
    "encoding",
    "maximize_clearance",
    "max_detour",
    "optimizer",
)
# These, and the robot's other keys, are written only where they differ from their defaults.
_OPTIONAL_SETTINGS = (
    "minimize",
    "falloff",
    "max_paths",
    "via_heading_deg",
    "any_order",
    "cost_weight",
    "start_speed",
    "goal_speed",
    "goal_tolerance",
    "goal_heading_tolerance_deg",
)
_DISC_KEYS = ("radius", "min_turn_radius", "margin")


def from_dict(data: Any, source: str = "", **overrides: Any) -> Scenario:
    """The scenario in `data`. Messages name the file `source`, and a map is sought beside it.

    `overrides` are as for `worlds.load`.
    """
    with within(source):
        keys = read_keys(data, overrides)
        return build_scenario(keys, *build_world(keys, source), source)


def to_dict(scenario: Scenario, with_map: bool = True) -> dict[str, Any]:
    """The data of a scenario file that needs no other file, and loads to exactly this scenario.

    Without `with_map`, a world that came from a file is given by naming that file.
    """
    world, robot = scenario.world, scenario.robot
    embedded = with_map or not world.reference
    data = {
        "format": FORMAT,
        "name": scenario.name,
        "bounds": [float(edge) for edge in world.bounds],
        "start": [float(x) for x in scenario.start],
        "goal": [float(x) for x in scenario.goal],
        "via": [[float(x), float(y)] for x, y in scenario.via] or None,
        "robot": {key: getattr(robot, key) for key in _DISC_KEYS}
        | _changed(robot, RobotKeys.model_fields),
        **{key: getattr(scenario, key) for key in _SETTINGS},
        **_changed(scenario, _OPTIONAL_SETTINGS),
        "max_paths": scenario.max_paths if is_given(scenario.max_paths) else None,
        "defaults": None if is_given(scenario.max_detour) else ["max_detour"],
        "unit": world.unit or None,
        "y_down": world.y_down or None,
        "crs": world.crs,
        **({"obstacles": _obstacles(world)} if embedded else world.reference),
        **terrain_data.to_keys(scenario.terrain, embedded),
    }
    return {key: value for key, value in data.items() if value is not None}


def _changed(owner: Robot | Scenario, keys: Iterable[str]) -> dict[str, Any]:
    """Those of `keys` that differ from their defaults, as JSON has them."""
    given = {key: getattr(owner, key) for key in keys}
    return {key: _listed(v) for key, v in given.items() if v != getattr(type(owner), key)}


def _listed(value: Any) -> Any:
    return [_listed(item) for item in value] if isinstance(value, tuple) else value


def _obstacles(world: World) -> list[Any]:
    polygons = map(shapes.polygon_keys, shapes.pieces(world.solid))
    obstacles = [keys if "holes" in keys else keys["polygon"] for keys in polygons]
    return obstacles + [{"circle": [x, y], "radius": r} for x, y, r in world.discs.tolist()]


def read_keys(data: Any, overrides: Mapping[str, Any]) -> ScenarioKeys:
    """Check a scenario's data, with each override that is not None in place of its key."""
    keys = values.folded(data)
    if (found := str(keys.pop("format", None) or FORMAT).strip()).lower() != FORMAT:
        newer = found.startswith("planner-scenario/")
        cure = "Upgrade pareto-planner." if newer else "Give a scenario or a map."
        raise InputError(f"format: is {values.shown(found)}, not {FORMAT!r}. {cure}")
    return validate(ScenarioKeys, overridden(keys, overrides))


def build_world(
    keys: ScenarioKeys, source: str, document: maps.Document | World | None = None
) -> tuple[World, Terrain]:
    """The world and terrain that `keys` describe, on the map they name or else on `document`."""
    world, terrain = _layered(keys, source, document, depth=0)
    is_drawn = isinstance(keys.keepout_map, MaskKeys) and keys.keepout_map.in_obstacles
    if terrain.keepout_map is not None and not is_drawn:
        with within("keepout_map"):
            solid = shapes.joined(world.solid, masks.blocked_area(terrain.keepout_map))
        world = replace(world, solid=solid)
    extents = [world.bounds, world.solid.bounds, *(zone.shape.bounds for zone in terrain.zones)]
    if np.nanmax(np.abs(extents)) > limits.MAGNITUDE:  # a result could not be read back
        raise InputError(f"the world is too large. Keep it well within {limits.MAGNITUDE:g} of 0.")
    return world, terrain


def _layered(
    keys: ScenarioKeys, source: str, document: maps.Document | World | None, depth: int
) -> tuple[World, Terrain]:
    """What `keys` add to their map, which may itself be a scenario."""
    options = keys.map_options.model_dump(exclude_none=True)
    folder = Path(source).parent
    if keys.map is not None:
        if depth == _LONGEST_CHAIN:
            raise InputError(
                f"map: scenarios name each other in a loop, or a chain of over {depth}. Name a "
                "map file."
            )
        with within("map"):
            path = locate(keys.map, folder)
        with within(path):
            document = maps.open_document(path)
    base, inherited, has_bounds = None, Terrain(), False
    if not isinstance(document, maps.Document):
        maps.refuse_options(set(options), "a scenario with no map")
        if document is not None:
            base, has_bounds = document, document.contents is None
    else:
        with within(document.path):
            if nested := document.kind == "scenario":
                inner = read_keys(document.content, options)
                base, inherited = _layered(inner, str(document.path), None, depth + 1)
            else:
                base = maps.read_map(document, options)
        has_bounds = nested or base.enclosed
    terrain = terrain_data.build(keys, base, inherited, folder)
    return assemble(keys, base, has_bounds, terrain, source or "scenario"), terrain


def with_reference(world: World, keys: ScenarioKeys, path: Path) -> World:
    """Note in `world` the file and the options that load it again."""
    options = keys.map_options.model_dump(exclude_none=True, mode="json")
    reference = {"map": os.path.abspath(path), "map_options": options or None}
    return replace(world, reference=reference | ({"zones": []} if keys.zones == [] else {}))


def build_robot(keys: ScenarioKeys) -> Robot:
    """The robot that `keys` describe."""
    if keys.robot.max_wheel_speed and not keys.robot.track_width:
        raise InputError(
            "robot.max_wheel_speed: needs a track_width. Give the distance between the left and "
            "the right wheels, or --track-width."
        )
    return Robot(**dict(keys.robot))


def build_scenario(keys: ScenarioKeys, world: World, terrain: Terrain, source: str) -> Scenario:
    """The task that `keys` set in `world`."""
    _check_via_headings(keys)
    for fault in _idle_keys(keys, terrain):
        warn(f"{source or 'scenario'}: {fault}.")
    settings = {key: getattr(keys, key) for key in (*_SETTINGS, *_OPTIONAL_SETTINGS)}
    if keys.defaults and keys.max_detour == MAX_DETOUR:
        settings["max_detour"] = MAX_DETOUR
    return Scenario(
        world,
        start=stop(world, "start", keys.start),
        goal=stop(world, "goal", keys.goal),
        via=tuple(stop(world, "via", point) for point in keys.via),
        name=keys.name.strip() or Path(source).stem or Scenario.name,
        robot=build_robot(keys),
        source=source,
        terrain=terrain,
        **settings,
    )


def named_headings(keys: ScenarioKeys) -> dict[str, float | None]:
    """The heading at each stop, by the names that `named_stops` gives."""
    _check_via_headings(keys)
    via = {f"via point {order}": angle for order, angle in enumerate(keys.via_heading_deg, start=1)}
    return {"start": keys.start_heading_deg, **via, "goal": keys.goal_heading_deg}


def _check_via_headings(keys: ScenarioKeys) -> None:
    if (count := len(keys.via_heading_deg)) not in (0, len(keys.via)):
        raise InputError(
            f"via_heading_deg: has {count}, but via has {len(keys.via)}. Give each via point a "
            'heading, or "any".'
        )


def _idle_keys(keys: ScenarioKeys, terrain: Terrain) -> Iterator[str]:
    """What is given but has no effect, and why."""
    robot = keys.robot
    given = {key: value for key, value in robot if key.startswith("max_")}
    given["a zone's max_speed"] = any(zone.max_speed for zone in terrain.zones)
    given["speed_map"] = terrain.speed_map
    if robot.max_speed is None and (idle := [key for key, value in given.items() if value]):
        yield f"{idle[0]} has no effect until the robot has a max_speed"
    if robot.max_sideways_speed and not robot.holonomic:
        yield "max_sideways_speed has no effect unless the robot is holonomic"
    if robot.min_turn_radius and robot.holonomic:
        yield "min_turn_radius has no effect on a holonomic robot"


def stop(world: World, name: str, point: Point | None) -> Point:
    """The start, goal or via point `name` in the world's coordinates."""
    with within(name):
        if point is None:
            raise InputError(
                f'is missing. Give --{name} X,Y, or "{name}": [x, y] in a scenario. '
                "`planner check` shows where there is room."
            )
        x, y = geo.place(world, np.array([point]))[0].tolist()
        return x, y
