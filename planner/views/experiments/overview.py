"""The table of a paper: problems by algorithms, with marks of significance and Friedman ranks."""

from collections import Counter

import numpy as np

from optimizers.experiments.statistics import ALPHA, friedman
from planner.experiments.bench_record import Benchmark
from planner.experiments.compare_record import Comparison
from planner.experiments.measures import RATES
from planner.experiments.study import Case, Row
from planner.experiments.summary import are_too_few
from planner.views.experiments.tables import TextTable, reconstructions, short
from planner.views.wording import MISSING, counted, printable

_MARKS = "+=-"
_DIGITS = 4
_TESTS = {
    "rank": "Mann and Whitney's test, with Holm's correction over all pairs and {}s",
    "means": "Tukey's test or Tamhane's T2 within each {}; ? could not be tested",
}


def overview(study: Benchmark | Comparison) -> TextTable:
    """A row for each case and a column for each algorithm, marked against the first algorithm."""
    names, cases = study.settings.algorithms, study.cases
    rows = {(row.case, row.algorithm): row for row in study.summary.rows}
    labels = list(dict.fromkeys(study.measures[case.indicator].label for case in cases))
    losses = np.array([[_loss(study, c, rows[c.name, name]) for name in names] for c in cases])
    marks = [[_mark(study, case, name) for name in names] for case in cases]
    body = []
    for case, own in zip(cases, marks, strict=True):
        cells = (_cell(study, case, rows[case.name, name]) for name in names)
        measure = f" ({study.measures[case.indicator].heading})" * (len(labels) > 1)
        body.append([printable(case.name) + measure, *map(" ".join, zip(cells, own, strict=True))])
    body = [[cell.strip() for cell in row] for row in body]
    title = f"{' or '.join(labels)} over {counted(study.settings.runs, 'run')}"
    title = f"{title[0].upper()}{title[1:]} of {counted(cases[0].evaluations, 'evaluation')}"
    note, verdict, bold = _note(study), "", set[tuple[int, int]]()
    if len(names) > 1:
        best = np.isfinite(losses) & (losses == losses.min(axis=1, keepdims=True))
        bold = {(int(row), int(column) + 1) for row, column in np.argwhere(best)}
        ranks, p = friedman(losses)
        tallies = [Counter(column) for column in zip(*marks, strict=True)][1:]
        body.append(["+/=/-", "", *("/".join(str(one[m]) for m in _MARKS) for one in tallies)])
        body.append(["Friedman rank", *(f"{rank:.2f}" for rank in ranks)])
        bold |= {(len(body) - 1, int(k) + 1) for k in np.flatnonzero(ranks == ranks.min())}
        if p is not None:
            figure = "< 0.0001" if p < 1e-4 else f"= {p:.2g}"
            verdict = f"Friedman's test over {counted(len(cases), study.case_word)}: p {figure}."
    headings = [study.case_word, *names]
    return TextTable(title, headings, body, note, verdict, frozenset(bold), len(body) - len(cases))


def _figures(study: Benchmark | Comparison, case: Case, row: Row) -> list[float | None]:
    """The middle of the runs and their scatter, of the kind that the study's test compares."""
    by_means = case.indicator in RATES or study.settings.test == "means"
    keys = ("mean", "sd") if by_means else ("median", "iqr")
    return [getattr(row.indicators.get(case.indicator), key, None) for key in keys]


def _loss(study: Benchmark | Comparison, case: Case, row: Row) -> float:
    """The mean or median, signed so that smaller is better, and rounded as it is printed."""
    middle = _figures(study, case, row)[0]
    if middle is None:
        return np.inf
    sign = -1 if study.measures[case.indicator].larger_is_better else 1
    return sign * float(f"{middle:.{_DIGITS - 1}e}")


def _cell(study: Benchmark | Comparison, case: Case, row: Row) -> str:
    middle, scatter = _figures(study, case, row)
    text = short(middle, _DIGITS) if middle is not None else "none"
    if middle is not None and short(scatter, 2) != MISSING:
        text += f" ({short(scatter, 2)})"
    found = sum(run.found_any for run in study.runs_of(case, row.algorithm))
    return text + f" [{found}]" * (found < study.settings.runs)


def _mark(study: Benchmark | Comparison, case: Case, name: str) -> str:
    first = study.settings.algorithms[0]
    if name == first:
        return ""
    pair = {name, first}
    tests = (t for t in study.summary.tests if t.case == case.name and {t.first, t.second} == pair)
    test = next(tests, None)
    if test is None or test.p is None:
        return "?"
    return "=" if not test.significant else "+" if test.first == name else "-"


def _note(study: Benchmark | Comparison) -> str:
    settings = study.settings
    indicators = {case.indicator for case in study.cases}
    by_means = settings.test == "means" or indicators <= set(RATES)
    parts = ["Mean (standard deviation)." if by_means else "Median (interquartile range)."]
    for name, measure in study.measures.items():
        if name in indicators:
            scale = f" It is {measure.summary}." * (name == "hypervolume")
            better = "Larger" if measure.larger_is_better else "Smaller"
            parts.append(f"{better} {measure.label} is better.{scale}")
    if study.failures or not all(run.found_any for run in study.runs):
        parts.append(
            "[n]: only n runs ended with a feasible point; those with none count as worst."
        )
    if len(settings.algorithms) > 1:
        parts.append(
            f"The best is in bold. +, = and -: better than {settings.algorithms[0]}, no "
            f"significant difference and worse, at {ALPHA} by "
            f"{_TESTS[settings.test].format(study.case_word)}."
        )
        if are_too_few(study):
            parts.append("These runs are too few for any mark but =.")
    return " ".join(parts) + reconstructions(settings.algorithms)
