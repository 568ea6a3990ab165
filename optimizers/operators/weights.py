"""Directions spread over the objectives."""

import numpy as np

from optimizers.core.population import Array

_CANDIDATES = 20  # for each vector wanted


def spread_weights(count: int, objectives: int) -> Array:
    """(count, objectives) non-negative rows that sum to 1, evenly spread and the same every time.

    The unit vectors come first. A single row weighs all objectives alike.
    """
    if count == 1 or objectives == 1:
        return np.full((count, objectives), 1 / objectives)
    if objectives == 2:
        share = np.roll(np.linspace(0, 1, count), 1)
        return np.column_stack((share, 1 - share))
    # A lattice exists only for certain counts, so pick each next row farthest from the others.
    cloud = np.random.default_rng(0).dirichlet(np.ones(objectives), _CANDIDATES * count)
    chosen = list(np.eye(objectives)[:count])
    gap = np.min([((cloud - row) ** 2).sum(axis=1) for row in chosen], axis=0)
    while len(chosen) < count:
        chosen.append(cloud[gap.argmax()])
        gap = np.minimum(gap, ((cloud - chosen[-1]) ** 2).sum(axis=1))
    return np.array(chosen)
