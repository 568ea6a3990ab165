"""What GeoJSON and WKT share: which system their numbers are in, and shapes as obstacles."""

import re
from collections.abc import Sequence
from pathlib import Path

import numpy as np
import shapely

from worlds import limits
from worlds.errors import InputError, warn
from worlds.formats import crossings, geo, shapes
from worlds.world import Array, World

_PLAIN_DEGREES = re.compile(r"(CRS:?84|EPSG\b.*\b4326)$", re.IGNORECASE)
_LARGEST_SITE = 0.25  # degrees, some 25 km: wider numbers may well be metres
_WIDEST_PROJECTION = 10.0  # degrees; the scale is then wrong by 0.4% at the edge


def build(
    path: Path,
    drawn: Sequence[shapely.Geometry],
    crs: str | None,
    coordinates: str | None,
    wall_thickness: float,
    degrees_by_rule: bool,
) -> World:
    """The world in which polygons block, and lines are walls.

    Args:
        crs: The system that the file names, if any.
        coordinates: "degrees" or "metres", if the user has said.
        degrees_by_rule: Whether the format prescribes longitude and latitude.
    """
    parts = shapes.pieces(drawn)
    dots = shapely.get_dimensions(parts) == 0
    if dots.all():
        raise InputError("has no polygons or lines to block the way. Points are no obstacles.")
    if dots.any():
        warn(f"{path}: points are no obstacles, and were left out ({dots.sum():,}).")
    parts = parts[~dots]
    points = shapely.get_coordinates(parts)
    limits.check_vertices(len(points))
    if not (abs(points) <= limits.MAGNITUDE).all():
        raise InputError(f"a coordinate is out of range. Keep within {limits.MAGNITUDE:g} of 0.")

    if _in_degrees(points, crs, coordinates, degrees_by_rule):
        source = crs if crs and not coordinates and not _PLAIN_DEGREES.search(crs) else geo.WGS84
        crs, unit = _projection(points), "m"
        parts = geo.projected(_joined_in_degrees(parts, path), source, crs)
    elif crs and not coordinates:
        crs, unit = _as_it_is(path, crs, points)
    else:
        if crs and not _PLAIN_DEGREES.search(crs):
            warn(f"{path}: its numbers are taken as metres, and its crs, {crs}, is set aside.")
        elif degrees_by_rule and not coordinates:
            warn(
                f"{path}: names no crs, and its numbers are not degrees, so they are taken as "
                "metres. If they are, --coordinates metres says so."
            )
        crs, unit = None, "m" if coordinates or degrees_by_rule else ""
    walls = shapely.get_dimensions(parts) == 1
    if wall_thickness:
        bends = int((shapely.get_num_coordinates(parts[walls]) - 2).sum())
        limits.check_vertices(limits.ROUND * bends)
    parts[walls] = [shapes.wall(line, wall_thickness) for line in parts[walls]]
    solid = shapes.merge(list(parts), str(path))
    return World(solid, solid.bounds, unit=unit, crs=crs)


def _joined_in_degrees(parts: geo.Shapes, path: Path) -> geo.Shapes:
    """Unite polygons where their edges are straight: projecting would open cracks between them."""
    parts = shapely.transform(parts, geo.unwrapped)
    areas = (shapely.get_dimensions(parts) == 2) & crossings.are_valid(parts)
    return np.concatenate([shapes.pieces(shapes.merge(parts[areas], str(path))), parts[~areas]])


def _in_degrees(points: Array, crs: str | None, coordinates: str | None, by_rule: bool) -> bool:
    if coordinates:
        return coordinates == "degrees"
    if crs and _PLAIN_DEGREES.search(crs):
        return True
    if not (abs(points) <= 180).all():
        return False
    if crs:
        return bool(geo.system(crs).is_geographic)
    centre, size = geo.span(points)
    like_a_site = size.max() <= _LARGEST_SITE and abs(centre).max() > 1
    if like_a_site and by_rule:
        return True
    if like_a_site or (by_rule and geo.could_be_degrees(points)):
        raise InputError(
            f"its coordinates, which span {size[0]:.4g} by {size[1]:.4g}, could be degrees or "
            "metres. Say which: --coordinates degrees or --coordinates metres."
        )
    return False


def _projection(degrees: Array) -> str:
    if not geo.could_be_degrees(degrees):
        raise InputError(
            "its coordinates are beyond the range of longitude, latitude. Put the longitude "
            "first, or give --coordinates metres."
        )
    if (size := geo.span(degrees)[1].max()) > _WIDEST_PROJECTION:
        raise InputError(
            f"spans {size:.3g} degrees, too wide for one flat map (at most "
            f"{_WIDEST_PROJECTION:g}). Crop it, or give --coordinates metres."
        )
    return geo.local_crs(degrees)


def _as_it_is(path: Path, crs: str, points: Array) -> tuple[str | None, str]:
    """The system and the unit of a file that is already flat, and is planned in as it is."""
    if not geo.is_installed():
        warn(
            f"{path}: without pyproj, {crs} cannot be looked up. Lengths, and the radius, are in "
            "its own unit, which may be feet or stretched metres, and results have no place on "
            "Earth. Run: pip install 'pareto-planner[geo]'"
        )
        code = re.search(r"\d+$", crs)
        return None, f"EPSG:{code[0]} units" if code and "epsg" in crs.lower() else "crs units"
    system = geo.system(crs)
    if not system.is_projected:
        raise InputError(
            f"crs: {crs} is no flat system, yet its numbers are not degrees. Correct it, or give "
            "--coordinates metres."
        )
    geo.check_scale(crs, shapes.extent(points), str(path))
    return ":".join(system.to_authority() or [crs]), geo.unit_of(crs)
