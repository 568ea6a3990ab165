"""NSGA-II."""

from dataclasses import dataclass

import numpy as np

from optimizers.core.algorithm import Algorithm
from optimizers.core.parameters import GeneticParameters, parameter
from optimizers.core.population import Array, Population
from optimizers.operators.selection import contestants, crowded_order
from optimizers.operators.variation import offspring


@dataclass(frozen=True)
class NSGA2Parameters(GeneticParameters):
    crossover_index: float = parameter(15.0, "larger keeps children nearer their parents", low=0)


class NSGA2(Algorithm[NSGA2Parameters]):
    """Elitist non-dominated sorting with crowding distance and constraint domination.

    Deb, Pratap, Agarwal and Meyarivan, "A fast and elitist multiobjective genetic algorithm:
    NSGA-II", IEEE Transactions on Evolutionary Computation 6(2), 2002.

    Departures: the crossover index is 15, as in pymoo, where the paper has 20. Every pair is
    crossed, where the paper crosses 90%: the others would often be evaluated again unchanged.
    """

    Parameters = NSGA2Parameters

    def start(self, batch: Population) -> None:
        self.update(batch)

    def propose(self) -> Array:
        # The population is kept in crowded-comparison order, so the lower index wins.
        n = len(self.population)
        parents = np.minimum(*contestants(self.rng, n, n))
        return offspring(self.rng, self.population.X[parents], self.problem, self.params)

    def update(self, batch: Population) -> None:
        pool = self.population.join(batch)
        self.population = pool[crowded_order(pool, self.params.population)]
