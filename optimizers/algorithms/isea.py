"""ISEA: many objectives by information separation."""

from dataclasses import dataclass
from math import atan, degrees, radians, sqrt, tan
from typing import Literal

import numpy as np

from optimizers.core.algorithm import Algorithm
from optimizers.core.parameters import GeneticParameters, parameter, size
from optimizers.core.population import Array, Indices, Mask, Population
from optimizers.operators.selection import dominance_tournament, split_fronts
from optimizers.operators.variation import offspring

_THETA_STEP = 1.05  # the factor by which an adaptive theta moves in a generation
_FIRST_ROUND = 0.85  # the share of the places that an adaptive theta fills in the first round
_OWN_WEIGHT = 0.01  # of a corner's own objective, which rules out far, barely dominated points
_THETA_RANGE = (0.001, 45.0)  # degrees


@dataclass(frozen=True)
class ISEAParameters(GeneticParameters):
    population: int = size(100, "points in the population", pairwise=True)
    theta: float | None = parameter(
        None, "half-angle of a neighbourhood, in degrees; adaptive by default", above=0, high=89
    )
    spread: bool = parameter(True, "scale the objectives and keep the corners; the paper does not")
    mating: Literal["lot", "convergence"] = parameter("lot", "what decides if dominance does not")


class ISEA(Algorithm[ISEAParameters]):
    """Selects on convergence alone, and defers the neighbours of each point selected.

    Zheng, Shen, Li and Zou, "Evolutionary algorithm based on information separation for
    many-objective optimization", Journal of Software 26(5), 2015.

    Departures:
    - Unless `theta` is given it adapts, as the paper's conclusion proposes, so that selection
      takes a little more than one round.
    - Mating ties are settled by lot. The text's rule, `mating=convergence`, starves the middle of a
      concave front and misses the paper's own results on DTLZ4.
    - The paper's selection shrinks a convex front, or one with unlike units, to its knee. So the
      objectives are scaled to the front's extent and its corners survive, unless `spread=false`.
    - The origin, which the text leaves open, is the least feasible value seen of each objective.
    - Fronts are ranked by constraint domination; the paper has no constraints.
    """

    Parameters = ISEAParameters

    def start(self, batch: Population) -> None:
        self.theta = self.params.theta or first_theta(self.params.population, batch.F.shape[1])
        self.ideal = np.full(batch.F.shape[1], np.inf)
        self.update(batch)

    def propose(self) -> Array:
        points = self.population
        ties = [points.F.sum(axis=1)] if self.params.mating == "convergence" else []
        parents = dominance_tournament(self.rng, len(points), points, *ties)
        return offspring(self.rng, points.X[parents], self.problem, self.params)

    def update(self, batch: Population) -> None:
        self.ideal = np.minimum(self.ideal, batch.F[batch.feasible].min(axis=0, initial=np.inf))
        pool = self.population.join(batch)
        kept, critical = split_fronts(pool, self.params.population)
        if len(critical):
            kept = self._filled(pool, kept, critical)
        self.population = pool[kept]

    def _filled(self, pool: Population, kept: Indices, critical: Indices) -> Indices:
        """The whole fronts `kept`, and the best of the critical front for the places left."""
        adapts = self.params.theta is None and not len(kept)
        leading = np.concatenate((kept, critical))
        F = pool.F - np.minimum(self.ideal, pool.F[critical].min(axis=0))  # which may be infeasible
        if self.params.spread:
            F /= np.maximum(F[leading].max(axis=0), 1e-100)
            if self.params.population - len(kept) > 2 * F.shape[1]:
                corners = leading[corner_points(F[leading])]
                kept, critical = np.union1d(kept, corners), np.setdiff1d(critical, corners)
        places = self.params.population - len(kept)
        chosen, first_round = select(F[critical], self.theta, places)
        if adapts:
            step = _THETA_STEP if first_round > _FIRST_ROUND * places else 1 / _THETA_STEP
            self.theta = min(max(self.theta * step, _THETA_RANGE[0]), _THETA_RANGE[1])
        return np.concatenate((kept, critical[chosen]))


def corner_points(F: Array) -> Indices:
    """For each objective, the row of F (n, m) that is best in all the others."""
    return (F.sum(axis=1, keepdims=True) - (1 - _OWN_WEIGHT) * F).argmin(axis=0)


def first_theta(population: int, objectives: int) -> float:
    """An angle in proportion to the gap between evenly spread points, in degrees.

    The factor makes it agree with the paper's table 3 for DTLZ1 to 4.
    """
    return degrees(atan(0.45 * population ** (-1 / max(objectives - 1, 1))))


def separate(F: Array) -> tuple[Array, Array]:
    """Convergence (n,) along the diagonal, and diversity (n, m) across it (algorithm 2).

    Only distances between diversity vectors matter, so they need no rotation to m - 1 axes.
    """
    return F.sum(axis=1) / sqrt(F.shape[1]), F - F.mean(axis=1, keepdims=True)


def neighbours(F: Array, theta: float) -> Mask:
    """(n, n): whether point j lies in either cone of point i. F (n, m) is shifted to 0."""
    convergence, diversity = separate(F)
    radius = 3 * convergence * tan(radians(theta))
    beside = _squared_gaps(diversity) <= (radius**2)[:, None]  # (13)

    # (14): within 45 degrees of f_i, a step from f_i goes further along it than across it.
    norm = np.sqrt((F * F).sum(axis=1, keepdims=True))
    along = (F / np.maximum(norm, 1e-300)) @ F.T - norm
    along *= 2 * np.abs(along)
    return beside | (_squared_gaps(F) <= along)


def _squared_gaps(A: Array) -> Array:
    """(n, n) squared distances as one matrix product: a neighbourhood needs no more accuracy."""
    squares, ones = (A * A).sum(axis=1, keepdims=True), np.ones((len(A), 1))
    return np.hstack((-2 * A, squares, ones)) @ np.hstack((A, ones, squares)).T


def select(F: Array, theta: float, count: int) -> tuple[Indices, int]:
    """`count` rows of the front F by algorithm 4, and how many of them the first round took."""
    order = F.sum(axis=1).argsort(kind="stable")
    near = np.packbits(neighbours(F[order], theta), axis=1, bitorder="little")

    # Sets of points are the bits of an integer, whose lowest bit is the best converged point.
    waiting = candidates = (1 << len(F)) - 1
    chosen, first_round = [], count
    for taken in range(count):
        if not candidates:
            candidates, first_round = waiting, min(first_round, taken)
        elite = (candidates & -candidates).bit_length() - 1
        chosen.append(elite)
        waiting ^= 1 << elite
        candidates &= waiting & ~int.from_bytes(near[elite].tobytes(), "little")
    return order[chosen], first_round
