"""A study's tables as files: Markdown and LaTeX to read, CSV with every figure in full."""

import csv
import io
import re
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Any

from optimizers.files import write_text
from planner.experiments.bench_record import Benchmark
from planner.experiments.compare_record import Comparison
from planner.experiments.study import Figures
from planner.views.experiments.overview import overview
from planner.views.experiments.tables import TextTable, in_parts, text_tables

_LATEX = {letter: rf"\{letter}" for letter in "&%$#_{}"} | {
    "\\": r"\textbackslash{}",
    "~": r"\textasciitilde{}",
    "^": r"\textasciicircum{}",
    "<": r"\textless{}",
    ">": r"\textgreater{}",
    "|": r"\textbar{}",
    "[": "{[}",  # at the start of a row these would be read as part of the line break
    "*": "{*}",
}
_ACROSS = 3  # algorithms whose cells fit the text of a plain article


def save_tables(study: Benchmark | Comparison, folder: Path) -> None:
    """Write table.md, table.tex, summary.md, summary.tex, summary.csv, runs.csv and tests.csv."""
    tables, case, whole = text_tables(study), study.case_word, overview(study)
    write_text(folder / "table.md", markdown(whole))
    write_text(folder / "table.tex", "\n".join(map(latex, in_parts(whole, _ACROSS))))
    write_text(folder / "summary.md", "\n".join(map(markdown, tables)))
    write_text(folder / "summary.tex", "\n".join(map(latex, tables)))
    rows = study.summary.rows
    measures = [name for name in study.measures if any(name in row.indicators for row in rows)]
    _save_csv(
        folder / "summary.csv",
        [case, "algorithm", "indicator", *Figures.model_fields],
        (
            [row.case, row.algorithm, name, *figures.model_dump().values()]
            for row in rows
            for name, figures in row.indicators.items()
        ),
    )
    _save_csv(
        folder / "runs.csv",
        [case, "algorithm", "seed", "evaluations", *measures],
        (
            [run.case, run.algorithm, run.seed, run.evaluations, *map(run.value, measures)]
            for run in study.runs
        ),
    )
    judged = {one.name: one.indicator for one in study.cases}
    keys = ["first", "second", "test", "p", "significant", "effect", "magnitude"]
    _save_csv(
        folder / "tests.csv",
        [case, "indicator", *keys],
        (
            [test.case, judged[test.case], *(getattr(test, key) for key in keys)]
            for test in study.summary.tests
        ),
    )


def _save_csv(path: Path, headings: Sequence[str], rows: Iterable[Sequence[Any]]) -> None:
    def as_text(cell: Any) -> Any:  # a spreadsheet would run such a name as a formula
        return f"'{cell}" if isinstance(cell, str) and re.match(r"\s*[=+\-@]", cell) else cell

    text = io.StringIO()
    csv.writer(text).writerows([headings, *(map(as_text, row) for row in rows)])
    write_text(path, text.getvalue())


def markdown(text_table: TextTable) -> str:
    """A heading, a table, its note and the verdict."""

    def text(words: str) -> str:
        return re.sub(r"([\\`*_\[\]<>|#&$~!@])", r"\\\1", words)

    title = text(text_table.title)
    rows = [[text(name), *cells] for name, *cells in text_table.rows]
    for row, column in text_table.bold:
        rows[row][column] = f"**{rows[row][column]}**"
    rule = [":--", *["--:"] * (len(text_table.headings) - 1)]
    table = "\n".join(f"| {' | '.join(row)} |" for row in [text_table.headings, rule, *rows])
    return (
        "\n\n".join(filter(None, [f"## {title}", table, text_table.note, text_table.verdict]))
        + "\n"
    )


def latex(text_table: TextTable) -> str:
    """A floating table that needs no package, with the note and verdict in its caption."""

    def text(words: str) -> str:
        return "".join(_LATEX.get(letter, letter) for letter in words).replace("--", "-{}-")

    def cell(words: str, is_bold: bool = False) -> str:
        words = re.sub(r"(?<= )[-+=]$|^\+/=/-$", r"$\g<0>$", text(words))  # marks, not hyphens
        return rf"\textbf{{{words}}}" if is_bold else words

    def row(cells: Iterable[str]) -> str:
        return " & ".join(cells) + r" \\"

    body = [
        row(cell(words, (r, c) in text_table.bold) for c, words in enumerate(cells))
        for r, cells in enumerate(text_table.rows)
    ]
    if text_table.totals:
        body.insert(-text_table.totals, r"\hline")
    caption = text(f"{text_table.title}. {text_table.note} {text_table.verdict}".strip())
    lines = [
        r"\begin{table}",
        r"\centering\footnotesize\setlength{\tabcolsep}{3pt}",
        rf"\caption{{{caption}}}\smallskip",
        rf"\begin{{tabular}}{{l{'r' * (len(text_table.headings) - 1)}}}",
        r"\hline",
        row(map(cell, text_table.headings)),
        r"\hline",
        *body,
        r"\hline",
        r"\end{tabular}",
        r"\end{table}",
    ]
    return "\n".join(lines) + "\n"
