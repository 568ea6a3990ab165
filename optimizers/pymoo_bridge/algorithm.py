"""One of pymoo's algorithms, driven through its ask and tell."""

import copy
import hashlib
from abc import abstractmethod
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any, ClassVar

import numpy as np

from optimizers.core.algorithm import Algorithm
from optimizers.core.parameters import Parameters
from optimizers.core.population import Array, Population
from optimizers.core.problem import Problem
from optimizers.errors import SettingError
from optimizers.pymoo_bridge.problems import PymooProblem

_TOLD = "as_evaluated"  # on each of pymoo's individuals: its true X, F and CV in one row
_PENALTY = 1e6  # times the first population's largest objective: beyond any feasible value


class PymooAlgorithm(Algorithm[Parameters]):
    """Lets pymoo propose and select, while our driver evaluates, counts and saves.

    pymoo sees one constraint, the total violation. Its state cannot be saved without pickling, so
    a checkpoint holds the values that it was told. Resuming tells them again to a new algorithm
    with the same seed, which calls no function of the user's.

    Attributes:
        takes_constraints: If false, an infeasible point is told as worse than any feasible one.
        samples_itself: Whether pymoo draws the first population, where the problem has no say.
    """

    takes_constraints: ClassVar[bool] = True
    samples_itself: ClassVar[bool] = False

    def __init__(
        self, problem: Problem, params: Any, rng: np.random.Generator, initial: Array | None = None
    ) -> None:
        super().__init__(problem, params, rng, initial)
        self.inner_rng = copy.deepcopy(rng)  # so that the run is the one pymoo makes of this seed
        self.inner: Any = None
        self.infills: Any = None
        self.told: list[Array] = []  # for each batch, the columns of F and then CV
        self.trail = hashlib.sha256()  # of every point told

    @abstractmethod
    def build(self, objectives: int) -> Any:
        """A new pymoo algorithm for so many objectives."""

    def first(self) -> Array:
        is_seeded = len(self.initial) or self.problem.sampler is not None
        if self.samples_itself and self.problem.n_objectives and not is_seeded:
            self._set_up(self.problem.n_objectives)
            return self.propose()
        return super().first()

    def start(self, batch: Population) -> None:
        from pymoo.core.population import Population as Individuals

        if self.inner is None:
            self._set_up(batch.F.shape[1])
            wanted = len(self.propose())  # fewer than the batch, if one for each direction
            self.infills = Individuals.new(X=batch.X[:wanted].copy())
        self.penalty = _PENALTY * (np.abs(batch.F).max() or 1.0)
        self.update(batch)

    def propose(self) -> Array:
        from pymoo.core.population import Population as Individuals

        with self._explained():
            self.infills = self.inner.ask()
            if self.infills is None:  # it can breed nothing new, but the budget must be spent
                self.infills = Individuals.new(X=self.inner.pop.get("X"))
            return np.atleast_2d(np.array(self.infills.get("X"), dtype=float))

    def update(self, batch: Population) -> None:
        self.told.append(np.column_stack((batch.F, batch.CV)))
        self.trail.update(batch.X.tobytes())
        F, rows = batch.F, np.column_stack((batch.X, self.told[-1]))
        if not self.takes_constraints:
            penalised = self.penalty * (1 + np.log1p(batch.CV[:, None]))
            F = np.where(batch.feasible[:, None], F, penalised)
        elif batch.CV.any() and not self.inner.problem.has_constraints():
            self.inner.problem.n_ieq_constr = 1
        individuals = self.infills if isinstance(self.infills, np.ndarray) else [self.infills]
        for individual, f, row in zip(individuals, F.copy(), rows, strict=False):
            individual.F, individual.G = f, row[-1:] * self.takes_constraints
            individual.set(_TOLD, row)
            individual.evaluated.update("FGH")
        with self._explained():
            generation = self.inner.n_iter
            self.inner.evaluator.n_eval += len(individuals)
            self.inner.tell(infills=self.infills)
        self.mid_generation = self.inner.n_iter == generation
        if not self.mid_generation:
            self.population = self._members(self.inner.pop)

    def elite(self) -> Population:
        return self._members(self.inner.pop).join(self._members(self.inner.opt))

    def checkpoint_state(self) -> dict[str, Any]:
        return {
            "paced": False,
            "told": np.concatenate(self.told),
            "trail": self.trail.hexdigest(),
        }

    def restore_checkpoint(self, state: dict[str, Any]) -> None:
        told = state["told"]
        while self.evaluations < len(told):
            X = self.ask()
            values = told[self.evaluations : self.evaluations + len(X)]
            if len(values) < len(X):
                break
            self.accept(Population(X, values[:, :-1], values[:, -1]))
        if self.trail.hexdigest() != state["trail"]:
            raise SettingError(
                f"cannot be replayed: {self.title} now proposes other points, so its settings or "
                "pymoo's version have changed, or it does not follow its seed"
            )

    def _set_up(self, objectives: int) -> None:
        from pymoo.core.termination import NoTermination

        with self._explained():
            self.inner = copy.deepcopy(self.build(objectives))  # pymoo's defaults are shared
            _seed_ties(self.inner)
            shell = _shell(self.problem, objectives, self.takes_constraints)
            self.inner.setup(shell, seed=self.inner_rng, termination=NoTermination())

    def _members(self, individuals: Any) -> Population:
        rows, d = np.array([one.get(_TOLD) for one in individuals]), self.problem.n_variables
        return Population(rows[:, :d], rows[:, d:-1], rows[:, -1])

    @contextmanager
    def _explained(self) -> Iterator[None]:
        """pymoo refuses with bare exceptions and assertions; say whose they are."""
        try:
            with np.errstate(divide="ignore", invalid="ignore"):  # it scales by empty ranges
                yield
        except (SettingError, MemoryError):
            raise
        except Exception as error:
            raise SettingError(
                f"{self.title} failed on {self.problem.name} ({type(error).__name__}: {error}); "
                "check that it suits this problem and population, or pick another algorithm"
            ) from error


