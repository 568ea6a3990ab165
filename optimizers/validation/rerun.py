"""The runs of several papers' experiments, on the experiment runner."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from optimizers.experiments.job import Failure, Job
from optimizers.experiments.runner import Runner
from optimizers.validation.papers import Paper
from optimizers.validation.run import trial_run

Sample = Sequence[Mapping[str, float | None]]
"""The measures of each run of one trial."""


@dataclass(frozen=True)
class Reruns:
    """By paper, a sample for each of its trials. `reused` counts the runs found in the store."""

    samples: dict[str, list[Sample]]
    failures: list[Failure]
    reused: int


def rerun(papers: Sequence[Paper], runner: Runner, seed: int = 1) -> Reruns:
    """Run every trial, with seeds counted up from `seed`. Trials that are alike share runs."""
    jobs = {
        (paper.key, index, run): Job(
            trial_run,
            {"setup": trial.setup, "seed": seed + run, "appendices": paper.key == "wfa4mc"},
            f"{trial.name} on {trial.setup.label}, seed {seed + run}",
        )
        for paper in papers
        for index, trial in enumerate(paper.trials)
        for run in range(trial.runs)
    }
    outcome = runner.run(list(jobs.values()))
    records = dict(zip(jobs, outcome.records, strict=True))
    samples: dict[str, list[Sample]] = {
        paper.key: [
            [record for run in range(trial.runs) if (record := records[paper.key, index, run])]
            for index, trial in enumerate(paper.trials)
        ]
        for paper in papers
    }
    return Reruns(samples, list(outcome.failures.values()), outcome.reused)
