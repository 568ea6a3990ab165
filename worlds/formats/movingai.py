"""Moving AI `.map` grids (movingai.com/benchmarks/formats.html)."""

import re
from pathlib import Path

import numpy as np

from worlds import limits
from worlds.errors import InputError
from worlds.formats import raster
from worlds.formats.values import shown
from worlds.world import World

# Swamp can be entered from open ground; water cannot.
_FREE, _BLOCKED = ".GS", "@OTW"
_IS_BLOCKED = bytes(chr(code).upper() in _BLOCKED for code in range(256))
_STRAY = re.compile(f"[^{_FREE}{_BLOCKED}{(_FREE + _BLOCKED).lower()}]")
_HEADER_END = re.compile(r"^[ \t]*map[ \t]*\n\s*", re.IGNORECASE | re.MULTILINE)
_HEADER_LENGTH = 4096


def read(path: Path, text: str, min_area: float = 0.0) -> World:
    """The world in which cell (x, y) is the square [x, x + 1] x [y, y + 1]."""
    end = _HEADER_END.search(text, 0, _HEADER_LENGTH)
    header = text[: end.end()] if end else ""
    height, width = _size(header, "height"), _size(header, "width")
    limits.check_pixels(width, height)
    cells, count = bytearray(), 0
    rows = re.compile(r"\S(?:.*\S)?").finditer(text, len(header))
    for count, match in enumerate(rows, start=1):
        row = match[0]
        stray = _STRAY.search(row)
        if stray or len(row) != width:
            line = text.count("\n", 0, match.start()) + 1
            raise InputError(
                f"line {line}: {shown(stray[0])} is no terrain. Use {_FREE} for free cells and "
                f"{_BLOCKED} for blocked ones."
                if stray
                else f"line {line}: has {len(row):,} cells, but the header gives a width of "
                f"{width:,}. Correct one of them."
            )
        if count > height:
            break
        cells += row.encode().translate(_IS_BLOCKED)
    if count != height:
        found = f"{count:,}" if count < height else "more"
        raise InputError(
            f"the header gives a height of {height:,}, but {found} rows follow. Correct it, or "
            "copy the file again."
        )
    blocked = np.frombuffer(cells, dtype=bool).reshape(height, width)
    solid, bounds = raster.trace(raster.without_specks(blocked, 1.0, min_area, path))
    return World(solid, bounds, y_down=True, unit="cells", enclosed=True)


def _size(header: str, name: str) -> int:
    found = re.findall(rf"(?im)^[ \t]*{name}[ \t:=]+0*([1-9][0-9]{{0,17}})[ \t]*$", header)
    if len(found) != 1:
        raise InputError(
            f"the header must give one {name} above zero. A Moving AI map starts with the four "
            "lines `type octile`, `height H`, `width W` and `map`."
        )
    return int(found[0])
