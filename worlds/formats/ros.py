"""ROS map_server and Nav2 maps: a YAML file that names an image."""

from pathlib import Path
from typing import Any

from worlds.errors import InputError, warn, within
from worlds.formats import values
from worlds.formats.image import Legend, read_pixels
from worlds.formats.text import locate
from worlds.world import World

_REQUIRED = {
    "image": "map.pgm",
    "resolution": "0.05",
    "origin": "[0, 0, 0]",
    "negate": "0",
    "occupied_thresh": "0.65",
    "free_thresh": "0.196",
}


def read(path: Path, data: Any, unknown: str = "blocked", min_area: float = 0.0) -> World:
    """The world in the map's frame, in metres. `unknown` cells are "blocked" or "free"."""
    return read_pixels(*image_and_legend(path, data), unknown, min_area)


def image_and_legend(path: Path, data: Any) -> tuple[Path, Legend]:
    """The image that a map's YAML data names, and what its pixels mean."""
    keys = values.folded(data)
    for key, example in _REQUIRED.items():
        if keys.get(key) is None:
            raise InputError(f"{key}: is missing. A ROS map needs a line like `{key}: {example}`.")
    legend = _legend(path, keys)
    with within("image"):
        return locate(str(keys["image"]), path.parent), legend


def _legend(path: Path, keys: dict[str, Any]) -> Legend:
    with within("resolution"):
        resolution = values.number(keys["resolution"])
        if resolution <= 0:
            raise InputError(f"must be above 0, not {resolution:g}. Give metres a pixel.")
    with within("origin"):
        origin = keys["origin"]
        if isinstance(origin, list) and origin and str(origin[-1]).lower().strip("+-.") == "nan":
            warn(f"{path}: the origin's yaw is not a number, as some savers write it; 0 is used.")
            origin = [*origin[:-1], 0]
        origin = values.row(origin, "x, y, yaw")
    if origin[2]:
        warn(f"{path}: the map is turned by its yaw of {origin[2]:g} rad, which Nav2 ignores.")
    with within("negate"):
        negate = values.flag(keys["negate"])
    with within("mode"):
        mode = values.word(keys.get("mode") or "trinary", ("trinary", "scale", "raw"))
    if negate and mode == "raw":
        warn(
            f"{path}: negate has no effect in mode raw, as in Nav2; ROS 1 would negate first. For "
            "ROS 1's map, invert the image. Either way, set negate to 0."
        )
    with within("occupied_thresh"):
        occupied = values.number(keys["occupied_thresh"])
    with within("free_thresh"):
        free = values.number(keys["free_thresh"])
    if mode != "raw" and not 0 <= free <= occupied <= 1:
        raise InputError(
            f"free_thresh {free:g} and occupied_thresh {occupied:g} must lie from 0 to 1, in that "
            "order. The usual values are 0.196 and 0.65."
        )
    return Legend(resolution, origin, negate, occupied, free, mode)
