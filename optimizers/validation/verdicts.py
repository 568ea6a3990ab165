"""Published figures and claims beside what was measured, each with a verdict."""

from collections.abc import Sequence
from dataclasses import replace

from optimizers.validation.claims import claim_rows
from optimizers.validation.papers import Paper, Trial
from optimizers.validation.samples import WITHIN, Evidence, Row, sign

PASSES = ("far better", "met", "reproduced")
MISSES = ("not reproduced", "fails")

_NARROW = "The figure is near enough, but IGD shows that the fronts do not cover the true one."
_UNKNOWN = "No cause is on record; with few runs, one unlucky seed can decide a mean."


def judge(paper: Paper, evidence: Sequence[Evidence]) -> list[Row]:
    """A row for each published figure, then for each comparison of each claim."""
    rows = [
        (one.trial, _controlled_figure(one, measure, paper.comparable))
        for one in evidence
        for measure in one.trial.figures
    ]
    rows += [found for claim in paper.claims for found in claim_rows(claim, evidence)]
    return [_explained(row, trial, paper) if row.verdict in MISSES else row for trial, row in rows]


def _explained(row: Row, trial: Trial, paper: Paper) -> Row:
    if not row.runs:
        return replace(row, cause="Every run failed.")
    known = (one.text for one in paper.causes if one.explains(trial, row.measure, row.rival))
    # A reversed ordering stands on its test, and its row shows both means.
    return replace(row, cause=next(known, row.cause or ("" if row.rival else _UNKNOWN)))


def _controlled_figure(evidence: Evidence, measure: str, comparable: bool) -> Row:
    """A pass counts only where a random population would miss. A miss always counts."""
    if evidence.trial.setup.algorithm is None:
        return evidence.row(measure, "quoted")
    if not comparable:
        return evidence.row(measure, "other map")
    if len(evidence.runs) == 1:  # which is no mean
        return evidence.row(measure, "one run")
    row = _figure(evidence, measure)
    if row.verdict in PASSES and _figure(evidence.by_chance, measure).verdict in PASSES:
        return replace(row, verdict="cannot tell")
    return row


def _figure(evidence: Evidence, measure: str) -> Row:
    # Ordered so that the figure is met if `low` is at most `high`.
    low, high = (evidence.mean(measure), evidence.trial.figures[measure])[:: sign(measure)]
    if not low <= WITHIN * high:  # also when there is no value
        return evidence.row(measure, "not reproduced")
    if evidence.is_narrow(measure):
        return replace(evidence.row(measure, "not reproduced"), cause=_NARROW)
    if WITHIN * low < high:
        return evidence.row(measure, "far better")
    return evidence.row(measure, "met" if low <= high else "reproduced")
