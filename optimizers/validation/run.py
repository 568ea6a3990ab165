"""One run of a paper's experiment, as a worker makes it, and its measures."""

from collections.abc import Sequence
from functools import lru_cache
from math import sqrt
from pathlib import Path
from typing import Any

import numpy as np

from optimizers import indicators
from optimizers.core.driver import minimize
from optimizers.core.population import Array
from optimizers.indicators.points import squared_distances
from optimizers.problems import get_problem
from optimizers.problems.dtlz import PROJECTIONS
from optimizers.validation.papers import Setup, published

_REFERENCE_POINTS = 10_000
_DM_POINTS = 100  # as many as the population, as in the software of the ISEA paper's authors
_DM_DIVISIONS = {3: 10, 4: 6, 5: 4, 6: 3, 8: 3, 10: 3}  # by objectives: that paper's table 5


def trial_run(
    setup: Setup, seed: int, measures: Sequence[str], checkpoint: Path | None
) -> dict[str, Any]:
    """Run and measure. Those measures that suit only one paper are taken if among `measures`."""
    assert setup.algorithm is not None
    result = minimize(
        get_problem(setup.problem, setup.objectives, setup.variables),
        setup.algorithm,
        evaluations=setup.evaluations,
        generations=setup.generations,
        target=setup.target,
        seed=seed,
        params=setup.params,
        checkpoint=checkpoint,
    )
    if result.status == "interrupted":
        raise KeyboardInterrupt
    if setup.target is not None:
        return {"success": float(result.status == "target"), "cost": result.evaluations}
    F = result.F[result.CV == 0]
    found = front_measures(F, setup.problem, setup.objectives)
    if "gd_a" in measures or "gd_b" in measures:
        found |= _appendix_measures(F, setup.problem)
    if "dm" in measures:
        reference = _even_front(setup.problem, setup.objectives)
        found["dm"] = indicators.diversity_metric(F, reference, _DM_DIVISIONS[F.shape[1]], "grid")
    return found | {"front": F} if "coverage" in measures else found


def front_measures(F: Array, problem: str, objectives: int | None = None) -> dict[str, float]:
    """The measures of a front, and `igd_limit`, past which it has not covered the true one.

    The limit is half the IGD of the true front's centroid, which no single point can get under,
    plus what the front's own distance from the true one accounts for.
    """
    true = _true_front(problem, objectives)
    gd = indicators.gd_rss(F, PROJECTIONS[problem](F) if problem in PROJECTIONS else true)
    distance = gd * sqrt(len(F) - 1) if len(F) else 0.0
    return {
        "points": len(F),
        "gd": gd,
        "igd": indicators.igd(F, true),
        "igd_limit": indicators.igd(true.mean(axis=0, keepdims=True), true) / 2 + distance,
        "scaled_igd": indicators.scaled_igd(F, true),
        "spacing": indicators.spacing(F),
        "maximum_spread": indicators.maximum_spread(F, true),
    }


@lru_cache(maxsize=16)
def _true_front(problem: str, objectives: int | None) -> Array:
    front = get_problem(problem, objectives).front
    assert front is not None
    return front(_REFERENCE_POINTS)


@lru_cache(maxsize=16)
def _even_front(problem: str, objectives: int | None) -> Array:
    """A few points of the true front: its extremes, then each farthest from those before."""
    true = _true_front(problem, objectives)
    chosen = list(np.union1d(true.argmin(axis=0), true.argmax(axis=0)))
    gaps = squared_distances(true[chosen], true).min(axis=0)
    while len(chosen) < _DM_POINTS:
        chosen.append(gaps.argmax())
        gaps = np.minimum(gaps, squared_distances(true[chosen[-1:]], true)[0])
    return true[chosen]


@lru_cache(maxsize=16)
def _appendices(problem: str) -> list[Array]:
    """The two reference fronts in the WFA4MC thesis."""
    fronts = published("wfa4mc-fronts")[problem]
    return [np.array(fronts[name]) for name in "ab"]


def _appendix_measures(F: Array, problem: str) -> dict[str, float]:
    a, b = _appendices(problem)
    return {
        "gd_a": indicators.gd_rss(F, a),
        "gd_b": indicators.gd_rss(F, b),
        "coverness": indicators.coverness(F, a),
        "correctness": indicators.correctness(F, a),
    }
