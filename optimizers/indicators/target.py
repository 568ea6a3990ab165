"""Measures of single-objective runs against a target value."""

from math import inf, nan

import numpy as np
from numpy.typing import ArrayLike


def success_rate(best: ArrayLike, target: float) -> float:
    """The share of runs, 0 to 1, whose best value is at most `target`."""
    values = np.asarray(best, dtype=float)
    return float(np.mean(values <= target)) if values.size else nan


def evaluations_to_target(evaluations: ArrayLike, best: ArrayLike, target: float) -> float:
    """The first of one run's evaluation counts at which its best value was at most `target`.

    Infinite if there is none.
    """
    reached = np.asarray(best, dtype=float) <= target
    return float(np.asarray(evaluations, dtype=float)[reached].min(initial=inf))
