"""A validation as tables: a line for each figure in a terminal, for each trial in Markdown."""

from collections import Counter
from collections.abc import Sequence
from itertools import groupby
from math import isnan

import click

from optimizers.validation.papers import MEASURES, Paper
from optimizers.validation.verdicts import Row
from planner.experiments.validation import Validation
from planner.views.experiments.table_files import markdown
from planner.views.experiments.tables import TextTable
from planner.views.experiments.terminal import print_tables, say
from planner.views.wording import MISSING

_KEY = (
    "met: the published mean or better. reproduced: within twice of it. quoted: as published; the "
    "algorithm is not described well enough to build. other map: the paper's maps are lost, so its "
    "figure is not comparable. A claim holds or fails by a rank test at 0.05."
)
_QUICK = "This is the quick form, with a share of the rows and runs; --full has the papers' own."


def print_validation(validation: Validation) -> None:
    """Print each paper's tables and the causes of its misses, then a count of the verdicts."""
    for paper, rows in validation.papers:
        figures = [
            [_trial(r), _measure(r), _published(r), _number(r.measured), _runs(r), _mark(r, rows)]
            for r in rows
            if r.rival is None
        ]
        headings = ["trial", "measure", "published", "measured", "runs", "verdict"]
        print_tables(_sheets(paper, rows, [(headings, figures)]))
        for line in (paper.method, *_causes(rows)):
            say(line, "    " * line.startswith("["))
        click.echo()
    say(_tally([row for _, rows in validation.papers for row in rows]), bold=True)
    say(_KEY if validation.full else f"{_KEY} {_QUICK}")


def validation_markdown(validation: Validation) -> str:
    """The same as a Markdown page, with a trial's figures side by side."""
    parts = []
    for paper, rows in validation.papers:
        tables: dict[tuple[str, ...], list[list[str]]] = {}
        figures = (row for row in rows if row.rival is None)
        for name, grouped in groupby(figures, _trial):
            trial = list(grouped)
            cells = [f"{_published(r)} / {_number(r.measured)} {_mark(r, rows)}" for r in trial]
            headings = ("trial", "runs", *(f"{_measure(r)}: published / measured" for r in trial))
            tables.setdefault(headings, []).append([name, _runs(trial[0]), *cells])
        parts += [f"## {paper.title}", paper.method, _tally(rows)]
        for text_table in _sheets(paper, rows, [(list(key), body) for key, body in tables.items()]):
            parts.append(markdown(text_table).partition("\n\n")[2].rstrip())
        parts += _causes(rows)
    return "\n\n".join([_KEY if validation.full else f"{_KEY} {_QUICK}", *parts]) + "\n"


def _sheets(
    paper: Paper, rows: Sequence[Row], tables: list[tuple[list[str], list[list[str]]]]
) -> list[TextTable]:
    """The given tables of figures, then one of claims; none that is empty."""
    claims = [
        [
            f"{row.algorithm} beats {row.rival}",
            row.problem,
            _measure(row),
            *map(_number, (row.measured, row.rival_measured)),
            _runs(row),
            _mark(row, rows),
        ]
        for row in rows
        if row.rival is not None
    ]
    tables = [*tables, (["claim", "on", "in", "own", "rival", "runs", "verdict"], claims)]
    filled = [table for table in tables if table[1]]
    return [
        TextTable("Its claims" if index else paper.title, headings, body, "", "")
        for index, (headings, body) in enumerate(filled)
    ]


def _distinct_causes(rows: Sequence[Row]) -> list[str]:
    return list(dict.fromkeys(row.cause for row in rows if row.cause))


def _causes(rows: Sequence[Row]) -> list[str]:
    return [f"[{number}] {cause}" for number, cause in enumerate(_distinct_causes(rows), 1)]


def _mark(row: Row, rows: Sequence[Row]) -> str:
    """The verdict, with the number of its cause among those of `rows`."""
    if not row.cause:
        return row.verdict
    return f"{row.verdict} [{_distinct_causes(rows).index(row.cause) + 1}]"


def _tally(rows: Sequence[Row]) -> str:
    counts = Counter(row.verdict for row in rows).most_common()
    return f"{len(rows)} rows: {', '.join(f'{count} {verdict}' for verdict, count in counts)}."


def _trial(row: Row) -> str:
    return f"{row.algorithm} {row.problem}"


def _measure(row: Row) -> str:
    return MEASURES[row.measure].label


def _runs(row: Row) -> str:
    return str(row.runs or MISSING)


def _published(row: Row) -> str:
    return "a plot" if row.measure == "scaled_igd" else _number(row.published)


def _number(value: float | None) -> str:
    if value is None or isnan(value):
        return MISSING
    if 0 < value < 1e-3:
        return f"{value:.2e}".replace("e-0", "e-")
    return f"{value:,.0f}" if value >= 100 else f"{value:.3g}"
