"""VFMOAPO: artificial physics ordered by virtual force."""

import numpy as np

from optimizers.algorithms.moapo import MOAPO
from optimizers.core.population import Array, Population
from optimizers.operators.dominance import best_of, domination
from optimizers.operators.physics import acceleration, attraction


class VFMOAPO(MOAPO):
    """MOAPO in which the force that a point exerts picks the best, the worst and the archive.

    Wang Yan, "Research on Multi-Objective Artificial Physics Optimization Algorithm and Its
    Application", PhD thesis, Lanzhou University of Technology, 2011, chapter 4.

    Departures, beyond those of MOAPO:
    - The forces that order the points act among the archive and the dominated particles, with
      MOAPO's masses; the text leaves open who takes part.
    - The size of a force is taken on variables scaled to their ranges, unless `normalise=false`.
    - With no dominated particle, or a "worst" whose sum is no worse than the "best",
      MOAPO's best and worst stand in.
    """

    def field(self) -> tuple[Array, Array]:
        archive, dominated = self.archive, self._dominated(self.population, self.archive)
        guides = None
        if len(dominated):
            force = self._exerted(archive.join(dominated))
            best, worst = force[: len(archive)].argmax(), force[len(archive) :].argmin()
            guides = np.array((archive.F[best], dominated.F[worst]))  # (4.4)
        place = self.places(self.population, guides)
        return np.exp(-place), attraction(place)

    def remember(self, batch: Population) -> None:
        front = best_of(self.archive.join(batch))
        if len(front) > self.params.archive:
            force = self._exerted(front.join(self._dominated(batch, front)))[: len(front)]
            front = front[np.argsort(-force, kind="stable")[: self.params.archive]]
        self.archive = front

    def _exerted(self, points: Population) -> Array:
        place = self.places(points)
        span = self.problem.span
        X = points.X / np.where(span > 0, span, 1) if self.params.normalise else points.X
        return exerted_force(X, np.exp(-place), attraction(place))

    @staticmethod
    def _dominated(points: Population, front: Population) -> Population:
        """The text's set Q."""
        return points[domination(front, points).any(axis=0)]


def exerted_force(X: Array, mass: Array, signs: Array) -> Array:
    """(4.1) to (4.3): the norm (n,) of the summed force of each point on all the others."""
    return mass * np.linalg.norm(acceleration(X, mass, signs.T), axis=1)
