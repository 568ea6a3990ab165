"""One run of a benchmark, as a worker makes it, and its indicators."""

from bisect import bisect_right
from dataclasses import dataclass
from functools import cached_property, lru_cache
from math import inf
from pathlib import Path
from typing import Any

import numpy as np

from optimizers import Problem, get_problem, indicators, minimize
from optimizers.indicators.dominance import scaled_hypervolume
from optimizers.problems.dtlz import PROJECTIONS
from optimizers.problems.user import ProblemFile
from planner.experiments.study import marks
from worlds.world import Array

REFERENCE_POINTS = 10_000
_CURVE_POINTS = 1000  # of the reference, for the many fronts of a convergence curve
_BRIEF = 2.0  # seconds; a run this short is sooner repeated than checkpointed

_proved_brief: set[tuple[Any, ...]] = set()  # settings, but for the seed, seen in this process


@dataclass(frozen=True)
class Source:
    """All that a worker needs to build a problem."""

    name: str
    objectives: int | None = None
    variables: int | None = None
    file: ProblemFile | None = None


@dataclass(frozen=True)
class Yardstick:
    """Measures runs against the true front of a problem, or against `pooled` points."""

    source: Source
    problem: Problem
    pooled: Array | None = None

    def front(self, count: int) -> Array:
        """About `count` points of the reference front, or all the pooled ones if fewer."""
        if self.pooled is not None:
            return self.pooled[np.unique(np.linspace(0, len(self.pooled) - 1, count).astype(int))]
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
        if len(F) and not self.source.file and self.source.name in PROJECTIONS:
            nearest = PROJECTIONS[self.source.name](F)
        found = {
            "igd": indicators.igd(F, dense),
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
        return Yardstick(source, get_problem(source.name, source.objectives, source.variables))
    sizes = {"objectives": source.objectives, "variables": source.variables}
    return Yardstick(source, source.file.build(**{k: n for k, n in sizes.items() if n}))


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
    record["objectives"] = F.shape[1]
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
    if yardstick.problem.front is None:
        return record | {"stages": stages}
    return record | yardstick.measure(F, stages)
