"""MOAPO: artificial physics on random weighted sums."""

from dataclasses import dataclass

import numpy as np

from optimizers.algorithms.apo import penalised
from optimizers.core.algorithm import Algorithm
from optimizers.core.parameters import parameter, size
from optimizers.core.population import Array, Population
from optimizers.operators.archive import archived
from optimizers.operators.crowding import positive_extent, thinned
from optimizers.operators.physics import (
    PhysicsParameters,
    acceleration,
    attraction,
    first_velocity,
    next_velocity,
)


@dataclass(frozen=True)
class MOAPOParameters(PhysicsParameters):
    max_speed: float = parameter(0.2, "longest move, as a share of a variable's range", above=0)
    archive: int = size(100, "most points in the result", pairwise=True)
    normalise: bool = parameter(True, "scale the objectives alike before weighing them")


class MOAPO(Algorithm[MOAPOParameters]):
    """APO on a weighted sum of the objectives, with new random weights in every generation.

    Wang Yan, "Research on Multi-Objective Artificial Physics Optimization Algorithm and Its
    Application", PhD thesis, Lanzhou University of Technology, 2011, chapter 3. Its later
    chapters call this SMOAPO.

    Departures, beyond those of APO:
    - Objectives are scaled to the archive's extent, so that their units do not matter
      (`normalise=false` for the text's plain sums).
    - The text blends the objectives' best positions into one, and their worst (3.3, 3.4). Masses
      need only the blended values (3.5, 3.6), so those positions are not formed, and the "best"
      that feels no force (3.8) is the heaviest particle.
    - The text does not say whom a full archive drops; here it is the most crowded member.

    A weighted sum cannot hold the middle of a concave front.
    """

    Parameters = MOAPOParameters

    def start(self, batch: Population) -> None:
        self.population = batch
        self.velocity = first_velocity(self.rng, len(batch), self.problem.span, self.params)
        self.archive = Population.empty()
        self.remember(batch)

    def propose(self) -> Array:
        mass, signs = self.field()
        pull = acceleration(self.population.X, mass, signs)
        self.velocity = next_velocity(
            self.rng, self.velocity, pull, self.problem.span, self.params, self.fraction
        )
        self.velocity[mass.argmax()] = 0  # the best stays
        return self.population.X + self.velocity

    def update(self, batch: Population) -> None:
        self.population = batch
        self.remember(batch)

    def elite(self) -> Population:
        return self.archive

    def field(self) -> tuple[Array, Array]:
        """The particles' masses (n,) and the signs (n, n) of their forces: (3.7), (3.8)."""
        place = self.places(self.population)
        return np.exp(-place), attraction(place)

    def places(self, points: Population, guides: Array | None = None) -> Array:
        """Each point's place (n,) from the best, at 0, to the worst, at 1, under fresh weights.

        Best and worst are each objective's own (3.5, 3.6), or the two rows of `guides`.
        """
        weights = self.rng.random(points.F.shape[1:])  # (3.1); their sum cancels in (3.7)
        known = points.F[points.feasible] if points.feasible.any() else points.F
        if self.params.normalise:
            weights = weights / positive_extent(
                self.archive.F if len(self.archive) else known, known
            )
        if guides is None or weights @ (guides[1] - guides[0]) <= 0:
            guides = np.array((known.min(axis=0), known.max(axis=0)))
        return penalised(weighted_place(points.F, weights, guides[0], guides[1]), points)

    def remember(self, batch: Population) -> None:
        """Offer a batch to the archive."""
        self.archive = archived(self.archive, batch, self.params.archive, thinned)


def weighted_place(F: Array, weights: Array, best: Array, worst: Array) -> Array:
    """(f - f_best) / (f_worst - f_best) of the weighted sums (3.2), kept where exp is finite."""
    extent = max(float((worst - best) @ weights), 1e-300)
    return np.clip((F - best) @ weights, -50 * extent, 50 * extent) / extent
