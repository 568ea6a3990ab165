"""EAPO: elitist artificial physics, this project's own variant of CRMOAPO."""

from dataclasses import dataclass

import numpy as np

from optimizers.core.algorithm import Algorithm
from optimizers.core.parameters import Parameters, parameter, size
from optimizers.core.population import UNUSABLE, Array, Indices, Mask, Population
from optimizers.operators.archive import archived
from optimizers.operators.crowding import thinned, thinned_by_shifted_distance
from optimizers.operators.dominance import beats, best_of
from optimizers.operators.selection import crowded_order, split_fronts
from optimizers.operators.variation import polynomial_mutation

SCATTER, GLIDE, HOP, COLLIDE, KICK = MOVES = range(5)

_LEAST_SHARE = 0.05  # of the moves that each kind keeps, so that it can prove itself again
_MEMORY = 0.8  # the share of a kind's record that is carried into the next generation
_MUTATION_INDEX = 20.0  # the customary one
_STRAY_MUTATIONS = 0.3  # variables mutated, on average, after a scatter or a collision
_NEIGHBOURS = 6  # the nearest particles, among which a short glide finds its direction
_DRIFT = 0.7  # deviation of a short glide, as a share of the gaps to those neighbours
_RARELY_FEASIBLE = 0.05  # share of a random first population under which constraints are eased
_EASING_POWER = 5  # the slack falls as this power of the time left: fast at first, then finely
_REBOUND = 0.3  # deviation of a collision's landing place, as a share of the gap crossed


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


class EAPO(Algorithm[EAPOParameters]):
    """Artificial physics with survival of the best, and five moves that compete for the budget.

    This project's own, from no paper. It keeps the rank masses, signed forces and repair of
    CRMOAPO (Wang Yan, 2011), and has no inertia and no speed limit. In a generation half as many
    moves are made as there are particles, mostly from the best ones:

    - scatter: along the force of a few partners, by a random factor for each variable;
    - glide: straight along that force, or a short way in the plane of two near neighbours. These
      follow slanted valleys and equalities;
    - hop: in a variable or two, by the gap between two partners, as in differential evolution.
      Partners in different local minima make that the gap from one minimum to another;
    - collide: half of the variables go to a better partner's values, as in a crossover;
    - kick: polynomial mutation of a variable or two.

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
        self.population = batch[survivors(self._eased(batch), len(batch))]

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
            self.archive = archived(self.archive, batch, self.params.population, _thinned)
            left = max(0.0, 1 - self.fraction / self.params.relax)
            self.slack = min(self.first_slack * left**_EASING_POWER, self.population.CV.max())
        n, pool = len(self.population), self.population.join(batch)
        eased = self._eased(pool)
        kept = heirs(eased, self.movers) if self.is_apart else survivors(eased, n)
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
        rate = (self.gained + 1e-3) / (self.tried + 1e-3)
        return _LEAST_SHARE + (1 - len(MOVES) * _LEAST_SHARE) * rate / rate.sum()

    def _moved(self, origins: Array) -> Array:
        """Where the movers at `origins` (count, d) go, each by its kind of move."""
        rng, problem, X = self.rng, self.problem, self.population.X
        count, d = origins.shape
        others = rng.integers(1, len(X), (count, self.params.partners))
        partners = (self.movers[:, None] + others) % len(X)
        force = self.params.gravity * partner_force(X, self.movers, partners, self.params.repulsion)
        few = _few_variables(rng, count, d)
        exact = rng.random((count, 1)) < 0.5  # half of the hops and collisions cross the whole gap
        hop = (X[partners[:, 0]] - X[partners[:, 1]]) * np.where(exact, 1, rng.random((count, 1)))
        landing = np.where(exact, 1, rng.normal(1, _REBOUND, (count, d)))
        collision = (X[partners[:, :2].min(axis=1)] - origins) * landing
        steps = np.zeros((len(MOVES), count, d))
        steps[SCATTER] = force * rng.random((count, d))
        steps[GLIDE] = force * rng.random((count, 1))
        local = np.flatnonzero((self.kinds == GLIDE) & (rng.random(count) < 0.5))
        steps[GLIDE, local] = _drift(rng, X, self.movers[local], problem.span)
        steps[HOP] = hop * few
        steps[COLLIDE] = collision * (rng.random((count, d)) < 0.5)
        moved = problem.clip(origins + steps[self.kinds, np.arange(count)])

        # A move that went nowhere would waste an evaluation, so it becomes a kick.
        self.kinds[(moved == origins).all(axis=1)] = KICK
        kind = self.kinds[:, None]
        stray = ((kind == SCATTER) | (kind == COLLIDE)) * (_STRAY_MUTATIONS / d)
        chance = np.where(kind == KICK, few, stray)
        return polynomial_mutation(rng, moved, problem, _MUTATION_INDEX, chance)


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


def survivors(pool: Population, count: int) -> Indices:
    """The best `count` of the pool, best first."""
    kept, last = split_fronts(pool, count)
    if len(last):
        kept = np.concatenate((kept, last[_thinned(pool.F[last], count - len(kept))]))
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


def _thinned(F: Array, count: int) -> Indices:
    return (thinned if F.shape[1] <= 2 else thinned_by_shifted_distance)(F, count)


def _few_variables(rng: np.random.Generator, count: int, d: int) -> Mask:
    """(count, d) one variable in each row, and half a variable more on average."""
    chosen = rng.random((count, d)) < 0.5 / d
    chosen[np.arange(count), rng.integers(d, size=count)] = True
    return chosen
