"""CRMOAPO."""

from dataclasses import dataclass

import numpy as np

from optimizers.algorithms.rmoapo import RMOAPO, RMOAPOParameters
from optimizers.core.parameters import parameter
from optimizers.core.population import Array, Population
from optimizers.errors import SettingError


@dataclass(frozen=True)
class CRMOAPOParameters(RMOAPOParameters):
    retreats: int = parameter(3, "times an infeasible move is halved before it is dropped", low=0)


class CRMOAPO(RMOAPO):
    """RMOAPO whose particles, once feasible, stay feasible.

    Wang Yan, "Research on Multi-Objective Artificial Physics Optimization Algorithm and Its
    Application", PhD thesis, Lanzhou University of Technology, 2011, section 6.3.

    Departures, beyond those of RMOAPO:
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
        self.refusals = np.zeros(len(batch), dtype=int)  # in a row, for each particle
        self.moves = np.zeros_like(batch.X)  # the latest ones tried

    def propose(self) -> Array:
        here = self.population.X
        X = super().propose()
        if self.refusals.any():
            retreating = self.refusals[:, None] > 0
            self.velocity = np.where(retreating, 0.5 * self.moves, self.velocity)
            X = here + self.velocity
        feasible = self.population.feasible
        if self.problem.repair is not None and feasible.any():
            moved = self.problem.clip(X[feasible])
            repaired = self.problem.repair(moved, here[feasible])
            if np.shape(repaired) != moved.shape:
                raise SettingError(
                    f"{self.problem.name}: repair returned shape {np.shape(repaired)}; "
                    f"return the repaired X, of shape {moved.shape}"
                )
            X[feasible] = repaired
        return X

    def update(self, batch: Population) -> None:
        before = self.population
        super().update(batch)
        refused = before.feasible & ~batch.feasible
        self.refusals = (self.refusals + 1) % (self.params.retreats + 1) * refused
        if refused.any():
            self.moves = batch.X - before.X
            self.velocity[refused] = 0
            self.population = batch.where(refused, before)
