"""The papers' experiments, rerun and judged. The one on paths is a comparison on two maps."""

from collections.abc import Sequence
from dataclasses import asdict, dataclass, replace
from math import isfinite
from typing import Any

from optimizers.experiments.job import Failure
from optimizers.experiments.runner import Runner
from optimizers.validation.claims import findings
from optimizers.validation.papers import PAPERS, Paper, load_paper
from optimizers.validation.rerun import CHANCE_POINTS, CHANCE_RUNS, Reruns, rerun
from optimizers.validation.samples import Evidence, Row, Sample
from optimizers.validation.verdicts import judge
from planner.experiments.compare import compare
from planner.experiments.compare_record import Comparison
from planner.shipped import scenario_folder
from worlds import load

FORMAT = "planner-validation/1"
_PATHS = "paths"


@dataclass(frozen=True)
class Validation:
    """Each paper with its rows. `reused` counts the runs found in the store."""

    full: bool
    seed: int
    papers: list[tuple[Paper, list[Row]]]
    failures: list[Failure]
    reused: int

    def to_dict(self) -> dict[str, Any]:
        papers = [
            {
                "paper": paper.key,
                "title": paper.title,
                "method": paper.method,
                "claims": [
                    {"claim": one.claim.text, "headline": one.claim.headline}
                    | {key: getattr(one, key) for key in ("verdict", "holds", "fails", "undecided")}
                    for one in findings(paper, rows)
                ],
                "settings": [
                    {"algorithm": one.name, "problem": one.setup.label, "ours": one.chosen}
                    for one in paper.trials
                    if one.chosen
                ],
                "rows": list(map(_plain, rows)),
            }
            for paper, rows in self.papers
        ]
        head = {"format": FORMAT, "full": self.full, "seed": self.seed}
        return head | {"papers": papers, "failures": list(map(asdict, self.failures))}


def _plain(row: Row) -> dict[str, Any]:
    """A row as JSON values, with null where a mean is undefined or infinite."""
    return {
        key: None if isinstance(value, float) and not isfinite(value) else value
        for key, value in asdict(row).items()
    }


def validate(
    names: Sequence[str] = PAPERS,
    *,
    full: bool = False,
    runs: int | None = None,
    seed: int = 1,
    runner: Runner | None = None,
) -> Validation:
    """Rerun the named papers' experiments in the quick or the full form, `runs` times at most."""
    runner = runner or Runner()
    papers = [load_paper(name).form(full, runs) for name in dict.fromkeys(names)]
    benchmarks = [paper for paper in papers if paper.key != _PATHS]
    share = _runs(benchmarks) / max(_runs(papers), 1)
    parts = [rerun(benchmarks, _reporting(runner, 0, share), seed)]
    rest = _reporting(runner, share, 1)
    parts += [_path_reruns(paper, rest, seed) for paper in papers if paper.key == _PATHS]
    evidence = {key: found for part in parts for key, found in part.evidence.items()}
    return Validation(
        full,
        seed,
        [(paper, judge(paper, evidence[paper.key])) for paper in papers],
        [failure for part in parts for failure in part.failures],
        sum(part.reused for part in parts),
    )


def _runs(papers: Sequence[Paper]) -> int:
    return sum(trial.runs for paper in papers for trial in paper.trials)


def _reporting(runner: Runner, start: float, end: float) -> Runner:
    """The runner, with its progress shown as this stretch of the whole."""
    report = runner.progress
    return replace(runner, progress=report and (lambda done: report(start + done * (end - start))))


def _path_reruns(paper: Paper, runner: Runner, seed: int) -> Reruns:
    """The dissertation's parallel lines and total turn, with the optimizers alone."""
    setups = [trial.setup for trial in paper.trials]
    scenarios = [
        load(scenario_folder() / f"{name}.json", encoding="lines", smoothness="turning")
        for name in dict.fromkeys(setup.problem for setup in setups)
    ]
    scenarios = [replace(scenario, optimizer={}) for scenario in scenarios]
    study = compare(
        scenarios,
        list(dict.fromkeys(str(setup.algorithm) for setup in setups)),
        runs=paper.trials[0].runs,
        seed=seed,
        evaluations=setups[0].evaluations,
        params={f"{s.algorithm}.{key}": value for s in setups for key, value in s.params.items()},
        runner=runner,
    )
    control = compare(  # the first population alone: random feasible paths
        scenarios,
        ["nsga2"],
        runs=CHANCE_RUNS,
        seed=seed,
        evaluations=CHANCE_POINTS,
        params={"population": CHANCE_POINTS},
        runner=replace(runner, progress=None),
    )
    evidence = [
        Evidence(
            trial,
            _sample(study, trial.setup.problem, str(trial.setup.algorithm), timed=True),
            _sample(control, trial.setup.problem, "nsga2", timed=False),
        )
        for trial in paper.trials
    ]
    failures = study.failures + control.failures
    return Reruns({paper.key: evidence}, failures, study.reused + control.reused)


def _sample(study: Comparison, scenario: str, algorithm: str, timed: bool) -> Sample:
    return [
        run.indicators | {"seconds": run.seconds if timed else None}
        for run in study.runs
        if (run.case, run.algorithm) == (scenario, algorithm)
    ]
