"""G3-PCX."""

from dataclasses import dataclass

import numpy as np

from optimizers.core.algorithm import Algorithm
from optimizers.core.parameters import ScalarParameters, parameter, size
from optimizers.core.population import Array, Population
from optimizers.operators.dominance import order


@dataclass(frozen=True)
class G3PCXParameters(ScalarParameters):
    parents: int = size(3, "parents at each step, mu, the best point among them")
    children: int = size(2, "children at each step, lambda", low=1)
    replaced: int = size(2, "members that compete with the children at each step", low=1)
    sigma_along: float = parameter(0.1, "spread along the line from the parents' mean", above=0)
    sigma_across: float = parameter(0.1, "spread across that line", above=0)


class G3PCX(Algorithm[G3PCXParameters]):
    """A steady-state search that breeds around its best point, as widely as the parents lie.

    Deb, Anand and Joshi, "A computationally efficient evolutionary algorithm for real-parameter
    optimization", Evolutionary Computation 10(4), 2002. A generation is at least as many children
    as the population has points.

    Departures: crossover works on variables scaled to their ranges, and children are clipped to
    the bounds; points are compared by violation first.
    """

    Parameters = G3PCXParameters

    def start(self, batch: Population) -> None:
        self.population = batch
        self.born = 0
        self.scale = np.where(self.problem.span > 0, self.problem.span, 1.0)

    def propose(self) -> Array:
        X, params = self.population.X, self.params
        best = order(self.population)[0]
        others = self.rng.permutation(len(X) - 1)[: params.parents - 1]
        offsets = (X[others + (others >= best)] - X[best]) / self.scale
        moves = parent_centric(
            self.rng, offsets, params.children, params.sigma_along, params.sigma_across
        )
        return X[best] + moves * self.scale

    def update(self, batch: Population) -> None:
        n = len(self.population)
        places = self.rng.permutation(n)[: self.params.replaced]
        pool = self.population.join(batch)
        family = np.concatenate((np.arange(n, len(pool)), places))
        members = np.arange(n)
        members[places] = family[order(pool[family])[: len(places)]]
        self.population = pool[members]
        self.born = self.born + len(batch) if self.born + len(batch) < n else 0
        self.mid_generation = self.born > 0


def parent_centric(
    rng: np.random.Generator, offsets: Array, count: int, along: float, across: float
) -> Array:
    """`count` moves (count, d) from the best parent, given the others' offsets (k, d) from it."""
    direction = offsets.sum(axis=0) / -(len(offsets) + 1)  # from the parents' mean to the best
    unit = direction / (np.sqrt(direction @ direction) or 1.0)
    aside = offsets - (offsets @ unit)[:, None] * unit
    width = np.sqrt((aside * aside).sum(axis=1)).sum() / len(offsets)
    noise = rng.normal(0, width * across, (count, len(unit)))
    noise -= (noise @ unit)[:, None] * unit
    return rng.normal(0, along, (count, 1)) * direction + noise
