"""MSOPS."""

from dataclasses import dataclass

import numpy as np

from optimizers.core.algorithm import Algorithm
from optimizers.core.parameters import GeneticParameters, parameter, size
from optimizers.core.population import Array, Indices, Population
from optimizers.operators.crowding import positive_extent
from optimizers.operators.dominance import best_of
from optimizers.operators.selection import dominance_tournament
from optimizers.operators.variation import offspring
from optimizers.operators.weights import spread_weights

_TINY = 1e-6  # stands for a zero component of a target


@dataclass(frozen=True)
class MSOPSParameters(GeneticParameters):
    population: int = size(100, "points in the population", pairwise=True)
    targets: int | None = size(None, "target vectors; by default population", low=1, pairwise=True)
    sharpness: float = parameter(100.0, "the exponent q on the angle to a target", above=0)
    normalise: bool = parameter(True, "scale the objectives to the extent of the current front")


class MSOPS(Algorithm[MSOPSParameters]):
    """Ranks every point on many scalarisations at once, and keeps those with the best ranks.

    Hughes, "Multiple single objective Pareto sampling", IEEE Congress on Evolutionary
    Computation, 2003, with both of its scores: weighted min-max and vector angle distance scaling.

    Departures: simulated binary crossover and polynomial mutation replace differential
    evolution, as in the OTL library; objectives are scaled to the current front, so that their
    units do not matter (`normalise=false` for none). Infeasible points rank last, by violation.
    """

    Parameters = MSOPSParameters

    def start(self, batch: Population) -> None:
        self.targets = spread_weights(self.params.targets or len(batch), batch.F.shape[1])
        self.update(batch)

    def propose(self) -> Array:
        n = len(self.population)  # which is kept best first
        parents = dominance_tournament(self.rng, n, self.population, np.arange(n))
        return offspring(self.rng, self.population.X[parents], self.problem, self.params)

    def update(self, batch: Population) -> None:
        pool = self.population.join(batch)
        order = pool.CV.argsort(kind="stable")
        feasible = order[: pool.feasible.sum()]
        if len(feasible):
            F = pool.F[feasible]
            Y = F - F.min(axis=0)
            if self.params.normalise:
                Y /= positive_extent(best_of(pool).F, F)
            order[: len(feasible)] = feasible[ranked(Y, self.targets, self.params.sharpness)]
        self.population = pool[order[: self.params.population]]


def ranked(Y: Array, targets: Array, sharpness: float) -> Indices:
    """Rows of Y (n, m) >= 0, best first: by their best rank on any score, then their next, ..."""
    min_max = np.zeros((len(targets), len(Y)))
    for component, column in zip(np.maximum(targets, _TINY).T, Y.T, strict=True):
        np.maximum(min_max, column / component[:, None], out=min_max)
    # |y| / cos^q, as a logarithm, since the power underflows.
    length = np.maximum(np.linalg.norm(Y, axis=1), 1e-300)
    along = targets @ Y.T / np.linalg.norm(targets, axis=1)[:, None]
    cosine = np.where(Y.any(axis=1), np.maximum(along / length, 1e-300), 1.0)
    angle_scaled = np.log(length) - sharpness * np.log(cosine)
    places = np.concatenate((min_max, angle_scaled)).argsort(axis=1).argsort(axis=1)
    # As big-endian bytes, each row's sorted ranks compare lexicographically in one sort.
    lists = np.sort(places.T, axis=1).astype(">u2", order="C")
    return lists.view(f"S{2 * len(places)}").ravel().argsort(kind="stable")
