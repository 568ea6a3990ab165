"""What the runs of a trial measured, and the row that sets it beside the paper."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from math import inf, nan
from typing import Any, Literal

import numpy as np

from optimizers.core.population import Array
from optimizers.validation.papers import MEASURES, Role, Trial

Sample = Sequence[Mapping[str, Any]]
"""The measures of each run of one trial."""

FigureVerdict = Literal["far better", "met", "reproduced", "not reproduced", "quoted", "other map"]
Verdict = Literal[FigureVerdict, "holds", "undecided", "fails", "cannot tell", "one run"]

WITHIN = 2  # means that differ by more than this factor are not the same result


@dataclass(frozen=True)
class Row:
    """A published mean, or one comparison under the claim whose text is `claim`.

    `chance` is a random population's mean. Against a `rival`, `p` is the test's.
    """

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
    role: Role = "own"
    claim: str = ""
    chance: float | None = None


@dataclass(frozen=True)
class Evidence:
    """A trial with its runs, and with runs of a random population on the same problem."""

    trial: Trial
    runs: Sample
    control: Sample = ()

    @property
    def by_chance(self) -> "Evidence":
        """The random population in the algorithm's place."""
        return replace(self, runs=self.control, control=())

    def row(self, measure: str, verdict: Verdict) -> Row:
        trial = self.trial
        return Row(
            trial.name,
            trial.setup.label,
            measure,
            trial.figures.get(measure),
            self.mean(measure) if trial.setup.algorithm else None,
            len(self.runs),
            verdict,
            role=trial.role,
            chance=self.by_chance.mean(measure) if self.control else None,
        )

    def values(self, measure: str) -> Array:
        """One for each run; NaN where it has none."""
        return np.array([run.get(measure) for run in self.runs], dtype=float)

    def losses(self, measure: str) -> Array:
        """The values, signed so that less is better. A run with none, or no success, is worst."""
        losses = sign(measure) * self.values(measure)
        if measure == "cost":
            losses[self.values("success") == 0] = inf
        return np.where(np.isnan(losses), inf, losses)

    def mean(self, measure: str) -> float:
        """The mean over the runs that have a value. `cost` is all evaluations for each success."""
        values = self.values(measure)
        values = values[~np.isnan(values)]
        if not len(values):
            return nan
        if measure == "cost":
            successes = self.values("success").sum()
            return float(values.sum() / successes) if successes else inf
        return float(values.mean())

    def is_narrow(self, measure: str) -> bool:
        """Whether a few points could earn the measure, and the fronts fail to cover the true one.

        To cover it, IGD is within twice the paper's, or where that gives none, the runs' limit.
        """
        if not MEASURES[measure].needs_spread:
            return False
        if (published := self.trial.figures.get("igd")) is not None:
            return not (self.mean("igd") <= WITHIN * published and self.mean("points") >= 2)
        return not self.mean("igd") < self.mean("igd_limit")


def sign(measure: str) -> int:
    """The factor that makes smaller better."""
    return -1 if MEASURES[measure].larger_is_better else 1
