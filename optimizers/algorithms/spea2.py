"""SPEA2."""

import math
from dataclasses import dataclass

import numpy as np

from optimizers.core.algorithm import Algorithm
from optimizers.core.parameters import GeneticParameters, size
from optimizers.core.population import Array, Indices, Population
from optimizers.operators.crowding import normalised, squared_distances
from optimizers.operators.dominance import domination
from optimizers.operators.selection import tournament
from optimizers.operators.variation import offspring


@dataclass(frozen=True)
class SPEA2Parameters(GeneticParameters):
    population: int = size(100, "children a generation", pairwise=True)
    archive: int | None = size(None, "points that survive; by default as many", pairwise=True)


class SPEA2(Algorithm[SPEA2Parameters]):
    """Fitness from the strength of a point's dominators and its k-th nearest neighbour.

    Zitzler, Laumanns and Thiele, "SPEA2: improving the strength Pareto evolutionary algorithm",
    TIK Report 103, ETH Zurich, 2001.

    Departures: distances are taken on objectives scaled to their extent, so that units do not
    matter; constraint domination replaces Pareto domination.
    """

    Parameters = SPEA2Parameters

    def start(self, batch: Population) -> None:
        self.update(batch)

    def propose(self) -> Array:
        parents = tournament(self.rng, self.params.population, self.fitness)
        return offspring(self.rng, self.population.X[parents], self.problem, self.params)

    def update(self, batch: Population) -> None:
        pool = self.population.join(batch)
        places = self.params.archive or self.params.population
        fitness = raw_fitness(pool) + density(pool.F)
        keep = np.flatnonzero(fitness < 1)
        if len(keep) > places:
            keep = keep[truncated(pool.F[keep], places)]
        else:
            keep = fitness.argsort(kind="stable")[:places]
        self.population, self.fitness = pool[keep], fitness[keep]


def raw_fitness(points: Population) -> Array:
    """For each point, the sum over its dominators of how many they dominate."""
    beats = domination(points).astype(float)
    return beats.sum(axis=1) @ beats


def density(F: Array) -> Array:
    """1 / (2 + the distance to the k-th nearest other row), with k = sqrt(n)."""
    k = min(math.isqrt(len(F)), len(F) - 1)
    gaps = squared_distances(normalised(F))
    gaps.partition(k, axis=1)
    return 1 / (np.sqrt(gaps[:, k]) + 2)


def truncated(F: Array, count: int) -> Indices:
    """The rows left by dropping, in turn, the one nearest to its neighbours, first to last."""
    gaps = squared_distances(normalised(F))
    np.fill_diagonal(gaps, np.inf)
    nearest = gaps.min(axis=1)
    for _ in range(len(F) - count):
        tied = (nearest == nearest.min()).nonzero()[0]
        if nearest[tied[0]] == 0:  # copies of one point are interchangeable
            drop = tied[0]
        else:
            lists = np.sort(gaps[tied], axis=1).tolist()
            drop = tied[lists.index(min(lists))]
        bereft = (gaps[drop] == nearest).nonzero()[0]
        gaps[drop] = gaps[:, drop] = nearest[drop] = np.inf
        nearest[bereft] = gaps[bereft].min(axis=1)
    return np.flatnonzero(np.isfinite(nearest))
