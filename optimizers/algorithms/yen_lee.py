"""A reconstruction of Yen and Lee's simplex hybrid from its outline."""

from dataclasses import dataclass

import numpy as np

from optimizers.core.algorithm import Algorithm
from optimizers.core.parameters import GeneticParameters, ScalarParameters, parameter, size
from optimizers.core.population import Array, Population
from optimizers.operators.dominance import beats, in_order
from optimizers.operators.selection import contestants
from optimizers.operators.variation import offspring


@dataclass(frozen=True)
class YenLeeParameters(GeneticParameters, ScalarParameters):
    population: int = size(100, "points in the population", low=3)
    simplex: float = parameter(
        0.4, "share of the population, from the best, that is kept or reflected", low=0, high=1
    )


class YenLee(Algorithm[YenLeeParameters]):
    """A reconstruction: a genetic algorithm whose best members take a random simplex step.

    After Yen and Lee, "A simplex genetic algorithm hybrid", IEEE International Conference on
    Evolutionary Computation, 1997, and Yen, Liao, Lee and Randolph, IEEE Transactions on Systems,
    Man, and Cybernetics B 28(2), 1998. Only an outline was at hand. As many of the best members as
    there are variables are kept. The next best are reflected through their centroid, by a factor
    that is triangular on 0 to 2, or else contracted towards it, by one triangular on 0 to 1. A
    genetic algorithm fills the other places. Its results say nothing certain of the published
    algorithm. Guessed:

    - the population's size, and the simplex's share of it;
    - at most half of that share is kept, however many variables there are;
    - a member is contracted if its reflection is no better than it, and the contraction is kept;
    - real variables, binary tournaments, simulated binary crossover and polynomial mutation, with
      their rates;
    - points are clipped to the bounds, and compared by violation first.
    """

    Parameters = YenLeeParameters

    def start(self, batch: Population) -> None:
        self.population = in_order(batch)  # so a member's row is its rank
        self.top = max(2, round(self.params.simplex * len(batch)))
        self.failed = np.arange(0)  # the rows whose reflections were no better
        self.next = batch[:0]  # the next generation, as far as it is known
        self.kept = min(self.problem.n_variables, self.top // 2)

    def propose(self) -> Array:
        X = self.population.X
        centroid = X[: self.kept].mean(axis=0)
        if self.mid_generation:
            factor = self.rng.triangular(0, 0.5, 1, (len(self.failed), 1))
            return centroid + factor * (X[self.failed] - centroid)
        factor = self.rng.triangular(0, 1, 2, (self.top - self.kept, 1))
        reflected = centroid + factor * (centroid - X[self.kept : self.top])
        if self.top == len(X):
            return reflected
        bred = len(X) - self.top
        parents = X[np.minimum(*contestants(self.rng, len(X), bred + bred % 2))]
        return np.vstack(
            (reflected, offspring(self.rng, parents, self.problem, self.params)[:bred])
        )

    def update(self, batch: Population) -> None:
        if self.mid_generation:
            self.next = self.next.join(batch)
            self.failed = self.failed[:0]
        else:
            movers = np.arange(self.kept, self.top)
            failed = np.flatnonzero(~beats(batch[: len(movers)], self.population[movers]))
            self.failed = movers[failed]
            successes = batch[np.delete(np.arange(len(batch)), failed)]
            self.next = self.population[: self.kept].join(successes)
        self.mid_generation = len(self.failed) > 0
        if not self.mid_generation:
            self.population = in_order(self.next)

    def elite(self) -> Population:
        return self.next if self.mid_generation else self.population
