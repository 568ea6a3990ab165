"""The runs of several papers' experiments, on the experiment runner."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from optimizers.experiments.job import Failure, Job
from optimizers.experiments.runner import Runner
from optimizers.validation.papers import Paper, Setup, Trial
from optimizers.validation.run import trial_run
from optimizers.validation.samples import Evidence, Sample

CHANCE_RUNS = 10
CHANCE_POINTS = 100


@dataclass(frozen=True)
class Reruns:
    """By paper, the evidence on each of its trials. `reused` counts the runs found in the store."""

    evidence: dict[str, list[Evidence]]
    failures: list[Failure]
    reused: int


def rerun(papers: Sequence[Paper], runner: Runner, seed: int = 1) -> Reruns:
    """Run every trial and its random control, with seeds counted up from `seed`.

    Trials that are alike share runs.
    """
    jobs = {
        (paper.key, index, is_control, run): Job(
            trial_run,
            {"setup": one.setup, "seed": seed + run, "measures": measures},
            f"{one.name} on {one.setup.label}, seed {seed + run}",
        )
        for paper in papers
        for measures in [paper.measures]
        for index, trial in enumerate(paper.trials)
        for is_control, one in enumerate((trial, _control(trial)))
        for run in range(one.runs)
    }
    outcome = runner.run(list(jobs.values()))
    samples: dict[tuple[str, int, int], list] = {}
    for (key, index, is_control, _), record in zip(jobs, outcome.records, strict=True):
        if record:
            samples.setdefault((key, index, is_control), []).append(record)

    def sample(paper: Paper, index: int, is_control: bool) -> Sample:
        return samples.get((paper.key, index, is_control), [])

    evidence = {
        paper.key: [
            Evidence(trial, sample(paper, index, False), sample(paper, index, True))
            for index, trial in enumerate(paper.trials)
        ]
        for paper in papers
    }
    return Reruns(evidence, list(dict.fromkeys(outcome.failures.values())), outcome.reused)


def _control(trial: Trial) -> Trial:
    """No search at all: the first population of an algorithm, which is uniformly random."""
    own = trial.setup
    setup = Setup(own.problem, "nsga2", own.objectives, own.variables, target=own.target)
    setup = replace(setup, generations=1, params={"population": CHANCE_POINTS})
    return Trial("a random population", setup, {}, CHANCE_RUNS if trial.runs else 0)
