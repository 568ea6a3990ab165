"""Reading back what `planner batch` wrote: one result a line."""

from pathlib import Path as File

from planner.results.file import FORMAT, stated_format
from planner.results.plan import Path
from worlds.errors import InputError, within
from worlds.formats.json_text import parse_json
from worlds.formats.text import read_text


def recommended_paths(file: File) -> dict[str | int, Path]:
    """The recommended path of each solved query, by the query's name, or else by its line."""
    from planner.results.schema import read_path

    found: dict[str | int, Path] = {}
    with within(file):
        lines = read_text(file).split("\n")
    for number, line in enumerate(lines, start=1):
        if not line.strip():
            continue
        with within(f"{file}: line {number}"):
            try:
                record = parse_json(line)
                stored = record["paths"] and record["paths"][record["recommended"]]
                key = record["query"]["name"] or record["query"]["line"]
            except (InputError, LookupError, TypeError):
                key = None
            if not isinstance(key, str | int):
                cure = "Give the results.jsonl that `planner batch` writes"
                raise InputError(f"is not a result of a batch. {cure}.")
            if stated_format(record) != FORMAT:
                raise InputError(f"format: is not {FORMAT!r}. Run `planner batch` again.")
            if stored:
                found[key] = read_path(stored)
    return found
