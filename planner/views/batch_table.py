"""The lines of a batch's table, printed one at a time as the answers come."""

from collections import Counter
from typing import Any

from planner.views.wording import number, printable

_COLUMNS = "{:>6}  {:<9}  {:>10}  {:>10}  {:>5}  {:>11}  {:>7}  {}"
HEADER = _COLUMNS.format(
    "line", "status", "shortest", "expected", "paths", "recommended", "seconds", ""
).rstrip()


def row(record: dict[str, Any]) -> str:
    """One query's line, from its result as a dictionary. `recommended` is that path's length."""
    query, paths = record["query"], record["paths"]
    line = _COLUMNS.format(
        query["line"],
        record["status"].replace("_", " "),
        number(record["shortest_length"], 6),
        number(query.get("expected_length"), 6),
        len(paths),
        number(paths[record["recommended"]]["length"] if paths else None, 6),
        f"{record.get('seconds', 0):.3f}",
        printable(query["name"]),
    ).rstrip()
    return f"{line}  {printable(record['message'])}" if record["message"] else line


def summary(statuses: Counter[str]) -> str:
    counts = ", ".join(f"{n:,} {status.replace('_', ' ')}" for status, n in statuses.most_common())
    return f"{statuses.total():,} {'query' if statuses.total() == 1 else 'queries'}: {counts}."
