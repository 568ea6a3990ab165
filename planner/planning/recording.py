"""A record of a search, for replaying it."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import cache
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from planner.errors import NotFoundError
from planner.objectives.choice import Minimize
from planner.objectives.registry import searched
from planner.results.plan import Plan
from worlds.world import Array

if TYPE_CHECKING:
    from optimizers.core.result import Progress
    from planner import Planner

_MOST_MOMENTS = 300
_MOST_SHOWN = 120  # paths of a population; more would only blacken the map


class Moment(NamedTuple):
    """A search after one generation. It keeps the first two objectives.

    Attributes:
        X, F, feasible: (n, d), (n, 2) and (n,) for the population, or an even sample of it.
        best_X, best_F: The best feasible paths so far.
    """

    evaluations: int
    X: Array
    F: Array
    feasible: NDArray[np.bool_]
    best_X: Array
    best_F: Array


@dataclass(frozen=True, eq=False)
class Recording:
    """One algorithm's moments, the way to turn their rows into paths, and the verified outcome."""

    moments: list[Moment]
    decode: Callable[[Array], list[Array]]
    plan: Plan

    @property
    def names(self) -> tuple[str, ...]:
        """The objectives that the moments hold."""
        return searched(self.plan.scenario)[:2]


def record(
    planner: "Planner",
    algorithm: str | None,
    *,
    seed: int = 1,
    evaluations: int | None = None,
    params: Mapping[str, Any] | None = None,
    minimize: Minimize | None = None,
    progress: Callable[[float], None] = lambda _: None,
) -> Recording:
    """Run an optimizer alone, as `solve --raw` does, and keep what it held along the way."""
    moments: list[Moment] = []

    def keep(now: "Progress") -> None:
        progress(now.fraction)
        if now.fraction >= len(moments) / _MOST_MOMENTS:
            rows = np.linspace(0, len(now.X) - 1, min(len(now.X), _MOST_SHOWN)).astype(int)
            best_X, best_F = now.front()
            population = now.X[rows], now.F[rows, :2], now.CV[rows] <= 0
            moments.append(
                Moment(now.evaluations, *population, best_X.copy(), best_F[:, :2].copy())
            )

    try:
        plan = planner.solve(
            algorithm,
            seed=seed,
            evaluations=evaluations,
            params=params,
            minimize=minimize,
            raw=True,
            callback=keep,
        )
    except NotFoundError as error:
        if not moments:
            raise
        plan = error.plan  # a search that fails is worth watching too
    problem = cache(lambda: planner.encode(minimize))
    return Recording(moments, lambda X: problem().decode(X) if len(X) else [], plan)
