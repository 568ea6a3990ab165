"""Loading any scenario or map file, with settings that override its own."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

from worlds.errors import within
from worlds.formats import maps, scenario_file
from worlds.formats.overrides import params_of
from worlds.formats.schema import ScenarioKeys
from worlds.formats.text import FileName, locate
from worlds.scenario import Scenario
from worlds.space.obstacles import tolerance_of
from worlds.terrain import Terrain
from worlds.world import World


def load(path: FileName, **overrides: Any) -> Scenario:
    """Read a scenario, or a map together with `start` and `goal`.

    Args:
        path: A scenario, ROS map, Moving AI map, GeoJSON, WKT or image file.
        **overrides: Any key of a scenario, of its `robot` or of its `map_options`, such as
            `start=(1, 2)`, `radius=0.3` or `unknown="free"`. None leaves the file's value.

    Raises:
        InputError: With a message that names the file, the field and the cure.
    """
    keys, world, terrain = read(path, overrides)
    with within(Path(path)):
        return scenario_file.build_scenario(keys, world, terrain, str(Path(path)))


def load_world(path: FileName, **overrides: Any) -> World:
    """Read only the world of a scenario or map, which needs no start or goal. See `load`."""
    return read(path, overrides)[1]


def read(path: FileName, overrides: Mapping[str, Any]) -> tuple[ScenarioKeys, World, Terrain]:
    """A file's validated keys, its world and its terrain. It needs no start or goal."""
    path = Path(path)
    with within(path):
        document = maps.open_document(path)
        is_map = document.kind != "scenario"
        overrides = {**overrides, "nav2_params": (params := params_of(overrides))}
        keys = scenario_file.read_keys({} if is_map else document.content, overrides)
        if params and _takes_unknown_from_nav2(keys, document):
            options = keys.map_options.model_copy(update={"unknown": params.get("unknown")})
            keys = keys.model_copy(update={"map_options": options})
        world, terrain = scenario_file.build_world(keys, str(path), document if is_map else None)
        tolerance_of(world)  # refuses vast bounds here, where the message can name the file
    if any(overrides.get(key) is not None for key in ("map", "obstacles", "boundary")):
        return keys, world, terrain  # no longer the world in that file
    return keys, scenario_file.with_reference(world, keys, path), terrain


def _takes_unknown_from_nav2(keys: ScenarioKeys, document: maps.Document) -> bool:
    """Whether Nav2's parameters decide if the map's unknown cells block.

    They do if its format has such cells, and no flag and no scenario on the way to the map file
    sets `unknown`. A scenario's `map` may be another scenario.
    """
    seen = set()  # a loop of scenarios is refused later, when the world is built
    while keys.map and keys.map_options.unknown is None and document.path.resolve() not in seen:
        seen.add(document.path.resolve())
        with within("map"):
            path = locate(keys.map, document.path.parent)
        with within(path):
            document = maps.open_document(path)
            is_map = document.kind != "scenario"
            keys = scenario_file.read_keys({} if is_map else document.content, {})
    _, options = maps.READERS.get(document.kind, ("", set()))
    return "unknown" in options and keys.map_options.unknown is None


def load_template(path: FileName, **overrides: Any) -> Scenario:
    """As `load`, for a caller that sets the start and goal later, once for each query.

    Until then, one that the file lacks is the middle of the map.
    """
    keys, world, terrain = read(path, overrides)
    left, bottom, right, top = world.bounds
    middle = (left + right) / 2, (bottom + top) / 2
    keys = keys.model_copy(update={"start": keys.start or middle, "goal": keys.goal or middle})
    with within(Path(path)):
        return scenario_file.build_scenario(keys, world, terrain, str(Path(path)))
