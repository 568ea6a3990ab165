"""`planner compare`: algorithms on scenarios, with a verdict."""

from pathlib import Path
from typing import Any

import click

from planner.cli import (
    experiment_options,
    output,
    planning_options,
    scenario_options,
    search_options,
)
from planner.cli.sections import Sectioned
from planner.experiments.measures import PATH_MEASURES

_SETTINGS = (
    "algorithms",
    "runs",
    "evaluations",
    "seed",
    "params",
    "polish",
    "indicator",
    "test",
    "minimize",
)


@click.command(
    cls=Sectioned, first=("--algorithms", "--runs", "--evaluations", "--polish", "--out")
)
@click.argument("files", nargs=-1, required=True, metavar="FILE...")
@experiment_options.algorithms("crmoapo,nsga2")
@experiment_options.runs(20)
@search_options.evaluations
@search_options.seed
@search_options.params
@click.option("--polish", is_flag=True, help="Run the whole pipeline, not the optimizers alone.")
@click.option(
    "--indicator",
    type=click.Choice(list(PATH_MEASURES)),
    default="hypervolume",
    metavar="NAME",
    help="What the verdict rests on.  [default: hypervolume]",
)
@experiment_options.test
@experiment_options.figures
@experiment_options.execution
@output.out
@output.as_json
@planning_options.minimize
@scenario_options.everything
def command(
    files: tuple[str, ...],
    out: Path | None,
    as_json: bool,
    workers: int | None,
    scheduler: str | None,
    fresh: bool,
    figures: str,
    **options: Any,
) -> None:
    """Compare algorithms on one or more scenarios or maps, and say which is better.

    All get the same problem, seeds and budget, 5,000 evaluations by default. --param K=V goes to
    every algorithm that has K, and --param A.K=V to algorithm A alone. The same command resumes
    an interrupted comparison.

    \b
    Example:
      planner compare scenarios/map1.json
      planner compare scenarios/map2.json --algorithms nsga2,spea2,mopso
    """
    from planner.cli.study_output import deliver
    from planner.experiments.compare import compare

    settings = {key: options.pop(key) for key in _SETTINGS}
    scenarios = [scenario_options.make_scenario(file, options) for file in dict.fromkeys(files)]
    folder = output.folder(out, "-".join(["compare", *(one.name for one in scenarios)]), as_json)
    with experiment_options.running("Running", folder, workers, scheduler, fresh) as runner:
        study = compare(scenarios, runner=runner, **settings)
    deliver(study, folder, as_json, figures)
