"""SPEA."""

from dataclasses import dataclass

import numpy as np
from scipy.cluster.hierarchy import linkage

from optimizers.core.algorithm import Algorithm
from optimizers.core.parameters import GeneticParameters, parameter, size
from optimizers.core.population import Array, Indices, Population
from optimizers.operators.archive import archived
from optimizers.operators.crowding import normalised, squared_distances
from optimizers.operators.dominance import covers
from optimizers.operators.selection import tournament
from optimizers.operators.variation import offspring


@dataclass(frozen=True)
class SPEAParameters(GeneticParameters):
    population: int = size(80, "points in the population", pairwise=True)
    crossover_rate: float = parameter(0.8, "chance that a pair is crossed", low=0, high=1)
    archive: int = size(20, "most points in the result", pairwise=True)


class SPEA(Algorithm[SPEAParameters]):
    """An archive whose members' strengths set everyone's fitness, reduced by clustering.

    Zitzler and Thiele, "Multiobjective evolutionary algorithms: a comparative case study and the
    strength Pareto approach", IEEE Transactions on Evolutionary Computation 3(4), 1999.

    Departures: real variables with simulated binary crossover and polynomial mutation replace
    bit strings; objectives are scaled to the front's extent for clustering; the archive admits
    feasible points only, and in a tournament the smaller violation wins first.
    """

    Parameters = SPEAParameters

    def start(self, batch: Population) -> None:
        self.archive = Population.empty()
        self.update(batch)

    def propose(self) -> Array:
        pool = self.archive.join(self.population)
        fitness = strength_fitness(self.archive.F, self.population.F)
        parents = tournament(self.rng, self.params.population, pool.CV, fitness)
        return offspring(self.rng, pool.X[parents], self.problem, self.params)

    def update(self, batch: Population) -> None:
        self.population = batch
        self.archive = archived(self.archive, batch, self.params.archive, cluster_centres)

    def elite(self) -> Population:
        return self.archive


def strength_fitness(archive: Array, population: Array) -> Array:
    """Fitness of the archive's rows, then the population's; lower is better."""
    covered = covers(archive, population)
    strength = covered.sum(axis=1) / (len(population) + 1)
    return np.concatenate((strength, 1 + strength @ covered))


def cluster_centres(F: Array, count: int) -> Indices:
    """The most central row of each of `count` average-linkage clusters of F (n, m)."""
    n, F = len(F), normalised(F)
    distance = np.sqrt(squared_distances(F))
    merges = linkage(distance[np.triu_indices(n, 1)], "average")[: n - count, :2].astype(int)
    clusters = {row: [row] for row in range(n)}
    for label, (a, b) in enumerate(merges.tolist(), start=n):
        clusters[label] = clusters.pop(a) + clusters.pop(b)
    return np.array(
        [rows[distance[rows][:, rows].sum(axis=1).argmin()] for rows in clusters.values()]
    )
