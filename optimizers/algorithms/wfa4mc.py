"""WFA4MC: the water flow-like algorithm for multi-objective continuous problems."""

from dataclasses import dataclass
from typing import Literal

import numpy as np

from optimizers.core.algorithm import Algorithm
from optimizers.core.parameters import Parameters, parameter, size
from optimizers.core.population import Array, Indices, Mask, Population
from optimizers.operators.archive import archived


@dataclass(frozen=True)
class WFA4MCParameters(Parameters):
    population: int = size(15, "most flows, z", pairwise=True)
    archive: int = size(100, "most points in the result", pairwise=True)
    splits: int = parameter(5, "most children of one flow", low=1, high=100)
    merge: Literal["location", "objective"] = parameter("location", "what makes flows alike")
    similarity: float = parameter(0.01, "beta: flows this close, as a share, merge", low=0, high=1)
    evaporation: float = parameter(0.1, "alpha: the share of mass lost a generation", low=0, high=1)
    saturation: float = parameter(0.9, "rho: the air's share of mass that rains", above=0, high=1)
    move: Literal["sparse", "literal"] = parameter("sparse", "literal is the text's, which stalls")


class WFA4MC(Algorithm[WFA4MCParameters]):
    """A changing number of flows that split, move, merge, evaporate and fall as rain.

    Chou Szu-Ting, "Water Flow-like Optimization Algorithm for Multi-objective Continuous
    Optimization Problems", master's thesis, National Taiwan University, 2012. Masses are shares
    of the total M, whose value has no effect.

    Departures:
    - The text redraws half of all variables over a wide range, and stalls far from its own
      results. By default a wide draw has chance 1 / variables, and a narrow range is clipped
      after the draw, not before. `move=literal` gives the text's rule.
    - If every flow would dry up, the heaviest stays. While no flow has changed its value, all
      split fully.
    - Of the two closest archive members, the one with the nearer second neighbour is dropped.
    - Every point evaluated is offered to the archive, which ranks by constraint domination.
    """

    Parameters = WFA4MCParameters

    def first(self) -> Array:
        return self.sample(max(2, len(self.initial)))

    def start(self, batch: Population) -> None:
        self.population, self.parents = batch[:1], batch[1:2]
        self.mass, self.air = np.ones(1), 0.0
        self.raindrops = batch.X[:0]
        self.low, self.high = batch.F[0], batch.F[0]
        self.total_change, self.flows_seen = 0.0, 0
        self.archive = batch[:1]
        self._observe(batch)
        self._account()

    def propose(self) -> Array:
        if self.mid_generation:
            return self.raindrops
        counts = split_counts(self.change, self.total_change / self.flows_seen, self.params.splits)
        self.source = np.arange(len(counts)).repeat(counts)  # each child's flow
        X = self.problem.clip(self._move())
        self.parents = self.population[self.source]
        if self.params.merge == "objective":
            return X
        mass = (self.mass / counts)[self.source]
        left = self._drain(X, self.problem.span, mass)
        return np.concatenate((X[left], self._rain(X[left])))

    def update(self, batch: Population) -> None:
        self._observe(batch)
        if self.mid_generation:
            self.population, self.mid_generation = self.population.join(batch), False
        elif self.params.merge == "objective":
            gain = self._score(self.parents) - self._score(batch)
            mass = self.mass[self.source] * mass_shares(gain, self.source)
            self.population = batch[self._drain(batch.F, self.high - self.low, mass)]
            self.raindrops = self._rain(self.population.X)
            self.mid_generation = len(self.raindrops) > 0
        else:
            self.population = batch
        if not self.mid_generation:
            self._account()

    def elite(self) -> Population:
        return self.archive

    def _observe(self, batch: Population) -> None:
        self.low = np.minimum(self.low, batch.F.min(axis=0))
        self.high = np.maximum(self.high, batch.F.max(axis=0))
        # Newcomers go first and so win ties, which lets the leader cross a plateau.
        self.archive = archived(batch, self.archive, self.params.archive, most_isolated)

    def _score(self, points: Population) -> Array:
        """The sum of the objectives, each scaled by all that has been seen of it."""
        return (points.F - self.low) @ (1 / np.maximum(self.high - self.low, 1e-150))

    def _account(self) -> None:
        self.change = np.abs(self._score(self.parents) - self._score(self.population))
        self.total_change += float(self.change.sum())
        self.flows_seen += len(self.change)

    def _move(self) -> Array:
        """Each child varies its flow if that is archived, else the flow's parent, else a leader."""
        lower, upper = self.problem.lower, self.problem.upper
        pick = self.rng.random(len(self.source)) * len(self.archive)
        centre = leader = self.archive.X[pick.astype(np.intp)]
        for points in (self.parents, self.population):
            member = self._archived(points)[self.source, None]
            centre = np.where(member, points.X[self.source], centre)
        reach = np.abs(centre - leader)
        wide = reach == 0
        low, high = centre - reach, centre + reach
        if self.params.move == "literal":
            low, high, chance = np.maximum(low, lower), np.minimum(high, upper), np.array(0.5)
        else:
            chance = np.where(wide, min(0.5, 1 / len(lower)), 0.5)
        low = np.where(wide, (lower + centre) / 2, low)
        high = np.where(wide, (upper + centre) / 2, high)
        coin, place = self.rng.random((2, *centre.shape))
        return np.where(coin < chance, low + place * (high - low), centre)

    def _archived(self, points: Population) -> Mask:
        return (points.F[:, :, None] == self.archive.F.T).all(axis=1).any(axis=1)

    def _drain(self, places: Array, extent: Array, mass: Array) -> Indices:
        """Merge and evaporate the children at `places`; the rows that are left."""
        rows, mass = merged(self.rng, places, self.params.similarity * extent, mass)
        mass *= 1 - self.params.evaporation
        wet = mass > 1 / self.params.population
        wet[mass.argmax()] = True
        self.mass, self.parents = mass[wet], self.parents[rows[wet]]
        self.air = 1 - float(self.mass.sum())
        return rows[wet]

    def _rain(self, X: Array) -> Array:
        """New flows near the flows X, once the air is saturated. They take up its mass."""
        limit = self.params.population
        count = min(len(X), limit - len(X), int(self.air * limit))
        if self.air < self.params.saturation or count < 1:
            return X[:0]
        copied = self.rng.integers(len(X), size=count)
        centre = X[copied]
        shift = self.problem.span * self.rng.uniform(-1, 1, centre.shape)
        fits = np.abs(shift) <= np.minimum(centre - self.problem.lower, self.problem.upper - centre)
        self.parents = self.parents.join(self.parents[copied])
        self.mass, self.air = np.append(self.mass, np.full(count, self.air / count)), 0.0
        return centre + shift * fits


