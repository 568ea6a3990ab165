"""Reading back what `planner batch` wrote: one result a line."""

import json
from pathlib import Path as File

from planner.results.file import FORMAT, stated_format
from planner.results.plan import Path
from worlds.errors import InputError, within
from worlds.formats.text import read_text


def recommended_paths(file: File) -> dict[str | int, Path]:
    """The path of each query that has one, by the query's name or, without one, its line."""
    from planner.results.schema import read_path

    found: dict[str | int, Path] = {}
    with within(file):
        lines = read_text(file).split("\n")
    for number, line in enumerate(lines, start=1):
        with within(f"{file}: line {number}"):
            try:
                if line.strip() and (record := json.loads(line))["paths"]:
                    if stated_format(record) != FORMAT:
                        raise InputError(f"format: is not {FORMAT!r}. Run `planner batch` again.")
                    key = record["query"]["name"] or record["query"]["line"]
                    found[key] = read_path(record["paths"][record["recommended"]])
            except (json.JSONDecodeError, LookupError, TypeError):
                cure = "Give the results.jsonl that `planner batch` writes"
                raise InputError(f"is not a result of a batch. {cure}.") from None
    return found
