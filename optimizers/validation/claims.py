"""The papers' claims, most of them orderings: tested a problem at a time, then summed up."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import product
from typing import Literal

import numpy as np

from optimizers.experiments.statistics import ALPHA, effect_size, rank_test, sign_test
from optimizers.indicators import set_coverage
from optimizers.validation.papers import Claim, Paper, Trial
from optimizers.validation.samples import Evidence, Row, sign

_NARROW = "Ahead, but with fronts that do not cover the true one, on which the measure says little."
_DIVIDED = "Most runs point one way and the means the other: a few far-off runs decide them."


@dataclass(frozen=True)
class Finding:
    """A claim, and how many of its comparisons came out each way. The rest cannot tell."""

    claim: Claim
    holds: int
    fails: int
    undecided: int

    @property
    def verdict(self) -> Literal["holds", "in part", "fails", "undecided"]:
        if self.fails > self.holds:
            return "fails"
        if self.holds > self.undecided and not self.fails:
            return "holds"
        return "in part" if self.holds else "undecided"


def findings(paper: Paper, rows: Sequence[Row]) -> list[Finding]:
    """One for each of the paper's claims."""
    counts = Counter((row.claim, row.verdict) for row in rows)
    return [
        Finding(one, *(counts[one.text, verdict] for verdict in ("holds", "fails", "undecided")))
        for one in paper.claims
    ]


def claim_rows(claim: Claim, evidence: Sequence[Evidence]) -> Iterator[tuple[Trial, Row]]:
    """Each comparison that the claim makes among these trials, with the winner's trial."""
    for winner, loser, measure in product(claim.winners, claim.losers or [""], claim.measures):
        for own in _entrants(evidence, winner, measure):
            rival = _opponent(own, _entrants(evidence, loser, measure)) if loser else None
            if loser and not (rival and _is_claimed(claim, own.trial, rival.trial, measure)):
                continue
            row = _compared(claim, own, rival, measure)
            if row.verdict == "holds" and own.is_narrow(measure):
                row = replace(row, verdict="cannot tell", cause=_NARROW)
            by_chance = _compared(claim, own.by_chance, rival, measure)
            if row.verdict == by_chance.verdict == "holds" and not own.by_chance.is_narrow(measure):
                row = replace(row, verdict="cannot tell")
            yield own.trial, replace(row, claim=claim.text)


def _entrants(evidence: Sequence[Evidence], name: str, measure: str) -> list[Evidence]:
    """The trials under a name; if the paper gives the measure for some of them, only those."""
    named = [one for one in evidence if one.trial.name == name]
    return [one for one in named if measure in one.trial.figures] or named


def _opponent(own: Evidence, rivals: list[Evidence]) -> Evidence | None:
    """The rival on the same problem. One at that problem's usual size stands for any size."""
    setup = own.trial.setup
    labels = (setup.label, replace(setup, variables=None).label)
    return next((one for one in rivals if one.trial.setup.label in labels), None)


def _is_claimed(claim: Claim, own: Trial, rival: Trial, measure: str) -> bool:
    """False where the paper's own figures do not have the winner ahead."""
    if rival.setup.algorithm is None and measure not in rival.figures:
        return False
    if claim.margin or measure not in own.figures or measure not in rival.figures:
        return True
    return sign(measure) * own.figures[measure] < sign(measure) * rival.figures[measure]


def _compared(claim: Claim, own: Evidence, rival: Evidence | None, measure: str) -> Row:
    row = own.row(measure, "undecided")
    if rival is None:
        assert claim.bound is not None
        if len(own.runs) == 1:
            return replace(row, published=claim.bound)
        reached = sign(measure) * own.mean(measure) <= sign(measure) * claim.bound
        return replace(row, published=claim.bound, verdict="holds" if reached else "fails")
    is_quoted = rival.trial.setup.algorithm is None
    row = replace(row, rival=rival.trial.name, rival_measured=rival.mean(measure))
    if not own.runs or not (is_quoted or rival.runs):
        return row
    if is_quoted:  # each run against the published mean
        row = replace(row, rival_measured=rival.trial.figures[measure])
        leads = sign(measure) * rival.trial.figures[measure] - own.losses(measure)
    elif measure == "coverage":  # each of two fronts, of one seed, over the other
        pairs = [(a["front"], b["front"]) for a, b in zip(own.runs, rival.runs, strict=False)]
        ours, theirs = np.array([(set_coverage(a, b), set_coverage(b, a)) for a, b in pairs]).T
        row = replace(row, measured=float(ours.mean()), rival_measured=float(theirs.mean()))
        leads = ours - theirs
    else:
        a, b = own.losses(measure), rival.losses(measure) * (1 + sign(measure) * claim.margin)
        row = replace(row, runs=min(len(a), len(b)))
        return _decided(row, rank_test(a, b), effect_size(a, b) > 0.5, claim.margin)
    row = replace(row, runs=len(leads))
    return _decided(row, sign_test(leads), np.sign(leads).sum() > 0, 0.0)


def _decided(row: Row, p: float, is_ahead: bool, margin: float) -> Row:
    """The papers compare means, so the test decides only where the means do not contradict it."""
    row, direction = replace(row, p=p), sign(row.measure)
    if p >= ALPHA:
        return row
    assert row.measured is not None and row.rival_measured is not None
    mean_lead = direction * (row.rival_measured * (1 + direction * margin) - row.measured)
    if mean_lead < 0 if is_ahead else mean_lead > 0:
        return replace(row, cause=_DIVIDED)
    return replace(row, verdict="holds" if is_ahead else "fails")
