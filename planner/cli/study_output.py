"""How `bench` and `compare` hand over their results."""

from pathlib import Path

import click

from planner.cli.experiment_options import conclude
from planner.cli.output import print_json, safe_name
from planner.experiments.bench_record import Benchmark, ProblemCase
from planner.experiments.compare_record import Comparison, ScenarioCase
from planner.experiments.file import save, to_dict
from planner.views.experiments.overview import overview
from planner.views.experiments.table_files import save_tables
from planner.views.experiments.tables import in_parts, text_tables
from planner.views.experiments.terminal import print_tables, say
from planner.views.wording import counted, printable

_ACROSS = 2  # algorithms whose cells in the overview fit a terminal


def deliver(
    study: Benchmark | Comparison, folder: Path | None, as_json: bool, figures: str = "png"
) -> None:
    """Print the study, write its files with pictures as `figures`, and exit with 1 on failures."""
    name = "benchmark.json" if isinstance(study, Benchmark) else "comparison.json"
    if folder:
        save(study, folder / name)
        save_tables(study, folder)
    if as_json:
        print_json(to_dict(study))
    elif study.runs:
        is_grid = len(study.cases) > 1 and len(study.settings.algorithms) > 1
        print_tables(text_tables(study) + (in_parts(overview(study), _ACROSS) if is_grid else []))
    if folder and study.runs:
        count = _save_pictures(study, folder, figures)
        if not as_json:
            click.echo()
            say(printable(f"Wrote {name}, tables and {counted(count, 'picture')} to {folder}"))
    conclude(study.failures, study.reused, folder)


def _save_pictures(study: Benchmark | Comparison, folder: Path, suffix: str) -> int:
    from planner.views.experiments.charts import drop_heading
    from planner.views.experiments.pictures import pictures
    from planner.views.progress import progress_bar
    from planner.views.style import drawing

    cases: list[ProblemCase | ScenarioCase] = [*study.cases]
    stems = [safe_name(case.name) for case in cases]
    if len({stem.casefold() for stem in stems}) < len(stems):
        stems = [f"{number}-{stem}" for number, stem in enumerate(stems, start=1)]
    wanted = [
        (folder / f"{stem}-{kind}.{suffix}", draw, case)
        for stem, case in zip(stems, cases, strict=True)
        for kind, draw in pictures(case).items()
        if any(run.case == case.name for run in study.runs)
    ]
    with progress_bar("Drawing", delay=3) as update:
        for done, (path, draw, case) in enumerate(wanted):
            update(done / len(wanted))
            with drawing(path, (1, 1)) as figure:
                draw(figure, study, case)
                if suffix != "png":  # these are for a paper, whose caption does a title's work
                    drop_heading(figure)
    return len(wanted)
