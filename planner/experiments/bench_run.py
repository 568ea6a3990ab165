"""One run of a benchmark, as a worker makes it, and its indicators."""

from bisect import bisect_right
from dataclasses import dataclass
from functools import cached_property, lru_cache
from math import inf
from pathlib import Path
from typing import Any

import numpy as np

from optimizers import Problem, get_problem, indicators, minimize
from optimizers.core.result import Snapshot
from optimizers.indicators.dominance import scaled_hypervolume
from optimizers.problems.dtlz import PROJECTIONS
from optimizers.problems.user import ProblemFile
from planner.experiments.study import marks
from worlds.world import Array

REFERENCE_POINTS = 10_000
_CURVE_POINTS = 1000  # of the reference, for the many fronts of a convergence curve
_TRACED = 300  # generations, at most: the first third of them, then evenly spread ones
_BRIEF = 2.0  # seconds; a run this short is sooner repeated than checkpointed

_proved_brief: set[tuple[Any, ...]] = set()  # settings, but for the seed, seen in this process


@dataclass(frozen=True)
class Source:
    """All that a worker needs to build a problem. `reference` holds a front read from a file."""

    name: str
    objectives: int | None = None
    variables: int | None = None
    file: ProblemFile | None = None
    reference: tuple[tuple[float, ...], ...] = ()


@dataclass(frozen=True)
class Yardstick:
    """Measures runs against the true front of a problem, or against given `points`."""

    source: Source
    problem: Problem
    points: Array | None = None

    @property
    def has_front(self) -> bool:
        return self.points is not None or self.problem.front is not None

    def front(self, count: int) -> Array:
        """About `count` points of the reference front, or all the given ones if fewer."""
        if self.points is not None:
            return self.points[np.unique(np.linspace(0, len(self.points) - 1, count).astype(int))]
        assert self.problem.front is not None
        return np.asarray(self.problem.front(count), dtype=float)

    @cached_property
    def dense(self) -> Array:
        return self.front(REFERENCE_POINTS)

    @cached_property
    def sparse(self) -> Array:
        return self.front(_CURVE_POINTS)

    def measure(self, F: Array, stages: list[Array]) -> dict[str, Any]:
        """The indicators of the front F, and the IGD of each earlier one."""
        dense = nearest = self.dense
        if len(F) and self.points is None and self.source.name in PROJECTIONS:
            nearest = PROJECTIONS[self.source.name](F)
        found = {
            "igd": indicators.igd(F, dense),
            "scaled_igd": indicators.scaled_igd(F, dense),
            "igd_plus": indicators.igd_plus(F, dense),
            "gd_mean": indicators.gd_mean(F, nearest),
            "gd_rss": indicators.gd_rss(F, nearest),
            "hypervolume": scaled_hypervolume(F, dense),
            "spacing": indicators.spacing(F),
            "maximum_spread": indicators.maximum_spread(F, dense),
            "diversity_metric": indicators.diversity_metric(F, dense),
            "correctness": indicators.correctness(F, dense),
            "coverness": indicators.coverness(F, self.front(max(len(F), 2))),
        }
        curve = [indicators.igd(stage, self.sparse) for stage in stages]
        return {"indicators": found, "convergence": curve}


@lru_cache(maxsize=4)
def prepared(source: Source) -> Yardstick:
    """The problem and its reference front, built once in each process."""
    if source.file is None:
        problem = get_problem(source.name, source.objectives, source.variables)
    else:
        sizes = {"objectives": source.objectives, "variables": source.variables}
        problem = source.file.build(**{k: n for k, n in sizes.items() if n})
    return Yardstick(source, problem, np.array(source.reference) if source.reference else None)


def bench_run(
    source: Source,
    algorithm: str,
    params: dict[str, Any],
    evaluations: int,
    seed: int,
    tolerance: float,
    checkpoint: Path | None,
) -> dict[str, Any]:
    """Run and measure. With no true front, the fronts at the marks are returned as `stages`."""
    yardstick, kind = prepared(source), (source, algorithm, str(params), evaluations)
    result = minimize(
        yardstick.problem,
        algorithm,
        evaluations=evaluations,
        seed=seed,
        params=params,
        history=True,
        checkpoint=None if kind in _proved_brief else checkpoint,
    )
    if result.status == "interrupted":
        raise KeyboardInterrupt
    if result.seconds < _BRIEF:
        _proved_brief.add(kind)
    F = result.F[result.CV == 0]
    counts = [snapshot.evaluations for snapshot in result.history]
    fronts = [F[:0], *(snapshot.F for snapshot in result.history)]
    stages = [fronts[bisect_right(counts, mark)] for mark in marks(evaluations)]
    record = {"evaluations": result.evaluations, "seconds": result.seconds, "front": F}
    record |= {"objectives": F.shape[1], "trace": _trace(result.history, F.shape[1])}
    if F.shape[1] == 1:
        optimum = yardstick.problem.optimum
        found = {"best": F.min(initial=inf)}
        if optimum is not None:
            bests, target = [one.min(initial=inf) for one in fronts[1:]], optimum + tolerance
            found["error"] = found["best"] - optimum
            found["success"] = indicators.success_rate([found["best"]], target)
            found["evaluations_to_target"] = indicators.evaluations_to_target(counts, bests, target)
        curve = [one.min(initial=inf) - (optimum or 0.0) for one in stages]
        return record | {"indicators": found, "convergence": curve}
    if not yardstick.has_front:
        return record | {"stages": stages}
    return record | yardstick.measure(F, stages)


def _trace(history: list[Snapshot], objectives: int) -> list[list[float | None]]:
    """Rows of a generation, its population's size and the mean of each objective of its front."""
    early = min(len(history), _TRACED // 3)
    later = np.linspace(0, len(history) - 1, _TRACED - early).astype(int)
    return [
        [
            one.generation,
            one.population,
            *(one.F.mean(axis=0) if len(one.F) else [None] * objectives),
        ]
        for one in (history[k] for k in np.union1d(range(early), later))
    ]
