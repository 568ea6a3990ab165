"""Longitude and latitude to metres and back. Needs pyproj, the `geo` extra."""

import functools
import importlib.util
import math
from types import ModuleType
from typing import Any

import numpy as np
import shapely
from numpy.typing import ArrayLike, NDArray

from worlds import limits
from worlds.errors import InputError, warn
from worlds.formats import shapes
from worlds.formats.values import shown
from worlds.world import Array, Bounds, Point, World

Shapes = NDArray[np.object_]

WGS84 = "OGC:CRS84"
_UNITS = {"metre": "m", "kilometre": "km", "foot": "ft", "US survey foot": "ft"}
_EARTH_RADIUS = 6.35e6  # metres, at least
_STRAY = 2e-5  # metres that a projected edge may leave its true course, on a map of up to 2 km
_TRUE_SCALE = 0.01  # the share by which a system may stretch lengths without a warning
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
    whole = unwrapped(degrees)
    size = np.ptp(whole, axis=0)
    return whole.min(axis=0) + size / 2, size


def unwrapped(degrees: Array) -> Array:
    """(n, 2) points with their longitudes within half a turn of the first, so perhaps past 180."""
    return degrees - np.outer(np.rint((degrees[:, 0] - degrees[0, 0]) / 360), (360, 0))


def projected(drawn: Shapes, source: str, target: str) -> Shapes:
    """Shapes in degrees, in the flat system `target`.

    Their edges are straight in degrees (RFC 7946, 3.1.1) and so curved there: a long one gains
    corners. A chord of length L leaves a curve of curvature k by k L^2 / 8.
    """
    points = shapely.get_coordinates(drawn)
    size, latitudes = span(points)[1].max(), np.radians(abs(points[:, 1]).clip(max=89.99))
    # A parallel bends by tan(latitude) / R, no edge by 10% more, and the projection adds a little.
    curvature = (1.1 * math.tan(latitudes.max()) + math.radians(size) + 0.01) / _EARTH_RADIUS
    stray = _STRAY * max(size * _METRES_A_DEGREE / 2000, 1)
    step = math.sqrt(8 * stray / curvature)
    metres = np.array([math.cos(latitudes.min()), 1]) * _METRES_A_DEGREE
    roughly_flat = shapely.transform(drawn, lambda degrees: degrees * metres)
    limits.check_vertices(len(points) + int(shapely.length(roughly_flat).sum() / step))
    dense = shapes.subdivided(roughly_flat, step)
    return shapely.transform(dense, lambda flat: convert(flat / metres, source, target))


def unit_of(crs: str) -> str:
    """The unit of length of a flat system, for labels."""
    name = system(crs).axis_info[0].unit_name
    return _UNITS.get(name, name)


def check_scale(crs: str, box: Bounds, source: str) -> None:
    """Warn if a flat system stretches lengths within `box`, in any direction."""
    angles = np.radians(np.arange(0, 180, 15))
    starts = np.repeat(np.reshape(box, (2, 2)), len(angles), axis=0)
    ends = starts + np.tile(np.column_stack([np.cos(angles), np.sin(angles)]), (2, 1))
    steps = np.hstack([to_lonlat(crs, starts), to_lonlat(crs, ends)])
    on_the_ground = system(crs).get_geod().inv(*steps.T)[2]
    if not (on_the_ground > 0).all():
        raise InputError(f"crs: the coordinates lie outside {crs}. Correct it, or leave it out.")
    stretch = system(crs).axis_info[0].unit_conversion_factor / on_the_ground
    if abs(stretch - 1).max() > _TRUE_SCALE:
        least, most = stretch.min(), stretch.max()
        if most - least > _TRUE_SCALE * most:
            how = f"{least:.2f} to {most:.2f} times those on the ground, by their direction"
        else:
            how = f"{most:.2f} times those on the ground, and so must the radius be"
        warn(
            f"{source}: lengths in {crs} are {how}. For true lengths, save it in longitude and "
            "latitude."
        )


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
    if _inside(flat := from_lonlat(world.crs, points), world, reach):
        return flat
    given = ", ".join(f"{value:.10g}" for value in points[0])
    if _inside(from_lonlat(world.crs, points[:, ::-1]), world, reach):
        raise InputError(f"{given} has the latitude first. Write longitude, latitude.")
    longitude, latitude = to_lonlat(world.crs, np.reshape(world.bounds, (2, 2)).mean(axis=0))[0]
    raise InputError(
        f"{given} is far from the map. Give a longitude and latitude near "
        f"{longitude:.5f}, {latitude:.5f}, or metres as `planner check` shows them."
    )


def place_line(world: World | None, points: Array, closed: bool = False) -> Array:
    """As `place`, for a line or a ring, whose edges in degrees are straight in degrees."""
    if (placed := place(world, points)) is points or world is None or world.crs is None:
        return placed
    line = shapely.LineString(unwrapped(np.vstack([points, points[:1]]) if closed else points))
    return shapely.get_coordinates(projected(np.array([line]), WGS84, world.crs))


def _inside(points: Array, world: World, margin: float) -> bool:
    box = shapes.widened(world.bounds, margin)
    return bool(((points >= box[:2]) & (points <= box[2:])).all())


def as_typed(point: Point, crs: str | None) -> str:
    """A point as --start takes it, without the noise of rounding; with a `crs`, in both forms."""
    noise = 1e-12 * max(map(abs, point))
    text = ",".join(f"{value:.10g}" if abs(value) > noise else "0" for value in point)
    if crs is None:
        return text
    longitude, latitude = to_lonlat(crs, point)[0]
    return f"{longitude:.7f},{latitude:.7f} ({text})"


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
