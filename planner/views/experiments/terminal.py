"""A study's tables and verdicts, for a terminal or a pipe."""

import shutil
import sys
import textwrap
from collections.abc import Sequence

import click

from planner.views.experiments.tables import TextTable

_WIDEST = 100  # columns of running text


def say(text: str, indent: str = "", bold: bool = False) -> None:
    """Print wrapped text; lines after the first start with `indent`."""
    width = min(shutil.get_terminal_size().columns, _WIDEST)
    lines = textwrap.fill(
        text, width, subsequent_indent=indent, break_long_words=False, break_on_hyphens=False
    )
    encoding = sys.stdout.encoding or "utf-8"  # a name must not break a legacy console
    click.secho(lines.encode(encoding, "replace").decode(encoding), bold=bold or None)


def print_tables(text_tables: Sequence[TextTable]) -> None:
    """Print each table with its verdict, and each distinct note once."""
    notes = set()
    for index, text_table in enumerate(text_tables):
        if index:
            click.echo()
        say(text_table.title, bold=True)
        rows = [text_table.headings, *text_table.rows]
        first, *widths = (max(map(len, cells)) for cells in zip(*rows, strict=True))
        gap = "  " if first + sum(widths) + 2 * len(widths) <= 80 else " "
        padded = [[name.ljust(first), *map(str.rjust, cells, widths)] for name, *cells in rows]
        for row, column in text_table.bold:
            padded[row + 1][column] = click.style(padded[row + 1][column], bold=True)
        head, *body = map(gap.join, padded)
        click.echo("\n".join([head, "-" * len(head), *body]))
        if text_table.note not in notes:
            notes.add(text_table.note)
            say(text_table.note)
        if text_table.verdict:
            click.echo()
            say(text_table.verdict, bold=True)