def split_counts(change: Array, mean_change: float, most: int) -> Indices:
    """Children of each flow: `most` if its value stood still, 1 if it changed more than usual."""
    usual = max(mean_change, 1e-150)
    return np.rint(most ** (1 - np.minimum(change, usual) / usual)).astype(np.intp)


def mass_shares(gain: Array, source: Indices) -> Array:
    """Each child's share of its flow's mass: the best gets twice the worst's. `source` ascends."""
    starts = source.searchsorted(np.arange(source[-1] + 1))
    least = np.minimum.reduceat(gain, starts)[source]
    extent = np.maximum.reduceat(gain, starts)[source] - least
    weight = np.where(extent > 0, gain - least + extent, 1.0)
    return weight / np.bincount(source, weight)[source]


def merged(
    rng: np.random.Generator, places: Array, tolerance: Array, mass: Array
) -> tuple[Indices, Array]:
    """In order, each flow absorbs the later ones within `tolerance` in every column.

    Gives a random member of each group, and the groups' masses.
    """
    free = list(range(len(places)))
    rows, masses = [], []
    weights = mass.tolist()
    while free:
        close = (np.abs(places - places[free[0]]) <= tolerance).all(axis=1).tolist()
        group = [row for row in free if close[row]]
        free = [row for row in free if not close[row]]
        rows.append(group[int(rng.random() * len(group))])
        masses.append(sum(weights[row] for row in group))
    return np.array(rows), np.array(masses)


def most_isolated(F: Array, count: int) -> Indices:
    """The rows left by dropping, one at a time, the nearest to another in range-scaled L1."""
    rows = np.arange(len(F))
    while len(rows) > count:
        columns = F[rows].T
        extent = np.maximum(columns.max(axis=1) - columns.min(axis=1), 1e-150)
        gaps = np.zeros((len(rows), len(rows)))
        for column in columns / extent[:, None]:
            gaps += np.abs(column[:, None] - column)
        np.fill_diagonal(gaps, np.inf)
        pair = list(divmod(gaps.argmin(), len(rows)))
        second = np.partition(gaps[pair], 1, axis=1)[:, 1]
        rows = rows[np.arange(len(rows)) != pair[second.argmin()]]
    return rows
