"""The order in which to visit via points: a travelling salesman's path with both ends fixed.

`distances` is a symmetric (n, n) array in which 0 is the start and n - 1 the goal. A tour is an
array of all n numbers, with those two at its ends.
"""

from collections.abc import Iterator

import numpy as np

from worlds.world import Array

MAX_VIA = 200
EXACT_VIA = 15  # the exact method's time and memory double with each point; here, 0.1 s and 4 MB
LONGEST_SHIFT = 3  # points that Or-opt moves at once
KICKS = 200  # restarts of the local search, each from a shaken copy of the best tour
KICK_REACH = 30  # points; a shake within so few is mended in a few moves
GAIN = 1e-12  # of the longest distance: a move that saves less is rounding


def best_order(distances: Array) -> list[int]:
    """The via points' numbers, from 0, in the order of the shortest tour that is found."""
    tour = held_karp(distances) if len(distances) - 2 <= EXACT_VIA else searched(distances)
    return (tour[1:-1] - 1).tolist()


def held_karp(costs: Array, owners: np.ndarray | None = None) -> np.ndarray:
    """The cheapest tour, by dynamic programming over the sets of points visited.

    `costs[a, b]` is from a to b, and need not be symmetric. With (n,) `owners`, a and b are states,
    such as headings, and `owners[a]` is the point of state a. A tour takes one state a point.
    """
    owners = np.arange(len(costs)) if owners is None else owners
    count, inner = owners[-1] - 1, np.flatnonzero((owners > 0) & (owners < owners[-1]))
    between, bits, sets = costs[np.ix_(inner, inner)], 1 << owners[inner] - 1, np.arange(1 << count)
    sizes = ((sets[:, None] & 1 << np.arange(count)) > 0).sum(axis=1)
    # least[s, k]: the cheapest way from the start through the set s that ends in the state k.
    least = np.full((len(sets), len(inner)), np.inf)
    least[bits, np.arange(len(inner))] = costs[owners == 0][:, inner].min(axis=0)
    for size in range(2, count + 1):
        of_size = sets[sizes == size]
        for last, bit in enumerate(bits):
            ending = of_size[(of_size & bit) > 0]
            least[ending, last] = (least[ending ^ bit] + between[:, last]).min(axis=1)
    backward, left = [count + 1], sets[-1]
    onward = costs[inner][:, owners == owners[-1]].min(axis=1)
    while left:
        last = int((least[left] + onward).argmin())
        backward.append(owners[inner[last]])
        left, onward = left ^ bits[last], between[:, last]
    return np.array([0, *backward[::-1]])


def searched(distances: Array) -> np.ndarray:
    """A short tour: networkx's, and the given order, improved by iterated local search."""

    def length(tour: np.ndarray) -> float:
        return float(distances[tour[:-1], tour[1:]].sum())

    best = min((_improved(tour, distances) for tour in _first_tours(distances)), key=length)
    rng = np.random.default_rng(0)  # one task has one order, whatever the optimizer's seed
    for _ in range(KICKS):
        best = min(best, _improved(_kicked(best, rng), distances), key=length)
    return best


def _first_tours(distances: Array) -> Iterator[np.ndarray]:
    import networkx as nx

    goal = len(distances) - 1
    yield np.arange(goal + 1)
    graph = nx.Graph()
    graph.add_weighted_edges_from((a, b, distances[a, b]) for a in range(goal) for b in range(a))
    # Each gives a round trip without the goal, which is then driven either way from the start.
    for cycle in (
        nx.approximation.christofides(graph),
        nx.approximation.greedy_tsp(graph, source=0),
    ):
        via = np.roll(cycle[:-1], -cycle.index(0))[1:]
        yield from (np.array([0, *way, goal]) for way in (via, via[::-1]))


def _kicked(tour: np.ndarray, rng: np.random.Generator) -> np.ndarray:
    """A double bridge: two neighbouring stretches change places."""
    reach = min(KICK_REACH, len(tour) - 1)
    a, b, c = rng.integers(1, len(tour) - reach + 1) + np.sort(rng.choice(reach, 3, replace=False))
    return np.concatenate([tour[:a], tour[b:c], tour[a:b], tour[c:]])


def _improved(tour: np.ndarray, distances: Array) -> np.ndarray:
    """Make the best move again and again, until none shortens the tour."""
    least_gain = GAIN * distances.max()
    while True:
        table = distances[tour][:, tour]
        better = (moved for gain, moved in _moves(tour, table) if gain > least_gain)
        if (moved := next(better, None)) is None:
            return tour
        tour = moved


def _moves(tour: np.ndarray, table: Array) -> Iterator[tuple[float, np.ndarray]]:
    """The best move of each kind, with what it saves. `table` is the distances in tour order."""
    legs = np.diagonal(table, 1)

    # 2-opt: drive backward between legs i and j.
    gains = np.triu(legs[:, None] + legs - table[:-1, :-1] - table[1:, 1:], 1)
    i, j = np.unravel_index(gains.argmax(), gains.shape)
    yield gains[i, j], np.concatenate([tour[: i + 1], tour[j:i:-1], tour[j + 1 :]])

    # Or-opt: take out a few points, and put them into leg j, either way round.
    for size in range(1, LONGEST_SHIFT + 1):
        first = np.arange(1, len(tour) - size)
        last = first + size - 1
        saved = legs[first - 1] + legs[last] - table[first - 1, last + 1]
        leg = np.arange(len(legs))
        is_own = (leg >= first[:, None] - 1) & (leg <= last[:, None])
        for way, a, b in [(1, first, last), (-1, last, first)][:size]:
            gains = np.where(is_own, 0.0, saved[:, None] + legs - table[a, :-1] - table[b, 1:])
            i, j = np.unravel_index(gains.argmax(), gains.shape)
            taken = np.arange(first[i], last[i] + 1)
            place = j + 1 - size * (j > last[i])
            yield gains[i, j], np.insert(np.delete(tour, taken), place, tour[taken][::way])
