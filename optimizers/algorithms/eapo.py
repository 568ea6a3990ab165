"""EAPO: elitist artificial physics, this project's own variant of CRMOAPO."""

from dataclasses import dataclass
from typing import Literal

import numpy as np

from optimizers.core.algorithm import Algorithm
from optimizers.core.parameters import Parameters, parameter, size
from optimizers.core.population import UNUSABLE, Array, Indices, Mask, Population
from optimizers.indicators.points import squared_distances
from optimizers.operators.archive import Truncation, archived
from optimizers.operators.crowding import (
    normalised,
    thinned,
    thinned_by_area,
    thinned_by_shifted_distance,
)
from optimizers.operators.dominance import beats, best_of
from optimizers.operators.selection import crowded_order, split_fronts
from optimizers.operators.variation import polynomial_mutation

FORCE, DRIFT, LOCAL_CROSSOVER, CROSSOVER, MUTATION = MOVES = range(5)
_MOVE_NAMES = ("force", "drift", "local-crossover", "crossover", "mutation")

_LEAST_SHARE = 0.05  # of the moves that each kind keeps, so that it can prove itself again
_MEMORY = 0.8  # the share of a kind's record that is carried into the next generation
_MUTATION_INDEX = 20.0  # the customary one
_STRAY_MUTATIONS = 0.3  # variables mutated, on average, after a crossover
_NEIGHBOURS = 6  # the nearest particles, among which a drift finds its direction
_MATES = 10  # the nearest particles in objectives, of which a local crossover picks one
_DRIFT = 0.7  # deviation of a drift, as a share of the gaps to those neighbours
_RARELY_FEASIBLE = 0.05  # share of a random first population under which constraints are eased
_EASING_POWER = 5  # the slack falls as this power of the time left: fast at first, then finely
_REBOUND = 0.3  # deviation of a crossover's landing place, as a share of the gap crossed


@dataclass(frozen=True)
class EAPOParameters(Parameters):
    population: int = size(100, "particles, and most points in the result", pairwise=True)
    partners: int = parameter(4, "particles whose force a moving one feels", low=2, high=100)
    gravity: float = parameter(3.0, "the longest move, as a multiple of the force", above=0)
    repulsion: float = parameter(0.3, "a worse partner's push, where a better pulls with 1", low=0)
    greed: float = parameter(3.0, "1 moves all particles alike; more favours the best", low=1)
    relax: float = parameter(
        0.8, "share of the run that eases constraints which few first points keep", low=0, high=1
    )
    apart: float = parameter(
        0.4, "share of the run in which repaired particles do not compete", low=0, high=1
    )
    without: Literal[
        "nothing",
        "force",
        "drift",
        "crossover",
        "local-crossover",
        "mutation",
        "adaptation",
        "thinning",
    ] = parameter("nothing", "a part to leave out, to measure what it earns")


