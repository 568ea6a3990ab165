"""A robot's outline, however it was written."""

import re
from typing import Any

import numpy as np
import shapely

from worlds import limits
from worlds.errors import InputError
from worlds.formats import values
from worlds.world import Array, Point

_CURE = "Write LENGTHxWIDTH like 1.2x0.6, or points like [[0.6, 0.3], [0.6, -0.3], [-0.4, 0]]."
_BRACKETED = re.compile(r"[\[(]([^\[\]()]*)[\])]")


def read_footprint(value: Any) -> tuple[Point, ...] | None:
    """The corners of a simple polygon, in the order given; None for an empty list, as in Nav2.

    Takes points, Nav2's text of points, a shapely polygon, or LENGTHxWIDTH centred on the origin.
    """
    if value is None:
        return None
    if isinstance(value, shapely.Polygon):
        value = shapely.get_coordinates(value.exterior)
    corners = _from_text(value) if isinstance(value, str) else _from_list(value)
    if not len(corners):
        return None
    limits.check(len(corners), limits.FOOTPRINT_CORNERS, "corners", "Simplify it.")
    corners = corners[(corners != np.roll(corners, -1, axis=0)).any(axis=1)]  # without repeats
    if len(corners) < 3:
        raise InputError(f"needs at least 3 different points. {_CURE}")
    if not shapely.Polygon(corners).is_valid:
        raise InputError("crosses itself or has no area. List its corners in order round it.")
    return tuple((x, y) for x, y in corners.tolist())


def _from_list(value: Any) -> Array:
    value = value.tolist() if isinstance(value, np.ndarray) else value
    if not isinstance(value, list | tuple) or any(isinstance(item, int | float) for item in value):
        raise InputError(f"{values.shown(value)} is no outline. {_CURE}")
    return values.points(value)


def _from_text(given: str) -> Array:
    text = values.tidy(given).strip("\"' ")
    if len(sides := re.split(r"[xX*\u00d7]", text)) == 2:
        length, width = map(values.number, sides)
        if min(length, width) <= 0:
            raise InputError(f"the length and width must be above 0, not {values.shown(given)}.")
        return np.array([[1, 1], [-1, 1], [-1, -1], [1, -1]]) * [length / 2, width / 2]
    if _BRACKETED.sub("", text).strip("[](), \t\n"):
        raise InputError(f"{values.shown(given)} is no outline. {_CURE}")
    return values.points([point for point in _BRACKETED.findall(text) if point.strip()])
