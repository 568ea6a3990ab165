"""How `bench` and `compare` hand over their results."""

from pathlib import Path

import click

from planner.cli.experiment_options import conclude
from planner.cli.output import print_json, safe_name
from planner.experiments.bench_record import Benchmark, ProblemCase
from planner.experiments.compare_record import Comparison, ScenarioCase
from planner.experiments.file import save, to_dict
from planner.views.experiments.table_files import save_tables
from planner.views.experiments.tables import text_tables
from planner.views.experiments.terminal import print_tables, say
from planner.views.wording import counted, printable


def deliver(study: Benchmark | Comparison, folder: Path | None, as_json: bool) -> None:
    """Print the study, write its files, and exit with 1 if any run failed."""
    name = "benchmark.json" if isinstance(study, Benchmark) else "comparison.json"
    if folder:
        save(study, folder / name)
        save_tables(study, folder)
    if as_json:
        print_json(to_dict(study))
    elif study.runs:
        print_tables(text_tables(study))
    if folder and study.runs:
        count = _save_pictures(study, folder)
        if not as_json:
            click.echo()
            say(printable(f"Wrote {name}, tables and {counted(count, 'picture')} to {folder}"))
    conclude(study.failures, study.reused, folder)


def _save_pictures(study: Benchmark | Comparison, folder: Path) -> int:
    from planner.views.experiments.pictures import pictures
    from planner.views.progress import progress_bar
    from planner.views.style import drawing

    cases: list[ProblemCase | ScenarioCase] = [*study.cases]
    stems = [safe_name(case.name) for case in cases]
    if len({stem.casefold() for stem in stems}) < len(stems):
        stems = [f"{number}-{stem}" for number, stem in enumerate(stems, start=1)]
    wanted = [
        (folder / f"{stem}-{kind}.png", draw, case)
        for stem, case in zip(stems, cases, strict=True)
        for kind, draw in pictures(case).items()
        if any(run.case == case.name for run in study.runs)
    ]
    with progress_bar("Drawing", delay=3) as update:
        for done, (path, draw, case) in enumerate(wanted):
            update(done / len(wanted))
            with drawing(path, (1, 1)) as figure:
                draw(figure, study, case)
    return len(wanted)
