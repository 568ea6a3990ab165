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
    """A run with no value of a measure is left out of its figures, and is last in its tests."""
    settings, cases = study.settings, study.cases
    losses = {
        case.name: {name: study.losses(case, name) for name in settings.algorithms}
        for case in cases
    }
    tests = differences(losses, settings.test)
    family = comb(len(settings.algorithms), 2) * len(cases)
    too_few = settings.test == "rank" and family * least_p(settings.runs, settings.runs) >= ALPHA
    verdicts = {
        case.name: verdict(
            [test for test in tests if test.case == case.name],
            study.measures[case.indicator].label,
            too_few,
        )
        for case in cases
    }
    rows = [_row(study, case, name) for case in cases for name in settings.algorithms]
    for case in cases:
        runs = [run for run in study.runs if run.case == case.name]
        if not any(run.value("points") or run.value("paths") for run in runs):
            verdicts[case.name] = study.nothing_found if runs else "Every run failed."
    return Summary(rows=rows, tests=tests, verdicts=verdicts)


def _row(study: Study, case: Case, algorithm: str) -> Row:
    runs = study.runs_of(case, algorithm)
    figures = {}
    for measure in study.measures:
        if values := [value for run in runs if (value := run.value(measure)) is not None]:
            low, median, high = np.percentile(values, [25, 50, 75]).tolist()
            sd, iqr = (np.std(values, ddof=1).item(), high - low) if values[1:] else (None, None)
            figures[measure] = Figures(
                count=len(values), mean=float(np.mean(values)), sd=sd, median=median, iqr=iqr
            )
    return Row(case=case.name, algorithm=algorithm, runs=len(runs), indicators=figures)
