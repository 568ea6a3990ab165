"""`planner batch`: many queries on one prepared map."""

import json
import sys
from collections import Counter
from collections.abc import Iterator
from contextlib import ExitStack
from pathlib import Path
from typing import Any

import click

from optimizers.files import replacing
from planner.cli import output, planning_options, scenario_options
from planner.errors import PlanningError
from planner.planning.planner import Planner, check_arguments
from planner.results import file as result_file
from planner.results.plan import Plan
from planner.views import batch_table
from planner.views.progress import progress_bar
from worlds.errors import InputError
from worlds.formats.loading import load_template
from worlds.formats.queries import BadQuery, Query, read_queries
from worlds.scenario import Scenario


@click.command("batch")
@click.argument("map_file", metavar="MAP", type=click.Path(path_type=Path))
@click.argument("query_file", metavar="QUERIES", type=click.Path(path_type=Path))
@click.option(
    "--at",
    metavar="centre|corner",
    help="The point of a Moving AI cell that a query means.  [default: centre]",
)
@click.option("--shortest-only", is_flag=True, help="Stop after the exact shortest path.")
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
        check_arguments(template, **arguments)
    folder = output.folder(out, f"{template.name}-batch", as_json)
    answers = _answers(
        template, query_file, queries, None if shortest_only else arguments, options["snap"]
    )
    tally: Counter[str] = Counter()
    was_interrupted = False
    with ExitStack() as stack:
        stored = None
        if folder is not None:
            scratch = stack.enter_context(replacing(folder / output.BATCH_FILE))
            stored = stack.enter_context(scratch.open("w", encoding="utf-8"))
        # Where the lines themselves scroll by, a bar would only be torn by them.
        delay = 1e6 if sys.stdout.isatty() else 2.0
        update = stack.enter_context(progress_bar("Planning", delay))
        try:
            for query, answer in zip(queries, answers, strict=True):
                record = _record(query, answer)
                line = json.dumps(record, allow_nan=False)
                if not (tally or as_json):
                    click.echo(batch_table.HEADER)
                click.echo(line if as_json else batch_table.row(record))
                if stored is not None:
                    stored.write(line + "\n")
                tally[record["status"]] += 1
                update(tally.total() / len(queries))
        except KeyboardInterrupt:
            if not tally:
                raise
            was_interrupted = True  # the answers so far are still written
    click.echo(batch_table.summary(tally), err=as_json)
    if folder is not None:
        click.echo(f"Wrote {folder / output.BATCH_FILE}", err=as_json)
    if was_interrupted:
        raise KeyboardInterrupt


def _answers(
    template: Scenario,
    query_file: Path,
    queries: list[Query | BadQuery],
    arguments: dict[str, Any] | None,
    snap: float | None,
) -> Iterator[Plan | str]:
    """Each query's plan, or why it is bad. Without `arguments`, only the shortest path."""
    from worlds.space.workspace import Workspace

    prepared = Planner(template)
    workspace = Workspace(template.world, template.robot.clearance)
    for query in queries:
        if isinstance(query, BadQuery):
            yield query.error
            continue
        try:
            start, goal = query.start, query.goal
            if snap is not None:
                start = scenario_options.snap_point(start, "start", snap, workspace)
                goal = scenario_options.snap_point(goal, "goal", snap, workspace)
            planner = prepared.between(
                start,
                goal,
                start_heading_deg=query.start_heading_deg,
                goal_heading_deg=query.goal_heading_deg,
            )
            yield planner.shortest() if arguments is None else planner.solve(**arguments)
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
