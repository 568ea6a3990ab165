"""APO: artificial physics optimization of one objective."""

from dataclasses import dataclass

import numpy as np

from optimizers.core.algorithm import Algorithm
from optimizers.core.parameters import ScalarParameters, parameter
from optimizers.core.population import Array, Population
from optimizers.operators.dominance import best_of
from optimizers.operators.physics import (
    PhysicsParameters,
    acceleration,
    attraction,
    first_velocity,
    next_velocity,
)


@dataclass(frozen=True)
class APOParameters(PhysicsParameters, ScalarParameters):
    max_speed_end: float | None = parameter(0.001, "at the end; none for unchanged", above=0)


class APO(Algorithm[APOParameters]):
    """Particles are drawn to better ones and pushed from worse ones, in proportion to mass.

    Wang Yan, "Research on Multi-Objective Artificial Physics Optimization Algorithm and Its
    Application", PhD thesis, Lanzhou University of Technology, 2011, chapter 2.

    Departures:
    - The random factor on a force is uniform on (0, 1); `noise=normal` gives the text's.
    - The text gives no speed limit: here `max_speed`, falling so that the particles can settle.
    - Infeasible particles count as worse than all feasible ones, by their violation.
    """

    Parameters = APOParameters

    def start(self, batch: Population) -> None:
        self.velocity = first_velocity(self.rng, len(batch), self.problem.span, self.params)
        self.leader = Population.empty()
        self.update(batch)

    def propose(self) -> Array:
        X, value = self.population.X, penalised(self.population.F[:, 0], self.population)
        pull = acceleration(X, masses(value), attraction(value))
        self.velocity = next_velocity(
            self.rng, self.velocity, pull, self.problem.span, self.params, self.fraction
        )
        self.velocity[value.argmin()] = 0  # the best stays
        return X + self.velocity

    def update(self, batch: Population) -> None:
        self.population = batch
        self.leader = best_of(self.leader.join(batch))

    def elite(self) -> Population:
        return self.leader


def masses(value: Array) -> Array:
    """(2.6): 1 at the least value and 1/e at the greatest; all 1 if those are equal."""
    return np.exp((value.min() - value) / (np.ptp(value) or 1.0))


def penalised(value: Array, points: Population) -> Array:
    """`value` (n,), with the infeasible points placed past the worst feasible one, in order."""
    feasible = points.feasible
    if feasible.all():
        return value
    place = np.sort(points.CV).searchsorted(points.CV) / len(points)
    if not feasible.any():
        return place
    worst = value[feasible].max()
    extent = max(worst - value[feasible].min(), 1e-9 * abs(worst)) or 1.0
    return np.where(feasible, value, worst + extent * place)