def _shell(problem: Problem, objectives: int, constrained: bool) -> Any:
    """The problem as pymoo's operators read it. It cannot be evaluated, so no call is uncounted."""
    from pymoo.core.problem import Problem as Shell

    def refuse(*_: Any, **__: Any) -> None:
        raise RuntimeError("it evaluates points itself, outside ask and tell")

    if isinstance(problem, PymooProblem):  # a user's operators may read its own attributes
        shell = copy.copy(problem.original)
    else:
        shell = Shell(problem.n_variables, objectives, xl=problem.lower, xu=problem.upper)
    shell.n_ieq_constr, shell.n_eq_constr = int(constrained and shell.has_constraints()), 0
    shell.do = refuse
    shell.pareto_front = lambda *_, **__: None  # its progress display would download one
    return shell


def _seed_ties(algorithm: Any) -> None:
    """NSGA-III's tournament settles equal violations without the seed; make it use the seed."""
    from pymoo.algorithms.moo.nsga3 import comp_by_cv_then_random
    from pymoo.algorithms.moo.unsga3 import comp_by_rank_and_ref_line_dist

    selection: Any = getattr(getattr(algorithm, "mating", None), "selection", None)
    original: Any = getattr(selection, "func_comp", None)

    def tournament(pop: Any, pairs: Any, **options: Any) -> Any:
        winners, (a, b) = original(pop, pairs, **options), pop.get("CV")[pairs, 0].T
        tied = (a == b) & (a > 0)
        winners[tied, 0] = pairs[tied, 0]  # the pairs are in random order already
        return winners

    if original in (comp_by_cv_then_random, comp_by_rank_and_ref_line_dist):
        selection.func_comp = tournament
