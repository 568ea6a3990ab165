"""AR+DMO."""

from dataclasses import dataclass

import numpy as np

from optimizers.core.algorithm import Algorithm
from optimizers.core.parameters import GeneticParameters, parameter
from optimizers.core.population import Array, Population
from optimizers.operators.crowding import crowding_by_front, least_crowded
from optimizers.operators.dominance import ranks
from optimizers.operators.selection import dominance_tournament, split_fronts
from optimizers.operators.variation import offspring

_FRONT_POINTS = 1000


@dataclass(frozen=True)
class ARDMOParameters(GeneticParameters):
    spread: float | None = parameter(
        None, "diagonal of the true front's bounding box; by default the problem's", above=0
    )


class ARDMO(Algorithm[ARDMOParameters]):
    """Mates by average rank, and stops favouring diversity while the population is too spread.

    Li, Zheng, Li, Yuan and Shen, Parallel Problem Solving from Nature XI, 2010, which joins the
    average ranking of Bentley and Wakefield, 1997, with the diversity management of Adra and
    Fleming, 2009. The steps are those of the OTL library, by one of the paper's authors.

    Departures: equal values get equal ranks; fronts come from constraint domination. The method
    needs the true front's extent: if neither `spread` nor the problem gives it, diversity is
    always favoured.
    """

    Parameters = ARDMOParameters

    def start(self, batch: Population) -> None:
        self.true_spread = self.params.spread or np.inf
        if self.params.spread is None and self.problem.front is not None:
            self.true_spread = _spread(self.problem.front(_FRONT_POINTS))
        self.population, self.rank_sum = batch, rank_sums(batch.F)

    def propose(self) -> Array:
        pool = self.population
        room = crowding_by_front(pool.F, ranks(pool))
        parents = dominance_tournament(self.rng, len(pool), pool, self.rank_sum, -room)
        return offspring(self.rng, pool.X[parents], self.problem, self.params)

    def update(self, batch: Population) -> None:
        pool = self.population.join(batch)
        whole, rest = split_fronts(pool, self.params.population)
        places = self.params.population - len(whole)
        if _spread(self.population.F) > self.true_spread:
            rest = self.rng.permutation(rest)[:places]
        else:
            rest = rest[least_crowded(pool.F[rest], places)]
        keep = np.concatenate((whole, rest))
        self.population, self.rank_sum = pool[keep], rank_sums(pool.F)[keep]


def rank_sums(F: Array) -> Array:
    """For each row of F (n, m), the sum over objectives of how many rows are better."""
    return np.sum([np.sort(column).searchsorted(column) for column in F.T], axis=0)


def _spread(F: Array) -> float:
    return float(np.linalg.norm(np.ptp(F, axis=0)))
