"""The one loop that runs every algorithm: budget, progress, history and checkpoints."""

import os
from collections.abc import Callable, Mapping, Sequence
from time import perf_counter
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from optimizers.algorithms.registry import Method, create
from optimizers.core.algorithm import Algorithm
from optimizers.core.budget import Budget
from optimizers.core.checkpoint import Checkpoint
from optimizers.core.population import UNUSABLE, Array, Population, usable
from optimizers.core.problem import Problem
from optimizers.core.result import Progress, Result, Snapshot, Status
from optimizers.errors import SettingError
from optimizers.operators.dominance import best_of, domination, in_order


def minimize(
    problem: Problem | Any,
    algorithm: Method = "nsga2",
    *,
    evaluations: int | None = None,
    generations: int | None = None,
    time_limit: float | None = None,
    target: float | Sequence[float] | None = None,
    seed: int = 1,
    params: Mapping[str, Any] | None = None,
    initial: ArrayLike | None = None,
    callback: Callable[[Progress], object] | None = None,
    history: bool = False,
    checkpoint: str | os.PathLike[str] | None = None,
) -> Result:
    """Run an algorithm on a problem until the first limit is reached.

    Args:
        problem: A `Problem`, or one of pymoo's.
        algorithm: A name from the registry or `pymoo:NAME`, a subclass of `Algorithm`, or one of
            pymoo's algorithm objects.
        evaluations: Spent exactly; 25,000 if neither this, generations nor time is given.
        generations: The first population counts as one.
        time_limit: In seconds.
        target: Stop at a feasible point this good; one value for each objective.
        params: The algorithm's settings by name, as values or text.
        initial: Points (n, d) for the first population, which is filled up or cut to size.
        callback: Called after each generation. Raise StopIteration in it to end the run.
        history: Keep the best objectives of every generation.
        checkpoint: A file to save the run in as it goes, and to resume from if it exists.

    Ctrl-C ends the run with the best points so far and the status "interrupted".
    """
    budget = Budget.of(evaluations, generations, time_limit, target)
    search = create(algorithm, problem, seed=seed, params=params, initial=initial)
    store = None if checkpoint is None else Checkpoint(checkpoint, search, seed, budget)
    return _Run(search, budget, callback, history, store).finish()


class _Run:
    def __init__(
        self,
        algorithm: Algorithm,
        budget: Budget,
        callback: Callable[[Progress], object] | None,
        keep_history: bool,
        checkpoint: Checkpoint | None,
    ) -> None:
        self.algorithm = algorithm
        self.budget = budget
        self.callback = callback
        self.keep_history = keep_history
        self.checkpoint = checkpoint
        seconds, self.history = checkpoint.resume() if checkpoint else (0.0, [])
        self.began = perf_counter() - seconds
        self.last = algorithm.best()  # the latest batch, or what a resumed run had found
        self.untold = Population.empty()  # the part of a batch that the budget still allowed
        self.torn = False  # true while Ctrl-C would leave the algorithm half-way through a step

    @property
    def seconds(self) -> float:
        return perf_counter() - self.began

    @property
    def evaluations(self) -> int:
        return self.algorithm.evaluations + len(self.untold)

    def finish(self) -> Result:
        status: Status | None
        try:
            while (status := self._ended()) is None:
                if self._step() and not self._report():
                    status = "stopped"
                    break
        except KeyboardInterrupt:
            status = "interrupted"
        finally:  # also when the user's function fails: the work so far is kept
            if self.checkpoint and self.evaluations and not self.torn:
                self.checkpoint.save(self.seconds, self.history)
        best = self._best()
        if status in ("done", "time_limit") and not best.feasible.any():
            status = "infeasible"
        if self.keep_history and len(best) and self._unrecorded():
            self._record()
        void = best.CV >= UNUSABLE
        F, CV = np.where(void[:, None], np.nan, best.F), np.where(void, np.inf, best.CV)
        generations = self.algorithm.generation
        return Result(
            best.X, F, CV, status, self.evaluations, generations, self.seconds, self.history
        )

    def _ended(self) -> Status | None:
        """Bring the algorithm's share of the budget up to date; say why to stop, if at all."""
        counted = self.budget.counted(self.evaluations, self.algorithm.generation)
        timed = self.budget.timed(self.seconds)
        self.algorithm.spent = min(1.0, max(counted, timed))
        if not self.evaluations:
            return None
        if self.budget.met_by(self.last):
            return "target"
        if counted >= 1:
            return "done"
        return "time_limit" if timed >= 1 else None

    def _step(self) -> bool:
        """Evaluate one batch; true if that finished a generation."""
        self.torn = True
        X = self.algorithm.ask()
        self.torn = False
        limit = self.budget.evaluations
        batch = self._evaluate(X if limit is None else X[: limit - self.evaluations])
        if len(self.last) and batch.F.shape[1] != self.last.F.shape[1]:
            raise SettingError(
                f"{self.algorithm.problem.name}: the function gave {self.last.F.shape[1]} "
                f"objectives, then {batch.F.shape[1]}; return one row for each point"
            )
        self.last = batch
        if len(batch) < len(X):
            self.untold = batch
            return False
        self.torn = True
        self.algorithm.accept(batch)
        self.torn = False
        return not self.algorithm.mid_generation

    def _evaluate(self, X: Array) -> Population:
        """All of X, or as much of it as a one-point function gets through in time."""
        problem = self.algorithm.problem
        if problem.batched or self.budget.seconds is None:
            return usable(X, *problem.evaluate(X))
        answers = []
        for x in X:
            answers.append(problem.evaluate(x))
            if self.seconds >= self.budget.seconds:
                break
        F, CV = (np.concatenate(column) for column in zip(*answers, strict=True))
        return usable(X[: len(F)], F, CV)

    def _report(self) -> bool:
        """Record a finished generation; false if the callback asks to stop."""
        if self.keep_history:
            self._record()
        if self.checkpoint and self.checkpoint.due():
            self.checkpoint.save(self.seconds, self.history)
        if self.callback is None:
            return True
        self._ended()
        search, now = self.algorithm, self.algorithm.population
        X = search.problem.rounded(now.X)
        progress = Progress(
            search.generation, search.evaluations, search.spent, X, now.F, now.CV, self._front
        )
        try:
            self.callback(progress)
        except StopIteration:
            return False
        return True

    def _unrecorded(self) -> bool:
        return not self.history or self.history[-1].evaluations < self.evaluations

    def _record(self) -> None:
        generation, size = self.algorithm.generation, len(self.algorithm.population)
        F = self._front()[1]
        self.history.append(Snapshot(generation, self.evaluations, self.seconds, F, size))

    def _front(self) -> tuple[Array, Array]:
        best = self._best()
        return best.X[best.feasible], best.F[best.feasible]

    def _best(self) -> Population:
        """The algorithm's best points, each replaced by an untold one that dominates it."""
        if self.torn and not self.algorithm.generation:
            best, extra = Population.empty(), self.last
        else:
            best, extra = self.algorithm.best(), self.untold
        if not len(extra):
            return best
        extra = best_of(extra)
        if len(best):
            beaten = domination(extra, best)
            extra = best.where(np.asarray(beaten.any(axis=0)), extra[beaten.argmax(axis=0)])
        return in_order(best_of(extra))
