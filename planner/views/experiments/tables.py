"""A study as tables of text, from which the terminal, Markdown and LaTeX each take theirs."""

from typing import NamedTuple

from planner.experiments.bench_record import Benchmark, ProblemCase
from planner.experiments.compare_record import Comparison, ScenarioCase
from planner.experiments.study import Case, Row
from planner.views.wording import MISSING, column, counted, formatted, printable

_FRONT_COLUMNS = ("igd", "gd_mean", "hypervolume", "spacing", "points", "feasible", "seconds")
_SCALAR_COLUMNS = ("best", "error", "success", "evaluations_to_target", "feasible", "seconds")
_DIGITS = {"length": 4, "smoothness": 4, "hypervolume": 4, "best": 6}
_WHOLE = ("points", "evaluations_to_target")


class TextTable(NamedTuple):
    """One case: a row for each algorithm, whose name is its first cell."""

    title: str
    headings: list[str]
    rows: list[list[str]]
    note: str
    verdict: str


def title(study: Benchmark | Comparison, case: Case) -> str:
    """`zdt1 (2 objectives, 30 variables): 10 runs of 25,000 evaluations`."""
    effort = f"{counted(study.settings.runs, 'run')} of {counted(case.evaluations, 'evaluation')}"
    if not any(run.case == case.name for run in study.runs):
        return printable(f"{case.name}: {effort}")  # its size may be unknown
    if isinstance(case, ProblemCase):
        what = f"{counted(case.objectives, 'objective')}, {counted(case.variables, 'variable')}"
    else:
        what = "whole pipeline" if getattr(study, "polish", False) else "optimizers alone"
    return printable(f"{case.name} ({what}): {effort}")


def text_tables(study: Benchmark | Comparison) -> list[TextTable]:
    """A comparison shows means, as the dissertation does; a benchmark shows medians."""
    return [_text_table(study, case) for case in study.cases]


def _text_table(study: Benchmark | Comparison, case: ProblemCase | ScenarioCase) -> TextTable:
    rows = [row for row in study.summary.rows if row.case == case.name]
    if isinstance(case, ProblemCase):
        names = list(_FRONT_COLUMNS if case.objectives > 1 else _SCALAR_COLUMNS)
        if set(_figures(rows, "feasible", "mean")) == {1}:
            names.remove("feasible")
        middle, scatter, note = "median", "iqr", _problem_note(case, getattr(study, "tolerance", 0))
    else:
        names, middle, scatter = list(study.measures), "mean", "sd"
        note = _scenario_note(case)
    columns = [["algorithm", *(row.algorithm for row in rows)]]
    if any(row.runs != study.settings.runs for row in rows):
        columns.append(["runs", *(str(row.runs) for row in rows)])
    for name in names if case.indicator in names else [case.indicator, *names]:
        measure = study.measures[name]
        is_rate = name in ("success", "feasible")
        values = _figures(rows, name, "mean" if is_rate else middle)
        if is_rate or measure.share:
            places = 0 if is_rate else 1 if max(x or 0 for x in values) >= 0.01 else 3
            cells = [MISSING if x is None else formatted(x, f".{places}%") for x in values]
        else:
            cells = _written(name, values)
        columns.append([measure.heading, *cells])
        if name == case.indicator and not measure.share:
            heading = "IQR" if scatter == "iqr" else scatter
            columns.append([heading, *(_short(x, 2) for x in _figures(rows, name, scatter))])
    headings, *cells_by_row = map(
        list, zip(*(one for one in columns if set(one[1:]) != {MISSING}), strict=True)
    )
    verdict = study.summary.verdicts.get(case.name, "")
    return TextTable(title(study, case), headings, cells_by_row, note, verdict)


def _figures(rows: list[Row], name: str, figure: str) -> list[float | None]:
    return [getattr(row.indicators.get(name), figure, None) for row in rows]


def _written(name: str, values: list[float | None]) -> list[str]:
    if name in (*_WHOLE, "paths"):
        return [MISSING if x is None else f"{x:,.{int(name == 'paths')}f}" for x in values]
    if name == "seconds":
        return [MISSING if x is None else f"{x:.{3 if x < 1 else 1}f}" for x in values]
    if name in ("length", "hypervolume"):
        return column(values, _DIGITS[name], spare=2 * (name == "length"))
    return [_short(x, _DIGITS.get(name, 3)) for x in values]  # these span orders of magnitude


def _short(value: float | None, digits: int) -> str:
    if value is None or value == 0:
        return MISSING if value is None else "0"
    if 1e-3 <= abs(value) < 1e5:
        return column([value], digits)[0]
    return f"{value:.{digits - 1}e}".replace("e-0", "e-").replace("e+0", "e").replace("e+", "e")


def _problem_note(case: ProblemCase, tolerance: float) -> str:
    if case.objectives > 1:
        pooled = " The true front is unknown; the best points of all runs stand in for it."
        note = "Medians. GD is the mean distance; HV is hypervolume, larger is better."
        return note + pooled * (case.reference == "pooled")
    if case.optimum is None:
        return "Medians."
    return (
        f"Medians. Success is ending within {tolerance:g} of the optimum, {case.optimum:g}; "
        "to target counts the evaluations of the runs that did."
    )


def _scenario_note(case: ScenarioCase) -> str:
    smoothness: str = case.scenario.smoothness
    if (smoothness, case.scenario.encoding) == ("turning", "lines"):
        smoothness = "the mean turn"
    return (
        f"Means. Smoothness is {smoothness}, smaller is better. HV is hypervolume, larger is "
        f"better. Excess is over the true shortest path, {case.shortest_length:.5g}."
        + " Gap is the share of the exact front's HV that is missed."
        * bool(case.exact)
    )
