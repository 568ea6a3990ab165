"""How closely points lie together in objective space."""

import heapq
import math

import numpy as np

from optimizers.core.population import Array, Indices

_BEHIND = 0.3  # less converges better among many objectives, and more spreads more evenly
_EVENNESS = 0.5  # with none, a front's level and upright ends are left almost bare


def normalised(F: Array) -> Array:
    """Each column of F (n, m) scaled to [0, 1]; a constant one becomes 0."""
    shifted = np.array(F, float, order="F")  # work on columns is faster in this layout
    shifted -= shifted.min(axis=0)
    return shifted / np.maximum(shifted.max(axis=0), 1e-300)


def positive_extent(front: Array, others: Array) -> Array:
    """(m,) each objective's extent on the front; where it has none, among the others; else 1."""
    extent = np.ptp(front, axis=0)
    for fallback in (np.ptp(others, axis=0), 1.0):
        extent = np.where(extent > 0, extent, fallback)
    return extent


def squared_distances(A: Array) -> Array:
    """(n, n) squared Euclidean distances between the rows of A (n, k)."""
    total = np.square(A[:, 0, None] - A[:, 0])
    for k in range(1, A.shape[1]):
        total += np.square(A[:, k, None] - A[:, k])
    return total


def crowding_distance(F: Array) -> Array:
    """NSGA-II's crowding distance (n,) within one front F (n, m); infinite at its ends."""
    if len(F) <= 2:
        return np.full(len(F), np.inf)
    distance = np.zeros(len(F))
    for column in F.T:
        order = column.argsort(kind="stable")
        values = column[order]
        extent = values[-1] - values[0]
        if extent > 0:
            distance[order[1:-1]] += (values[2:] - values[:-2]) / extent
            distance[order[0]] = distance[order[-1]] = np.inf
    return distance


def crowding_by_front(F: Array, rank: Indices) -> Array:
    """The crowding distance (n,) of each row within its own front."""
    sizes = np.bincount(rank)
    if len(sizes) == 1:
        return crowding_distance(F)
    # Sorted by front and then by one objective, every front lies in the same stretch.
    sizes = sizes[sizes > 0]
    last = sizes.cumsum() - 1
    first = last - sizes + 1
    distance, gap = np.zeros(len(F)), np.empty(len(F))
    for column in F.T:
        order = np.lexsort((column, rank))
        values = column[order]
        extent = values[last] - values[first]
        np.subtract(values[2:], values[:-2], out=gap[1:-1])
        gap[first] = gap[last] = np.where((extent > 0) | (sizes <= 2), np.inf, 0.0)
        distance[order] += gap / np.maximum(extent, 1e-300).repeat(sizes)
    return distance


def least_crowded(F: Array, count: int) -> Indices:
    """The `count` rows of the front F with the largest crowding distances, in one pass."""
    return np.argsort(-crowding_distance(F), kind="stable")[:count]


def thinned(F: Array, count: int) -> Indices:
    """The `count` rows of the front F left by dropping the most crowded, one at a time.

    Slower than `least_crowded`, but it never drops both of two close neighbours for each other.
    """
    n = len(F)
    distance = crowding_distance(F)
    if n == count + 1:
        return np.flatnonzero(np.arange(n) != distance.argmin())
    chains = []  # for each objective: its values, and each row's neighbour below and above
    for column in normalised(F).T:
        if column.any():
            order = column.argsort(kind="stable")
            below, above = np.full((2, n + 1), n)  # row n stands for "none"
            below[order[1:]], above[order[:-1]] = order[:-1], order[1:]
            chains.append((column.tolist(), below.tolist(), above.tolist()))
    current = dict(enumerate(distance.tolist()))
    heap = [(value, row) for row, value in current.items()]
    heapq.heapify(heap)
    while len(current) > count:
        value, row = heapq.heappop(heap)
        if current.get(row) != value:
            continue
        del current[row]
        for values, lower, upper in chains:
            a, b = lower[row], upper[row]
            upper[a], lower[b] = b, a
            for near, far in ((a, b), (b, a)):
                if near < n:
                    current[near] += abs(values[far] - values[row]) if far < n else math.inf
                    heapq.heappush(heap, (current[near], near))
    return np.fromiter(current, np.intp)


def thinned_by_area(F: Array, count: int) -> Indices:
    """The `count` rows of the front F (n, 2) left by dropping the least missed, one at a time.

    A point is worth the area that it alone dominates, as in SMS-EMOA, so of two neighbours the
    less converged goes. To that is added half the product of the gaps to its two neighbours: what
    its loss would add to the integral, along the front, of the distance to the nearest point.
    """
    order = np.lexsort(F.T[::-1])
    (x, y), n = normalised(F)[order].T.tolist(), len(F)
    before, after = list(range(-1, n - 1)), list(range(1, n + 1))

    def worth(row: int) -> float:
        a, b = before[row], after[row]
        if a < 0 or b == n:
            return math.inf
        width, height = x[b] - x[row], y[a] - y[row]
        gaps = math.hypot(width, y[row] - y[b]) * math.hypot(x[row] - x[a], height)
        return width * height + _EVENNESS * gaps

    current = {row: worth(row) for row in range(n)}
    heap = sorted((value, row) for row, value in current.items())
    while len(current) > count:
        value, row = heapq.heappop(heap)
        if current.get(row) == value:
            del current[row]
            a, b = before[row], after[row]
            for near, links, far in ((a, after, b), (b, before, a)):
                if near in current:
                    links[near] = far
                    current[near] = worth(near)
                    heapq.heappush(heap, (current[near], near))
    return order[np.fromiter(current, np.intp)]


def thinned_by_shifted_distance(F: Array, count: int) -> Indices:
    """The `count` rows of the front F left by dropping the nearest to another, one at a time.

    Where a point is better than its neighbour the gap counts in full, and where it is worse only
    in part. So of two neighbours the less converged goes, which dominance cannot see among many
    objectives. With no part at all this is the shift-based density of Li, Yang and Liu, IEEE
    Transactions on Evolutionary Computation 18(3), 2014. Each objective's best point goes last.
    """
    F = normalised(F)
    gaps = np.zeros((len(F), len(F)))
    for column in F.T:
        lead = column - column[:, None]  # of the row's point over the column's
        gaps += np.square(np.maximum(lead, -_BEHIND * lead))
    gaps[F.argmin(axis=0)] += F.shape[1]  # more than any squared gap
    np.fill_diagonal(gaps, np.inf)
    nearest = gaps.argmin(axis=1)
    least = gaps[np.arange(len(F)), nearest]
    alive = np.ones(len(F), dtype=bool)
    for _ in range(len(F) - count):
        # A gap to a point since dropped is too small, and is renewed only when it comes up.
        while not alive[nearest[row := least.argmin()]]:
            nearest[row] = gaps[row].argmin()
            least[row] = gaps[row, nearest[row]]
        alive[row], least[row], gaps[:, row] = False, np.inf, np.inf
    return np.flatnonzero(alive)
