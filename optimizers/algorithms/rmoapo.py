"""RMOAPO."""

from dataclasses import dataclass
from typing import Literal

import numpy as np

from optimizers.core.algorithm import Algorithm
from optimizers.core.parameters import parameter, size
from optimizers.core.population import Array, Indices, Population
from optimizers.operators.archive import archived
from optimizers.operators.crowding import squared_distances, thinned
from optimizers.operators.dominance import domination
from optimizers.operators.physics import (
    PhysicsParameters,
    acceleration,
    attraction,
    first_velocity,
    next_velocity,
)


@dataclass(frozen=True)
class RMOAPOParameters(PhysicsParameters):
    max_speed_end: float | None = parameter(0.05, "at the end; none for unchanged", above=0)
    archive: int = size(100, "most points in the result")
    normalise: bool = parameter(True, "scale the objectives alike before counting neighbours")
    radius: Literal["first", "current"] = parameter(
        "first", "the population whose extent sets the neighbourhood's radius"
    )


class RMOAPO(Algorithm[RMOAPOParameters]):
    """Artificial physics in which a particle's mass comes from its dominance rank and crowding.

    Wang Yan, "Research on Multi-Objective Artificial Physics Optimization Algorithm and Its
    Application", PhD thesis, Lanzhou University of Technology, 2011, chapter 5.

    Departures:
    - The random factor on a force is uniform on (0, 1). The text's standard normal
      (`noise=normal`) reverses half of all forces and does not converge.
    - Neighbours are counted on objectives scaled to the extent that sets the radius, so that their
      units do not matter (`normalise=false` for the text's).
    - The text gives no speed limit and no measure for the archive's most crowded member: here
      `max_speed`, falling so that the particles can settle, and the crowding distance.
    - Constraints are handled by constraint domination.
    """

    Parameters = RMOAPOParameters
    extent: Array | None = None  # (m,) of the objectives, from which the radius is taken

    def start(self, batch: Population) -> None:
        self.population = batch
        self.velocity = first_velocity(self.rng, len(batch), self.problem.span, self.params)
        self.archive = archived(Population.empty(), batch, self.params.archive, thinned)

    def propose(self) -> Array:
        X, rank = self.population.X, self.ranking()
        mass = np.exp(rank / -len(X))  # (5.2)
        pull = acceleration(X, mass, attraction(rank))
        self.velocity = next_velocity(
            self.rng, self.velocity, pull, self.problem.span, self.params, self.fraction
        )
        self.velocity[rank.argmin()] = 0  # the best stays
        return X + self.velocity

    def update(self, batch: Population) -> None:
        self.population = batch
        self.archive = archived(self.archive, batch, self.params.archive, thinned)

    def elite(self) -> Population:
        return self.archive

    def ranking(self) -> Indices:
        """Distinct ranks 1..N: by dominators, by neighbours at two radii, then by lot."""
        n, F = len(self.population), self.population.F
        if self.extent is None or self.params.radius == "current" or not self.extent.any():
            self.extent = np.ptp(F, axis=0)
        F, extent = F - F.min(axis=0), self.extent
        if self.params.normalise:
            scale = np.where(extent > 0, extent, np.inf)
            F, extent = F / scale, extent / scale
        gaps = squared_distances(np.asfortranarray(F))
        reach = extent @ extent / (self.params.archive - 1) ** 2  # the radius (5.1), squared
        near = (gaps <= reach).sum(axis=1)
        second_reach = np.where(near <= 2, reach * 1.5**2, reach * 0.5**2)
        near_again = (gaps <= second_reach[:, None]).sum(axis=1)
        dominators = domination(self.population).sum(axis=0)
        order = np.lexsort((self.rng.random(n), near_again, near, dominators))
        return order.argsort() + 1
