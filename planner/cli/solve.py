"""`planner solve`: plan, then print and write the result."""

from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

import click

from planner.cli import output, planning_options, scenario_options
from planner.cli.sections import Sectioned, group
from planner.errors import Interrupted, PlanningError
from planner.results import file as result_file
from planner.results.plan import Path as PlannedPath
from planner.results.plan import Plan
from planner.views.progress import progress_bar
from worlds import heap
from worlds.errors import warn


@click.command(
    "solve", cls=Sectioned, first=("--start", "--goal", "--radius", "--min-turn-radius", "--out")
)
@click.argument("file", type=click.Path(path_type=Path))
@group(
    click.option("--pick", is_flag=True, help="Pick the start and the goal in a window."),
    heading="Stops",
)
@scenario_options.everything
@group(
    click.option(
        "--previous",
        metavar="RESULT",
        type=click.Path(path_type=Path),
        help="Keep to this result's way round, unless another is clearly cheaper.",
    ),
    heading="The search",
)
@planning_options.everything
@output.out
@output.as_json
def command(file: Path, pick: bool, out: Path | None, as_json: bool, **options: Any) -> None:
    """Plan the best trade-offs: by default, length against smoothness.

    FILE is a scenario, or a map with --start and --goal, or --pick. Prints a table and writes
    result.json and paths.png. Exits with 3 if no path exists, and with 4 if none was found.

    \b
    Examples:
      planner solve scenarios/map1.json
      planner solve depot.yaml --start 2,2 --goal 28,13 --radius 0.2
      planner solve depot.yaml --radius 0.2 --pick
    """
    arguments = planning_options.take(options)
    if (previous := options.pop("previous")) is not None:
        arguments["previous"] = _recommended(output.stored_file(previous))
    solve = partial(_solve, file, out, as_json, arguments)
    if pick:
        from planner.cli.pick import pick_and_solve

        pick_and_solve(file, options, solve, as_json)
    else:
        solve(options)


def _recommended(result: Path) -> PlannedPath | None:
    """A result's recommended path. None if it has none, so a script can go on after a failure."""
    plan = result_file.load_result(result)
    if not plan.paths:
        warn(f"{result} holds no path, so --previous has no effect.")
    return plan.best if plan.paths else None


def _solve(
    file: Path,
    out: Path | None,
    as_json: bool,
    arguments: dict[str, Any],
    options: dict[str, Any],
    now_and_then: Callable[[], None] = lambda: None,
) -> Plan:
    from planner.planning.planner import solve

    scenario = scenario_options.make_scenario(file, options | {"snap": None})
    folder = output.folder(out, scenario.name, as_json)
    if folder is not None:
        output.refuse_overwrite(folder / "result.json", file)
        output.refuse_overwrite(folder / "paths.png", file)
    try:
        with progress_bar("Planning", delay=2.0) as update:

            def progress(done: float) -> None:
                update(done)
                now_and_then()

            plan = solve(scenario, snap=options["snap"], progress=progress, **arguments)
    except (PlanningError, Interrupted) as error:
        _deliver(error.plan, folder, as_json)
        raise
    _deliver(plan, folder, as_json)
    return plan


def _deliver(plan: Plan, folder: Path | None, as_json: bool) -> None:
    """Write the files, then print. So a closed pipe loses no file, and a full disk no table."""
    if plan.status == "interrupted" and not plan.paths:
        folder = None  # an early Ctrl-C must not replace an earlier result with an empty one
    try:
        if folder is not None:
            heap.trim()
            from planner.views.picture import save_picture

            result_file.save_result(plan, folder / "result.json")
            save_picture(plan, folder / "paths.png")
    finally:
        if as_json:
            output.print_json(result_file.to_dict(plan))
        elif plan.paths:
            from planner.views.table import print_plan

            print_plan(plan)
    if folder is not None:
        click.echo(f"Wrote {folder / 'result.json'} and {folder / 'paths.png'}", err=as_json)
