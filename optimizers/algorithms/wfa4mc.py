"""WFA4MC: the water flow-like algorithm for multi-objective continuous problems."""

from dataclasses import dataclass
from typing import Literal

import numpy as np

from optimizers.core.algorithm import Algorithm
from optimizers.core.parameters import Parameters, parameter, size
from optimizers.core.population import Array, Indices, Population
from optimizers.errors import SettingError
from optimizers.operators import flows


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
    weights: tuple[float, ...] | None = parameter(
        None, "omega: each objective's weight in a flow's progress; by default equal", low=0
    )


class WFA4MC(Algorithm[WFA4MCParameters]):
    """A changing number of flows that split, move, merge, evaporate and fall as rain.

    Chou Szu-Ting, "Water Flow-like Optimization Algorithm for Multi-objective Continuous
    Optimization Problems", master's thesis, National Taiwan University, 2012. Masses are shares
    of the total M, whose value has no effect. The weights decide how flows split and share their
    mass, not which part of the front is kept.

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
        m, given = batch.F.shape[1], self.params.weights
        if given is not None and (len(given) != m or not any(given)):
            raise SettingError(
                f"wfa4mc: weights needs {m} numbers, one for each objective and not all 0, "
                f"not {', '.join(f'{weight:g}' for weight in given)}"
            )
        self.population, self.parents = batch[:1], batch[1:2]
        self.mass, self.air = np.ones(1), 0.0
        self.raindrops = batch.X[:0]
        self.low, self.high = batch.F[0].copy(), batch.F[0].copy()  # of all that has been seen
        self.total_change, self.flows_seen = 0.0, 0
        self.archive = batch[:0]
        self._observe(batch)
        self._account()

    def propose(self) -> Array:
        if self.mid_generation:
            return self.raindrops
        problem, here = self.problem, self.population
        mean_change = self.total_change / self.flows_seen
        self.source, mass = flows.split(self.mass, self.change, mean_change, self.params.splits)
        X = flows.moved(
            (here.X, here.F),
            (self.parents.X, self.parents.F),
            (self.archive.X, self.archive.F),
            self.source,
            (problem.lower, problem.upper),
            self.params.move == "literal",
            self.rng.random((len(self.source), 2 * problem.n_variables + 1)),
        )
        if self.params.merge == "objective":
            self.parents = here[self.source]
            return X
        left = self._drain(X, problem.span, mass)
        X, self.parents = X.take(left, axis=0), here[self.source[left]]
        raindrops = self._rain(X)
        return np.concatenate((X, raindrops)) if len(raindrops) else X

    def update(self, batch: Population) -> None:
        self._observe(batch)
        if self.mid_generation:
            self.population, self.mid_generation = self.population.join(batch), False
        elif self.params.merge == "objective":
            mass = flows.shared_by_gain(self.mass, self._descents(batch), self.source)
            left = self._drain(batch.F, self.high - self.low, mass)
            self.population, self.parents = batch[left], self.parents[left]
            self.raindrops = self._rain(self.population.X)
            self.mid_generation = len(self.raindrops) > 0
        else:
            self.population = batch
        if not self.mid_generation:
            self._account()

    def elite(self) -> Population:
        return self.archive

    def _observe(self, batch: Population) -> None:
        flows.widen(self.low, self.high, batch.F)
        pool = self.archive.join(batch)
        self.archive = pool[flows.admitted(pool.F, pool.CV, len(self.archive), self.params.archive)]

    def _descents(self, points: Population) -> Array:
        """How far each point's weighted sum lies below its parent's. The weights' sum cancels."""
        weights = np.array(self.params.weights or (1.0,) * len(self.low))
        return flows.descents(self.parents.F, points.F, self.low, self.high, weights)

    def _account(self) -> None:
        self.change = np.abs(self._descents(self.population))
        self.total_change += sum(self.change.tolist())
        self.flows_seen += len(self.change)

    def _drain(self, places: Array, extent: Array, mass: Array) -> Indices:
        """Merge and evaporate the children at `places`; the rows that are left."""
        params = self.params
        kept, dry = 1 - params.evaporation, 1 / params.population
        draws = self.rng.random(len(mass))
        rows, self.mass = flows.drained(places, params.similarity * extent, mass, kept, dry, draws)
        self.air = 1 - sum(self.mass.tolist())
        return rows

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
