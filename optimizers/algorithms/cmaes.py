"""CMA-ES, through the `cmaes` library."""

import math
from dataclasses import dataclass

import numpy as np
from cmaes import CMA

from optimizers.core.algorithm import Algorithm
from optimizers.core.limits import MAX_PAIRWISE_POPULATION
from optimizers.core.parameters import ScalarParameters, parameter, size
from optimizers.core.population import Array, Population
from optimizers.errors import SettingError
from optimizers.operators.archive import archived
from optimizers.operators.dominance import order
from optimizers.operators.variation import initial_step

_MAX_VARIABLES = 2_000  # the covariance matrix is decomposed every generation
_SETTLED = 1e-6  # the step of a run that has converged and may not restart


@dataclass(frozen=True)
class CMAESParameters(ScalarParameters):
    population: int | None = size(  # type: ignore[assignment]
        None, "points a generation; by default 4 + 3 ln(variables)", low=4, pairwise=True
    )
    sigma: float | None = parameter(
        None, "first step, as a share of each range; by default the first points' spread", above=0
    )
    restarts: bool = parameter(True, "start again with twice the population on convergence")


class CMAES(Algorithm[CMAESParameters]):
    """Samples from a Gaussian whose covariance and scale follow the successful steps.

    Hansen, "The CMA evolution strategy: a tutorial", arXiv:1604.00772, 2016, as implemented by the
    `cmaes` library; restarts as in Auger and Hansen, IEEE Congress on Evolutionary Computation,
    2005.

    Departures: the first mean is the best of one sampled population; the search runs on variables
    scaled to their ranges and mirrored at the bounds; points are ranked by violation first.
    """

    Parameters = CMAESParameters

    def first(self) -> Array:
        d = self.problem.n_variables
        if d > _MAX_VARIABLES:
            raise SettingError(f"cmaes takes at most {_MAX_VARIABLES:,} variables; try es or g3pcx")
        return self.sample(self.params.population or 4 + int(3 * math.log(d)))

    def start(self, batch: Population) -> None:
        self.population = batch
        self.archive = archived(Population.empty(), batch, 1)
        self.sigma = self.params.sigma or initial_step(batch.X, self.problem)
        self._begin(self.archive.X[0], len(batch))

    def propose(self) -> Array:
        self.drawn = np.array([self.strategy.ask() for _ in range(self.strategy.population_size)])
        mirrored = 1 - np.abs(self.drawn[:, : self.problem.n_variables] % 2 - 1)
        return self.problem.lower + self.problem.span * mirrored

    def update(self, batch: Population) -> None:
        self.population = batch
        self.archive = archived(self.archive, batch, 1)
        # The library ranks by one number, and also reads convergence from it.
        cost = order(batch).argsort() if batch.CV.any() else batch.F[:, 0]
        self.strategy.tell(list(zip(self.drawn, np.clip(cost, -1e30, 1e30), strict=True)))
        if self.strategy.should_stop():
            if self.params.restarts:
                larger = min(2 * len(batch), MAX_PAIRWISE_POPULATION)
                self._begin(self.problem.sample(self.rng, 1)[0], larger)
            else:  # a collapsed Gaussian cannot be updated for ever; search the same basin again
                self.sigma = _SETTLED
                self._begin(self.archive.X[0], len(batch))

    def elite(self) -> Population:
        return self.archive

    def _begin(self, x: Array, population: int) -> None:
        span = self.problem.span
        mean = (x - self.problem.lower) / np.where(span > 0, span, 1)
        self.strategy = CMA(
            np.resize(mean, max(2, len(mean))),  # the library needs two variables
            self.sigma,
            seed=int(self.rng.integers(2**32)),
            population_size=population,
        )
