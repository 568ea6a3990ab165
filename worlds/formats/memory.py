"""Worlds, masks and scenarios from arrays and shapes in memory, with no file."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from worlds import limits
from worlds.errors import InputError, within
from worlds.formats import raster, scenario_file, values
from worlds.formats.fields import validate
from worlds.formats.schema import MapOptions
from worlds.scenario import Scenario
from worlds.terrain import FULL, Mask
from worlds.world import World

_OCCUPIED_SHARE = 0.65  # of a full cell: the threshold that map savers write
_RAW_LETHAL, _RAW_UNKNOWN = 254, 255  # in Nav2's own costmaps, which it publishes as 100 and -1


def from_occupancy(
    cells: ArrayLike,
    resolution: float,
    origin: Sequence[float] = (0.0, 0.0),
    *,
    occupied: float | None = None,
    unknown: str = "blocked",
    min_area: float = 0.0,
) -> World:
    """The world in an occupancy grid, in metres. All that lies outside the grid blocks.

    Args:
        cells: (rows, columns) with row 0 the lowest, as in nav_msgs/OccupancyGrid. Booleans,
            values from 0 to 1, or values from 0 to 100. A negative value or NaN is unknown.
        resolution: Metres a cell.
        origin: x and y of the outer corner of cell (0, 0), and perhaps a yaw in radians.
        occupied: The least value that blocks; by default 65, or 0.65 if none is above 1.
        unknown: Whether unknown cells are "blocked" or "free".
        min_area: Groups of blocked cells below this area are dropped, with a warning.
    """
    grid = _grid(cells, FULL)
    if occupied is None:
        occupied = _OCCUPIED_SHARE * (FULL if (grid > 1).any() else 1)
    with within("occupied"):
        blocked = grid >= values.number(occupied)
    options = validate(MapOptions, {"unknown": unknown, "min_area": min_area})
    if options.unknown != "free":
        blocked |= ~(grid >= 0)
    side = _resolution(resolution)
    blocked = raster.without_specks(blocked[::-1], side**2, options.min_area or 0.0, "the grid")
    place = raster.placement(len(grid), side, _pose(origin))
    return World(*raster.trace(blocked, place), unit="m", enclosed=True)


def from_costmap(
    cells: ArrayLike,
    resolution: float,
    origin: Sequence[float] = (0.0, 0.0),
    *,
    unknown: str = "blocked",
    min_area: float = 0.0,
) -> tuple[World, Mask]:
    """The world in a Nav2 costmap, and its costs as a mask for `cost_map`.

    Only lethal cells block. Inscribed and inflated ones are costs: they stand for the robot's
    size, which the planner allows for by itself.

    Args:
        cells: As Nav2 publishes them, from -1 to 100; or its raw costs, if any is above 100.
            The other arguments are those of `from_occupancy`.
    """
    grid = _grid(cells, _RAW_UNKNOWN)
    if (grid > FULL).any():
        raw = np.nan_to_num(grid, nan=_RAW_UNKNOWN).astype(np.int16)
        inflated = 1 + 97 * (raw - 1) // 251  # the publisher's scale: 1..252 to 1..98
        special = [(raw < 0) | (raw == _RAW_UNKNOWN), raw >= _RAW_LETHAL - 1, raw == 0]
        grid = np.select(special, [-1, raw - _RAW_LETHAL + FULL, 0], inflated)
    world = from_occupancy(
        grid, resolution, origin, occupied=FULL, unknown=unknown, min_area=min_area
    )
    return world, make_mask(grid, resolution, origin)


def make_mask(cells: ArrayLike, resolution: float, origin: Sequence[float] = (0.0, 0.0)) -> Mask:
    """A mask for `cost_map`, `keepout_map` or `speed_map`, placed as by `from_occupancy`.

    Args:
        cells: Whole numbers from 0 to 100, or booleans or floats from 0 to 1 as shares of 100.
            Unknown cells have no effect.
    """
    grid = _grid(cells, FULL)
    if grid.dtype.kind in "bf" and not (grid > 1).any():
        grid = grid * float(FULL)
    x, y, yaw = _pose(origin)
    known = np.fmax(grid, 0)
    whole = (np.rint(known) if known.dtype.kind == "f" else known).astype(np.uint8)
    return Mask(whole, _resolution(resolution), (x, y), yaw)


def from_shapes(
    shapes: Any, *, bounds: Sequence[float] | None = None, boundary: Any = None
) -> World:
    """The world in which `shapes` block: shapely's polygons and lines, or a file's `obstacles`.

    Args:
        bounds: xmin, ymin, xmax, ymax for the robot's origin. Without them or a boundary,
            `make_scenario` fits them round the shapes and the stops.
        boundary: A polygon or a ring of points, outside which everything blocks.
    """
    given = {"obstacles": shapes, "bounds": bounds, "boundary": boundary}
    return scenario_file.build_world(scenario_file.read_keys({}, given), "")[0]


def make_scenario(world: World | None = None, **keys: Any) -> Scenario:
    """A scenario with no file: `keys` are those of `load`, and add to the `world` if there is one.

    >>> world = from_occupancy([[0, 0, 0], [0, 100, 0]], resolution=1)
    >>> make_scenario(world, start=(0.5, 1.5), goal=(2.5, 1.5), radius=0.2).robot.radius
    0.2
    """
    if not isinstance(world, World | None):
        raise InputError(
            f"expected a World, but found {values.shown(world)}. Make one with `from_occupancy`, "
            "`from_shapes` or `load_world`."
        )
    checked = scenario_file.read_keys({}, keys)
    base = world and replace(world, reference={})  # its file may hold more, or less, than this
    return scenario_file.build_scenario(checked, *scenario_file.build_world(checked, "", base), "")


def _grid(cells: ArrayLike, greatest: int) -> NDArray[Any]:
    try:
        grid = np.asarray(cells)
    except ValueError:
        raise InputError(
            "cells: the rows differ in length. Give a (rows, columns) array."
        ) from None
    if grid.ndim != 2 or not grid.size or grid.dtype.kind not in "biuf":
        raise InputError(
            f"cells: expected numbers of shape (rows, columns), but found {grid.dtype} of shape "
            f"{grid.shape}. Reshape a message's data to (height, width)."
        )
    limits.check_pixels(grid.shape[1], grid.shape[0])
    if (top := np.fmax.reduce(grid, axis=None).item()) > greatest:
        raise InputError(
            f"cells: holds {top:g}, but a full cell is {greatest}. For an image give "
            "`pixels < 128`, and for Nav2's raw costs use `from_costmap`."
        )
    return grid


def _resolution(given: float) -> float:
    with within("resolution"):
        if (resolution := values.number(given)) <= 0:
            raise InputError(f"must be above 0, not {resolution:g}. Give metres a cell.")
    return resolution


def _pose(origin: Any) -> tuple[float, ...]:
    with within("origin"):
        origin = origin.tolist() if isinstance(origin, np.ndarray) else origin
        if isinstance(origin, list | tuple) and len(origin) == 3:
            return values.row(origin, "x, y, yaw")
        return (*values.point(origin), 0.0)
