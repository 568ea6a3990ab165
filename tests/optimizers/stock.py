"""Small problems and populations with answers known by hand."""

import numpy as np

from optimizers import Problem
from optimizers.core.population import Population

LOWER, UPPER = np.array([-1.0, 0.0, -3.0]), np.array([2.0, 1.0, 5.0])


def bowls(X):
    """Squared distances to (0.2, ...) and (0.8, ...); the segment between them is optimal."""
    return np.column_stack([((X - 0.2) ** 2).sum(axis=1), ((X - 0.8) ** 2).sum(axis=1)])


def fenced_bowls(X):
    return bowls(X), X[:, 0] - 0.6


def problem_of(function=bowls, **options):
    return Problem(function, LOWER, UPPER, **options)


class Spy:
    """A function that remembers every batch it was given."""

    def __init__(self, function=bowls):
        self.function, self.batches = function, []

    def __call__(self, X):
        self.batches.append(X.copy())
        return self.function(X)

    @property
    def points(self):
        return np.concatenate(self.batches)


def points(F, CV=None, X=None):
    F = np.array(F, dtype=float)
    CV = np.zeros(len(F)) if CV is None else np.array(CV, dtype=float)
    return Population(F.copy() if X is None else np.array(X, dtype=float), F, CV)


def random_front(rng, n, m):
    """n points on the unit sphere, none of which dominates another."""
    F = np.abs(rng.standard_normal((n, m)))
    return F / np.linalg.norm(F, axis=1, keepdims=True)
