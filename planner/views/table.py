"""The table of a plan, for a terminal or a pipe."""

import sys

from rich import box
from rich.console import Console
from rich.table import Table

from planner.results.plan import Plan
from planner.views.summary import Column, columns, effort, footnote, headline, optimizer_note
from planner.views.wording import printable


def print_plan(plan: Plan) -> None:
    """Print a row for each path, numbered as `--path` takes them."""
    console = Console(markup=False, highlight=False, emoji=False)

    def say(text: str, style: str = "") -> None:
        encoding = console.encoding  # a name in another script must not break a legacy console
        console.print(text.encode(encoding, "replace").decode(encoding), style=style)

    title, cost = headline(plan), f"({effort(plan)})"
    say(title + (" " if len(title + cost) < console.width else "\n") + cost, "bold")
    if plan.paths:
        figures, unbounded = columns(plan), console.options.update_width(sys.maxsize)
        table = _table(plan, figures)
        if console.measure(table, options=unbounded).maximum > console.width:
            table = _table(plan, [each for each in figures if each.name != "origin"])
        # On a narrow terminal, long lines are better than digits cut off.
        console.width = max(console.width, console.measure(table, options=unbounded).maximum)
        console.print(table)
        say(footnote(plan))
        if plan.via_order:
            say(f"Via points in the order {', '.join(str(k + 1) for k in plan.via_order)}.")
        if note := optimizer_note(plan):
            say(note)
    if plan.message:
        say(printable(plan.message))


def _table(plan: Plan, figures: list[Column]) -> Table:
    table = Table(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False, padding=(0, 0, 0, 1))
    table.add_column("path", justify="right")
    for name, unit, _ in figures:
        heading = "\n".join([*name.split(), *[f"({unit})"] * bool(unit)])
        table.add_column(heading, justify="left" if name == "origin" else "right")
    for index in range(len(plan.paths)):
        best = index == plan.recommended
        cells = (column.cells[index] for column in figures)
        table.add_row(f"* {index}" if best else str(index), *cells, style="bold" if best else "")
    return table
