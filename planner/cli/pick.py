"""`planner solve --pick`: poses from a window become flags, and `solve` runs with those."""

import shlex
import subprocess
import sys
from collections.abc import Callable
from pathlib import Path
from typing import Any

import click

from planner.cli import scenario_options
from planner.errors import PlanningError
from planner.results.plan import Plan
from planner.views.picker import Pick, window
from worlds.errors import InputError
from worlds.formats.loading import load_template

Solve = Callable[[dict[str, Any], Callable[[], None]], Plan]


def pick_and_solve(file: Path, options: dict[str, Any], solve: Solve, as_json: bool) -> None:
    """Solve for each start and goal picked, until the window closes. The last sets the exit code.

    Args:
        solve: Plans and delivers, given the task's flags and a function to call now and then.
    """
    ends = [end for end in ("start", "goal") if options[end] is None]
    if not ends:
        raise click.UsageError("--pick has nothing to pick. Leave out --start or --goal.")
    failure: BaseException | None = KeyboardInterrupt()
    with window(load_template(file, **scenario_options.overrides(options))) as picker:
        news = ""
        while picks := picker.pick(ends, news):
            picked, words = as_flags(picks, options)
            try:
                plan, failure = solve(options | picked, picker.stay_alive), None
                news = "Q quits. Or plan again."
            except PlanningError as error:
                plan, failure, news = error.plan, error, "No path."
            except InputError as error:
                picker.show(None)
                failure, news = error, str(error)
                continue
            click.echo(f"To repeat this:\n  {_command(words)}", err=as_json)
            picker.show(plan)
    if failure is not None:
        raise failure


def as_flags(picks: list[Pick], given: dict[str, Any]) -> tuple[dict[str, Any], list[str]]:
    """The options that the picks set, and the words that set them when added to a command."""
    options: dict[str, Any] = {}
    words: list[str] = []
    for role, point, heading in picks:
        words += [f"--{role}", point]
        if role != "via":
            options[role] = point
            if heading is not None:
                options[f"{role}_heading_deg"] = str(heading)
                words += [f"--{role}-heading", str(heading)]
    if via := [pick for pick in picks if pick.role == "via"]:
        typed, typed_headings = given["via"] or (), given["via_heading_deg"] or ()
        options["via"] = (*typed, *(pick.point for pick in via))
        if typed_headings or any(pick.heading is not None for pick in via):  # then each needs one
            added = ["any"] * (len(typed) - len(typed_headings))
            added += ["any" if pick.heading is None else str(pick.heading) for pick in via]
            options["via_heading_deg"] = (*typed_headings, *added)
            words += [word for heading in added for word in ("--via-heading", heading)]
    return options, words


def _command(words: list[str]) -> str:
    typed = [word for word in sys.argv[1:] if word != "--pick"]
    join = subprocess.list2cmdline if sys.platform == "win32" else shlex.join
    return join(["planner", *typed, *words])
