"""`planner animate`: a film of the search, or of the robot driving."""

from collections.abc import Iterable
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click
from click.core import ParameterSource

from planner.cli import (
    experiment_options,
    output,
    planning_options,
    scenario_options,
    search_options,
)
from planner.results import file as result_file
from planner.views.progress import progress_bar
from worlds.errors import InputError, within
from worlds.formats import maps
from worlds.scenario import Scenario

if TYPE_CHECKING:
    from planner.views.film import Film

_MOST_ALGORITHMS = 8


@click.command()
@click.argument("file", type=click.Path(path_type=Path))
@output.out_file("A .gif, or an .mp4 with ffmpeg.  [default: runs/NAME/search.gif or drive.gif]")
@click.option("--show", is_flag=True, help="Play in a window; write a file only with --out.")
@click.option(
    "--duration",
    type=float,
    metavar="S",
    help="The film's length in seconds, up to 30.  [default: a drive's own time, else 6]",
)
@output.path_number
@click.option(
    "--algorithms",
    "--algorithm",
    callback=experiment_options.names,
    metavar="A,B",
    help="Searches to show side by side.  [default: the scenario's]",
)
@search_options.evaluations
@search_options.seed
@search_options.params
@planning_options.minimize
@scenario_options.everything
def command(
    file: Path,
    out: Path | None,
    show: bool,
    duration: float | None,
    number: int | None,
    **search: Any,
) -> None:
    """Film the search on a scenario or map, or the robot driving a path of a result.

    The search is the optimizer alone, as in `planner solve --raw`.

    \b
    Example:
      planner animate scenarios/map1.json --algorithms crmoapo,nsga2
      planner animate runs/map1/result.json --path 0 --out drive.mp4
    """
    from planner.views import film as films

    if duration is not None and not 0 < duration <= films.LONGEST:
        raise click.BadParameter(
            f"must be above 0 and at most {films.LONGEST}", param_hint="--duration"
        )
    if out:
        films.check_target(out)
    if show:
        films.check_window()
    file = output.stored_file(file)
    with within(file):
        data = maps.open_document(file).content
    if result_file.stated_format(data).startswith("planner-result/"):
        _refuse(search, "is for a scenario, but FILE is a result")
        scenario, film = _drive(data, file, number, duration)
        name = "drive.gif"
    else:
        _refuse(["number"], "is for a result, but FILE is a scenario or a map")
        scenario, film = _search(file, duration or films.USUAL_SECONDS, **search)
        name = "search.gif"
    if out or not show:
        out = out or output.default_folder(scenario.name) / name
        with progress_bar("Drawing") as update:
            films.save_film(film, out, update)
        click.echo(f"Wrote {out}")
    if show:
        films.show_film(film)


def _refuse(names: Iterable[str], reason: str) -> None:
    """An option that would have no effect is a mistake worth pointing out."""
    context = click.get_current_context()
    for option in context.command.params:
        name = str(option.name)
        if name in names and context.get_parameter_source(name) is ParameterSource.COMMANDLINE:
            raise click.UsageError(f"{option.opts[0]} {reason}. Leave it out.")


def _drive(
    data: Any, file: Path, number: int | None, duration: float | None
) -> tuple[Scenario, "Film"]:
    from planner.exports.formats import choose_path
    from planner.views.drive_film import drive_film

    plan = result_file.from_dict(data, str(file))
    with within(file):
        return plan.scenario, drive_film(plan, choose_path(plan, number), duration)


def _search(
    file: Path,
    duration: float,
    algorithms: list[str] | None,
    evaluations: int | None,
    seed: int,
    params: dict[str, str],
    minimize: str | None,
    **options: Any,
) -> tuple[Scenario, "Film"]:
    from planner import Planner
    from planner.planning.recording import record
    from planner.views.search_film import search_film

    names = list(dict.fromkeys(algorithms)) if algorithms else [None]
    if len(names) > _MOST_ALGORITHMS:
        raise InputError(f"--algorithms: a film has room for {_MOST_ALGORITHMS}. Name fewer.")
    scenario = scenario_options.make_scenario(file, options)
    if len(set(scenario.stops)) == 1:
        raise InputError(f"{file}: the goal is the start, so there is no search to film.")
    planner = Planner(replace(scenario, maximize_clearance=False))  # one search, not several
    recordings = []
    for name in names:
        with progress_bar(f"Searching with {name}" if name else "Searching") as update:
            recording = record(
                planner,
                name,
                seed=seed,
                evaluations=evaluations,
                params=params,
                minimize=minimize,
                progress=update,
            )
        if not recording.moments:
            raise InputError(
                f"{file}: {recording.plan.algorithm} ran no generation here, so there is no "
                "search to film. Choose an optimizer with more --evaluations, or animate a result."
            )
        recordings.append(recording)
    return scenario, search_film(recordings, duration)
