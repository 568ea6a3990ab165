"""Choosing parents and survivors."""

import numpy as np

from optimizers.core.population import Array, Indices, Population
from optimizers.operators.crowding import crowding_by_front
from optimizers.operators.dominance import beats, ranks


def contestants(rng: np.random.Generator, n: int, count: int) -> tuple[Indices, Indices]:
    """`count` random pairs out of n, in which every member appears equally often."""
    rounds = -(-2 * count // n)
    drawn = rng.random((rounds, n)).argsort(axis=1).ravel()
    return drawn[0 : 2 * count : 2], drawn[1 : 2 * count : 2]


def tournament(rng: np.random.Generator, count: int, *costs: Array | Indices) -> Indices:
    """Winners of `count` binary tournaments: the lower first cost (n,), then the next, ..."""
    a, b = contestants(rng, len(costs[0]), count)
    return _cheaper(a, b, costs)


def dominance_tournament(
    rng: np.random.Generator, count: int, points: Population, *costs: Array | Indices
) -> Indices:
    """As `tournament`, but a contestant that beats the other wins whatever the costs."""
    a, b = contestants(rng, len(points), count)
    first, second = points[a], points[b]
    undecided = _cheaper(a, b, costs)
    return np.where(beats(first, second), a, np.where(beats(second, first), b, undecided))


def _cheaper(a: Indices, b: Indices, costs: tuple[Array | Indices, ...]) -> Indices:
    winner = a  # the pairs are in random order, so this settles ties by lot
    for cost in reversed(costs):
        first, second = cost[a], cost[b]
        winner = np.where(first == second, winner, np.where(first < second, a, b))
    return winner


def split_fronts(points: Population, count: int) -> tuple[Indices, Indices]:
    """Members of the whole fronts that fit in `count` places, and of the next front.

    The second is empty when the first fills the places exactly or there are no more points.
    """
    rank = ranks(points)
    if len(points) <= count:
        return np.arange(len(points)), np.arange(0)
    cut = np.partition(rank, count)[count]
    whole = np.flatnonzero(rank < cut)
    return whole, np.flatnonzero(rank == cut) if len(whole) < count else np.arange(0)


def crowded_order(points: Population, count: int) -> Indices:
    """The best `count` points, best first: by front, then by larger crowding distance."""
    rank = ranks(points)
    last = min(count, len(rank)) - 1
    rivals = (rank <= np.sort(rank)[last]).nonzero()[0]
    rank = rank[rivals]
    distance = crowding_by_front(points.F.take(rivals, axis=0), rank)
    return rivals[np.lexsort((-distance, rank))[:count]]
