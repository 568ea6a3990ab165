"""A validation in words and tables: headlines first, then each paper's claims and figures."""

from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import groupby
from math import isnan
from typing import Any

import click

from optimizers.validation.claims import Finding, findings
from optimizers.validation.papers import MEASURES, Paper
from optimizers.validation.samples import Row
from planner.experiments.validation import Validation
from planner.views.experiments.table_files import markdown
from planner.views.experiments.tables import TextTable
from planner.views.experiments.terminal import print_tables, say
from planner.views.wording import MISSING

_KEY = (
    "met: the published mean or up to twice as good. reproduced: up to twice as bad. far better: "
    "over twice as good, so not the paper's result either. cannot tell: a random population passes "
    "too, so the row is not counted. one run: too few to judge a mean. quoted: as published; the "
    "algorithm is not described well enough to build faithfully. other map: the paper's maps are "
    "lost, so its figure is not comparable. Figures and bounds are judged by the mean alone, with "
    "no test. A comparison with a rival holds or fails by a test at 0.05, and so stays undecided "
    "with under four runs, or six against a quoted mean or in coverage."
)
_QUICK = "This is the quick form, with a share of the rows and runs; --full has the papers' own."
_ROLES = {
    "own": "The paper's own algorithms",
    "tuned": "Tuned row by row",
    "variant": "At other settings",
    "baseline": "Its baselines",
    "reconstruction": "Our reconstructions, on which no claim rests",
}
_COUNTED = ("far better", "met", "reproduced", "not reproduced")


def headline(paper: Paper, rows: Sequence[Row]) -> str:
    """The paper's main claims in one line, failures first, with the comparisons behind each."""
    main = [one for one in findings(paper, rows) if one.claim.headline]
    parts = []
    for verdict in ("fails", "in part", "holds", "undecided"):
        if texts := [f"{one.claim.text} ({_score(one)})" for one in main if one.verdict == verdict]:
            parts.append(f"{verdict.upper()}: {'; '.join(texts)}.")
    return " ".join(parts)


def print_validation(validation: Validation) -> None:
    """Print a line for each paper, then each one's tables, settings and causes."""
    say("The papers' headline claims", bold=True)
    for paper, rows in validation.papers:
        say(f"{paper.key:7} {headline(paper, rows)}", " " * 8)
    for paper, rows in validation.papers:
        figures = [
            [
                *(_trial(row), _measure(row), _number(row.published), _number(row.measured)),
                *(_runs(row), _mark(row, rows)),
            ]
            for row in rows
            if not row.claim
        ]
        headings = ["trial", "measure", "paper", "ours", "runs", "verdict"]
        click.echo()
        say(paper.title, bold=True)
        for table in _tables([("Its figures", headings, figures), *_claim_tables(paper, rows)]):
            click.echo()
            print_tables([table])
        click.echo()
        for line in (*_tallies(rows), paper.method, *_settings(paper), *_causes(rows)):
            say(line, "    " * line.startswith(("[", "-")))
    click.echo()
    say(_key(validation))


def validation_markdown(validation: Validation) -> str:
    """The same as a Markdown page, with a trial's figures side by side."""
    lines = [f"- **{paper.key}**. {headline(paper, rows)}" for paper, rows in validation.papers]
    parts = ["# Validation tables", "Written by `planner validate`.", "\n".join(lines)]
    parts.append(_key(validation))
    for paper, rows in validation.papers:
        figures: dict[tuple[str, ...], list[list[str]]] = {}
        for name, grouped in groupby((row for row in rows if not row.claim), _trial):
            trial = list(grouped)
            cells = [
                f"{_number(r.published)} / {_number(r.measured)} {_mark(r, rows)}" for r in trial
            ]
            headings = ("trial", "runs", *(f"{_measure(r)}: published / measured" for r in trial))
            figures.setdefault(headings, []).append([name, _runs(trial[0]), *cells])
        parts += [f"## {paper.title}", paper.method, "\n".join(_settings(paper)), *_tallies(rows)]
        tables = [("Its figures", list(headings), body) for headings, body in figures.items()]
        parts += [
            "#" + markdown(one).rstrip() for one in _tables(tables + _claim_tables(paper, rows))
        ]
        parts += _causes(rows)
    return "\n\n".join(parts) + "\n"


