"""Flags and keywords laid over the keys of a scenario file."""

import os
from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

from worlds.errors import InputError, within
from worlds.formats import masks, values
from worlds.formats.schema import MapOptions, RobotKeys, ScenarioKeys

if TYPE_CHECKING:
    from worlds.formats.nav2.params import Params

# An override of one key also takes away another, which would contradict it.
_DISPLACED = {
    "radius": "footprint",
    "footprint": "radius",
    "via": "via_heading_deg",
    "max_detour": "defaults",
}


def params_of(overrides: Mapping[str, Any]) -> "Params | None":
    """The `nav2_params` among the overrides, read. Whoever read them first warns of the doubts."""
    if (params := overrides.get("nav2_params")) is None:
        return None
    from worlds.formats.nav2.params import Params, read_params

    if not isinstance(params, Params):
        params = read_params(params)
        params.warn_of_doubts()
    return params


def overridden(keys: Mapping[str, Any], overrides: Mapping[str, Any]) -> dict[str, Any]:
    """A scenario's `keys`, then the robot of `nav2_params`, then the other `overrides`.

    An override may be a key of the scenario, of its robot or of its map options. None is none.
    """
    given = {key: value for key, value in overrides.items() if key != "nav2_params"}
    if params := params_of(overrides):
        keys = overridden(keys, params.robot)
    groups = dict.fromkeys(RobotKeys.model_fields, "robot")
    groups |= dict.fromkeys(MapOptions.model_fields, "map_options")
    for key in given:
        if key not in groups and key not in ScenarioKeys.model_fields:
            known = [*groups, *ScenarioKeys.model_fields, "nav2_params"]
            raise InputError(f"unknown setting {key!r}. {values.suggestion(key, known)}")

    given = {key: value for key, value in given.items() if value is not None}
    displaced = dict.fromkeys(_DISPLACED[key] for key in given if key in _DISPLACED)
    merged = dict(keys)
    for key, value in (displaced | given).items():
        if key in masks.NAMES and isinstance(value, str | os.PathLike):
            merged[key] = os.path.abspath(os.path.expanduser(value))  # not from the file's folder
        elif group := groups.get(key):
            with within(group):
                merged[group] = values.folded(merged.get(group) or {}) | {key: value}
        else:
            merged[key] = value
    return merged
