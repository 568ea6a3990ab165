"""`python -m benchmarks.suites`: eapo beside four rivals on WFG, MW, CTP, engineering and COCO.

Needs the `bench` extra, or pymoo and coco-experiment. Runs are stored, so the command resumes.
"""

from collections import Counter
from collections.abc import Callable, Sequence
from pathlib import Path

import click
import moocore
import numpy as np

from benchmarks.harness import heading, row
from benchmarks.jobs.suites import HALVES, Task, problem_of, suite_run
from optimizers.experiments.job import Job
from optimizers.experiments.runner import Runner
from optimizers.experiments.statistics import ALPHA, effect_size, rank_test
from optimizers.indicators import scaled_igd
from optimizers.indicators.dominance import scaled_hypervolume
from optimizers.indicators.points import ranges

RIVALS = ("nsga2", "pymoo:sms-emoa", "pymoo:nsga3", "pymoo:gde3")
Fronts = list[np.ndarray]  # one for each seed

# Each gives a front's loss against a reference front: smaller is better.
LOSSES: dict[str, Callable[[np.ndarray, np.ndarray], float]] = {
    "hypervolume": lambda F, true: -scaled_hypervolume(F, true),
    "scaled IGD": scaled_igd,
}


def fronts_of(
    runner: Runner, task: Task, entrant: str, evaluations: int, seeds: Sequence[int]
) -> Fronts:
    """The runs of `entrant`: an algorithm's name, then any parameters as K=V, parted by spaces."""
    algorithm, *pairs = entrant.split()
    settings = {"task": task, "algorithm": algorithm, "evaluations": evaluations}
    settings["params"] = dict(pair.split("=") for pair in pairs)
    jobs = [Job(suite_run, settings | {"seed": seed}, task.label) for seed in seeds]
    outcome = runner.run(jobs, ("pymoo" if algorithm.startswith("pymoo:") else "optimizers",))
    for failure in outcome.failures.values():
        raise click.ClickException(f"{entrant} on {failure.label}: {failure.error}")
    width = problem_of(task).n_objectives
    return [np.reshape(record["front"], (-1, width)) for record in outcome.records]


def reference(task: Task, runs: dict[str, Fronts]) -> np.ndarray:
    """The true front or, where that is unknown, the best points of all runs, evenly thinned."""
    if (front := problem_of(task).front) is not None:
        return front(1000)
    pooled = moocore.filter_dominated(np.vstack([F for fronts in runs.values() for F in fronts]))
    cells = np.floor(
        (pooled - pooled.min(axis=0)) / ranges(pooled) * 1000 / 20 ** (pooled.shape[1] - 2)
    )
    return pooled[np.unique(cells, axis=0, return_index=True)[1]] if len(pooled) else pooled


def standing(own: np.ndarray, other: np.ndarray) -> str:
    """By a rank test on two samples of losses, with no correction that would favour "level"."""
    if rank_test(own, other) >= ALPHA:
        return "level"
    return "better" if effect_size(own, other) > 0.5 else "worse"


@click.command()
@click.option("--half", type=click.Choice(list(HALVES)), default="held-out", show_default=True)
@click.option("--only", help="Suites or problems, with commas between: mw,wfg4. From both halves.")
@click.option("--entrant", default="eapo", show_default=True, help="Such as 'eapo relax=0'.")
@click.option("--rival", "rivals", multiple=True, default=RIVALS, help="Likewise. Repeatable.")
@click.option("--runs", default=10, show_default=True)
@click.option("--seed", default=1, show_default=True)
@click.option("--evaluations", default=10_000, show_default=True)
@click.option("--workers", default=1, show_default=True)
@click.option("--store", type=click.Path(path_type=Path), default="runs/suites", show_default=True)
def main(
    half: str,
    only: str | None,
    entrant: str,
    rivals: tuple[str, ...],
    runs: int,
    seed: int,
    evaluations: int,
    workers: int,
    store: Path,
) -> None:
    """Print a Markdown table of the entrant against the rival with the best median, by problem."""
    tasks = HALVES[half]
    if only:
        every = [task for own in HALVES.values() for task in own]
        tasks = [task for task in every if {task.suite, task.name} & set(only.split(","))]
        if not tasks:
            raise click.BadParameter(f"no suite or problem is called {only}", param_hint="--only")
    runner, seeds = Runner(store, workers), range(seed, seed + runs)
    tallies = {measure: Counter[str]() for measure in LOSSES}
    columns = [name for measure in LOSSES for name in (measure, "best rival's", "standing")]
    heading("problem", f"feasible runs: {entrant}, {rivals[0]}", *columns)
    for task in tasks:
        found = {
            one: fronts_of(runner, task, one, evaluations, seeds) for one in (entrant, *rivals)
        }
        feasible = [sum(len(F) > 0 for F in found[one]) for one in (entrant, rivals[0])]
        true, cells = reference(task, found), []
        for measure, loss in LOSSES.items() if len(true) else ():
            losses = {one: np.array([loss(F, true) for F in found[one]]) for one in found}
            best = min(rivals, key=lambda one: (np.median(losses[one]), losses[one].mean()))
            verdict = standing(losses[entrant], losses[best])
            tallies[measure][verdict] += 1
            own, other = (f"{abs(np.median(losses[one])):.4f}" for one in (entrant, best))
            cells += [own, f"{other} {best.removeprefix('pymoo:')}", verdict]
        row(task.label, "{}, {}".format(*feasible), *cells)
    for measure, tally in tallies.items():
        counts = ", ".join(f"{tally[word]} {word}" for word in ("better", "level", "worse"))
        print(f"\nIn {measure}, of {tally.total()} problems: {counts}.")


if __name__ == "__main__":
    main()
