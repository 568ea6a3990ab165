"""Simulated binary crossover and polynomial mutation, in Deb's bounded forms.

Both gather the few variables that change and compute on those alone.
"""

import numpy as np

from optimizers.core.parameters import GeneticParameters
from optimizers.core.population import Array
from optimizers.core.problem import Problem

_LEAST_STEP = 0.01
_TINY = 1e-30  # keeps a logarithm finite


def sbx(
    rng: np.random.Generator, A: Array, B: Array, problem: Problem, index: float, rate: float = 1.0
) -> Array:
    """Children (2n, d) of the pairs A, B (n, d): first those that take after A, then after B.

    A pair is crossed with probability `rate`, and then each variable with probability 1/2
    (always, if there is only one). Deb and Agrawal, Complex Systems 9, 1995.
    """
    n, d = A.shape
    children = np.concatenate((A, B))
    crossed = A != B
    if d > 1:
        crossed &= rng.random((n, d), dtype=np.float32) < 0.5
    if rate < 1:
        crossed &= rng.random((n, 1)) < rate
    cells = crossed.ravel().nonzero()[0]
    flat, variable = children.ravel(), cells % d
    a, b = flat[cells], flat[cells + n * d]
    middle, half = 0.5 * (a + b), 0.5 * np.abs(a - b)
    u, coin = rng.random((2, len(cells)), dtype=np.float32)

    # Row 0 is the lower child and row 1 the upper; each one's spread is cut off at its bound.
    # The spread is a random factor, so single precision serves, and its powers are much faster.
    room = np.array((middle - problem.lower[variable], problem.upper[variable] - middle))
    reach = (half / np.maximum(room, half + 1e-300)).astype(np.float32)
    u = u * (2 - np.exp((index + 1) * np.log(reach + _TINY)))
    step = half * np.exp(np.copysign(np.log(np.minimum(u, 2 - u) + _TINY), u - 1) / (index + 1))
    swap = (coin < 0.5) * (n * d)
    flat[cells + swap] = middle - step[0]
    flat[cells + (n * d - swap)] = middle + step[1]
    return children


def polynomial_mutation(
    rng: np.random.Generator,
    X: Array,
    problem: Problem,
    index: float,
    rate: float | Array | None = None,
) -> Array:
    """A copy of X (n, d) with each variable mutated with probability `rate`, one or (n, d).

    The default rate is 1 / d, at most 1/2.
    Deb and Goyal, Computer Science and Informatics 26, 1996.
    """
    d = X.shape[1]
    mutants = X.copy()
    flat = mutants.ravel()
    rate = min(0.5, 1 / d) if rate is None else rate
    cells = (rng.random(X.shape) < rate).ravel().nonzero()[0]
    variable = cells % d
    x, low, high = flat[cells], problem.lower[variable], problem.upper[variable]
    u = 2 * rng.random(len(cells)) - 1  # its sign is the direction
    span, strength = high - low, np.abs(u)
    behind = np.abs(np.where(u < 0, high - x, x - low)) / np.maximum(span, 1e-300)
    shrink = (1 - strength + strength * np.minimum(behind, 1.0) ** (index + 1)) ** (1 / (index + 1))
    step = span * (1 - shrink)
    if len(problem.integers):  # a step of less than one would mostly be rounded away
        step = np.maximum(step, np.isin(variable, problem.integers))
    flat[cells] = x + np.copysign(step, u)
    return mutants


def offspring(
    rng: np.random.Generator, parents: Array, problem: Problem, params: GeneticParameters
) -> Array:
    """As many children as `parents` (n, d), which are paired first half with second half."""
    n = len(parents)
    pairs = (n + 1) // 2
    A, B = parents[:pairs], parents[n - pairs :]
    children = sbx(rng, A, B, problem, params.crossover_index, params.crossover_rate)[:n]
    return polynomial_mutation(rng, children, problem, params.mutation_index, params.mutation_rate)


def initial_step(X: Array, problem: Problem) -> float:
    """A first Gaussian step, as a share of each range: the spread of the starting points X (n, d).

    Uniform points give about 0.29, and so does a single point, which says nothing of scale.
    """
    free = problem.span > 0
    if len(X) < 2 or not free.any():
        return 12**-0.5
    return max(_LEAST_STEP, float(np.sqrt((X[:, free] / problem.span[free]).var(axis=0).mean())))
