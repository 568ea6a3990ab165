"""Writing and reading benchmark.json and comparison.json."""

import json
from typing import Any

from optimizers.files import write_text
from planner.experiments.bench_record import BENCHMARK_FORMAT, Benchmark
from planner.experiments.compare_record import COMPARISON_FORMAT, Comparison
from planner.results.file import stated_format
from worlds.errors import InputError, within
from worlds.formats.fields import validate
from worlds.formats.json_text import read_json
from worlds.formats.text import FileName

FORMATS: dict[str, type[Benchmark | Comparison]] = {
    BENCHMARK_FORMAT: Benchmark,
    COMPARISON_FORMAT: Comparison,
}


def to_dict(study: Benchmark | Comparison) -> dict[str, Any]:
    """The data of the study's file."""
    return study.model_dump()


def save(study: Benchmark | Comparison, path: FileName) -> None:
    """Write the study as JSON, with a line for each key."""
    lines = (f' "{key}": {json.dumps(value)}' for key, value in to_dict(study).items())
    write_text(path, "{\n" + ",\n".join(lines) + "\n}\n")


def load_study(path: FileName) -> Benchmark | Comparison:
    """Read either kind of file. Any fault is an `InputError` that names the file and the field."""
    return from_dict(read_json(path), str(path))


def from_dict(data: Any, source: str = "") -> Benchmark | Comparison:
    """The study in a file's data. Messages name the file `source`."""
    with within(source):
        found = stated_format(data)
        if found not in FORMATS:
            raise InputError(
                f"format: is {found!r}, not {' or '.join(map(repr, FORMATS))}. Give a file that "
                "`planner bench` or `planner compare` wrote, or upgrade pareto-planner."
            )
        try:
            return validate(FORMATS[found], data)
        except InputError as error:
            fault = str(error).removesuffix(" Add it.")
            raise InputError(f"{fault} The file is damaged: run the experiment again.") from None
