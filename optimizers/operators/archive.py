"""The best points met so far."""

from collections.abc import Callable

from optimizers.core.population import Array, Indices, Population
from optimizers.operators.crowding import least_crowded
from optimizers.operators.dominance import best_of

Truncation = Callable[[Array, int], Indices]
"""Given a front F (n, m) and a count below n, the rows to keep."""


def archived(
    archive: Population, batch: Population, capacity: int, keep: Truncation = least_crowded
) -> Population:
    """The archive after meeting a batch: distinct, non-dominated and cut to `capacity` by `keep`.

    Start from `Population.empty()`. Until something is feasible it holds the least violating point.
    """
    merged = best_of(archive.join(batch))
    return merged[keep(merged.F, capacity)] if len(merged) > capacity else merged
