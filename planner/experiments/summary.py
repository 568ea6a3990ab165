"""From runs to rows of figures, tests and verdicts."""

from math import comb
from typing import TypeVar

import numpy as np

from optimizers.experiments.runner import Outcome
from optimizers.experiments.statistics import ALPHA, differences, least_p
from optimizers.experiments.verdict import verdict
from planner.experiments.study import Case, Figures, Row, Study, Summary

S = TypeVar("S", bound=Study)


def concluded(study: S, outcome: Outcome) -> S:
    """`study` with its summary, and with what the runner says of its runs."""
    failures = list(outcome.failures.values())
    return study.model_copy(
        update={"summary": summarise(study), "failures": failures, "reused": outcome.reused}
    )


def summarise(study: Study) -> Summary:
    """A run with no value of a measure counts as the worst, in its figures and its tests."""
    settings, cases = study.settings, study.cases
    losses = {
        case.name: {name: study.losses(case, name) for name in settings.algorithms}
        for case in cases
    }
    tests = differences(losses, settings.test)
    verdicts = {
        case.name: verdict(
            [test for test in tests if test.case == case.name],
            study.measures[case.indicator].label,
            are_too_few(study),
        )
        for case in cases
    }
    rows = [_row(study, case, name) for case in cases for name in settings.algorithms]
    for case in cases:
        runs = [run for run in study.runs if run.case == case.name]
        if not any(run.found_any for run in runs):
            verdicts[case.name] = study.nothing_found if runs else "Every run failed."
    return Summary(rows=rows, tests=tests, verdicts=verdicts)


def are_too_few(study: Study) -> bool:
    """Whether no outcome of so few runs could be significant, after the correction."""
    settings = study.settings
    family = comb(len(settings.algorithms), 2) * len(study.cases)
    return settings.test == "rank" and family * least_p(settings.runs, settings.runs) >= ALPHA


def _row(study: Study, case: Case, algorithm: str) -> Row:
    runs = study.runs_of(case, algorithm)
    figures = {}
    for name, measure in study.measures.items():
        if values := [value for run in runs if (value := run.value(name)) is not None]:
            figures[name] = _figures(values, len(runs) - len(values), measure.larger_is_better)
    return Row(case=case.name, algorithm=algorithm, runs=len(runs), indicators=figures)


def _figures(values: list[float], missing: int, larger_is_better: bool) -> Figures:
    """A figure is None where it would depend on how bad the `missing` runs are."""

    def quartiles(stand_in: float) -> list[float]:
        return np.percentile(values + [stand_in] * missing, [25, 50, 75]).tolist()

    worst = min(values) if larger_is_better else max(values)
    worse = worst + (1 + abs(worst)) * (-1 if larger_is_better else 1)
    low, median, high = (
        a if a == b else None for a, b in zip(quartiles(worst), quartiles(worse), strict=True)
    )
    return Figures(
        count=len(values),
        mean=None if missing else float(np.mean(values)),
        sd=np.std(values, ddof=1).item() if values[1:] and not missing else None,
        median=median,
        iqr=high - low if values[1:] and low is not None and high is not None else None,
    )
