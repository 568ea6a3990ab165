"""Constraint domination (Deb 2000).

A point beats another if it violates less, or if both are feasible and it Pareto-dominates.
"""

import moocore
import numpy as np

from optimizers.core.population import Array, Indices, Mask, Population


def covers(A: Array, B: Array) -> Mask:
    """(a, b) matrix: row i of A (a, m) is no worse than row j of B (b, m) in every objective."""
    result = A[:, 0, None] <= B[:, 0]
    for k in range(1, A.shape[1]):
        result &= A[:, k, None] <= B[:, k]
    return result


def domination(a: Population, b: Population | None = None) -> Mask:
    """(a, b) matrix: member i of `a` beats member j of `b`, which is `a` itself by default."""
    b = a if b is None else b
    forward = covers(a.F, b.F)
    pareto = forward & ~(forward if b is a else covers(b.F, a.F)).T
    if not (a.CV.any() or b.CV.any()):
        return pareto
    return (a.CV[:, None] < b.CV) | (pareto & a.feasible[:, None] & b.feasible)


def beats(a: Population, b: Population) -> Mask:
    """Row by row (n,), whether a's member beats b's. Either may be a single row."""
    pareto = (a.F <= b.F).all(axis=1) & (a.F < b.F).any(axis=1)
    return (a.CV < b.CV) | (pareto & a.feasible & b.feasible)


def pareto_ranks(F: Array) -> Indices:
    """The front (n,) of each row of F (n, m), counting from 0."""
    if F.shape[1] == 1:
        return np.unique(F[:, 0], return_inverse=True)[1]
    return moocore.pareto_rank(F).astype(np.intp)


def ranks(points: Population) -> Indices:
    """The front (n,) of each point, from 0; infeasible ones follow, by their violation."""
    if not points.CV.any():
        return pareto_ranks(points.F)
    feasible = points.feasible
    rank = np.sort(points.CV).searchsorted(points.CV)  # leaves gaps, which do no harm
    if feasible.any():
        rank[feasible] = pareto_ranks(points.F[feasible])
    return rank


def nondominated(F: Array) -> Mask:
    """The rows (n,) of F that no other dominates; of equal rows, only one."""
    if F.shape[1] == 1:
        return np.arange(len(F)) == F.argmin()
    return moocore.is_nondominated(F, keep_weakly=False)


def best_of(points: Population) -> Population:
    """The distinct non-dominated feasible points; if none is feasible, the least violating."""
    if points.CV.any():
        if points.CV.min() > 0:
            return points[[points.CV.argmin()]]
        points = points[points.feasible]
    return points[nondominated(points.F)] if len(points) else points


def in_order(points: Population) -> Population:
    """The points sorted by violation, then by each objective in turn."""
    return points[order(points)]


def order(points: Population) -> Indices:
    """Indices by violation, then by each objective in turn: best first, if there is only one."""
    return np.lexsort((*points.F.T[::-1], points.CV))
