"""Longitude and latitude to metres and back. Needs pyproj, the `geo` extra."""

import functools
import importlib.util
import math
from types import ModuleType
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from worlds.errors import InputError
from worlds.formats import shapes
from worlds.formats.values import shown
from worlds.world import Array, World

WGS84 = "OGC:CRS84"
_METRES_A_DEGREE = 111_700  # at most
_NEAR = 2_000  # metres, plus the map's own size: a point farther off is taken for a mistake


def to_lonlat(crs: str, points: ArrayLike) -> Array:
    """(n, 2) points in the system `crs`, such as `World.crs`, as longitude and latitude."""
    return convert(points, crs, WGS84)


def from_lonlat(crs: str, points: ArrayLike) -> Array:
    """(n, 2) longitudes and latitudes as points in the system `crs`."""
    return convert(points, WGS84, crs)


def convert(points: ArrayLike, source: str, target: str) -> Array:
    """(n, 2) points from one system to another, east before north in both."""
    x, y = np.asarray(points, dtype=float).reshape(-1, 2).T
    return np.column_stack(_transformer(source, target).transform(x.tolist(), y.tolist()))


def could_be_degrees(points: Array) -> bool:
    """Whether all (n, 2) points are within the ranges of longitude and latitude."""
    return bool((abs(points) <= (180, 90)).all())


def span(degrees: Array) -> tuple[Array, Array]:
    """The centre and the size of the box round (n, 2) points, which may straddle 180 degrees."""
    turns = np.rint((degrees[:, 0] - degrees[0, 0]) / 360)
    unwrapped = degrees - np.outer(turns, (360, 0))
    size = np.ptp(unwrapped, axis=0)
    return unwrapped.min(axis=0) + size / 2, size


def local_crs(degrees: Array) -> str:
    """A transverse Mercator system centred on (n, 2) points: true to scale there, north up.

    Its origin lies kilometres to the south-west, so no point in metres looks like one in degrees.
    """
    (longitude, latitude), size = span(degrees)
    offset = 5000 * math.ceil(size.max() * _METRES_A_DEGREE / 5000 + 0.5)
    return (
        f"+proj=tmerc +lat_0={latitude:.6f} +lon_0={(longitude + 180) % 360 - 180:.6f} "
        f"+x_0={offset} +y_0={offset} +datum=WGS84 +units=m"
    )


def place(world: World | None, points: Array) -> Array:
    """(n, 2) points that a user gave, in the world's coordinates.

    On a map with a place on Earth they may be longitudes and latitudes instead.
    """
    if world is None or world.crs is None or not (abs(points) <= 180).all():
        return points
    if _inside(points, world, 0.0):
        return points
    reach = _NEAR + shapes.longer_side(world.bounds)
    if _inside(projected := from_lonlat(world.crs, points), world, reach):
        return projected
    given = ", ".join(f"{value:.10g}" for value in points[0])
    if _inside(from_lonlat(world.crs, points[:, ::-1]), world, reach):
        raise InputError(f"{given} has the latitude first. Write longitude, latitude.")
    longitude, latitude = to_lonlat(world.crs, np.reshape(world.bounds, (2, 2)).mean(axis=0))[0]
    raise InputError(
        f"{given} is far from the map. Give a longitude and latitude near "
        f"{longitude:.5f}, {latitude:.5f}, or metres as `planner check` shows them."
    )


def _inside(points: Array, world: World, margin: float) -> bool:
    box = shapes.widened(world.bounds, margin)
    return bool(((points >= box[:2]) & (points <= box[2:])).all())


def is_installed() -> bool:
    """Whether pyproj is there. A map that is already flat can be read without it."""
    return importlib.util.find_spec("pyproj") is not None


def system(name: str) -> Any:
    """The `pyproj.CRS` of this name."""
    pyproj = _pyproj()
    try:
        return pyproj.CRS(name)
    except (pyproj.exceptions.ProjError, ValueError):
        raise InputError(
            f"crs: {shown(name)} is no known system. Write it like EPSG:32616."
        ) from None


@functools.lru_cache(maxsize=16)
def _transformer(source: str, target: str) -> Any:
    pyproj = _pyproj()
    try:
        return pyproj.Transformer.from_crs(system(source), system(target), always_xy=True)
    except pyproj.exceptions.ProjError:
        name = target if source == WGS84 else source
        raise InputError(f"crs: {shown(name)} has no place on Earth. Leave it out.") from None


def _pyproj() -> ModuleType:
    try:
        import pyproj
    except ImportError:
        raise InputError(
            "longitude and latitude need pyproj. Run: pip install 'pareto-planner[geo]'"
        ) from None
    return pyproj
