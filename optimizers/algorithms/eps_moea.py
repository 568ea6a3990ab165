"""Epsilon-MOEA."""

from dataclasses import dataclass

import numpy as np

from optimizers.core.algorithm import Algorithm
from optimizers.core.parameters import GeneticParameters, parameter, size
from optimizers.core.population import Array, Population
from optimizers.errors import SettingError
from optimizers.operators.dominance import beats, best_of, domination, nondominated
from optimizers.operators.variation import offspring

_REGRID = 1.15  # automatic boxes are redrawn when they are off by this factor


@dataclass(frozen=True)
class EpsMOEAParameters(GeneticParameters):
    crossover_index: float = parameter(15.0, "larger keeps children nearer their parents", low=0)
    epsilon: tuple[float, ...] | None = parameter(
        None, "box width, one or one for each objective; by default adapted", above=0
    )
    children: int = size(10, "children bred at each step; the paper has 2", low=1, pairwise=True)


class EpsMOEA(Algorithm[EpsMOEAParameters]):
    """A steady-state search whose archive keeps one point in each non-dominated epsilon box.

    Deb, Mohan and Mishra, "Evaluating the epsilon-domination based multi-objective evolutionary
    algorithm for a quick computation of Pareto-optimal solutions", Evolutionary Computation 13(4),
    2005. A generation is as many children as the population has points.

    Departures:
    - Ten children are bred and evaluated at a step, which is several times faster than the
      paper's two (`children=2`).
    - The paper tunes epsilon to each problem. Unless it is given, it is adapted here so that the
      archive holds about as many points as the population.
    - Nearness to a box's corner is measured in box widths, so that units do not matter.
    - The population uses constraint domination and the archive admits feasible points only.
    """

    Parameters = EpsMOEAParameters

    def start(self, batch: Population) -> None:
        m, given = batch.F.shape[1], self.params.epsilon
        if given is not None and len(given) not in (1, m):
            raise SettingError(f"eps-moea: epsilon needs 1 or {m} values, not {len(given)}")
        self.population = batch
        self.archive = best_of(batch)
        self.born = 0
        self.divisions = len(batch) ** (1 / max(1, m - 1))
        self.epsilon = np.array(given) if given else self._fitting_epsilon()
        self._offer_to_archive(batch)

    def propose(self) -> Array:
        pool, rng = self.population, self.rng
        count = min(self.params.children, len(pool) - self.born)
        pairs = (count + 1) // 2
        a, b = rng.integers(len(pool), size=(2, pairs))
        winners = np.where(beats(pool[b], pool[a]), b, a)
        mates = self.archive.X[rng.integers(len(self.archive), size=pairs)]
        parents = np.concatenate((pool.X[winners], mates))
        return offspring(rng, parents, self.problem, self.params)[:count]

    def update(self, batch: Population) -> None:
        self._offer_to_population(batch)
        self.born = (self.born + len(batch)) % len(self.population)
        self.mid_generation = self.born > 0
        if not self.mid_generation and self.params.epsilon is None:
            self._adapt()
        self._offer_to_archive(batch)

    def elite(self) -> Population:
        return self.archive

    def _offer_to_population(self, batch: Population) -> None:
        """In turn, a child replaces a member it beats, else any member unless one beats it."""
        pool = self.population.join(batch)
        wins, losses = domination(batch, pool), domination(pool, batch).T
        members = np.arange(len(self.population))
        for child, lot in enumerate(self.rng.random(len(batch)).tolist()):
            beaten = wins[child, members].nonzero()[0]
            if len(beaten):
                members[beaten[int(lot * len(beaten))]] = len(members) + child
            elif not losses[child, members].any():
                members[int(lot * len(members))] = len(members) + child
        self.population = pool[members]

    def _offer_to_archive(self, batch: Population) -> None:
        pool = self.archive.join(batch)
        feasible = pool.feasible
        self.archive = boxed(pool[feasible], self.epsilon) if feasible.any() else best_of(pool)

    def _adapt(self) -> None:
        """Divide the front more finely while the archive is too small, and the reverse."""
        wanted, m = len(self.population), self.archive.F.shape[1]
        change = np.clip((wanted / len(self.archive)) ** (0.5 / max(1, m - 1)), 0.8, 1.05)
        self.divisions = float(np.clip(self.divisions * change, 2, 2 * wanted))
        epsilon = self._fitting_epsilon()
        if np.abs(np.log(epsilon / self.epsilon)).max() > np.log(_REGRID):
            self.epsilon = epsilon

    def _fitting_epsilon(self) -> Array:
        F = best_of(self.archive.join(self.population)).F
        least = 1e-12 * np.abs(F).max(axis=0) + 1e-100  # for an objective with no extent
        return np.maximum(np.ptp(F, axis=0) / self.divisions, least)


def boxed(points: Population, epsilon: Array) -> Population:
    """From each box that no other occupied box dominates, the point nearest its lower corner.

    A point that dominates another in its box is also nearer, so this is the paper's whole rule.
    """
    box, offset = np.divmod(points.F, epsilon)
    nearest_first = ((offset / epsilon) ** 2).sum(axis=1).argsort(kind="stable")
    return points[nearest_first[nondominated(box[nearest_first])]]
