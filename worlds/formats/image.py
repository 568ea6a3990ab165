"""Occupancy images: a plain one with a resolution, or the one that a ROS map names."""

import io
import re
import struct
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray
from PIL import Image, ImageFile, ImageOps

from worlds import limits
from worlds.errors import InputError, warn, within
from worlds.formats import raster
from worlds.world import World

Cells = NDArray[np.int8]
FREE, OCCUPIED, UNKNOWN = 0, 100, -1  # as in nav_msgs/OccupancyGrid
_LEVELS = 3 * 255 + 1  # a pixel's level is the sum of its red, green and blue
SAVED_UNKNOWN = 3 * 205  # the grey that map savers write for an unknown cell
_FORMATS = ("PNG", "PPM", "BMP", "JPEG", "GIF", "TIFF", "WEBP")
_DAMAGE = (OSError, ValueError, SyntaxError, EOFError, TypeError, OverflowError, struct.error)


@dataclass(frozen=True)
class Legend:
    """What an image's pixels mean and where they lie; the fields are map_server's."""

    resolution: float
    origin: tuple[float, ...] = (0.0, 0.0, 0.0)
    negate: bool = False
    occupied_thresh: float = 0.65
    free_thresh: float = 0.196
    mode: str = "trinary"

    def occupancies(self) -> Cells:
        """The cell for each level, by the rules of Nav2's map server since Jazzy.

        One more level, the last, is for pixels that are not opaque.
        """
        level = np.arange(_LEVELS)
        if self.mode == "raw":
            cells = np.rint(level / 3)
            cells[cells > OCCUPIED] = UNKNOWN
        else:
            darkness = (level if self.negate else level[::-1]) / level[-1]
            low, high = self.free_thresh, self.occupied_thresh
            scaled = np.rint(OCCUPIED * (darkness - low) / (high - low or 1))
            between = scaled if self.mode == "scale" else UNKNOWN
            cells = np.select([darkness >= high, darkness > low], [OCCUPIED, between], FREE)
        return np.append(cells, UNKNOWN).astype(np.int8)


def read(
    path: Path,
    resolution: float | None = None,
    origin: tuple[float, float] = (0.0, 0.0),
    negate: bool = False,
    unknown: str = "blocked",
    min_area: float = 0.0,
) -> World:
    """A plain image: dark pixels block, light ones are free, and the rest are unknown."""
    if resolution is None:
        beside = path.with_suffix(".yaml")
        other = f", or open {beside}" if beside.exists() else ""
        raise InputError(f"an image has no scale. Give --resolution in metres a pixel{other}.")
    legend = Legend(resolution, (*origin, 0.0), negate)
    return read_pixels(path, legend, unknown, min_area, upright=True)


def read_pixels(
    path: Path, legend: Legend, unknown: str, min_area: float, upright: bool = False
) -> World:
    """The world in an image. With `upright`, a photograph is turned as a viewer shows it."""
    kinds = legend.occupancies()
    blocks = (kinds == OCCUPIED) | ((kinds == UNKNOWN) & (unknown == "blocked"))
    blocked, counts = look_up(path, blocks, upright)
    if counts[SAVED_UNKNOWN] and kinds[SAVED_UNKNOWN] == FREE and unknown == "blocked":
        warn(
            f"{path}: {counts[SAVED_UNKNOWN]:,} cells of grey 205, which map savers write for "
            f"unknown, are free at free_thresh {legend.free_thresh:g}. To block them, set it to "
            "0.196."
        )
    if partly := counts[(kinds > FREE) & (kinds < OCCUPIED)].sum():
        warn(
            f"{path}: {partly:,} partly occupied cells are free, as in Nav2's costmap. To block "
            "them, use mode trinary."
        )
    place = raster.placement(len(blocked), legend.resolution, legend.origin)
    blocked = raster.without_specks(blocked, legend.resolution**2, min_area, path)
    return World(*raster.trace(blocked, place), unit="m", enclosed=True)


def look_up(
    path: Path, table: NDArray[Any], upright: bool = False
) -> tuple[NDArray[Any], NDArray[np.intp]]:
    """Each pixel's entry in a `table` by level, top row first, and the pixels of each level."""
    counts = np.zeros(len(table), dtype=np.intp)
    with within(path), _opened(path) as image:
        if upright:
            ImageOps.exif_transpose(image, in_place=True)
        cells = np.empty((image.height, image.width), dtype=table.dtype)
        for top, end in raster.strips(*cells.shape):
            levels = _levels(image.crop((0, top, image.width, end)))
            cells[top:end] = table.take(levels)
            counts += np.bincount(levels.ravel(), minlength=len(counts))
    return cells, counts


def _levels(strip: Image.Image) -> NDArray[np.intp]:
    if strip.mode.startswith("I"):  # 16 bits, which Pillow's conversion would clip
        grey = np.asarray(strip).astype(np.intp)
        levels = np.rint(grey.clip(0, 65535) * (3 / 257)).astype(np.intp)
        return np.where(grey == strip.info.get("transparency", -1), _LEVELS, levels)
    if strip.mode == "F":
        raise InputError("has floating-point pixels, of no fixed range. Save it as 8-bit grey.")
    if strip.mode == "L" and not strip.has_transparency_data:
        return 3 * np.asarray(strip).astype(np.intp)
    red, green, blue, alpha = np.moveaxis(np.asarray(strip.convert("RGBA")), -1, 0)
    return np.where(alpha < 255, _LEVELS, red.astype(np.intp) + green + blue)


@contextmanager
def _opened(path: Path) -> Iterator[Image.Image]:
    try:
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", module="PIL")  # its size warning is below our limit
            with Image.open(path, formats=_FORMATS) as image:
                limits.check_pixels(*image.size)
                if image.format == "PPM":
                    _check_length(image, path.stat().st_size)
                yield image
    except InputError:
        raise
    except Image.DecompressionBombError:
        limits.check(limits.PIXELS + 1, limits.PIXELS, "pixels", "Crop it or scale it down.")
    except Image.UnidentifiedImageError:
        raise InputError("is not an image that can be read. Save it as PNG or PGM.") from None
    except _DAMAGE as error:
        raise InputError(f"is damaged or cut short ({error}). Save or copy it again.") from None


def _check_length(image: ImageFile.ImageFile, size: int) -> None:
    """Hold a PGM or PPM file to its header: with the wrong width it would load, but sheared."""
    (tile,), file = image.tile, image.fp
    if image.mode in ("1", "F") or file is None:
        return
    needed = image.width * image.height * len(image.getbands())
    file.seek(tile.offset - 1)
    if tile.codec_name == "ppm_plain":
        limits.check(size, limits.FILE_BYTES, "bytes", "Save it as PNG.")
        found = sum(1 for word in re.finditer(rb"#.*|(\d+)", file.read()) if word[1])
        extra, what = found - needed, "values"
    else:
        is_deep = image.mode == "I" or (isinstance(tile.args, tuple) and tile.args[-1] > 255)
        extra, what = size - tile.offset - needed * (1 + is_deep), "bytes"
        if extra > 0 and file.read(2) == b"\r\n":  # the line feed is no pixel
            image.tile, extra = [tile._replace(offset=tile.offset + 1)], extra - 1
        if extra in (1, 2):
            file.seek(-extra, io.SEEK_END)
            extra = 0 if file.read() in (b"\n", b"\r\n") else extra
    if extra:
        raise InputError(
            f"its header gives {image.width:,} x {image.height:,} pixels, but it holds "
            f"{abs(extra):,} {what} too {'few' if extra < 0 else 'many'}. Save or copy it again."
        )
