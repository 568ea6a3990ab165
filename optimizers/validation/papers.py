"""Each paper's experiments and figures, read from the files in `published`.

A file lists `series`. Each of a series' `cases` is one trial: it takes the series' keys, adds to
its `params`, and gives published means under the names in `MEASURES`. `runs` is the paper's count
and `quick` that of the quick form, which leaves out a trial that has none.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from importlib.resources import files
from typing import Any, NamedTuple

import tomli

from optimizers.core.parameters import unknown

PAPERS = ("apo", "wfa4mc", "isea", "innia", "qgses", "paths")


class Measure(NamedTuple):
    label: str
    larger_is_better: bool = False
    needs_spread: bool = False  # a single point could score well on it


MEASURES = {
    "gd": Measure("GD", needs_spread=True),
    "gd_a": Measure("GD A", needs_spread=True),
    "gd_b": Measure("GD B", needs_spread=True),
    "igd": Measure("IGD", needs_spread=True),
    "scaled_igd": Measure("on front"),
    "spacing": Measure("spacing", needs_spread=True),
    "maximum_spread": Measure("spread", larger_is_better=True),
    "coverness": Measure("Coverness", larger_is_better=True),
    "correctness": Measure("Correctness", larger_is_better=True, needs_spread=True),
    "success": Measure("success", larger_is_better=True),
    "cost": Measure("evaluations"),
    "paths": Measure("paths", larger_is_better=True),
    "length": Measure("length"),
    "smoothness": Measure("smoothness"),
    "seconds": Measure("seconds"),
}


@dataclass(frozen=True)
class Setup:
    """All that a run needs but its seed. With no algorithm, the figures are only quoted."""

    problem: str
    algorithm: str | None = None
    objectives: int | None = None
    variables: int | None = None
    evaluations: int | None = None
    generations: int | None = None
    target: float | None = None
    params: Mapping[str, Any] = field(default_factory=dict)

    @property
    def label(self) -> str:
        sizes = {"m": self.objectives, "n": self.variables}
        return " ".join([self.problem, *(f"{key}={size}" for key, size in sizes.items() if size)])


@dataclass(frozen=True)
class Trial:
    """One algorithm on one problem, under the paper's `name` for it."""

    name: str
    setup: Setup
    figures: Mapping[str, float]
    runs: int = 0
    quick: int = 0


@dataclass(frozen=True)
class Claim:
    """That `winner` beats `loser` in `measure` on every problem."""

    measure: str
    winner: str
    loser: str


@dataclass(frozen=True)
class Cause:
    """Why rows miss. An empty list matches every name, problem or measure."""

    text: str
    names: Sequence[str] = ()
    problems: Sequence[str] = ()
    measures: Sequence[str] = ()

    def explains(self, trial: Trial, measure: str) -> bool:
        given = (trial.name, trial.setup.problem, measure)
        lists = (self.names, self.problems, self.measures)
        return all(not known or one in known for one, known in zip(given, lists, strict=True))


@dataclass(frozen=True)
class Paper:
    """`comparable` is false where the paper's problems are lost and ours only resemble them."""

    key: str
    title: str
    method: str
    trials: Sequence[Trial]
    claims: Sequence[Claim] = ()
    causes: Sequence[Cause] = ()
    comparable: bool = True

    def form(self, full: bool, most_runs: int | None = None) -> "Paper":
        """The trials of the full or the quick form, each with the `runs` that it is to have."""
        trials = []
        for trial in self.trials:
            runs = trial.runs if full else trial.quick
            if runs or trial.setup.algorithm is None:
                trials.append(replace(trial, runs=min(runs, most_runs or runs)))
        return replace(self, trials=trials)


def published(name: str) -> dict[str, Any]:
    """One of the files of published data."""
    file = files("optimizers.validation") / "published" / f"{name}.toml"
    return tomli.loads(file.read_text(encoding="utf-8"))


def load_paper(key: str) -> Paper:
    """The paper that one of `PAPERS` names."""
    if key not in PAPERS:
        raise unknown("paper", key, PAPERS)
    data = published(key)
    trials = [_trial(series, case) for series in data.pop("series") for case in series["cases"]]
    claims = [Claim(**claim) for claim in data.pop("claims", ())]
    causes = [Cause(**cause) for cause in data.pop("causes", ())]
    return Paper(key, trials=trials, claims=claims, causes=causes, **data)


def _trial(series: dict[str, Any], case: dict[str, Any]) -> Trial:
    keys = series | case | {"params": series.get("params", {}) | case.get("params", {})}
    del keys["cases"]
    figures = {name: keys.pop(name) for name in MEASURES if name in keys}
    name, runs, quick = keys.pop("name"), keys.pop("runs", 0), keys.pop("quick", 0)
    return Trial(name, Setup(**keys), figures, runs, quick)