class EAPO(Algorithm[EAPOParameters]):
    """Artificial physics with survival of the best, and five moves that compete for the budget.

    This project's own, from no paper. It keeps the rank masses, signed forces and repair of
    CRMOAPO (Wang Yan, 2011), and has no inertia and no speed limit. In a generation half as many
    moves are made as there are particles, mostly from the best ones:

    - force: straight along the force of a few partners;
    - drift: a short way in the plane of two near neighbours, which follows an equality;
    - crossover: half of the variables go to, or near, a better partner's values;
    - local crossover: the same with a neighbour on the front;
    - mutation: one variable is drawn anew from its whole range. Nothing else leaves a plateau or a
      local minimum once all particles agree on it. A repair would undo so long a jump, so a
      problem that has one gets polynomial mutation instead.

    The crossovers and the mutation do most of the work on benchmarks, and the force on paths.

    Each kind's share follows its recent gains. The best of old and new survive, by constraint
    domination and then by thinning the last front one point at a time.

    Where feasible points are rare, as on an equality, the first one found would capture all the
    particles. So there a violation up to a slack counts as none, and the slack falls to 0 during
    the run: the epsilon-constrained method of Takahama and Sakai. Results keep the constraints.

    A repair holds a particle in its own part of the feasible region, such as one route between
    obstacles, and the part that starts best is seldom the best. So if the problem has a repair,
    all particles at first move alike, and a move competes only with the particle that made it.
    """

    Parameters = EAPOParameters

    def start(self, batch: Population) -> None:
        self.gained, self.tried = np.ones(len(MOVES)), np.full(len(MOVES), 2.0)
        violations = batch.CV[batch.CV < UNUSABLE]
        is_seeded = len(self.initial) or self.problem.sampler is not None
        is_rare = batch.feasible.mean() <= (0 if is_seeded else _RARELY_FEASIBLE)
        is_eased = self.params.relax and is_rare and len(violations)
        self.slack = self.first_slack = float(np.median(violations)) if is_eased else 0.0
        self.archive = best_of(batch)  # kept up only if eased, when a feasible point can lose out
        # The population is kept best first, so a particle's row is its rank.
        self.population = batch[survivors(self._eased(batch), len(batch), self._thinned)]

    def propose(self) -> Array:
        n = len(self.population)
        count = (n + 1) // 2
        self.is_apart = self.problem.repair is not None and self.fraction < self.params.apart
        if self.is_apart:
            self.movers = self.rng.permutation(n)[:count]
        else:
            self.movers = (n * self.rng.random(count) ** self.params.greed).astype(np.intp)
        self.kinds = self.shares().cumsum()[:-1].searchsorted(self.rng.random(count))
        origins = self.population[self.movers]
        return self.problem.repaired(self._moved(origins.X), origins)

    def update(self, batch: Population) -> None:
        if self.first_slack:
            self.archive = archived(self.archive, batch, self.params.population, self._thinned)
            left = max(0.0, 1 - self.fraction / self.params.relax)
            self.slack = min(self.first_slack * left**_EASING_POWER, self.population.CV.max())
        n, pool = len(self.population), self.population.join(batch)
        eased = self._eased(pool)
        kept = heirs(eased, self.movers) if self.is_apart else survivors(eased, n, self._thinned)
        survived = np.bincount(kept, minlength=len(pool))[n:]
        gain = survived * gains(eased[self.movers], eased[n:], self.population)
        self.gained = _MEMORY * self.gained + np.bincount(self.kinds, gain, len(MOVES))
        self.tried = _MEMORY * self.tried + np.bincount(self.kinds, minlength=len(MOVES))
        self.population = pool[kept]

    def elite(self) -> Population:
        return self.archive if self.first_slack else self.population

    def _eased(self, points: Population) -> Population:
        """The points, with any violation within the present slack forgiven."""
        return Population(points.X, points.F, np.maximum(points.CV - self.slack, 0))

    def shares(self) -> Array:
        """The chance of each kind of move: alike while none gains, else by gain for each try."""
        allowed = np.array([name != self.params.without for name in _MOVE_NAMES])
        rate = (self.gained + 1e-3) / (self.tried + 1e-3)
        rate = allowed * (1.0 if self.params.without == "adaptation" else rate)
        return _LEAST_SHARE * allowed + (1 - allowed.sum() * _LEAST_SHARE) * rate / rate.sum()

    def _moved(self, origins: Array) -> Array:
        """Where the movers at `origins` (count, d) go, each by its kind of move."""
        rng, problem, X, movers = self.rng, self.problem, self.population.X, self.movers
        count, d = origins.shape
        others = rng.integers(1, len(X), (count, self.params.partners))
        partners = (movers[:, None] + others) % len(X)
        force = self.params.gravity * partner_force(X, movers, partners, self.params.repulsion)
        steps = np.zeros((len(MOVES), count, d))
        steps[FORCE] = force * rng.random((count, 1))
        drifting = self.kinds == DRIFT
        steps[DRIFT, drifting] = _drift(rng, X, movers[drifting], problem.span)

        mates, local = partners[:, :2].min(axis=1), self.kinds == LOCAL_CROSSOVER
        mates[local] = _neighbours_on_front(rng, self.population.F, movers[local])
        exact = rng.random((count, 1)) < 0.5  # half of the crossovers copy the mate's values
        landing = np.where(exact, 1, rng.normal(1, _REBOUND, (count, d)))
        crossed = rng.random((count, d)) < 0.5
        steps[CROSSOVER] = steps[LOCAL_CROSSOVER] = (X[mates] - origins) * landing * crossed

        if problem.repair is None:
            anywhere = problem.lower + problem.span * rng.random((count, d))
            steps[MUTATION] = (anywhere - origins) * _one_variable(rng, count, d)
        moved = problem.clip(origins + steps[self.kinds, np.arange(count)])

        # A move that went nowhere would waste an evaluation, so it mutates a variable or two.
        is_still = (moved == origins).all(axis=1, keepdims=True)
        few = _one_variable(rng, count, d) | (rng.random((count, d)) < 0.5 / d)
        stray = (local | (self.kinds == CROSSOVER))[:, None] * (_STRAY_MUTATIONS / d)
        chance = np.where(is_still, few, stray)
        return polynomial_mutation(rng, moved, problem, _MUTATION_INDEX, chance)

    def _thinned(self, F: Array, count: int) -> Indices:
        if F.shape[1] == 1 or self.params.without == "thinning":
            return thinned(F, count)
        return (thinned_by_area if F.shape[1] == 2 else thinned_by_shifted_distance)(F, count)


