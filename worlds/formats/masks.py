"""Cost, keepout and speed masks: from ROS map files, and packed into a scenario's own data."""

import base64
import zlib
from pathlib import Path
from typing import Any

import numpy as np
import shapely

from worlds import limits
from worlds.errors import InputError, warn, within
from worlds.formats import maps, raster
from worlds.formats.schema import MaskKeys
from worlds.formats.text import locate
from worlds.terrain import FULL, Mask
from worlds.world import Array

NAMES = ("cost_map", "keepout_map", "speed_map")


def read(given: str | MaskKeys | Mask, folder: Path) -> Mask:
    """The mask that a scenario in `folder` names or holds."""
    if isinstance(given, Mask):
        return given
    if isinstance(given, MaskKeys):
        return _unpacked(given)
    path = locate(given, folder)
    with within(path):
        return _from_file(path)


def _from_file(path: Path) -> Mask:
    """The cells that Nav2's map server would publish. Its filters pass over unknown ones."""
    from worlds.formats import image, pixels, ros

    document = maps.open_document(path)
    if document.kind != "ros":
        raise InputError(
            "is not a ROS map. Give a YAML file with the image's name, resolution and origin."
        )
    picture, legend = ros.image_and_legend(path, document.content)
    occupancies = legend.occupancies()
    cells, counts = pixels.look_up(picture, occupancies.clip(0).astype(np.uint8))
    counts[[image.SAVED_UNKNOWN, pixels.CLEAR]] = 0  # these are meant to be unknown
    if unknown := counts[occupancies == image.UNKNOWN].sum():
        cure = " For shades of grey to count, write `mode: scale`." * (legend.mode == "trinary")
        warn(f"{path}: {unknown:,} grey cells are unknown, and have no effect.{cure}")
    x, y, yaw = legend.origin
    source = str(path.absolute())
    return Mask(np.ascontiguousarray(cells[::-1]), legend.resolution, (x, y), yaw, source)


def packed(mask: Mask) -> dict[str, Any]:
    """The mask as data that needs no other file."""
    rows, columns = mask.cells.shape
    return {
        "size": [columns, rows],
        "resolution": float(mask.resolution),
        "origin": [*map(float, mask.origin), float(mask.yaw)],
        "cells": base64.b64encode(zlib.compress(mask.cells.astype(np.uint8).tobytes())).decode(),
    }


def _unpacked(keys: MaskKeys) -> Mask:
    columns, rows = keys.size
    limits.check_pixels(columns, rows)
    try:
        stream = zlib.decompressobj()
        data = stream.decompress(base64.b64decode(keys.cells), columns * rows + 1)
    except (ValueError, zlib.error):
        data = b""
    cells = np.frombuffer(data, dtype=np.uint8)
    if len(cells) != columns * rows or not stream.eof or cells.max() > FULL:
        raise InputError(
            f"cells: are not {columns:,} x {rows:,} packed occupancies. Name the mask's file."
        )
    x, y, yaw = keys.origin
    return Mask(cells.reshape(rows, columns), keys.resolution, (x, y), yaw)


def blocked_area(mask: Mask) -> shapely.MultiPolygon:
    """The union of a keepout mask's full cells."""
    return raster.islands(mask.cells[::-1] == FULL, _placement(mask))


def corners(mask: Mask) -> Array:
    """(4, 2) the corners of a mask's extent."""
    rows, columns = mask.cells.shape
    return _placement(mask)(np.array([[0.0, 0], [columns, 0], [columns, rows], [0, rows]]))


def _placement(mask: Mask) -> raster.Place:
    return raster.placement(len(mask.cells), mask.resolution, (*mask.origin, mask.yaw))
