"""The (mu + lambda) evolution strategy."""

from dataclasses import dataclass

import numpy as np

from optimizers.core.algorithm import Algorithm
from optimizers.core.parameters import ScalarParameters, parameter, size
from optimizers.core.population import Array, Population
from optimizers.operators.dominance import order
from optimizers.operators.variation import initial_step


@dataclass(frozen=True)
class ESParameters(ScalarParameters):
    population: int = size(10, "parents, mu", low=1)
    children: int = size(40, "children a generation, lambda", low=1)
    sigma: float | None = parameter(
        None, "first step, as a share of each range; by default the parents' spread", above=0
    )
    adapt: bool = parameter(True, "let step sizes mutate and be inherited")


class ES(Algorithm[ESParameters]):
    """Gaussian mutation with self-adapted step sizes; the best of parents and children survive.

    Beyer and Schwefel, "Evolution strategies: a comprehensive introduction", Natural Computing 1,
    2002: the (mu + lambda) strategy with one log-normally mutated step size for each point and no
    recombination.

    Departures: steps are in proportion to each variable's range and are clipped to the bounds;
    points are compared by violation first.
    """

    Parameters = ESParameters

    def start(self, batch: Population) -> None:
        self.population = batch
        sigma = self.params.sigma or initial_step(batch.X, self.problem)
        self.steps = np.full(len(batch), sigma)

    def propose(self) -> Array:
        n, d = self.params.children, self.problem.n_variables
        parents = self.rng.integers(len(self.population), size=n)
        self.tried = self.steps[parents]
        if self.params.adapt:
            change = np.exp(self.rng.standard_normal(n) / np.sqrt(d))
            self.tried = np.minimum(self.tried * change, 1.0)
        moves = self.tried[:, None] * self.problem.span * self.rng.standard_normal((n, d))
        return self.population.X[parents] + moves

    def update(self, batch: Population) -> None:
        pool = batch.join(self.population)  # children first, so that they win ties on a plateau
        keep = order(pool)[: self.params.population]
        self.population, self.steps = pool[keep], np.concatenate((self.tried, self.steps))[keep]
