"""`planner batch`: many queries on one prepared map."""

import functools
import json
import os
import sys
import warnings
from collections import Counter
from collections.abc import Iterator
from contextlib import ExitStack
from dataclasses import replace
from pathlib import Path
from typing import Any

import click

from optimizers.files import replacing
from planner.cli import output, planning_options, scenario_options
from planner.cli.sections import Sectioned, group
from planner.errors import PlanningError
from planner.objectives.choice import chosen, resolved
from planner.objectives.registry import DEFAULT, names_of
from planner.planning.planner import Planner, check_arguments
from planner.results import file as result_file
from planner.results.batch import recommended_paths
from planner.results.plan import Path as PlannedPath
from planner.results.plan import Plan
from planner.views import batch_table
from planner.views.progress import progress_bar
from worlds.errors import InputError
from worlds.formats.loading import load_template
from worlds.formats.queries import BadQuery, Query, bounds_for, read_queries
from worlds.scenario import Scenario
from worlds.snapping import snapped
from worlds.world import Bounds


@click.command(
    "batch",
    cls=Sectioned,
    first=("--shortest-only", "--radius", "--min-turn-radius", "--max-paths", "--out"),
)
@click.argument("map_file", metavar="MAP", type=click.Path(path_type=Path))
@click.argument("query_file", metavar="QUERIES", type=click.Path(path_type=Path))
@group(
    click.option(
        "--at",
        metavar="centre|corner",
        help="The point of a Moving AI cell that a query means.  [default: centre]",
    ),
    heading="Stops",
)
@click.option("--shortest-only", is_flag=True, help="Stop after the exact shortest path.")
@group(
    click.option(
        "--previous",
        metavar="BATCH",
        type=click.Path(path_type=Path),
        help="An earlier batch's results. Each query keeps to the way of the one with its name or, "
        "without a name, on its line.",
    ),
    heading="The search",
)
@scenario_options.snap
@scenario_options.size
@scenario_options.steering
@scenario_options.objectives
@scenario_options.terrain
@scenario_options.map_reading
@planning_options.everything
@output.out
@output.as_json
def command(
    map_file: Path,
    query_file: Path,
    at: str | None,
    shortest_only: bool,
    previous: Path | None,
    out: Path | None,
    as_json: bool,
    **options: Any,
) -> None:
    """Answer many queries on one prepared map.

    QUERIES is a Moving AI .scen file, or a CSV file with the columns start_x, start_y, goal_x
    and goal_y. Prints a line for each query and writes results.jsonl. A query that is bad or has
    no path is reported in its line, and the rest go on.

    \b
    Example:
      planner batch arena.map arena.map.scen --shortest-only --json
    """
    arguments = planning_options.take(options)
    template = load_template(map_file, **scenario_options.overrides(options))
    queries = read_queries(query_file, template.world, at)
    if not shortest_only:  # flags that would fail every query are no fault of any line
        if arguments["minimize"] is not None:  # the user's file runs once, not for each query
            arguments["minimize"] = resolved(arguments["minimize"])
        check_arguments(template, **arguments)
    if previous is not None and previous.is_dir():
        previous /= output.BATCH_FILE
    paths = {} if previous is None else recommended_paths(previous)
    folder = output.folder(out, f"{template.name}-batch", as_json)
    answers = _answers(
        template, query_file, queries, None if shortest_only else arguments, options["snap"], paths
    )
    columns = () if shortest_only else _columns(template, arguments)
    tally: Counter[str] = Counter()
    failure: BaseException | None = None
    with ExitStack() as stack:
        stored = None
        if folder is not None:
            scratch = stack.enter_context(replacing(folder / output.BATCH_FILE))
            stored = stack.enter_context(scratch.open("w", encoding="utf-8"))
        stack.enter_context(warnings.catch_warnings())
        warnings.showwarning = _show_warning
        # Where the lines themselves scroll by, a bar would only be torn by them.
        delay = 1e6 if sys.stdout.isatty() else 2.0
        update = stack.enter_context(progress_bar("Planning", delay))
        try:
            for query, answer in zip(queries, answers, strict=True):
                record = _record(query, answer)
                line = json.dumps(record, allow_nan=False)
                if stored is not None:
                    stored.write(line + "\n")
                heading = "" if tally else batch_table.header(columns) + "\n"
                tally[record["status"]] += 1
                is_read = _echo(line if as_json else heading + batch_table.row(record, columns))
                if not is_read and stored is None:
                    return  # nobody is left to answer
                update(tally.total() / len(queries))
        except BaseException as error:
            if not tally:
                raise
            failure = error  # the answers so far are still written
    _echo(batch_table.summary(tally), err=as_json)
    if folder is not None:
        _echo(f"Wrote {folder / output.BATCH_FILE}", err=as_json)
    if failure is not None:
        raise failure


def _echo(text: str, err: bool = False) -> bool:
    """Print a line. If the pipe is closed, as by `head`, return False and drop later lines."""
    try:
        click.echo(text, err=err)
    except BrokenPipeError:
        with open(os.devnull, "w") as nowhere:
            os.dup2(nowhere.fileno(), (sys.stderr if err else sys.stdout).fileno())
        return False
    return True


def _show_warning(message: Warning | str, *_: Any, **__: Any) -> None:
    _echo(f"Warning: {message}", err=True)


def _columns(template: Scenario, arguments: dict[str, Any]) -> tuple[str, ...]:
    """What the table shows of the recommended path, besides its length."""
    scenario, _ = chosen(template, arguments["minimize"])
    names = [*names_of(scenario), *["time"] * bool(scenario.robot.max_speed)]
    implied = ("length",) if scenario.minimize else DEFAULT
    return tuple(name for name in dict.fromkeys(names) if name not in implied)


def _answers(
    template: Scenario,
    query_file: Path,
    queries: list[Query | BadQuery],
    arguments: dict[str, Any] | None,
    snap: float | None,
    previous: dict[str | int, PlannedPath],
) -> Iterator[Plan | str]:
    """Yield each query's plan or error message. Without `arguments`, plan the shortest path."""

    @functools.cache
    def prepared(bounds: Bounds) -> Planner:
        world = replace(template.world, bounds=bounds)
        return Planner(replace(template, world=world))

    readable = [query for query in queries if isinstance(query, Query)]
    bounds = iter(bounds_for(readable, template.world, template.robot))
    for query in queries:
        if isinstance(query, BadQuery):
            yield query.error
            continue
        try:
            planner = prepared(next(bounds)).between(query.start, query.goal, **query.keys)
            if arguments is not None:
                last = previous.get(query.name or query.line)
                yield planner.solve(snap=snap, previous=last, **arguments)
                continue
            if snap is not None:
                planner = planner.with_scenario(snapped(planner.scenario, snap, planner.workspace))
            yield planner.shortest()
        except PlanningError as error:
            yield error.plan
        except InputError as error:
            fault = str(error).removeprefix(f"{template.source}: ")
            yield f"{query_file}: line {query.line}: {fault}"


def _record(query: Query | BadQuery, answer: Plan | str) -> dict[str, Any]:
    about: dict[str, Any] = {"line": query.line, "name": query.name}
    if isinstance(query, Query) and query.expected is not None:
        about["expected_length"] = query.expected
    if isinstance(answer, Plan):
        return result_file.to_dict(answer, with_map=False) | {"query": about}
    empty: dict[str, Any] = {"shortest_length": None, "recommended": None, "paths": []}
    return {
        "format": result_file.FORMAT,
        "status": "bad_input",
        "message": answer,
        **empty,
        "query": about,
    }