def partner_force(X: Array, movers: Indices, partners: Indices, repulsion: float) -> Array:
    """(count, d) the mass-weighted mean pull of each mover's partners (count, k).

    X (n, d) is sorted best first. A better partner pulls with 1 and a worse pushes by `repulsion`.
    """
    mass = np.exp(partners / -len(X))
    pull = np.where(partners < movers[:, None], mass, -repulsion * mass)
    pull /= mass.sum(axis=1, keepdims=True)
    return (pull[:, None] @ (X[partners] - X[movers, None]))[:, 0]


def gains(before: Population, after: Population, scale: Population) -> Array:
    """(count,) what each move gained: 0 unless it beats its origin, and at most 1.

    The root of its step in objectives, as a share of their extent in `scale`. The root keeps one
    lucky leap from outweighing steady progress. Lessening a violation counts in full.
    """
    extent = np.ptp(scale.F, axis=0)
    step = np.minimum(np.abs(before.F - after.F), extent) / np.where(extent > 0, extent, 1)
    gain = np.where(before.feasible, np.sqrt(step.sum(axis=1).clip(0, 1)), 1.0)
    return np.where(beats(after, before), gain, 0.0)


def survivors(pool: Population, count: int, thin: Truncation = thinned) -> Indices:
    """The best `count` of the pool, best first; `thin` cuts the front that does not fit."""
    kept, last = split_fronts(pool, count)
    if len(last):
        kept = np.concatenate((kept, last[thin(pool.F[last], count - len(kept))]))
    return kept[crowded_order(pool[kept], count)]


def heirs(pool: Population, movers: Indices) -> Indices:
    """Each particle or, if that ranks higher, its move; best first. The moves end the pool."""
    place = crowded_order(pool, len(pool)).argsort()
    kept, moves = np.split(np.arange(len(pool)), [len(pool) - len(movers)])
    kept[movers] = np.where(place[moves] < place[movers], moves, movers)
    return kept[place[kept].argsort()]


def _drift(rng: np.random.Generator, X: Array, movers: Indices, span: Array) -> Array:
    """(count, d) a random step in the plane through each mover and two of its nearest few."""
    offsets = X - X[movers, None]
    distances = np.square(offsets) @ (1 / np.where(span > 0, span, 1) ** 2)
    nearest = distances.argsort(axis=1)[:, 1 : 1 + _NEIGHBOURS]
    pairs = rng.permuted(nearest, axis=1)[:, :2]
    weights = rng.normal(0, _DRIFT, (len(movers), 1, pairs.shape[1]))
    return (weights @ (X[pairs] - X[movers, None]))[:, 0]


def _neighbours_on_front(rng: np.random.Generator, F: Array, movers: Indices) -> Indices:
    """(count,) for each mover, one of the few particles nearest to it in scaled objectives."""
    F = normalised(F)
    nearest = squared_distances(F[movers], F).argsort(axis=1, kind="stable")[:, 1 : 1 + _MATES]
    return nearest[np.arange(len(movers)), rng.integers(nearest.shape[1], size=len(movers))]


def _one_variable(rng: np.random.Generator, count: int, d: int) -> Mask:
    """(count, d) with one random variable picked in each row."""
    return np.arange(d) == rng.integers(d, size=(count, 1))
