"""IBEA."""

from dataclasses import dataclass

import numpy as np

from optimizers.core.algorithm import Algorithm
from optimizers.core.parameters import GeneticParameters, parameter, size
from optimizers.core.population import Array, Indices, Population
from optimizers.operators.crowding import normalised
from optimizers.operators.selection import tournament
from optimizers.operators.variation import offspring


@dataclass(frozen=True)
class IBEAParameters(GeneticParameters):
    population: int = size(100, "points in the population", pairwise=True)
    kappa: float = parameter(0.05, "smaller makes fitness follow dominance more sharply", low=0.002)


class IBEA(Algorithm[IBEAParameters]):
    """Drops, one at a time, the point whose loss costs the least in the epsilon indicator.

    Zitzler and Kuenzli, "Indicator-based selection in multiobjective search", Parallel Problem
    Solving from Nature VIII, 2004: the adaptive form, with the additive epsilon indicator.

    Departures: the paper has no constraints. Infeasible points are dropped first, the most
    violating before the others, and in a tournament the smaller violation wins first.
    """

    Parameters = IBEAParameters

    def start(self, batch: Population) -> None:
        self.update(batch)

    def propose(self) -> Array:
        parents = tournament(self.rng, len(self.population), self.population.CV, self.loss)
        return offspring(self.rng, self.population.X[parents], self.problem, self.params)

    def update(self, batch: Population) -> None:
        pool, places = self.population.join(batch), self.params.population
        pool = pool[pool.CV.argsort(kind="stable")[: max(places, pool.feasible.sum())]]
        keep, loss = survivors(pool.F, places, self.params.kappa)
        self.population, self.loss = pool[keep], loss


def survivors(F: Array, count: int, kappa: float) -> tuple[Indices, Array]:
    """The `count` rows of F (n, m) that stay, and their fitness negated: lower is better."""
    indicator = np.full((len(F), len(F)), -np.inf)  # how far i must move to cover j
    for column in normalised(F).T:
        np.maximum(indicator, column[:, None] - column, out=indicator)
    harm = np.exp(indicator / (-kappa * (np.abs(indicator).max() or 1.0)))
    np.fill_diagonal(harm, 0)
    loss = harm.sum(axis=0)
    for _ in range(len(F) - count):
        worst = loss.argmax()
        loss -= harm[worst]
        loss[worst] = -np.inf
    keep = np.flatnonzero(np.isfinite(loss))
    return keep, loss[keep]
