"""`planner validate`: the papers' experiments, rerun beside their published figures."""

import json
from pathlib import Path

import click

from optimizers.files import write_text
from optimizers.validation.papers import PAPERS
from planner.cli import experiment_options, output, search_options


@click.command()
@click.argument(
    "papers", nargs=-1, type=click.Choice(PAPERS, case_sensitive=False), metavar="[PAPER]..."
)
@click.option("--full", is_flag=True, help="Every row, at the papers' numbers of runs: hours.")
@click.option("--runs", type=click.IntRange(min=1), metavar="N", help="At most N runs of a row.")
@search_options.seed
@experiment_options.execution
@output.out
@output.as_json
def command(
    papers: tuple[str, ...],
    full: bool,
    runs: int | None,
    seed: int,
    workers: int | None,
    scheduler: str | None,
    fresh: bool,
    out: Path | None,
    as_json: bool,
) -> None:
    """Rerun the papers' experiments, and judge each published figure and claim.

    PAPER is apo, wfa4mc, isea, innia, qgses or paths; by default all. The quick form takes a
    minute or two on two idle cores. The same command resumes, and --full reuses the quick runs.
    A figure that is not reproduced is a finding, and leaves the exit code 0.

    \b
    Example:
      planner validate
      planner validate isea --full --runs 10
    """
    from planner.experiments.validation import validate
    from planner.views.experiments.validation import print_validation, validation_markdown

    folder = output.folder(out, "validate", as_json)
    with experiment_options.running("Running", folder, workers, scheduler, fresh) as runner:
        found = validate(papers or PAPERS, full=full, runs=runs, seed=seed, runner=runner)
    if folder:
        write_text(folder / "validation.json", json.dumps(found.to_dict(), indent=1) + "\n")
        write_text(folder / "validation.md", validation_markdown(found))
    if as_json:
        output.print_json(found.to_dict())
    else:
        print_validation(found)
        click.echo(f"Wrote validation.json and validation.md to {folder}.", err=True)
    experiment_options.conclude(found.failures, found.reused, folder)