Table = tuple[str, list[str], list[list[str]]]  # its title, headings and rows


def _tables(tables: list[Table]) -> list[TextTable]:
    return [TextTable(title, headings, body, "", "") for title, headings, body in tables if body]


def _claim_tables(paper: Paper, rows: Sequence[Row]) -> list[Table]:
    return [
        (
            f"{one.claim.text}: {one.verdict} ({_score(one)})",
            ["trial", "against", "in", "own", "rival", "runs", "verdict"],
            [
                [
                    *(_trial(row), row.rival or "a bound", _measure(row), _number(row.measured)),
                    _number(row.rival_measured if row.rival else row.published),
                    *(_runs(row), _mark(row, rows)),
                ]
                for row in rows
                if row.claim == one.claim.text
            ],
        )
        for one in findings(paper, rows)
    ]


def _score(finding: Finding) -> str:
    counts = {"for": finding.holds, "against": finding.fails, "open": finding.undecided}
    return ", ".join(f"{count} {word}" for word, count in counts.items() if count) or "untested"


def _tallies(rows: Sequence[Row]) -> Iterator[str]:
    """The verdicts on published figures, for each role apart."""
    for role, title in _ROLES.items():
        counts = Counter[str](row.verdict for row in rows if row.role == role and not row.claim)
        found = [f"{counts[verdict]} {verdict}" for verdict in _COUNTED if counts[verdict]]
        aside = f"; {counts['cannot tell']} more cannot tell" * bool(counts["cannot tell"])
        if found or aside:
            total = sum(counts[verdict] for verdict in _COUNTED)
            yield f"{title}, {total} figures: {', '.join(found) or 'none counted'}{aside}."


def _settings(paper: Paper) -> list[str]:
    """Every parameter whose value is not the paper's, by algorithm."""
    chosen: dict[str, dict[str, dict[str, None]]] = {}
    for trial in paper.trials:
        for key, value in trial.chosen.items():
            chosen.setdefault(trial.name, {}).setdefault(key, {})[_setting(value)] = None
    return ["Parameters that are not the paper's, with a slash where they differ by row:"] + [
        f"- {name}: {' '.join(key + '=' + '/'.join(values) for key, values in own.items())}"
        for name, own in chosen.items()
    ]


def _setting(value: Any) -> str:
    if value is None:
        return "none"
    return f"{value:g}" if isinstance(value, float) else str(value).lower()


def _key(validation: Validation) -> str:
    return _KEY if validation.full else f"{_KEY} {_QUICK}"


def _distinct_causes(rows: Sequence[Row]) -> list[str]:
    return list(dict.fromkeys(row.cause for row in rows if row.cause))


def _causes(rows: Sequence[Row]) -> list[str]:
    return [f"[{number}] {cause}" for number, cause in enumerate(_distinct_causes(rows), 1)]


def _mark(row: Row, rows: Sequence[Row]) -> str:
    """The verdict, with the number of its cause among those of `rows`."""
    if not row.cause:
        return row.verdict
    return f"{row.verdict} [{_distinct_causes(rows).index(row.cause) + 1}]"


def _trial(row: Row) -> str:
    return f"{row.algorithm} {row.problem}"


def _measure(row: Row) -> str:
    return MEASURES[row.measure].label


def _runs(row: Row) -> str:
    return str(row.runs or MISSING)


def _number(value: float | None) -> str:
    if value is None or isnan(value):
        return MISSING
    if 0 < value < 1e-3:
        return f"{value:.2e}".replace("e-0", "e-")
    return f"{value:,.0f}" if value >= 100 else f"{value:.3g}"
