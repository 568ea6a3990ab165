"""A study's tables and verdicts, for a terminal or a pipe."""

import shutil
import sys
import textwrap
from collections.abc import Sequence

import click

from planner.views.experiments.sheet import Sheet

_WIDEST = 100  # columns of running text


def say(text: str, indent: str = "", bold: bool = False) -> None:
    """Print wrapped text; lines after the first start with `indent`."""
    width = min(shutil.get_terminal_size().columns, _WIDEST)
    lines = textwrap.fill(
        text, width, subsequent_indent=indent, break_long_words=False, break_on_hyphens=False
    )
    encoding = sys.stdout.encoding or "utf-8"  # a name must not break a legacy console
    click.secho(lines.encode(encoding, "replace").decode(encoding), bold=bold or None)


def print_sheets(sheets: Sequence[Sheet]) -> None:
    """Print each table with its verdict, and each distinct note once."""
    notes = set()
    for index, sheet in enumerate(sheets):
        if index:
            click.echo()
        say(sheet.title, bold=True)
        rows = [sheet.headings, *sheet.rows]
        first, *widths = (max(map(len, cells)) for cells in zip(*rows, strict=True))
        gap = "  " if first + sum(widths) + 2 * len(widths) <= 80 else " "
        head, *body = (
            gap.join([name.ljust(first), *map(str.rjust, cells, widths)]) for name, *cells in rows
        )
        click.echo("\n".join([head, "-" * len(head), *body]))
        if sheet.note not in notes:
            notes.add(sheet.note)
            say(sheet.note)
        if sheet.verdict:
            click.echo()
            say(sheet.verdict, bold=True)
