"""The ask/tell interface that every algorithm has."""

from abc import ABC, abstractmethod
from typing import Any, ClassVar, Generic, TypeVar

import numpy as np
from numpy.typing import ArrayLike

from optimizers.core.budget import DEFAULT_EVALUATIONS
from optimizers.core.limits import check_cells
from optimizers.core.parameters import Parameters
from optimizers.core.population import Array, Population, usable
from optimizers.core.problem import Problem
from optimizers.errors import SettingError
from optimizers.operators.dominance import best_of, in_order

P = TypeVar("P", bound=Parameters)


class Algorithm(ABC, Generic[P]):
    """An optimizer that proposes batches of points and learns from their values.

    A caller alternates `ask` and `tell`, and reads `best`. An algorithm names its `Parameters`
    and writes `propose` and `update`; `first`, `start` and `elite` have defaults. It may rely on
    every batch coming back whole, in order, clipped to the bounds and with finite values.
    Whatever it keeps in attributes (numbers, arrays, lists, dicts, populations, archives) is
    checkpointed. Integer variables are rounded for the caller only: an algorithm gets back the
    real values that it proposed, so that small steps add up.

    Attributes:
        population: The current points.
        generation: Generations finished; the first population is the first.
        mid_generation: Set by an algorithm whose generation takes several batches (steady-state
            steps, retries) while more are to come.
        spent: The share of the budget used, 0 to 1. `minimize` sets it; under `tell` it is the
            share of `planned` evaluations.
    """

    Parameters: ClassVar[type[Any]]

    def __init__(
        self, problem: Problem, params: P, rng: np.random.Generator, initial: Array | None = None
    ) -> None:
        check_cells(params.largest_size(), problem.n_variables)
        self.problem = problem
        self.params = params
        self.rng = rng
        self.initial = np.empty((0, problem.n_variables)) if initial is None else initial
        self.population = Population.empty(problem.n_variables)
        self.generation = 0
        self.evaluations = 0
        self.mid_generation = False
        self.planned = DEFAULT_EVALUATIONS
        self.spent = 0.0
        self.paced = False
        self._asked: Array | None = None

    @property
    def title(self) -> str:
        """What a checkpoint knows the algorithm by."""
        return type(self).__name__

    @property
    def fraction(self) -> float:
        """`spent`, for schedules. A run that has read it cannot resume under another budget."""
        self.paced = True
        return self.spent

    def ask(self) -> Array:
        """The points (n, d) to evaluate next; the same ones until they are told."""
        if self._asked is None:
            self._asked = self.problem.clip(self.propose() if self.evaluations else self.first())
        return self.problem.rounded(self._asked)

    def tell(self, F: ArrayLike, violations: ArrayLike | None = None) -> None:
        """Report objectives (n, m) and constraint values (n,) or (n, k) of the points asked."""
        if self._asked is None:
            raise SettingError("tell() needs an ask() before it")
        self.accept(usable(self._asked, *self.problem.answers(len(self._asked), F, violations)))
        self.spent = min(1.0, self.evaluations / self.planned)

    def accept(self, batch: Population) -> None:
        """`tell` for values that are already checked and finite."""
        step = self.update if self.evaluations else self.start
        if len(self.problem.integers) and self._asked is not None:
            batch = Population(self._asked, batch.F, batch.CV)
        self._asked = None
        self.evaluations += len(batch)
        step(batch)
        self.generation += not self.mid_generation

    def best(self) -> Population:
        """Distinct non-dominated feasible points, by first objective; else the least violating."""
        best = in_order(best_of(self.elite())) if self.evaluations else self.population
        return Population(self.problem.rounded(best.X), best.F, best.CV)

    def sample(self, n: int) -> Array:
        """n starting points: those the caller gave, then draws from the problem."""
        given = self.initial[:n]
        if len(given) == n:
            return given
        return np.concatenate((given, self.problem.sample(self.rng, n - len(given))))

    def first(self) -> Array:
        """The first batch."""
        return self.sample(self.params.population)

    def start(self, batch: Population) -> None:
        """Set up from the evaluated first batch."""
        self.population = batch

    @abstractmethod
    def propose(self) -> Array:
        """The next batch (n, d), with n >= 1 and free to vary."""

    @abstractmethod
    def update(self, batch: Population) -> None:
        """Learn from the evaluated batch."""

    def elite(self) -> Population:
        """The points that `best` chooses from: the archive, in an algorithm that has one."""
        return self.population

    def checkpoint_state(self) -> dict[str, Any]:
        """What a checkpoint holds: by default every attribute. It must include `paced`."""
        return vars(self)

    def restore_checkpoint(self, state: dict[str, Any]) -> None:
        """Take up a `checkpoint_state`, perhaps of an earlier release, in a new algorithm."""
        vars(self).update(state)
