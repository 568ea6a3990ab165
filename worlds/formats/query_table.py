"""A CSV file of queries as a spreadsheet saves it: any delimiter, decimal commas, a title."""

import csv
import re
from collections.abc import Iterator

from worlds.errors import InputError, warn
from worlds.formats import values
from worlds.formats.text import FileName

Row = tuple[int, dict[str, str] | InputError]  # a line's number, and its cells by column

_NEEDED = ("start_x", "start_y", "goal_x", "goal_y")
_DELIMITERS = (";", "\t", "|", ",", " ")
_SAMPLE = 200  # lines in which to look for the header
_LONGEST_CELL = 10  # lines

_ENDS = {"start": "start|from|source|src|s", "goal": "goal|to|target|end|destination|dst|g"}
_PARTS = {
    "x": "x|lon|lng|longitude",
    "y": "y|lat|latitude",
    "heading_deg": "heading(deg)?",
    "speed": "speed|velocity",
}
_COLUMNS = {
    f"{end}_{part}": f"({ends})({parts})|({parts})({ends})"
    for end, ends in _ENDS.items()
    for part, parts in _PARTS.items()
} | {
    "goal_tolerance": f"({_ENDS['goal']})?tolerance",
    "goal_heading_tolerance_deg": f"({_ENDS['goal']})?headingtolerance(deg)?",
    "length": "(expected|optimal|shortest)(length)?|length",
    "name": "name|id|label|query",
}

_UNIT = re.compile(r"[(\[]?(m|m/s|cells|deg|\xb0|-*)[)\]]?")
_NUMERIC = re.compile(r"[+-]?[.,]?\d[\d.,e+-]*", re.IGNORECASE)
_MAY_BE_THOUSANDS = re.compile(r"[+-]?[1-9]\d{0,2}[.,]\d{3}")


def rows(path: FileName, lines: list[str]) -> Iterator[Row]:
    """The rows below the header or, where there is none, rows of exactly four numbers."""
    delimiter = max(_DELIMITERS, key=lambda delimiter: _fit(lines[:_SAMPLE], delimiter))
    table = list(_split(lines, delimiter))
    header = next((cells for _, cells in table[:_SAMPLE] if _is_header(cells)), None)
    columns = _columns(path, header) if header else list(_NEEDED)
    marks = _decimal_marks(table)
    started = False
    for line, cells in table:
        if cells == header:
            started = True
        elif all(_UNIT.fullmatch(cell) for cell in cells):
            continue
        elif line == table[-1][0] and re.fullmatch(r"(?i)(grand )?total:?|sum:?", cells[0]):
            warn(f"{path}: line {line} is a row of totals, and was left out.")
        elif not cells[0].startswith("#") or _numbers(cells) >= 4:
            # Above the header stands a title; without a header, whatever holds no number.
            started = started or _numbers(cells) >= (4 if header else 1)
            if started:
                yield line, _row(cells, columns, marks, header is not None)
            elif not header and len(cells) >= 4:
                raise InputError(
                    f"line {line}: the header {values.shown(cells)} does not say which column is "
                    f"which. Name them {', '.join(_NEEDED)}."
                )


def _split(lines: list[str], delimiter: str) -> Iterator[tuple[int, list[str]]]:
    """Each line that holds anything, less the empty cells that end it."""
    for number, line in _records(lines):
        try:
            text = line.strip() if delimiter == " " else line
            spaced = delimiter != "\t"
            (cells,) = csv.reader([text], delimiter=delimiter, skipinitialspace=spaced)
        except csv.Error:
            raise InputError(f"line {number}: is too long for a query. Check the file.") from None
        cells = [values.tidy(cell) for cell in cells]
        while cells and not cells[-1]:
            cells.pop()
        if cells:
            yield number, cells


def _records(lines: list[str]) -> Iterator[tuple[int, str]]:
    """Lines, joined where a quoted cell spans them. A stray quote spoils only its own line."""
    start = 0
    while start < len(lines):
        end = start + 1
        if lines[start].count('"') % 2:
            ahead = range(end, min(end + _LONGEST_CELL, len(lines)))
            closing = next((at for at in ahead if '"' in lines[at]), start)
            spanned = lines[start : closing + 1]
            if sum(len(re.findall(r"\d+", line)) >= 4 for line in spanned) <= 1:
                end = closing + 1
        yield start + 1, " ".join(lines[start:end])
        start = end


def _fit(lines: list[str], delimiter: str) -> tuple[bool, int]:
    """How well a delimiter suits: whether it finds the header, and how many rows of numbers."""
    table = [cells for _, cells in _split(lines, delimiter)]
    return any(map(_is_header, table)), sum(_numbers(cells) >= 4 for cells in table)


def _numbers(cells: list[str]) -> int:
    return sum(bool(_NUMERIC.fullmatch(cell)) for cell in cells)


def _column(title: str) -> str:
    """What a column's title means, whatever its case and spacing; a unit in metres is dropped."""
    bare = re.sub(r"[(\[](m|m/s|cells|deg)[)\]]|[\W_]", "", title.lower())
    return next((name for name, pattern in _COLUMNS.items() if re.fullmatch(pattern, bare)), "")


def _is_header(cells: list[str]) -> bool:
    return _numbers(cells) < 4 and set(_NEEDED) <= set(map(_column, cells[:_SAMPLE]))


def _columns(path: FileName, header: list[str]) -> list[str]:
    columns = [_column(title) for title in header]
    for column in _COLUMNS.keys() - {"name"}:
        if columns.count(column) > 1:
            raise InputError(f"two columns mean {column}. Rename or remove one.")
    titles = zip(header, columns, strict=True)
    if unused := [title for title, column in titles if title and not column]:
        warn(f"{path}: these columns are not used: {values.shown(unused)}.")
    return columns


def _decimal_marks(table: list[tuple[int, list[str]]]) -> set[str]:
    """The marks that are surely decimal somewhere in the file, as in 2,5 but not in 1,234."""
    return {
        mark
        for _, cells in table
        for cell in cells
        for mark in re.findall(r"^[+-]?\d*([.,])\d+$", cell)
        if not _MAY_BE_THOUSANDS.fullmatch(cell)
    }


def _row(
    cells: list[str], columns: list[str], marks: set[str], has_header: bool
) -> dict[str, str] | InputError:
    if len(cells) > len(columns):
        cure = "Quote numbers with a decimal comma" if has_header else "Add a header to name them"
        return InputError(f"has {len(cells)} cells, not {len(columns)}. {cure}.")
    row = dict(zip(columns, cells, strict=False))
    for column, cell in row.items():
        if marks == {","} and column not in ("", "name") and _MAY_BE_THOUSANDS.fullmatch(cell):
            if "." in cell:
                return InputError(
                    f"{column}: {cell!r} is ambiguous among decimal commas. Write "
                    f"{cell.replace('.', '')} or {cell.replace('.', ',')}."
                )
            row[column] = cell.replace(",", ".")
    return row
