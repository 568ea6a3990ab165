"""The public test suites, and one run on one of their problems."""

from functools import cache
from typing import Any, NamedTuple

import numpy as np

from optimizers import Problem, get_problem, minimize

_COCO_VARIABLES = 10
_COCO_BOX = 5.0  # every single objective has its optimum within this of the origin


class Task(NamedTuple):
    suite: str
    name: str
    objectives: int | None = None

    @property
    def label(self) -> str:
        return self.name + (f" m={self.objectives}" if self.objectives else "")


# Within each list the first, third, ... problem is for tuning, and the others are held out.
_LISTS = [
    [Task("wfg", f"wfg{k}") for k in range(1, 10)],
    [Task("wfg", f"wfg{k}", 3) for k in (1, 2, 7, 4)],  # each in the half of its namesake
    [Task("mw", f"mw{k}") for k in range(1, 15)],
    [Task("ctp", f"ctp{k}") for k in range(1, 9)],
    [Task("engineering", name) for name in ("welded_beam", "carside", "osy", "truss2d")],
    [Task("coco", f"f{k}") for k in range(1, 56, 5)],
]
HALVES = {
    "tuning": [task for tasks in _LISTS[:-1] for task in tasks[::2]] + _LISTS[-1][1::2],
    "held-out": [task for tasks in _LISTS[:-1] for task in tasks[1::2]] + _LISTS[-1][::2],
}


@cache
def problem_of(task: Task) -> Problem:
    """pymoo's problem at its usual size, or the first instance of one from COCO's bbob-biobj."""
    if task.suite != "coco":
        return get_problem(f"pymoo:{task.name}", task.objectives)
    import cocoex

    chosen = f"dimensions: {_COCO_VARIABLES} function_indices: {task.name[1:]} instance_indices: 1"
    suite = cocoex.Suite("bbob-biobj", "", chosen)
    function = suite.get_problem(0)

    def values(X: np.ndarray, _owner: Any = suite) -> np.ndarray:  # the suite must stay alive
        return np.array([function(x) for x in X])

    box = np.full(_COCO_VARIABLES, _COCO_BOX)
    return Problem(values, -box, box, n_objectives=2, name=task.name)


def suite_run(
    task: Task, algorithm: str, params: dict[str, str], evaluations: int, seed: int
) -> dict[str, Any]:
    """The feasible front of one run."""
    result = minimize(
        problem_of(task), algorithm, evaluations=evaluations, seed=seed, params=params
    )
    if result.status == "interrupted":
        raise KeyboardInterrupt
    return {"front": result.F[result.CV == 0], "seconds": result.seconds}
