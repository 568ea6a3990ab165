"""Published figures and claims beside what was measured, each with a verdict."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from math import inf, nan
from typing import Literal

import numpy as np

from optimizers.core.population import Array
from optimizers.experiments.statistics import effect_size, rank_test
from optimizers.validation.papers import MEASURES, Claim, Paper, Trial
from optimizers.validation.rerun import Sample

Verdict = Literal[
    "met", "reproduced", "not reproduced", "holds", "undecided", "fails", "quoted", "other map"
]
MISSES = ("not reproduced", "fails")

_WITHIN = 2  # a mean this many times worse than the published one still reproduces it
_SIGNIFICANCE = 0.05
_NARROW = "The figure is near enough, but IGD shows that the fronts do not cover the true one."
_UNKNOWN = "No cause is on record; with few runs, one unlucky seed can decide a mean."


@dataclass(frozen=True)
class Row:
    """A published mean or a claim. A claim has `rival`, its mean and the rank test's `p`."""

    algorithm: str
    problem: str
    measure: str
    published: float | None
    measured: float | None
    runs: int
    verdict: Verdict
    cause: str = ""
    rival: str | None = None
    rival_measured: float | None = None
    p: float | None = None


def judge(paper: Paper, samples: Sequence[Sample]) -> list[Row]:
    """A row for each figure, then for each claim on each problem. One sample for each trial."""
    return [
        _explained(row, trial, paper) if row.verdict in MISSES else row
        for trial, row in _rows(paper, list(zip(paper.trials, samples, strict=True)))
    ]


def _rows(paper: Paper, trials: list[tuple[Trial, Sample]]) -> Iterator[tuple[Trial, Row]]:
    for trial, sample in trials:
        for measure in trial.figures:
            yield trial, _figure(trial, measure, sample, paper.comparable)
    samples = {(trial.name, trial.setup.label): sample for trial, sample in trials}
    for claim in paper.claims:
        for trial, sample in trials:
            if trial.name == claim.winner:
                yield trial, _claim(claim, trial, sample, samples[claim.loser, trial.setup.label])


def _explained(row: Row, trial: Trial, paper: Paper) -> Row:
    if not row.runs:
        return replace(row, cause="Every run failed.")
    known = (cause.text for cause in paper.causes if cause.explains(trial, row.measure))
    return replace(row, cause=next(known, row.cause or _UNKNOWN))


def _figure(trial: Trial, measure: str, sample: Sample, comparable: bool) -> Row:
    published, measured = trial.figures[measure], mean(sample, measure)
    row = Row(trial.name, trial.setup.label, measure, published, measured, len(sample), "quoted")
    if trial.setup.algorithm is None:
        return replace(row, measured=None)
    if not comparable:
        return replace(row, verdict="other map")
    if measure == "scaled_igd":  # the paper has a plot, and the figure is our bound
        return replace(row, verdict="holds" if measured <= published else "fails")
    low, high = (
        (published, measured) if MEASURES[measure].larger_is_better else (measured, published)
    )
    if not low <= _WITHIN * high:  # also when there is no value
        return replace(row, verdict="not reproduced")
    if MEASURES[measure].needs_spread and not _covers(trial, sample):
        return replace(row, verdict="not reproduced", cause=_NARROW)
    return replace(row, verdict="met" if low <= high else "reproduced")


def _covers(trial: Trial, sample: Sample) -> bool:
    """Whether IGD is within twice the paper's, or where it gives none, within the runs' limit."""
    if "igd" in trial.figures:
        return mean(sample, "igd") <= _WITHIN * trial.figures["igd"] and mean(sample, "points") >= 2
    return mean(sample, "igd") < mean(sample, "igd_limit")


def _claim(claim: Claim, trial: Trial, own: Sample, other: Sample) -> Row:
    measure = claim.measure
    row = Row(trial.name, trial.setup.label, measure, None, mean(own, measure), 0, "undecided")
    row = replace(row, rival=claim.loser, rival_measured=mean(other, measure))
    if not own or not other:
        return row
    sign = -1 if MEASURES[measure].larger_is_better else 1
    a, b = (np.nan_to_num(sign * _values(one, measure), nan=inf) for one in (own, other))
    p = rank_test(a, b)
    row = replace(row, runs=min(len(a), len(b)), p=p)
    if p >= _SIGNIFICANCE:
        return row
    return replace(row, verdict="holds" if effect_size(a, b) > 0.5 else "fails")


def mean(sample: Sample, measure: str) -> float:
    """The mean over the runs that have a value. `cost` counts all evaluations for each success."""
    values = _values(sample, measure)
    values = values[~np.isnan(values)]
    if not len(values):
        return nan
    if measure == "cost":
        successes = _values(sample, "success").sum()
        return float(values.sum() / successes) if successes else inf
    return float(values.mean())


def _values(sample: Sample, measure: str) -> Array:
    return np.array([run.get(measure) for run in sample], dtype=float)
