"""NSGA."""

from dataclasses import dataclass

import numpy as np

from optimizers.core.algorithm import Algorithm
from optimizers.core.parameters import GeneticParameters, parameter, size
from optimizers.core.population import Array, Indices, Population
from optimizers.operators.archive import archived
from optimizers.operators.crowding import squared_distances
from optimizers.operators.dominance import ranks
from optimizers.operators.variation import offspring


@dataclass(frozen=True)
class NSGAParameters(GeneticParameters):
    population: int = size(100, "points in the population", pairwise=True)
    niches: float = parameter(10.0, "sets the sharing radius, 0.5 / niches^(1/variables)", low=1)
    step_down: float = parameter(
        0.7, "a front's fitness, as a share of the least in the front before", above=0, high=1
    )


class NSGA(Algorithm[NSGAParameters]):
    """Non-dominated sorting with fitness sharing in decision space, and no elitism.

    Srinivas and Deb, "Multiobjective optimization using nondominated sorting in genetic
    algorithms", Evolutionary Computation 2(3), 1994, as described by Zitzler and Thiele in TIK
    Report 43, 1998. The sharing constants are the customary ones, not checked against the paper.

    Departures: real variables with simulated binary crossover and polynomial mutation replace
    bit strings; fronts come from constraint domination; the result is the best points ever met,
    kept in an archive that takes no part in the search. The paper only asks that a front's fitness
    be below the least of the front before: just below (`step_down=0.99`) hardly selects.
    """

    Parameters = NSGAParameters

    def start(self, batch: Population) -> None:
        self.archive = Population.empty()
        self.update(batch)

    def propose(self) -> Array:
        X, span = self.population.X, self.problem.span
        radius = 0.5 / self.params.niches ** (1 / len(span))
        scaled = X / np.where(span > 0, span, 1)
        fitness = shared_fitness(scaled, ranks(self.population), radius, self.params.step_down)
        parents = stochastic_remainder(self.rng, fitness)
        return offspring(self.rng, X[parents], self.problem, self.params)

    def update(self, batch: Population) -> None:
        self.population = batch
        self.archive = archived(self.archive, batch, self.params.population)

    def elite(self) -> Population:
        return self.archive


def shared_fitness(X: Array, rank: Indices, radius: float, step_down: float) -> Array:
    """Each front's dummy fitness divided by its members' niche counts (n,); larger is better."""
    sharing = np.maximum(0, 1 - squared_distances(X) / radius**2)
    niche_count = (sharing * (rank[:, None] == rank)).sum(axis=1)
    fitness, dummy = np.empty(len(X)), float(len(X))
    for front in np.unique(rank):
        members = rank == front
        fitness[members] = dummy / niche_count[members]
        dummy = step_down * fitness[members].min()
    return fitness


def stochastic_remainder(rng: np.random.Generator, fitness: Array) -> Indices:
    """n parents in random order: each one's whole expected copies, the rest drawn by remainder."""
    n = len(fitness)
    remainder, copies = np.modf(n * fitness / fitness.sum())
    parents = np.arange(n).repeat(copies.astype(int))
    if len(parents) < n:
        drawn = rng.choice(n, n - len(parents), replace=False, p=remainder / remainder.sum())
        parents = np.concatenate((parents, drawn))
    return rng.permutation(parents)
