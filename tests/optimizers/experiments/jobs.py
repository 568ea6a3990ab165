"""Jobs for the runner's tests, in a module that workers can import.

As a script it runs a small experiment that can be held up, and so stopped at a known moment.
"""

import json
import os
import sys
import time
from pathlib import Path

from optimizers import Problem, get_problem, minimize
from optimizers.experiments.job import Job
from optimizers.experiments.runner import Runner

EVALUATIONS, POPULATION, SEEDS, HELD_SEED = 200, 20, 6, 3


def wait_for(condition):
    deadline = time.monotonic() + 120  # only so that a fault cannot hang the suite
    while not (found := condition()):
        assert time.monotonic() < deadline
        time.sleep(0.02)
    return found


def search(seed, folder, checkpoint=None):
    """Logs each batch, and waits half-way through one seed while `folder`/hold exists."""
    folder, zdt1, batches = Path(folder), get_problem("zdt1"), []

    def function(X):
        batches.append(len(X))
        if seed == HELD_SEED and len(batches) == 6 and (folder / "hold").exists():
            (folder / f"held-{os.getpid()}").touch()
            wait_for(lambda: not (folder / "hold").exists())
        with (folder / f"batches-{seed}").open("a") as log:
            log.write(".")
        return zdt1.function(X)

    result = minimize(
        Problem(function, zdt1.lower, zdt1.upper),
        evaluations=EVALUATIONS,
        seed=seed,
        params={"population": POPULATION},
        checkpoint=checkpoint,
    )
    return {"front": result.F, "evaluations": result.evaluations}


def searches(folder):
    return [Job(search, {"seed": seed, "folder": str(folder)}) for seed in range(SEEDS)]


def batches(folder):
    """How many batches each seed has evaluated in all."""
    logs = [folder / f"batches-{seed}" for seed in range(SEEDS)]
    return [log.stat().st_size if log.exists() else 0 for log in logs]


def held_process(folder):
    return int(wait_for(lambda: list(folder.glob("held-*")))[0].name.split("-")[1])


def inverse(value):
    if value == "crash":
        os._exit(1)
    print("a user's chatter")
    return {"inverse": 1 / value, "process": os.getpid()}


def meet(folder, order):
    """Ends only once two jobs have been running at the same time."""
    (Path(folder) / f"here-{order}").touch()
    wait_for(lambda: len(list(Path(folder).glob("here-*"))) > 1)
    return {"process": os.getpid()}


if __name__ == "__main__":
    from tests.optimizers.experiments import jobs

    place, workers = Path(sys.argv[1]), int(sys.argv[2])
    try:
        print(json.dumps(Runner(place / "store", workers).run(jobs.searches(place)).records))
    except KeyboardInterrupt:
        sys.exit(130)
