"""A trajectory's place on Earth: as a line in degrees, or in metres from a chosen origin."""

from dataclasses import replace

import numpy as np

from planner.exports.motion import between
from planner.exports.trajectory import Trajectory
from worlds.errors import InputError
from worlds.formats import geo
from worlds.space.vectors import direction, distance_along, norm, ragged_range
from worlds.world import Array, Point, World

STRAY = 1e-4  # in the map's unit: how far an edge that is straight in degrees may leave the path
FARTHEST = 100_000  # metres from an origin, where a flat frame stretches lengths by 0.01%


def is_on_earth(world: World) -> bool:
    """Whether longitudes and latitudes can be given."""
    return bool(world.crs) and geo.is_installed()


def in_degrees(crs: str, points: Array) -> list[tuple[Array, Array]]:
    """A polyline as GeoJSON wants it: edges straight in degrees, and cut at the antimeridian.

    Returns:
        For each part, its longitudes and latitudes, and their places on the polyline.
    """
    degrees = _unwrapped(crs, points)
    middles = geo.from_lonlat(crs, (degrees[:-1] + degrees[1:]) / 2)
    stray = norm(middles - (points[:-1] + points[1:]) / 2)
    # An edge strays in proportion to the square of its length.
    parts = np.ceil(np.sqrt(np.nan_to_num(stray, posinf=0) / STRAY)).clip(1).astype(np.intp)
    edge, rank = ragged_range(parts)
    places = np.append(edge + rank / parts[edge], len(points) - 1)
    rows = np.column_stack([_unwrapped(crs, between(points, places)), places])

    # Each time round the globe is a lap. An edge from one to another gains a point on the border.
    laps = np.floor((rows[:, 0] + 180) / 360)
    over = np.flatnonzero(np.diff(laps))
    border = 360 * np.maximum(laps[over], laps[over + 1]) - 180
    share = (border - rows[over, 0]) / (rows[over + 1, 0] - rows[over, 0])
    crossings = between(rows, over + share)
    crossings[:, 0] = border
    inside = (share > 0) & (share < 1)
    rows = np.insert(rows, over[inside] + 1, crossings[inside], axis=0)

    laps = np.floor(((rows[:-1, 0] + rows[1:, 0]) / 2 + 180) / 360)  # of the edges
    firsts = np.flatnonzero(np.diff(laps, prepend=np.inf))
    return [
        (rows[first : last + 1, :2] - (360 * laps[first], 0), rows[first : last + 1, 2])
        for first, last in zip(firsts, [*firsts[1:], len(laps)], strict=True)
    ]


def _unwrapped(crs: str, points: Array) -> Array:
    """Longitudes and latitudes, where longitude runs on past 180 rather than jump."""
    degrees = geo.to_lonlat(crs, points)
    degrees[:, 0] = np.unwrap(degrees[:, 0], period=360)
    return degrees


def from_origin(trajectory: Trajectory, world: World, origin: Point) -> Trajectory:
    """In metres east and north of a longitude and latitude, true to scale there."""
    if not world.crs:
        raise InputError("--origin: the map has no place on Earth. Leave it out.")
    if not geo.could_be_degrees(np.array(origin)):
        raise InputError("--origin: give a longitude and a latitude, such as 13.4,52.5.")
    local = f"+proj=tmerc +lon_0={origin[0]!r} +lat_0={origin[1]!r} +datum=WGS84 +units=m"
    points = geo.convert(trajectory.points, world.crs, local)
    if not norm(points).min() <= FARTHEST:
        longitude, latitude = geo.to_lonlat(world.crs, trajectory.points[:1])[0]
        raise InputError(
            f"--origin: is over {FARTHEST // 1000} km from the path. Give a longitude and "
            f"latitude near {longitude:.5f},{latitude:.5f}."
        )
    ahead = trajectory.points + direction(trajectory.heading)
    east, north = (geo.convert(ahead, world.crs, local) - points).T
    return replace(
        trajectory,
        points=points,
        heading=np.arctan2(north, east),
        curvature=trajectory.curvature / np.hypot(east, north),
        distance=distance_along(points),
    )


def frame_of(world: World, origin: Point | None = None) -> str:
    """What exported coordinates are measured from; empty for a map with no place on Earth."""
    if origin is not None:
        return f"x and y are metres east and north of longitude {origin[0]}, latitude {origin[1]}."
    if not world.crs:
        return ""
    text = f"x and y are in the system {' '.join(world.crs.split())}"
    if is_on_earth(world) and np.isfinite(zero := geo.to_lonlat(world.crs, [0, 0])[0]).all():
        text += f", whose origin is at longitude {zero[0]:.9f}, latitude {zero[1]:.9f}"
    return f"{text}."
