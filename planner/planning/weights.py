"""Standing in for every user: weightings of the objectives, and the paths that they would pick."""

from functools import cache

import numpy as np

from worlds.world import Array

DECADES = 2.0  # one objective may count up to 10 to this power times as much as another
PLENTY = 0.001  # a regret, in ranges of the front, that is not worth another path


@cache
def weightings(objectives: int, count: int = 256) -> Array:
    """(count, objectives) rows that sum to one, spread evenly over the weights' logarithms."""
    if objectives == 2:
        logs = np.linspace([DECADES, 0], [0, DECADES], count)
    else:
        logs = DECADES * _low_discrepancy(count, objectives)
    weights = 10.0**logs
    return weights / weights.sum(axis=1, keepdims=True)


def extent(F: Array) -> Array:
    """(m,) each cost's range over a front; never zero."""
    return np.maximum(np.ptp(F, axis=0), 1e-9 * np.abs(F).max(axis=0) + 1e-300)


def regrets(F: Array, W: Array) -> Array:
    """(n, k) how much worse each row is than the best, under each weighting of its scaled costs."""
    scores = (F - F.min(axis=0)) / extent(F) @ W.T
    return scores - scores.min(axis=0)


def least_regret(F: Array, count: int, first: list[int]) -> list[int]:
    """Up to `count` rows: `first`, then the best for whichever weighting is served worst."""
    regret, kept = regrets(F, weightings(F.shape[1])), list(dict.fromkeys(first))[:count]
    while len(kept) < count:
        left = regret[kept].min(axis=0, initial=np.inf)
        if left.max() <= PLENTY:
            break
        kept.append(int(regret[:, left.argmax()].argmin()))
    return kept


def _low_discrepancy(count: int, dimensions: int) -> Array:
    """Points in the unit cube, by steps of the powers of the generalised golden ratio."""
    ratio = np.roots([1, *[0] * (dimensions - 1), -1, -1]).real.max()
    steps: Array = ratio ** -np.arange(1.0, dimensions + 1)
    return (0.5 + np.arange(count, dtype=np.float64)[:, None] * steps) % 1
