"""MOPSO."""

from dataclasses import dataclass

import numpy as np

from optimizers.core.algorithm import Algorithm
from optimizers.core.parameters import Parameters, parameter, size
from optimizers.core.population import Array, Indices, Population
from optimizers.operators.archive import archived
from optimizers.operators.crowding import normalised
from optimizers.operators.dominance import beats


@dataclass(frozen=True)
class MOPSOParameters(Parameters):
    archive: int = size(100, "most points in the repository, which is the result")
    divisions: int = parameter(30, "grid cells along each objective", low=1, high=1_000_000)
    inertia: float = parameter(0.4, "share of its velocity that a particle keeps", low=0, high=1)
    mutation: float = parameter(0.5, "larger makes mutation die away more slowly", low=0)


class MOPSO(Algorithm[MOPSOParameters]):
    """A particle swarm that follows leaders from the emptier cells of a gridded repository.

    Coello Coello, Toscano Pulido and Salazar Lechuga, "Handling multiple objectives with particle
    swarm optimization", IEEE Transactions on Evolutionary Computation 8(3), 2004.

    Departures: a generation enters the repository at once, which then drops random members of its
    fullest cells, and the grid always spans the repository; the paper inserts one by one and
    redraws the grid only when a point falls outside. Constraints use constraint domination.
    """

    Parameters = MOPSOParameters

    def start(self, batch: Population) -> None:
        self.velocity = np.zeros_like(batch.X)
        self.personal = batch
        self.archive = Population.empty()
        self.update(batch)

    def propose(self) -> Array:
        X = self.population.X
        leaders = self.archive.X[self.leaders(len(X))]
        own, social = self.rng.random((2, *X.shape))
        velocity = self.params.inertia * self.velocity
        velocity += own * (self.personal.X - X) + social * (leaders - X)
        wanted = X + velocity
        moved = self.problem.clip(wanted)
        self.velocity = np.where(moved == wanted, velocity, -velocity)
        return self._mutated(moved)

    def update(self, batch: Population) -> None:
        coin = self.rng.random(len(batch)) < 0.5
        better = beats(batch, self.personal) | (coin & ~beats(self.personal, batch))
        self.population, self.personal = batch, self.personal.where(better, batch)
        self.archive = archived(self.archive, batch, self.params.archive, self._levelled)

    def elite(self) -> Population:
        return self.archive

    def leaders(self, count: int) -> Indices:
        """Repository rows: a cell by roulette on 1 / its members, then any member of it."""
        cell = self._cells(self.archive.F)
        weight = 1.0 / np.bincount(cell)[cell] ** 2
        return self.rng.choice(len(cell), count, p=weight / weight.sum())

    def _cells(self, F: Array) -> Indices:
        divisions = self.params.divisions
        grid = np.minimum((normalised(F) * divisions).astype(int), divisions - 1)
        return np.unique(grid, axis=0, return_inverse=True)[1].ravel()

    def _levelled(self, F: Array, count: int) -> Indices:
        """Dropping from the fullest cell keeps each cell's first member, then its second, ..."""
        cell = self._cells(F)
        grouped = np.lexsort((self.rng.random(len(F)), cell))
        place = np.arange(len(F)) - cell[grouped].searchsorted(cell[grouped])
        return grouped[np.argsort(place + self.rng.random(len(F)))[:count]]

    def _mutated(self, X: Array) -> Array:
        """Redraw one variable of some particles; how many, and how far, shrinks over the run."""
        if not self.params.mutation:
            return X
        strength = (1 - self.fraction) ** (5 / self.params.mutation)
        rows = np.flatnonzero(self.rng.random(len(X)) < strength)
        variable = self.rng.integers(X.shape[1], size=len(rows))
        x, reach = X[rows, variable], strength * self.problem.span[variable]
        low = np.maximum(x - reach, self.problem.lower[variable])
        high = np.minimum(x + reach, self.problem.upper[variable])
        X[rows, variable] = self.rng.uniform(low, high)
        return X
