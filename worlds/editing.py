"""Adding obstacles to a world and taking them away, touching only the pieces concerned."""

from dataclasses import replace
from typing import Any, TypeAlias

import numpy as np
import shapely
from shapely import MultiPolygon, Polygon

from worlds.errors import within
from worlds.formats.assembly import assemble
from worlds.formats.scenario_file import read_keys
from worlds.space import windows
from worlds.space.outline import areas_of
from worlds.space.sealing import local_origin, moved, moved_back
from worlds.space.vectors import norm
from worlds.terrain import Terrain
from worlds.world import Array, World

Solid: TypeAlias = Polygon | MultiPolygon


def edited(world: World, add: Any, remove: Any, tolerance: float) -> tuple[World, Array]:
    """The world with `remove` cleared and then `add` blocked, and (k, 4) boxes round the changes.

    Both are shapely shapes, or obstacles as in a scenario file. A circle of the world goes, whole,
    if its centre is cleared. `tolerance` is the length below which a difference is rounding.
    """
    added, cleared = _only(world, add, "add"), _only(world, remove, "remove")
    centres = world.discs[:, :2]
    goes = shapely.intersects_xy(cleared.solid, *centres.T)
    goes |= (norm(centres[:, None] - cleared.discs[:, :2]) <= cleared.discs[:, 2]).any(axis=1)
    rounds = shapely.buffer(shapely.points(cleared.discs[:, :2]), cleared.discs[:, 2], quad_segs=16)
    # What lies beyond the bounds stays: round a raster map, it is the wall.
    area = areas_of(shapely.union_all([cleared.solid, *rounds]) & shapely.box(*world.bounds))

    origin = local_origin(world.bounds)
    solid = _without(moved(world.solid, -origin), moved(area, -origin), tolerance)
    solid = moved_back(_with(solid, moved(added.solid, -origin)), origin)
    discs = np.vstack([world.discs[~goes], added.discs])
    boxes = shapely.bounds(shapely.get_parts([area, areas_of(added.solid)]))
    boxes = np.vstack([boxes, windows.disc_boxes(np.vstack([world.discs[goes], added.discs]))])
    return replace(world, solid=solid, discs=discs, reference={}), boxes


def _only(world: World, shapes: Any, name: str) -> World:
    """The world with these shapes in place of its own."""
    bare = replace(world, solid=MultiPolygon(), discs=np.empty((0, 3)))
    if shapes is None or (isinstance(shapes, list | tuple) and not shapes):
        return bare
    with within(name):
        keys = read_keys({}, {"obstacles": [shapes] if isinstance(shapes, dict) else shapes})
        return assemble(keys, bare, True, Terrain(), name)


def _with(solid: Solid, shapes: Solid) -> Solid:
    if shapes.is_empty:
        return solid
    apart, met = _parted(solid, shapes)
    return _together(apart, shapes if met.is_empty else met | shapes)


def _without(solid: Solid, area: Solid, tolerance: float) -> Solid:
    if area.is_empty:
        return solid
    # A box typed round a map's cells differs from them in the last digit, and would leave walls
    # of no thickness.
    area = area.buffer(tolerance / 4, join_style="mitre")
    apart, met = _parted(solid, area)
    return _together(apart, met - area)


def _together(pieces: np.ndarray, more: shapely.Geometry) -> MultiPolygon:
    pieces = np.append(pieces, shapely.get_parts(areas_of(more)))
    return shapely.multipolygons(pieces) if len(pieces) else MultiPolygon()


def _parted(solid: Solid, shapes: Solid) -> tuple[np.ndarray, Solid]:
    """The solid's pieces that the shapes leave alone, and those that they meet."""
    pieces = shapely.get_parts(solid)
    is_met = np.zeros(len(pieces), dtype=bool)
    is_met[shapely.STRtree(pieces).query(shapely.get_parts(shapes), "intersects")[1]] = True
    return pieces[~is_met], areas_of(pieces[is_met])
