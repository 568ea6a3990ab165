"""A reconstruction of AMOPSO from its outline."""

from dataclasses import dataclass

import numpy as np

from optimizers.core.algorithm import Algorithm
from optimizers.core.parameters import Parameters, parameter, size
from optimizers.core.population import Array, Indices, Population
from optimizers.operators.archive import archived
from optimizers.operators.crowding import normalised, squared_distances
from optimizers.operators.dominance import beats

# The ranges of a particle's inertia, its pull to its own best and its pull to its leader
_LOWEST, _HIGHEST = np.array([0.0, 0.5, 0.5]), np.array([1.0, 2.5, 2.5])


@dataclass(frozen=True)
class AMOPSOParameters(Parameters):
    population: int = size(100, "particles", pairwise=True)
    archive: int = size(100, "most points in the archive, which is the result", pairwise=True)
    mutation: float = parameter(0.5, "chance that a particle mutates", low=0, high=1)
    decay: float = parameter(5.0, "larger makes mutations shrink sooner", low=0)


class AMOPSO(Algorithm[AMOPSOParameters]):
    """A reconstruction: a swarm whose particles carry their own inertia and pulls as coordinates.

    After Tripathi, Bandyopadhyay and Pal, "Adaptive multi-objective particle swarm optimization
    algorithm", IEEE Congress on Evolutionary Computation, 2007. Only an outline of it was at hand:
    the three extra coordinates, an archive of leaders, a nearest-neighbour measure of diversity
    and a mutation. Its results say nothing certain of the published algorithm. Guessed:

    - inertia lies in 0 to 1 and both pulls in 0.5 to 2.5, drawn uniformly at first;
    - particles start at rest, and stop in any coordinate that meets a bound;
    - diversity is the distance to the nearest other archive member, on scaled objectives;
    - leaders are drawn by roulette on it, and a full archive drops its least, one at a time;
    - a particle's own best gives way to any position that it does not dominate;
    - mutation is Michalewicz's non-uniform one, in one variable, with its rate and decay;
    - the sizes of the swarm and the archive, and constraint domination.
    """

    Parameters = AMOPSOParameters

    def start(self, batch: Population) -> None:
        self.controls = self.rng.uniform(_LOWEST, _HIGHEST, (len(batch), len(_LOWEST)))
        self.velocity = np.zeros((len(batch), self.problem.n_variables + len(_LOWEST)))
        self.archive = Population.empty()
        self.personal = self._extended(batch)
        self.update(batch)

    def propose(self) -> Array:
        here, d = self._extended(self.population).X, self.problem.n_variables
        leaders = self.archive.X[self.leaders(len(here))]
        inertia, own, social = self.controls.T[:, :, None]
        self.velocity = (
            inertia * self.velocity
            + own * self.rng.random(here.shape) * (self.personal.X - here)
            + social * self.rng.random(here.shape) * (leaders - here)
        )
        wanted = here + self.velocity
        X, self.controls = self.problem.clip(wanted[:, :d]), wanted[:, d:].clip(_LOWEST, _HIGHEST)
        self.velocity *= np.hstack((X, self.controls)) == wanted
        return self._mutated(X)

    def update(self, batch: Population) -> None:
        self.population, extended = batch, self._extended(batch)
        self.personal = extended.where(beats(self.personal, extended), self.personal)
        self.archive = archived(self.archive, extended, self.params.archive, most_isolated)

    def elite(self) -> Population:
        archive = self.archive
        return Population(archive.X[:, : self.problem.n_variables], archive.F, archive.CV)

    def leaders(self, count: int) -> Indices:
        """Archive rows, each as likely as it is far from its nearest neighbour."""
        if len(self.archive) == 1:
            return np.zeros(count, np.intp)
        weight = np.sqrt(_gaps(self.archive.F).min(axis=1)) + 1e-300
        return self.rng.choice(len(weight), count, p=weight / weight.sum())

    def _extended(self, points: Population) -> Population:
        """The swarm with its three control coordinates after its variables."""
        return Population(np.hstack((points.X, self.controls)), points.F, points.CV)

    def _mutated(self, X: Array) -> Array:
        rows = np.flatnonzero(self.rng.random(len(X)) < self.params.mutation)
        variable = self.rng.integers(X.shape[1], size=len(rows))
        coin, draw = self.rng.random((2, len(rows)))
        bound = np.where(coin < 0.5, self.problem.lower[variable], self.problem.upper[variable])
        share = 1 - draw ** ((1 - self.fraction) ** self.params.decay)
        X[rows, variable] += share * (bound - X[rows, variable])
        return X


def most_isolated(F: Array, count: int) -> Indices:
    """The `count` rows of the front F left by dropping one of the closest pair, again and again.

    Of the two, the one whose second neighbour is nearer goes.
    """
    gaps = _gaps(F)
    nearest, alive = gaps.min(axis=1), np.ones(len(F), dtype=bool)
    for _ in range(len(F) - count):
        pair = [first := nearest.argmin(), gaps[first].argmin()]
        row = pair[np.partition(gaps[pair], 1)[:, 1].argmin()]
        bereft = alive & (gaps[:, row] == nearest)
        alive[row], gaps[:, row] = False, np.inf
        nearest[bereft], nearest[row] = gaps[bereft].min(axis=1), np.inf
    return np.flatnonzero(alive)


def _gaps(F: Array) -> Array:
    """(n, n) squared distances on scaled objectives; infinite from a point to itself."""
    gaps = squared_distances(normalised(F))
    np.fill_diagonal(gaps, np.inf)
    return gaps
