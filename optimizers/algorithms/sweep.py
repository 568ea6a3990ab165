"""A front from a single-objective algorithm, by solving one scalarisation after another."""

import numpy as np

from optimizers.core.algorithm import Algorithm
from optimizers.core.parameters import ScalarParameters
from optimizers.core.population import Array, Population
from optimizers.core.problem import Problem
from optimizers.operators.archive import archived
from optimizers.operators.crowding import positive_extent, thinned
from optimizers.operators.dominance import in_order
from optimizers.operators.weights import spread_weights

_ARCHIVE = 100
_SURVEY = 50  # points sampled before the first stage, from which the objectives' scales are taken
_AUGMENTATION = 1e-3  # weight of the plain sum, which rules out weakly dominated optima


class Sweep(Algorithm[ScalarParameters]):
    """Runs `method` on `params.sweep` weightings in turn, each for an equal share of the budget.

    The scalarisation is the augmented Tchebycheff distance (Steuer and Choo, Mathematical
    Programming 26, 1983), which reaches concave parts of a front that a weighted sum cannot. The
    single objectives come first, so that the later stages know the front's extent. Each stage
    starts from the known points that suit it best, and every point evaluated is offered to one
    archive of 100. If the problem turns out to have one objective, `method` simply runs on it.
    """

    def __init__(
        self,
        method: type[Algorithm],
        problem: Problem,
        params: ScalarParameters,
        rng: np.random.Generator,
        initial: Array | None = None,
    ) -> None:
        super().__init__(problem, params, rng, initial)
        self.inner = method(problem, params, rng, initial)
        self.archive = self.unsorted = self.survey = Population.empty()
        self.stage = -1  # the survey

    @property
    def title(self) -> str:
        return self.inner.title

    def first(self) -> Array:
        return self.inner.ask()

    def start(self, batch: Population) -> None:
        self.scalar = batch.F.shape[1] == 1
        self.weights = spread_weights(self.params.sweep, batch.F.shape[1])
        self.update(batch)

    def propose(self) -> Array:
        if self.scalar:
            self.inner.spent = self.spent
            X = self.inner.ask()
            self.paced |= self.inner.paced
            return X
        if len(self.survey) < _SURVEY:
            return self.sample(_SURVEY)[len(self.survey) :]
        position = self.fraction * len(self.weights)
        stage = min(int(position), len(self.weights) - 1)
        if stage > self.stage and not self.mid_generation:
            self._begin(stage)
        self.inner.spent = min(1.0, position - self.stage)
        return self.inner.ask()

    def update(self, batch: Population) -> None:
        self.unsorted = self.unsorted.join(batch)
        if len(self.unsorted) >= _ARCHIVE:  # archiving each tiny batch would take most of the time
            self.archive, self.unsorted = self.elite(), batch[:0]
        if self.scalar:
            self.inner.accept(batch)
        elif self.stage >= 0:
            self.inner.accept(self._scalarised(batch))
        else:
            self.survey = self.survey.join(batch)
        self.population = self.inner.population if self.scalar else batch
        self.mid_generation = self.inner.mid_generation

    def elite(self) -> Population:
        return archived(self.archive, self.unsorted, _ARCHIVE, thinned)

    def _begin(self, stage: int) -> None:
        self.stage = stage
        front = self.elite()
        known = front.join(self.survey)
        self.ideal, self.extent = front.F.min(axis=0), positive_extent(front.F, known.F)
        starts = in_order(self._scalarised(known))
        self.inner = type(self.inner)(self.problem, self.params, self.rng, starts.X)
        X = self.inner.ask()
        if np.array_equal(X, starts.X[: len(X)]):  # no need to evaluate them again
            self.inner.accept(starts[: len(X)])

    def _scalarised(self, points: Population) -> Population:
        weights = self.weights[self.stage]
        scaled = (points.F - self.ideal) / self.extent
        worst = (scaled * weights)[:, weights > 0].max(axis=1)
        value = worst + _AUGMENTATION * scaled.sum(axis=1)
        return Population(points.X, value[:, None], points.CV)
