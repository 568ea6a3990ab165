"""Each paper's experiments, figures and claims, read from the files in `published`.

A file lists `series`. Each of a series' `cases` is one trial: it takes the series' keys and gives
published means under the names in `MEASURES`. `runs` is the paper's count and `quick` that of the
quick form, which leaves out a trial that has none. `params` holds only what the paper specifies
and `ours` what it does not; those of the file, the series and the case add up.
"""

from collections.abc import Mapping, Sequence
from dataclasses import asdict, dataclass, field, replace
from importlib.resources import files
from typing import Any, Literal, NamedTuple

import tomli

from optimizers.algorithms import registry
from optimizers.core.parameters import unknown

PAPERS = ("apo", "wfa4mc", "isea", "innia", "qgses", "paths")

Role = Literal["own", "tuned", "variant", "baseline", "reconstruction"]
"""The paper's algorithm as it is, tuned for the one row, or set otherwise; a rival; or our
guess at a rival, which no claim may name."""


class Measure(NamedTuple):
    label: str
    larger_is_better: bool = False
    needs_spread: bool = False  # a single point could score well on it


MEASURES = {
    "gd": Measure("GD", needs_spread=True),
    "gd_a": Measure("GD A", needs_spread=True),
    "gd_b": Measure("GD B", needs_spread=True),
    "dm": Measure("DM", larger_is_better=True),
    "igd": Measure("IGD", needs_spread=True),
    "scaled_igd": Measure("scaled IGD"),
    "spacing": Measure("spacing", needs_spread=True),
    "maximum_spread": Measure("spread", larger_is_better=True),
    "coverage": Measure("coverage", larger_is_better=True),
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
    """One algorithm on one problem, under the paper's `name` for it.

    `specified` names the parameters whose values are the paper's.
    """

    name: str
    setup: Setup
    figures: Mapping[str, float]
    runs: int = 0
    quick: int = 0
    role: Role = "own"
    specified: frozenset[str] = frozenset()

    @property
    def chosen(self) -> dict[str, Any]:
        """Every other parameter, as the trial runs with it: defaults as well as overrides."""
        if self.setup.algorithm is None:
            return {}
        values = asdict(registry.parameters(self.setup.algorithm, self.setup.params))
        idle = {"sweep"}  # single-objective algorithms get one objective here
        return {key: value for key, value in values.items() if key not in self.specified | idle}


@dataclass(frozen=True)
class Claim:
    """That each winner beats each loser in each measure, wherever the paper's figures say so.

    Attributes:
        headline: The paper states it as a main result.
        margin: The winner need only come within this share of the loser, on every problem.
        bound: In place of losers, a value that the winners' means must reach.
    """

    text: str
    measures: Sequence[str]
    winners: Sequence[str]
    losers: Sequence[str] = ()
    headline: bool = True
    margin: float = 0.0
    bound: float | None = None


@dataclass(frozen=True)
class Cause:
    """Why rows miss. An empty list matches anything; only a cause with `rivals` fits a claim."""

    text: str
    names: Sequence[str] = ()
    problems: Sequence[str] = ()
    measures: Sequence[str] = ()
    rivals: Sequence[str] = ()

    def explains(self, trial: Trial, measure: str, rival: str | None = None) -> bool:
        if (rival not in self.rivals) if rival else self.rivals:
            return False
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

    @property
    def measures(self) -> list[str]:
        """The names of all that its figures and claims are measured in."""
        claimed = {name for claim in self.claims for name in claim.measures}
        return sorted(claimed.union(*(trial.figures for trial in self.trials)))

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
    shared = {"params": data.pop("params", {})}
    trials = [_trial(shared, one, case) for one in data.pop("series") for case in one["cases"]]
    claims = [Claim(**claim) for claim in data.pop("claims", ())]
    causes = [Cause(**cause) for cause in data.pop("causes", ())]
    return Paper(key, trials=trials, claims=claims, causes=causes, **data)


def _trial(*levels: dict[str, Any]) -> Trial:
    keys: dict[str, Any] = {}
    specified: dict[str, Any] = {}
    ours: dict[str, Any] = {}
    for level in levels:
        keys |= {key: level[key] for key in level if key not in ("cases", "params", "ours")}
        specified |= level.get("params", {})
        ours |= level.get("ours", {})
    figures = {name: keys.pop(name) for name in MEASURES if name in keys}
    about = {key: keys.pop(key) for key in ("name", "runs", "quick", "role") if key in keys}
    setup = Setup(**keys, params=specified | ours)
    return Trial(setup=setup, figures=figures, specified=frozenset(specified) - set(ours), **about)
