"""A reference front from a text file: a point to a line, an objective to a column."""

import codecs
import csv
import math
import os
import re
from array import array
from collections.abc import Iterator
from itertools import chain, islice

import numpy as np

from optimizers.core.population import UNUSABLE, Array
from optimizers.errors import SettingError

FileName = str | os.PathLike[str]
Row = tuple[int, list[str]]  # a line's number, and its cells

MOST_BYTES, MOST_LINES = 50_000_000, 2_000_000  # a benchmark then takes up to about 1 GB
MOST_HEADINGS, LONGEST_LINE = 5_000, 100_000  # lines before the first point; characters

_CURE = "Give one point to a line, with a number for each objective."
_THIN = "Keep fewer points."
_COMMENT = re.compile(r'^\s*("?#(?![A-Z/0]+[!?]|N/A)|%|//|sep=|```).*|\s# .*')  # but not #N/A
_NUMERAL = re.compile(r"[-+]?([.,]?\d[\d.,e+-]*|nan|inf)", re.IGNORECASE)
_DECIMAL_COMMAS = re.compile(r"([-+]?\d+(,\d+)?([eE][-+]?\d+)?( +|$)){2,}")


def read_front(path: FileName) -> Array:
    """The distinct points (n, m) of a file, sorted by the first objective.

    Columns are parted by spaces, tabs, commas or semicolons. Blank lines, comments, a title,
    headings, a first line that counts the points, and decimal commas are all understood. Columns
    are in the objectives' order, unless they are headed f1, f2, ...
    """
    rows = _rows(path)
    top = list(islice(rows, MOST_HEADINGS + 1))
    start = next((k for k, (_, cells) in enumerate(top) if not _is_heading(cells)), len(top))
    if start > MOST_HEADINGS:
        raise SettingError(
            f"{path}: has more than the limit of {MOST_HEADINGS:,} lines before a point. {_CURE}"
        )
    if start == len(top):
        raise SettingError(f"{path}: holds no points. {_CURE}")
    heading = top[start - 1][1] if start else []
    labels = int(any(not cells[0] for _, cells in top[:start]))  # a data frame's have no heading
    line, cells = top[start]
    count = cells[0] if len(cells) == 1 and cells[0].isdecimal() and start + 1 < len(top) else ""
    F = _points(path, chain(top[start + bool(count) :], rows), labels)
    if count and count != str(len(F)):
        if F.shape[1] > 1:
            raise SettingError(
                f"{path}, line {line}: counts {count[:30]} points, but {len(F)} follow. Correct "
                "the line, or remove it."
            )
        F = np.vstack([F, _points(path, iter([top[start]]), 0)])  # it was a point after all
    heading, width = heading[labels:], F.shape[1]
    names, usual = [cell.lower() for cell in heading], [f"f{k + 1}" for k in range(width)]
    if sorted(names) == sorted(usual):
        F = F[:, [names.index(name) for name in usual]]
    return np.unique(F, axis=0)


def _points(path: FileName, rows: Iterator[Row], labels: int) -> Array:
    """The numbers (n, m) in `rows`, without the first `labels` columns."""
    numbers, first, width = array("d"), 0, 0
    for line, row in rows:
        cells = row[labels:] or [""]
        first, width = first or line, width or len(cells)
        if len(cells) != width:
            raise SettingError(
                f"{path}, line {line}: needs {width} values, like line {first}, not {len(cells)}. "
                f"{_CURE}"
            )
        for cell in cells:
            if not abs(number := _number(cell)) < UNUSABLE:
                raise SettingError(
                    f"{path}, line {line}: {cell[:30]!r} is not a finite number. {_CURE}"
                )
            numbers.append(number)
    return np.reshape(numbers, (-1, width))


def _rows(path: FileName) -> Iterator[Row]:
    """The lines that hold something, one at a time, so that a wrong file is refused early."""
    text = _text(path)
    if max(map(text.count, "\n\r")) > MOST_LINES:
        raise SettingError(f"{path}: has more than the limit of {MOST_LINES:,} lines. {_THIN}")
    for number, line in enumerate(text.splitlines(), 1):
        if len(line := _COMMENT.sub("", line)) > LONGEST_LINE:
            raise SettingError(
                f"{path}, line {number}: has more than the limit of {LONGEST_LINE:,} characters. "
                f"{_CURE}"
            )
        if any(cells := _cells(line)):
            yield number, cells


def _text(path: FileName) -> str:
    try:
        with open(os.path.expanduser(path), "rb") as file:
            data = file.read(MOST_BYTES + 1)
    except OSError as error:
        raise SettingError(f"{path}: {error.strerror}. Check the path.") from None
    if len(data) > MOST_BYTES:
        raise SettingError(f"{path}: has more than the limit of {MOST_BYTES:,} bytes. {_THIN}")
    is_wide = data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))
    text = data.decode("utf-16" if is_wide else "utf-8-sig", errors="replace")
    if "\0" in text:
        raise SettingError(f"{path}: is not text. Save it as CSV.")
    return text.replace("\N{MINUS SIGN}", "-").replace("\N{NO-BREAK SPACE}", " ").rstrip("\x1a")


def _cells(line: str) -> list[str]:
    has_commas = "," in line and not _DECIMAL_COMMAS.fullmatch(line.strip())
    parted = re.sub(r",\s+", ",", line) if re.search(r"\d,\s", line) else line
    mark = next((one for one in ";\t" if one in parted.rstrip("; \t")), "," if has_commas else " ")
    cells = next(csv.reader([parted.strip(" ")], delimiter=mark, skipinitialspace=True))
    cells = [cell.strip(" \t;") for cell in cells]
    while cells and not cells[-1]:
        cells.pop()
    return cells


def _is_heading(cells: list[str]) -> bool:
    """Whether a line is a title, or names the columns."""
    numbered_columns = ["", *map(str, range(max(len(cells) - 1, 1)))]
    return cells == numbered_columns or not any(map(_NUMERAL.fullmatch, cells))


def _number(cell: str) -> float:
    try:
        return float(cell.replace(",", "."))
    except ValueError:
        return math.nan
