"""QGSES: the quasi-gradient search evolution strategy."""

from dataclasses import dataclass

import numpy as np

from optimizers.core.algorithm import Algorithm
from optimizers.core.limits import check_cells
from optimizers.core.parameters import ScalarParameters, parameter, size
from optimizers.core.population import Array, Population
from optimizers.operators.dominance import order

_SIGMA = 0.02  # the default, as a share of each variable's range
# What a usual slope counts as once it has no units. The thesis's functions have slopes of this
# order, and the short steps that follow from it do better on them than those from 10 to 100.
_STEEPNESS = 300.0


@dataclass(frozen=True)
class QGSESParameters(ScalarParameters):
    population: int = size(4, "parents, mu", low=1)
    children: int = parameter(4, "mutants of each parent, lambda", low=1, high=1000)
    sigma: float | None = parameter(
        None, "the fixed mutation strength; by default 2% of each variable's range", above=0
    )
    tau: float = parameter(10.0, "the longest move, in units of sigma", above=0)
    exponent: float = parameter(1.0, "how fast a move shortens as the slope grows", above=0)
    remember: bool = parameter(True, "a parent that survives keeps its last move")


class QGSES(Algorithm[QGSESParameters]):
    """Each mutant probes the slope, and a second child moves down it with momentum.

    Kuo Wen-Wei, "Quasi Gradient Search Evolution Strategy Method", master's thesis, Tunghai
    University, 2005. A generation is two batches: the mutants, then the moved children.

    Departures:
    - The thesis does not give the exponent of (19), and sets sigma by hand for each function.
    - The thesis's slope has the units of the objective over the variable's, so its step depends on
      both. Unless `sigma` is given, the slope is taken for each sigma of a variable, and as a
      multiple of the generation's mean change in value.
    - A point's "last move" is the step from its parent, and stays with it while it survives.
      The text can also be read as a survivor having none (`remember=false`).
    - Where parent or mutant is infeasible the slope is the violation's, and selection puts
      feasibility first; the thesis has no constraints.
    """

    Parameters = QGSESParameters

    def start(self, batch: Population) -> None:
        check_cells(len(batch) * self.params.children, self.problem.n_variables)
        self.population = batch
        self.last_move = np.zeros_like(batch.X)
        self.parent = np.arange(len(batch)).repeat(self.params.children)  # of each child
        self.sigma = self.params.sigma or _SIGMA * self.problem.span
        self.mutants = Population.empty()

    def propose(self) -> Array:
        parents = self.population[self.parent]
        if not self.mid_generation:
            return parents.X + self.sigma * self.rng.standard_normal(parents.X.shape)  # (15)
        longest = self.params.tau * self.sigma  # (18)
        slope = quasi_gradient(parents, self.mutants)
        if self.params.sigma is None:
            slope = unitless(slope, parents, self.mutants) * self.sigma
        return parents.X + move(slope, self.last_move[self.parent], longest, self.params.exponent)

    def update(self, batch: Population) -> None:
        self.mid_generation = not self.mid_generation
        if self.mid_generation:
            self.mutants = batch
            return
        origin = self.population.X[self.parent]
        pool = self.population.join(self.mutants).join(batch)
        kept = self.last_move * self.params.remember
        moves = np.concatenate((kept, self.mutants.X - origin, batch.X - origin))
        best = order(pool)[: len(self.population)]  # (22)
        self.population, self.last_move = pool[best], moves[best]
        self.mutants = Population.empty()

    def elite(self) -> Population:
        return self.population.join(self.mutants) if self.mid_generation else self.population


def quasi_gradient(parents: Population, mutants: Population) -> Array:
    """(17): the whole change in value over each variable's own change (n, d); 0 if it had none."""
    feasible = parents.feasible & mutants.feasible
    rise = np.where(feasible, mutants.F[:, 0] - parents.F[:, 0], mutants.CV - parents.CV)
    run = mutants.X - parents.X
    return rise[:, None] / np.where(np.abs(run) > 1e-150, run, np.inf)


def unitless(slope: Array, parents: Population, mutants: Population) -> Array:
    """The slopes (n, d) over their mean change: of value, or else of violation."""
    change = np.abs(slope * (mutants.X - parents.X)).max(axis=1)
    of_value = (parents.feasible & mutants.feasible).astype(np.intp)
    usual = np.bincount(of_value, change)[of_value] / np.bincount(of_value)[of_value]
    return _STEEPNESS * slope / np.where(usual > 0, usual, 1)[:, None]


def move(slope: Array, last_move: Array, longest: Array | float, exponent: float) -> Array:
    """(19), (21): a step downhill, shorter where it is steep, plus a last move that agrees."""
    downhill = np.where(slope < 0, 1.0, -1.0)
    step = downhill * longest * (1 + np.abs(slope)) ** -exponent
    return step + last_move * (last_move * downhill > 0)
