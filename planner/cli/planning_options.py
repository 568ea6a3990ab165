"""The flags that say how to plan, shared by `solve` and `batch`."""

from typing import Any

import click

from planner.cli import search_options
from planner.cli.sections import group

minimize = click.option(
    "--minimize",
    metavar="A,B",
    help="The objectives: length, smoothness, cost, proximity, time, cusps, clearance, or "
    "FILE.py:NAME for a function of your own.  [default: length,smoothness]",
)
_choice = group(
    minimize,
    click.option(
        "--prefer",
        metavar="WHICH",
        help="The path to recommend: knee, shortest, smoothest, fastest, safest, an objective, "
        "weights such as length=1,cost=3, or a weight from 0 (shortest) to 1 (smoothest).  "
        "[default: knee, or fastest with --max-speed]",
    ),
    heading="Objectives and the front",
)
_search = group(
    click.option(
        "--algorithm",
        metavar="A",
        help="An optimizer from `planner list`, or exact.  "
        "[default: crmoapo, or eapo for objectives beyond geometry]",
    ),
    search_options.evaluations,
    click.option(
        "--time-limit",
        type=click.FloatRange(min=0, min_open=True),
        metavar="S",
        help="Return the best verified paths after S seconds of planning.",
    ),
    search_options.seed,
    search_options.params,
    click.option("--raw", is_flag=True, help="Return only what the optimizer finds, unpolished."),
    heading="The search",
)
everything = group(_choice, _search)
_NAMES = ("minimize", "algorithm", "evaluations", "time_limit", "seed", "params", "raw", "prefer")


def take(options: dict[str, Any]) -> dict[str, Any]:
    """Remove these flags' values from a command's options, as arguments for `solve`."""
    return {name: options.pop(name) for name in _NAMES}
