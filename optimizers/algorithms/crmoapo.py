"""CRMOAPO."""

from dataclasses import dataclass
from typing import Literal

import numpy as np

from optimizers.algorithms.rmoapo import RMOAPO, RMOAPOParameters
from optimizers.core.parameters import parameter
from optimizers.core.population import Array, Indices, Population


@dataclass(frozen=True)
class CRMOAPOParameters(RMOAPOParameters):
    retreats: int = parameter(3, "times an infeasible move is halved before it is dropped", low=0)
    launch: Literal["rest", "random"] = parameter(
        "rest", "the first velocities: none, or uniform within the speed limit"
    )
    radius: Literal["first", "current"] = parameter(
        "current", "the population whose extent sets the neighbourhood's radius"
    )


class CRMOAPO(RMOAPO):
    """RMOAPO whose particles, once feasible, stay feasible.

    Wang Yan, "Research on Multi-Objective Artificial Physics Optimization Algorithm and Its
    Application", PhD thesis, Lanzhou University of Technology, 2011, section 6.3.

    Departures, beyond those of RMOAPO:
    - Particles start at rest, which spares good first points, and the radius follows the current
      population. `launch=random` and `radius=first` give the text's.
    - The text sets a variable that leaves its feasible interval to the limit it crossed (6.14,
      6.15). That needs the interval, so it is the problem's `repair`. Without one, or where the
      repaired point is still infeasible, the particle keeps its last feasible position and spends
      its next turn on half of the refused move.
    - The text starts from feasible points. Particles that start infeasible rank last, by their
      violation, and move freely until they are feasible.
    """

    Parameters = CRMOAPOParameters
    params: CRMOAPOParameters

    def start(self, batch: Population) -> None:
        super().start(batch)
        self.refusals: Indices | None = None  # in a row, for each particle; None if all are 0

    def propose(self) -> Array:
        here = self.population
        X = super().propose()
        if self.refusals is not None:
            self.velocity = np.where(self.refusals[:, None] > 0, self.retreat, self.velocity)
            X = here.X + self.velocity
        return self.problem.repaired(X, here)

    def update(self, batch: Population) -> None:
        before, earlier = self.population, self.refusals
        super().update(batch)
        self.refusals = None
        if batch.CV.any():
            refused = before.feasible & ~batch.feasible
            count = 1 if earlier is None else earlier + 1
            self.refusals = count % (self.params.retreats + 1) * refused
            self.retreat = 0.5 * (batch.X - before.X)
            self.velocity[refused] = 0
            self.population = batch.where(refused, before)
