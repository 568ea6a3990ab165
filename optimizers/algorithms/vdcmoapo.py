"""VDCMOAPO: artificial physics with feasibility rules and a decreasing force."""

from dataclasses import dataclass

import numpy as np

from optimizers.algorithms.moapo import MOAPO, MOAPOParameters
from optimizers.core.parameters import parameter
from optimizers.core.population import Array, Population
from optimizers.operators.physics import attraction


@dataclass(frozen=True)
class VDCMOAPOParameters(MOAPOParameters):
    retries: int = parameter(
        5, "times a move out of the feasible region is halved and tried again", low=0, high=60
    )


class VDCMOAPO(MOAPO):
    """Feasible particles attract infeasible ones, and shorten any move that would leave the region.

    Wang Yan, "Research on Multi-Objective Artificial Physics Optimization Algorithm and Its
    Application", PhD thesis, Lanzhou University of Technology, 2011, section 6.2. Every retry
    counts as an evaluation, so a generation may take several batches.

    Departures, beyond those of MOAPO:
    - The text halves the force. Inertia and the speed limit would leave the move much as it was,
      so the whole move is halved. After `retries` halvings the particle stays where it is.
    - The violation (6.2) is the square of the summed violations, not the sum of their squares,
      scaled by its median so that the constraints' units do not wipe out the masses.
    - Masses take their best and worst from the feasible particles, as in MOAPO. The text's
      random archive member and most infeasible particle need not enclose the values.
    """

    Parameters = VDCMOAPOParameters
    params: VDCMOAPOParameters

    def start(self, batch: Population) -> None:
        super().start(batch)
        self.moving = np.arange(len(batch))  # the particles that the next batch belongs to
        self.halvings = 0

    def propose(self) -> Array:
        if not self.mid_generation:
            self.moving, self.halvings = np.arange(len(self.population)), 0
            return super().propose()
        return self.population.X[self.moving] + self.velocity[self.moving]

    def update(self, batch: Population) -> None:
        self.remember(batch)
        before, n = self.population[self.moving], len(self.population)
        left = before.feasible & ~batch.feasible
        rows = np.arange(n)
        rows[self.moving[~left]] = n + np.flatnonzero(~left)
        self.population = self.population.join(batch)[rows]

        self.moving = self.moving[left]
        self.halvings += 1
        self.mid_generation = bool(left.any()) and self.halvings <= self.params.retries
        self.velocity[self.moving] = (batch.X - before.X)[left] * (0.5 * self.mid_generation)

    def field(self) -> tuple[Array, Array]:
        points = self.population
        feasible, place = points.feasible, self.places(points)
        mass = 1 + np.exp(-place)  # (6.3)
        if not feasible.all():
            violation, usual = points.CV[~feasible], np.median(points.CV[~feasible])
            mass[~feasible] = np.exp(-((np.minimum(violation, 10 * usual) / usual) ** 2))

        # `place` puts the infeasible last, by violation, which gives (6.4), (6.6) and (6.7).
        signs = attraction(place)
        signs[np.ix_(feasible, ~feasible)] = 0  # (6.5)
        return mass, signs
