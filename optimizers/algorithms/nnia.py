"""NNIA."""

from dataclasses import dataclass

import numpy as np

from optimizers.core.algorithm import Algorithm
from optimizers.core.parameters import GeneticParameters, parameter, size
from optimizers.core.population import Array, Indices, Population
from optimizers.operators.archive import archived
from optimizers.operators.crowding import crowding_distance, least_crowded
from optimizers.operators.variation import polynomial_mutation, sbx


@dataclass(frozen=True)
class NNIAParameters(GeneticParameters):
    population: int = size(100, "most points in the dominant population")
    crossover_index: float = parameter(15.0, "larger keeps children nearer their parents", low=0)
    active: int = size(20, "least crowded points that are cloned", low=1)
    clones: int | None = size(None, "clones a generation, before rounding up; else population")


class NNIA(Algorithm[NNIAParameters]):
    """Clones the least crowded non-dominated points, in proportion to the room around them.

    Gong, Jiao, Du and Bo, "Multiobjective immune algorithm with nondominated neighbor-based
    selection", Evolutionary Computation 16(2), 2008.

    Departures: the paper has no constraints. Until a point is feasible, the least violating
    points are the active ones and get equal shares of clones; from then on only feasible ones stay.
    """

    Parameters = NNIAParameters

    def start(self, batch: Population) -> None:
        self.update(batch)

    def propose(self) -> Array:
        params, rng = self.params, self.rng
        active = self.population
        if active.feasible.any():
            active = active[least_crowded(active.F, params.active)]
            room = crowding_distance(active.F)
        else:
            room = np.ones(len(active))
        clones = active.X.repeat(clone_counts(room, params.clones or params.population), axis=0)
        mates = active.X[rng.integers(len(active), size=len(clones))]
        crossed = sbx(
            rng, clones, mates, self.problem, params.crossover_index, params.crossover_rate
        )
        return polynomial_mutation(
            rng, crossed[: len(clones)], self.problem, params.mutation_index, params.mutation_rate
        )

    def update(self, batch: Population) -> None:
        if self.population.feasible.any() or batch.feasible.any():
            self.population = archived(
                self.population, batch, self.params.population, self.truncate
            )
        else:
            pool = self.population.join(batch)
            self.population = pool[pool.CV.argsort(kind="stable")[: self.params.active]]

    def truncate(self, F: Array, count: int) -> Indices:
        """The rows to keep of a front F (n, m) that has more than `count`."""
        return least_crowded(F, count)


def clone_counts(room: Array, total: int) -> Indices:
    """Clones (n,) for each crowding distance; an infinite one counts as twice the largest other."""
    finite = np.isfinite(room)
    largest = room[finite].max(initial=0.0)
    share = np.where(finite, room, 2 * largest) if largest else np.ones(len(room))
    return np.ceil(total * share / share.sum()).astype(np.intp)
