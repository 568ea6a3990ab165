"""`planner bench`: algorithms on benchmark problems."""

from pathlib import Path
from typing import Any

import click

from planner.cli import experiment_options, output, search_options
from planner.experiments.measures import BENCH_MEASURES


@click.command()
@experiment_options.algorithms("nsga2")
@click.option(
    "--problems",
    default="zdt1",
    callback=experiment_options.names,
    metavar="P,Q",
    help="Names from `planner list`, pymoo:NAME, or your own as file.py:name.  [default: zdt1]",
)
@click.option("--objectives", type=click.IntRange(min=1), metavar="M", help="For DTLZ and WFG.")
@click.option(
    "--variables", type=click.IntRange(min=1), metavar="N", help="Where a problem has a choice."
)
@click.option(
    "--reference",
    "references",
    multiple=True,
    metavar="FILE",
    help="Measure against this front: a point to a line. Once for each problem.",
)
@search_options.evaluations
@experiment_options.runs(10)
@search_options.seed
@search_options.params
@click.option(
    "--indicator",
    type=click.Choice(list(BENCH_MEASURES)),
    metavar="NAME",
    help="What the verdict rests on.  [default: igd, or best for one objective]",
)
@click.option(
    "--tolerance",
    type=float,
    default=1e-3,
    metavar="D",
    help="How near a single objective's optimum is a success.  [default: 0.001]",
)
@experiment_options.test
@experiment_options.figures
@experiment_options.execution
@output.out
@output.as_json
def command(
    problems: list[str],
    out: Path | None,
    as_json: bool,
    workers: int | None,
    scheduler: str | None,
    fresh: bool,
    figures: str,
    **settings: Any,
) -> None:
    """Run algorithms on benchmark problems, with the same budget and seeds.

    A run has 25,000 evaluations by default. --param K=V goes to every algorithm that has K, and
    --param A.K=V to algorithm A alone. The same command resumes an interrupted benchmark.

    \b
    Example:
      planner bench --algorithms nsga2,spea2 --problems zdt1,zdt3
      planner bench --algorithms isea --problems dtlz2 --objectives 5
      planner bench --algorithms eapo,pymoo:nsga3 --problems pymoo:wfg4
    """
    from planner.cli.study_output import deliver
    from planner.experiments.bench import bench

    folder = output.folder(out, "-".join(["bench", *(Path(p).name for p in problems)]), as_json)
    with experiment_options.running("Running", folder, workers, scheduler, fresh) as runner:
        study = bench(problems, runner=runner, **settings)
    deliver(study, folder, as_json, figures)
