"""A reference front from a text file: a point to a line, an objective to a column."""

import codecs
import csv
import math
import os
import re
from pathlib import Path

import numpy as np

from optimizers.core.population import UNUSABLE, Array
from optimizers.errors import SettingError

_CURE = "Give one point to a line, with a number for each objective."
_COMMENT = re.compile(r'^\s*("?#(?![A-Z/0]+[!?]|N/A)|%|//|sep=|```).*|\s# .*')  # but not #N/A
_NUMERAL = re.compile(r"[-+]?([.,]?\d[\d.,e+-]*|nan|inf)", re.IGNORECASE)
_DECIMAL_COMMAS = re.compile(r"([-+]?\d+(,\d+)?([eE][-+]?\d+)?( +|$)){2,}")


def read_front(path: str | os.PathLike[str]) -> Array:
    """The distinct points (n, m) of a file, sorted by the first objective.

    Columns are parted by spaces, tabs, commas or semicolons. Blank lines, comments, a title,
    headings, a first line that counts the points, and decimal commas are all understood. Columns
    are in the objectives' order, unless they are headed f1, f2, ...
    """
    lines = [_COMMENT.sub("", line) for line in _text(path).splitlines()]
    numbered = [(k, cells) for k, line in enumerate(lines, 1) if any(cells := _cells(line))]
    heading: list[str] = []
    while numbered and _is_heading(numbered[0][1], len(numbered) - 1):
        is_indexed = not numbered[0][1][0]  # a data frame's row labels have no heading
        (_, heading), *numbered = [(k, cells[is_indexed:]) for k, cells in numbered]
    if not numbered:
        raise SettingError(f"{path}: holds no points. {_CURE}")
    first, width = numbered[0][0], len(numbered[0][1])
    for line, cells in numbered:
        if len(cells) != width:
            raise SettingError(
                f"{path}, line {line}: needs {width} values, like line {first}, not {len(cells)}. "
                f"{_CURE}"
            )
        for cell in cells:
            if not abs(_number(cell)) < UNUSABLE:
                raise SettingError(
                    f"{path}, line {line}: {cell[:30]!r} is not a finite number. {_CURE}"
                )
    F = np.array([[_number(cell) for cell in cells] for _, cells in numbered])
    names, usual = [cell.lower() for cell in heading], [f"f{k + 1}" for k in range(width)]
    if sorted(names) == sorted(usual):
        F = F[:, [names.index(name) for name in usual]]
    return np.unique(F, axis=0)


def _text(path: str | os.PathLike[str]) -> str:
    try:
        data = Path(path).expanduser().read_bytes()
    except OSError as error:
        raise SettingError(f"{path}: {error.strerror}. Check the path.") from None
    is_wide = data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))
    text = data.decode("utf-16" if is_wide else "utf-8-sig", errors="replace")
    if "\0" in text:
        raise SettingError(f"{path}: is not text. Save it as CSV.")
    return text.replace("\N{MINUS SIGN}", "-").replace("\N{NO-BREAK SPACE}", " ").rstrip("\x1a")


def _cells(line: str) -> list[str]:
    has_commas = "," in line and not _DECIMAL_COMMAS.fullmatch(line.strip())
    parted = re.sub(r",\s+", ",", line) if re.search(r"\d,\s", line) else line
    mark = next((one for one in ";\t" if one in parted.rstrip("; \t")), "," if has_commas else " ")
    try:
        cells = next(csv.reader([parted.strip(" ")], delimiter=mark, skipinitialspace=True))
    except csv.Error:  # a line far too long to be a point
        return [line]
    cells = [cell.strip(" \t;") for cell in cells]
    while cells and not cells[-1]:
        cells.pop()
    return cells


def _is_heading(cells: list[str], points: int) -> bool:
    """Whether a first line is a title, names the columns, or counts the `points` that follow."""
    numbered_columns = ["", *map(str, range(max(len(cells) - 1, 1)))]
    return cells in ([str(points)], numbered_columns) or not any(map(_NUMERAL.fullmatch, cells))


def _number(cell: str) -> float:
    try:
        return float(cell.replace(",", "."))
    except ValueError:
        return math.nan
