"""Where commands put their results: the shared --json, --out and --path options."""

import json
import math
import os
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any

import click

from planner.views.wording import safe_name
from worlds.errors import InputError

BATCH_FILE = "results.jsonl"
_STORED = ("result.json", "comparison.json", "benchmark.json")

as_json = click.option(
    "--json",
    "as_json",
    is_flag=True,
    help="Print only JSON, and write no file unless --out is given.",
)
out = click.option(
    "--out",
    type=click.Path(file_okay=False, path_type=Path),
    metavar="DIR",
    help="The folder to write to.  [default: runs/NAME]",
)
path_number = click.option(
    "--path",
    "number",
    type=int,
    metavar="N",
    help="The path's number in the result's table.  [default: the recommended]",
)


def out_file(help: str) -> Callable[[Callable[..., Any]], Callable[..., Any]]:
    """The --out option of a command that writes one file."""
    kind = click.Path(dir_okay=False, path_type=Path)
    return click.option("--out", type=kind, metavar="FILE", help=help)


def default_folder(name: str) -> Path:
    """runs/NAME."""
    return Path("runs", safe_name(name))


def folder(out: Path | None, name: str, as_json: bool = False) -> Path | None:
    """The folder to write to: --out, else runs/NAME, but None for --json alone.

    One that cannot be written is refused here, before the work that would be lost.
    """
    if out is None and as_json:
        return None
    chosen = out or default_folder(name)
    existing = next(filter(os.path.lexists, (chosen, *chosen.parents)), Path())
    if not (existing.is_dir() and os.access(existing, os.W_OK)):
        fault = "is read-only" if existing.is_dir() else "is not a folder"
        raise InputError(f"{existing}: {fault}, so {chosen} cannot be written. Give another --out.")
    return chosen


def stored_file(path: Path) -> Path:
    """`path` itself or, for a folder that a command wrote, the result in it."""
    stored = (path / name for name in (*_STORED, BATCH_FILE))
    found = next((file for file in stored if file.is_file()), path)
    if found.name == BATCH_FILE:
        raise InputError(
            f"{found}: holds a batch, one result a line. Save the line that you want as a file."
        )
    if found.is_dir():
        raise InputError(f"{found}: holds no result. Give a folder that `planner solve` wrote.")
    return found


def refuse_overwrite(out: Path | None, source: str | os.PathLike[str]) -> None:
    """Stop a command from writing over the file that it reads."""
    if out and out.exists() and os.path.exists(source) and out.samefile(source):
        raise click.BadParameter(
            f"{out} is the file being read; choose another name", param_hint="--out"
        )


def _plain(value: Any) -> Any:
    if hasattr(value, "tolist"):  # a NumPy array or number
        value = value.tolist()
    if isinstance(value, Mapping):
        return {key: _plain(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [_plain(item) for item in value]
    return None if isinstance(value, float) and not math.isfinite(value) else value


def print_json(data: Any) -> None:
    """Print strict JSON on one line: arrays become lists; NaN and infinities become null."""
    try:
        text = json.dumps(data, allow_nan=False)
    except (TypeError, ValueError):  # only then is it worth walking through a large map
        text = json.dumps(_plain(data), allow_nan=False)
    click.echo(text)
