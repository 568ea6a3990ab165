"""Well-known text: one geometry after another, each perhaps with PostGIS's `SRID=n;` before it."""

import re
from collections.abc import Iterator
from pathlib import Path

import numpy as np
import shapely

from worlds import limits
from worlds.errors import InputError, within
from worlds.formats import values, vector
from worlds.world import World

_SRID = re.compile(r"SRID *= *(\d+) *;", re.IGNORECASE)
_COMMENT = re.compile(r"(#|--|//).*")
_BETWEEN = " \t\n,;\"'"


def read(
    path: Path, text: str, wall_thickness: float = 0.0, coordinates: str | None = None
) -> World:
    """The world in which every polygon and line in the file is an obstacle."""
    limits.check_vertices(text.count(",") + text.count("("))
    text = _COMMENT.sub("", text)
    systems = set(_SRID.findall(text)) - {"0"}  # PostGIS's number for none
    if len(systems) > 1:
        raise InputError(f"mixes SRID {min(systems)} and {max(systems)}. Convert them to one.")
    drawn = []
    for line, geometry in _geometries(_SRID.sub("", text)):
        with within(f"line {line}"):
            drawn.append(_parse(geometry))
    crs = f"EPSG:{systems.pop()}" if systems else None
    return vector.build(path, drawn, crs, coordinates, wall_thickness, degrees_by_rule=False)


def _geometries(text: str) -> Iterator[tuple[int, str]]:
    """The text of each outermost geometry, with the line that it starts on."""
    depth, start, line = 0, 0, 1
    for mark in re.finditer(r"[()]|\bEMPTY\b|\Z", text, re.IGNORECASE):
        depth += {"(": 1, ")": -1}.get(mark[0], 0)
        limits.check_nesting(depth)
        if depth <= 0 or not mark[0]:
            piece = text[start : mark.end()]
            if geometry := piece.lstrip(_BETWEEN):
                yield line + piece.count("\n") - geometry.count("\n"), geometry
            start, line = mark.end(), line + piece.count("\n")


def _parse(text: str) -> shapely.Geometry:
    text = values.tidy(text)
    if curve := re.search(r"CIRCULARSTRING|CURVE|SURFACE", text, re.IGNORECASE):
        raise InputError(f"{curve[0]} types are not read. Convert them to polygons and lines.")
    try:
        with np.errstate(invalid="ignore", over="ignore"):  # such numbers are refused later
            shape = shapely.from_wkt(text, on_invalid="fix")  # closes open rings
            return shapely.from_wkt(text) if shape is None else shape  # to learn the reason
    except (shapely.errors.ShapelyError, UnicodeError) as error:
        reason = str(error).rpartition("Exception: ")[2].strip()[:100]
        raise InputError(
            f"not valid WKT ({reason}). Write it like POLYGON ((0 0, 4 0, 4 2.5, 0 0))."
        ) from None
