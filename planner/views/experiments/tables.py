"""A study as tables of text, from which the terminal, Markdown and LaTeX each take theirs."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from optimizers.algorithms.registry import RECONSTRUCTIONS
from optimizers.indicators.points import ranges
from planner.experiments.bench_record import Benchmark, ProblemCase
from planner.experiments.compare_record import Comparison, ScenarioCase
from planner.experiments.measures import FRONT_MEASURES, PATH_MEASURES, RATES
from planner.experiments.study import Case, Row
from planner.views.summary import excess_base
from planner.views.wording import MISSING, column, counted, formatted, printable

_FRONT_COLUMNS = ("igd", "gd_mean", "hypervolume", "spacing", "points", "feasible", "seconds")
_SCALAR_COLUMNS = ("best", "error", "success", "evaluations_to_target", "feasible", "seconds")
_UNEVEN = 10  # where one objective's range is this many times another's, IGD hides the smaller
_DIGITS = {"length": 4, "turning": 4, "smoothness": 4, "hypervolume": 4, "best": 6}
_WHOLE = ("points", "evaluations_to_target")


class TextTable(NamedTuple):
    """Rows of text, each named by its first cell.

    `bold` holds the (row, column) of cells to stress. The last `totals` rows sum up the others.
    """

    title: str
    headings: list[str]
    rows: list[list[str]]
    note: str
    verdict: str
    bold: frozenset[tuple[int, int]] = frozenset()
    totals: int = 0


def in_parts(table: TextTable, across: int) -> list[TextTable]:
    """The table cut into tables of at most `across` columns after the names."""
    parts: list[TextTable] = []
    for start in range(1, len(table.headings), across):
        headings, *rows = (
            [cells[0], *cells[start : start + across]] for cells in (table.headings, *table.rows)
        )
        bold = frozenset((r, c - start + 1) for r, c in table.bold if 0 <= c - start < across)
        part = table._replace(headings=headings, rows=rows, bold=bold)
        later = part._replace(title=f"{table.title}, continued", note="", verdict="")
        parts.append(later if parts else part)
    return parts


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
    """One for each case, with a row for each algorithm.

    A benchmark shows medians. A comparison shows means, as the dissertation does, unless a run
    found no path and so left none.
    """
    return [_text_table(study, case) for case in study.cases]


def _text_table(study: Benchmark | Comparison, case: ProblemCase | ScenarioCase) -> TextTable:
    rows = [row for row in study.summary.rows if row.case == case.name]
    all_found = all(run.found_any for run in study.runs if run.case == case.name)
    renamed = {}
    if isinstance(case, ProblemCase):
        names = list(_FRONT_COLUMNS if case.objectives > 1 else _SCALAR_COLUMNS)
        if all_found:
            names.remove("feasible")
        if _is_uneven(case):
            names.insert(1, "scaled_igd")
        middle, scatter, note = "median", "iqr", _problem_note(case, getattr(study, "tolerance", 0))
    else:
        names = list(study.measures)
        middle, scatter = ("mean", "sd") if all_found else ("median", "iqr")
        note = f"{middle.capitalize()}s. {_scenario_note(case)}"
        if case.has_mean_turn:
            renamed["smoothness"] = "mean turn"
        else:
            names.remove("turning")
        if all_found:
            names.remove("success")
    note += " A run that found nothing counts as the worst." * (not all_found)
    note += reconstructions(study.settings.algorithms)
    columns = [["algorithm", *(row.algorithm for row in rows)]]
    if any(row.runs != study.settings.runs for row in rows):
        columns.append(["runs", *(str(row.runs) for row in rows)])
    for name in names if case.indicator in names else [case.indicator, *names]:
        measure = study.measures[name]
        is_rate = name in RATES
        values = _figures(rows, name, "mean" if is_rate else middle)
        if is_rate or measure.share:
            places = 0 if is_rate else 1 if max(x or 0 for x in values) >= 0.01 else 3
            cells = [MISSING if x is None else formatted(x, f".{places}%") for x in values]
        else:
            cells = _written(name, values)
        columns.append([renamed.get(name, measure.heading), *cells])
        if name == case.indicator and not measure.share:
            heading = "IQR" if scatter == "iqr" else scatter
            columns.append([heading, *(short(x, 2) for x in _figures(rows, name, scatter))])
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
    return [short(x, _DIGITS.get(name, 3)) for x in values]  # these span orders of magnitude


def short(value: float | None, digits: int) -> str:
    """A number of any size to `digits` significant figures."""
    if value is None or value == 0:
        return MISSING if value is None else "0"
    if 1e-3 <= abs(value) < 1e5:
        return column([value], digits)[0]
    return f"{value:.{digits - 1}e}".replace("e-0", "e-").replace("e+0", "e").replace("e+", "e")


def reconstructions(algorithms: Sequence[str]) -> str:
    """A warning for each algorithm that its paper describes only in outline, each after a space."""
    return "".join(
        f" {name} is a reconstruction with guesses, not the published algorithm."
        for name in algorithms
        if name in RECONSTRUCTIONS
    )


def _is_uneven(case: ProblemCase) -> bool:
    if len(case.front) < 2:
        return False
    extent = ranges(np.array(case.front))
    return bool(extent.max() > _UNEVEN * extent.min())


def _problem_note(case: ProblemCase, tolerance: float) -> str:
    if case.objectives > 1:
        pooled = " The true front is unknown; the best points of all runs stand in for it."
        uneven = (
            " The objectives' ranges differ widely, so IGD and GD see mostly the widest; sIGD "
            "(--indicator scaled_igd) divides each by its range."
        )
        note = (
            "Medians. GD is the mean distance. HV is hypervolume, larger is better: "
            f"{FRONT_MEASURES['hypervolume'].summary}."
        )
        return note + pooled * (case.reference == "pooled") + uneven * _is_uneven(case)
    if case.optimum is None:
        return "Medians."
    return (
        f"Medians. Success is ending within {tolerance:g} of the optimum, {case.optimum:g}; "
        "to target counts the evaluations until then, if most runs got there."
    )


def _scenario_note(case: ScenarioCase) -> str:
    shortest = excess_base(case.scenario, case.shortest_length)
    smoothness = f"Smoothness is {case.scenario.smoothness}, smaller is better."
    if case.has_mean_turn:
        smoothness = (
            "Turn is a path's total, which the pictures and HV use; mean turn is the "
            "dissertation's figure, that total over its segments."
        )
    return (
        f"{smoothness} HV is hypervolume, larger is better: "
        f"{PATH_MEASURES['hypervolume'].summary}. "
        f"Excess is over {shortest}."
        + " Gap is the share of the exact front's HV that is missed."
        * bool(case.exact)
    )
