"""One run of a comparison, as a worker makes it."""

import contextlib
import json
from bisect import bisect_left
from dataclasses import replace
from functools import lru_cache
from typing import Any

from optimizers import Progress
from planner.errors import NotFoundError
from planner.experiments.study import marks
from planner.planning.planner import Planner
from planner.results.file import path_to_dict
from worlds.formats import scenario_file

_WARM_UP = 200  # evaluations


@lru_cache(maxsize=1)  # jobs come a scenario at a time, and a prepared map can be large
def prepared(scenario: str) -> tuple[Planner, set[str]]:
    """The planner for a scenario's JSON, and the algorithms that have run on it in this process."""
    return Planner(scenario_file.from_dict(json.loads(scenario))), set()


def exact_run(scenario: str) -> dict[str, Any]:
    """The exact front, or no paths if the search for it was capped."""
    plan = prepared(scenario)[0].solve("exact")
    # Without their own `objectives`, they pay for sharp turns as the optimizers' paths do.
    paths = [path_to_dict(replace(path, objectives={})) for path in plan.paths]
    return {"paths": [] if plan.partial else paths}


def path_run(
    scenario: str,
    algorithm: str,
    params: dict[str, Any],
    evaluations: int,
    seed: int,
    polish: bool,
    minimize: list[str] | None = None,
    code: str = "",
) -> dict[str, Any]:
    """The verified paths of one run, and as `stages` the optimizer's front at each mark.

    `code` is a digest of the user's files, so that a run made before an edit is not resumed.
    """
    planner, warm = prepared(scenario)
    if algorithm not in warm:  # or the first run's time would include preparing and compiling
        with contextlib.suppress(NotFoundError):
            planner.solve(
                algorithm,
                evaluations=min(_WARM_UP, evaluations),
                params=params,
                raw=True,
                minimize=minimize,
            )
        warm.add(algorithm)
    stages = _Stages(marks(evaluations))
    try:
        plan = planner.solve(
            algorithm,
            seed=seed,
            evaluations=evaluations,
            params=params,
            raw=not polish,
            minimize=minimize,
            callback=stages.watch,
        )
    except NotFoundError as error:
        plan = error.plan
    return {
        "evaluations": plan.evaluations,
        "seconds": plan.seconds,
        "paths": [path_to_dict(path) for path in plan.paths],
        "stages": stages.all(),
    }


class _Stages:
    """The front after the last generation within each mark, taken only when a mark is near."""

    def __init__(self, due: list[int]) -> None:
        self.due, self.evaluations = due, 0
        self.fronts: list[list[list[float]]] = []
        self.latest: list[list[float]] = []

    def watch(self, progress: Progress) -> None:
        step, self.evaluations = progress.evaluations - self.evaluations, progress.evaluations
        passed = bisect_left(self.due, self.evaluations)
        self.fronts += [self.latest] * (passed - len(self.fronts))
        if self.evaluations + step > self.due[passed]:
            self.latest = progress.front()[1].tolist()

    def all(self) -> list[list[list[float]]]:
        return self.fronts + [self.latest] * (len(self.due) - len(self.fronts))
