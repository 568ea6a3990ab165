"""The pixels of an image file, each as a level: the sum of its red, green and blue."""

import functools
import io
import re
import struct
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray
from PIL import Image, ImageChops, ImageFile, ImageOps

from worlds import limits
from worlds.errors import InputError, within
from worlds.formats import raster

WHITE = 3 * 255
CLEAR = WHITE + 1  # the level of a pixel that is not fully opaque
_FORMATS = ("PNG", "PPM", "BMP", "JPEG", "GIF", "TIFF", "WEBP")
_DAMAGE = (OSError, ValueError, SyntaxError, EOFError, TypeError, OverflowError, struct.error)
_GREY_STEPS = {"1": 255, "L;2": 85, "L;4": 17}  # what Pillow multiplies a shallow PNG's pixels by


def look_up(
    path: Path, table: NDArray[Any], upright: bool = False
) -> tuple[NDArray[Any], NDArray[np.intp]]:
    """Each pixel's entry in a `table` by level, top row first, and the pixels of each level."""
    counts = np.zeros(len(table), dtype=np.intp)
    with within(path), _opened(path) as image:
        if image.format == "PNG":
            _mend_transparency(image, path)
        if upright:
            ImageOps.exif_transpose(image, in_place=True)
        cells = np.empty((image.height, image.width), dtype=table.dtype)
        for top, end in raster.strips(*cells.shape):
            levels = _levels(image.crop((0, top, image.width, end)))
            cells[top:end] = table.take(levels)
            counts += np.bincount(levels.ravel(), minlength=len(counts))
    return cells, counts


def has_alpha(path: Path) -> bool:
    """Whether the image has an alpha channel, even a wholly opaque one."""
    with within(path), _opened(path) as image:
        return "A" in image.getbands()


def _mend_transparency(image: Any, path: Path) -> None:
    """Apply a PNG's transparent colour, which Pillow leaves at the file's depth, not at 8 bits."""
    clear, layout = image.info.get("transparency"), image.tile[0].args if image.tile else None
    if layout in _GREY_STEPS and isinstance(clear, int) and clear * _GREY_STEPS[layout] <= 255:
        image.info["transparency"] = clear * _GREY_STEPS[layout]
    elif layout == "RGB;16B" and clear is not None:
        # Pillow keeps each value's high byte. Read the other way round, it keeps the low one.
        with Image.open(path, formats=["PNG"]) as low:
            low.tile = [tile._replace(args="RGB;16L") for tile in low.tile]
            bands = [*image.split(), *low.split()]
        wanted = [value >> 8 for value in clear] + [value & 255 for value in clear]
        differences = (
            band.point([255 * (level != byte) for level in range(256)])
            for band, byte in zip(bands, wanted, strict=True)
        )
        del image.info["transparency"]
        image.putalpha(functools.reduce(ImageChops.lighter, differences))


def _levels(strip: Image.Image) -> NDArray[np.intp]:
    if strip.mode.startswith("I"):  # 16 bits, which Pillow's conversion would clip
        grey = np.asarray(strip).astype(np.intp)
        levels = np.rint(grey.clip(0, 65535) * (3 / 257)).astype(np.intp)
        return np.where(grey == strip.info.get("transparency", -1), CLEAR, levels)
    if strip.mode == "F":
        raise InputError("has floating-point pixels, of no fixed range. Save it as 8-bit grey.")
    if strip.mode == "L" and not strip.has_transparency_data:
        return 3 * np.asarray(strip).astype(np.intp)
    red, green, blue, alpha = np.moveaxis(np.asarray(strip.convert("RGBA")), -1, 0)
    return np.where(alpha < 255, CLEAR, red.astype(np.intp) + green + blue)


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
