"""Scenarios to and from the data of a scenario file."""

import os
from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np
import shapely

from worlds.errors import InputError, within
from worlds.formats import geo, maps, values
from worlds.formats.assembly import assemble
from worlds.formats.schema import FORMAT, MapOptions, RobotKeys, ScenarioKeys, validate
from worlds.formats.text import locate
from worlds.scenario import Robot, Scenario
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


def from_dict(data: Any, source: str = "", **overrides: Any) -> Scenario:
    """The scenario in `data`. Messages name the file `source`, and a map is sought beside it.

    `overrides` are as for `worlds.load`.
    """
    with within(source):
        keys = read_keys(data, overrides)
        return build_scenario(keys, build_world(keys, source), source)


def to_dict(scenario: Scenario, with_map: bool = True) -> dict[str, Any]:
    """The data of a scenario file that needs no other file, and loads to exactly this scenario.

    Without `with_map`, a world that came from a file is given by naming that file.
    """
    world = scenario.world
    data = {
        "format": FORMAT,
        "name": scenario.name,
        "bounds": [float(edge) for edge in world.bounds],
        "start": [float(x) for x in scenario.start],
        "goal": [float(x) for x in scenario.goal],
        "via": [[float(x), float(y)] for x, y in scenario.via] or None,
        "robot": {key: getattr(scenario.robot, key) for key in RobotKeys.model_fields},
        **{key: getattr(scenario, key) for key in _SETTINGS},
        "unit": world.unit or None,
        "y_down": world.y_down or None,
        "crs": world.crs,
        **(
            {"obstacles": _obstacles(world)} if with_map or not world.reference else world.reference
        ),
    }
    return {key: value for key, value in data.items() if value is not None}


def _obstacles(world: World) -> list[Any]:
    obstacles: list[Any] = []
    polygons = shapely.get_parts(world.solid)
    for polygon in polygons[~shapely.is_empty(polygons)]:
        shell, *holes = (
            shapely.get_coordinates(ring)[:-1].tolist() for ring in shapely.get_rings(polygon)
        )
        obstacles.append({"polygon": shell, "holes": holes} if holes else shell)
    return obstacles + [{"circle": [x, y], "radius": r} for x, y, r in world.discs.tolist()]


def read_keys(data: Any, overrides: Mapping[str, Any]) -> ScenarioKeys:
    """Check a scenario's data, with each override that is not None in place of its key."""
    keys = values.folded(data)
    if (found := str(keys.pop("format", None) or FORMAT).strip()).lower() != FORMAT:
        newer = found.startswith("planner-scenario/")
        cure = "Upgrade pareto-planner." if newer else "Give a scenario or a map."
        raise InputError(f"format: is {values.shown(found)}, not {FORMAT!r}. {cure}")
    groups = dict.fromkeys(RobotKeys.model_fields, "robot")
    groups |= dict.fromkeys(MapOptions.model_fields, "map_options")
    for key, value in overrides.items():
        if key not in groups and key not in ScenarioKeys.model_fields:
            known = [*groups, *ScenarioKeys.model_fields]
            raise InputError(f"unknown setting {key!r}. {values.suggestion(key, known)}")
        if value is None:
            continue
        if group := groups.get(key):
            with within(group):
                keys[group] = values.folded(keys.get(group) or {}) | {key: value}
        else:
            keys[key] = value
    return validate(ScenarioKeys, keys)


def build_world(
    keys: ScenarioKeys, source: str, document: maps.Document | None = None, depth: int = 0
) -> World:
    """The world that `keys` describe, on the map that they name or else on `document`."""
    options = keys.map_options.model_dump(exclude_none=True)
    if keys.map is not None:
        if depth == _LONGEST_CHAIN:
            raise InputError("map: scenarios name each other in a loop. Name a map file.")
        with within("map"):
            path = locate(keys.map, Path(source).parent)
        with within(path):
            document = maps.open_document(path)
    if document is None:
        maps.refuse_options(set(options), "a scenario with no map")
        return assemble(keys, None, False, source or "scenario")
    with within(document.path):
        if nested := document.kind == "scenario":
            inner = read_keys(document.content, options)
            base = build_world(inner, str(document.path), depth=depth + 1)
        else:
            base = maps.read_map(document, options)
    return assemble(keys, base, nested or base.enclosed, source or "scenario")


def with_reference(world: World, keys: ScenarioKeys, path: Path) -> World:
    """Note in `world` the file and the options that load it again."""
    options = keys.map_options.model_dump(exclude_none=True, mode="json")
    return replace(world, reference={"map": os.path.abspath(path), "map_options": options or None})


def build_scenario(keys: ScenarioKeys, world: World, source: str) -> Scenario:
    """The task that `keys` set in `world`."""
    return Scenario(
        world,
        start=stop(world, "start", keys.start),
        goal=stop(world, "goal", keys.goal),
        via=tuple(stop(world, "via", point) for point in keys.via),
        name=keys.name.strip() or Path(source).stem or Scenario.name,
        robot=Robot(**keys.robot.model_dump()),
        source=source,
        **{key: getattr(keys, key) for key in _SETTINGS},
    )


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
