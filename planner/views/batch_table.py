"""The lines of a batch's table, printed one at a time as the answers come."""

from collections import Counter
from collections.abc import Sequence
from typing import Any

from planner.views.wording import number, printable

_COLUMNS = "{:>6}  {:<9}  {:>10}  {:>10}  {:>5}  {:>11}  {}{:>7}  {}"
_NARROWEST = 9  # an objective's column


def header(objectives: Sequence[str]) -> str:
    """The titles, with a column for each of the recommended path's `objectives`."""
    titles = _aligned(objectives, objectives)
    return _COLUMNS.format(
        "line", "status", "shortest", "expected", "paths", "recommended", titles, "seconds", ""
    ).rstrip()


def row(record: dict[str, Any], objectives: Sequence[str]) -> str:
    """One query's line, from its result as a dictionary. `recommended` is that path's length."""
    query, paths = record["query"], record["paths"]
    best = paths[record["recommended"]] if paths else {}
    figures = {"time": best.get("time")} | best.get("objectives", {})
    line = _COLUMNS.format(
        query["line"],
        record["status"].replace("_", " "),
        number(record["shortest_length"], 6),
        number(query.get("expected_length"), 6),
        len(paths),
        number(best.get("length"), 6),
        _aligned(objectives, [_figure(name, figures.get(name)) for name in objectives]),
        f"{record.get('seconds', 0):.3f}",
        printable(query["name"]),
    ).rstrip()
    return f"{line}  {printable(record['message'])}" if record["message"] else line


def _figure(name: str, value: float | None) -> str:
    return f"{value:.0f}" if name == "cusps" and value is not None else number(value)


def _aligned(names: Sequence[str], cells: Sequence[str]) -> str:
    widths = (max(len(name), _NARROWEST) for name in names)
    return "".join(f"{cell:>{width}}  " for cell, width in zip(cells, widths, strict=True))


def summary(statuses: Counter[str]) -> str:
    counts = ", ".join(f"{n:,} {status.replace('_', ' ')}" for status, n in statuses.most_common())
    return f"{statuses.total():,} {'query' if statuses.total() == 1 else 'queries'}: {counts}."
