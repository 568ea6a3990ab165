"""A kernel for quadratic programs whose variables are each tied only to their neighbours.

It is Mehrotra's predictor-corrector method, as in Nocedal and Wright's "Numerical Optimization",
section 16.6. Each iteration factors H + A'DA, stored from each row's first non-zero to its
diagonal, so the work is linear in the rows of A and in the length of the curve.
"""

import numpy as np

from worlds.world import Array

Indices = np.ndarray

ITERATIONS = 50
GAP, RESIDUE = 1e-6, 1e-8  # at the solution: the duality gap, and what is left of the first error
TO_BOUNDARY = 0.995  # the share of the way to the nearest limit that a step goes
FIRST_SLACK = 0.03  # what each row's slack starts with, beyond its room
DIVERGED = 1e6  # a gap that has grown this many times shows that the rows cannot all be kept


def minimize(
    pairs: Indices,
    hessian: Array,
    gradient: Array,
    starts: Indices,
    columns: Indices,
    weights: Array,
    room: Array,
    x: Array,
) -> bool:
    """Whether gradient @ x + x @ H @ x / 2 has a least value with A @ x <= room; it is left in x.

    Args:
        pairs, hessian: (k, 2) places in one triangle of H, and (k,) values to add there.
        starts, columns, weights: A, as compressed rows.
        x: (n,) zeros.
    """
    A, n, m = (starts, columns, weights), len(x), len(room)
    first, base = _envelope(pairs, starts, columns, n)
    H, factor = np.zeros(base[n - 1] + n), np.zeros(base[n - 1] + n)
    for k in range(len(hessian)):
        H[base[max(pairs[k, 0], pairs[k, 1])] + min(pairs[k, 0], pairs[k, 1])] += hessian[k]
    slack, price, excess = np.zeros(m), np.zeros(m), np.zeros(m)  # excess = A @ x + slack - room
    # Slack * price starts at the size of the gradient, which the prices must come to balance.
    product = 1e-3
    for i in range(n):
        product += abs(gradient[i]) / n
    for r in range(m):
        slack[r] = max(room[r], 0.0) + FIRST_SLACK
        price[r], excess[r] = product / slack[r], slack[r] - room[r]
    slope, dx = np.zeros(n), np.zeros(n)
    d_slack, d_price, aim = np.zeros(m), np.zeros(m), np.zeros(m)
    gap, residue = m * product, 1.0

    for _ in range(ITERATIONS):
        _slope(first, base, H, gradient, x, slope)
        _normal_matrix(base, H, A, slack, price, factor)
        _cholesky(first, base, factor)
        # The predictor aims at slack * price = 0. How far it gets sets the corrector's aim.
        centre = step = 0.0
        for is_corrector in range(2):
            for r in range(m):
                aim[r] = is_corrector * (centre - d_slack[r] * d_price[r]) / slack[r]
            _pull(A, slope, aim, excess, slack, price, dx)
            _substitute(first, base, factor, dx)
            step = _follow(A, dx, aim, excess, slack, price, d_slack, d_price)
            reached = 0.0
            for r in range(m):
                reached += (slack[r] + step * d_slack[r]) * (price[r] + step * d_price[r])
            centre = (reached / gap) ** 3 * gap / m
        for i in range(n):
            x[i] += step * dx[i]
        for r in range(m):
            slack[r] += step * d_slack[r]
            price[r] += step * d_price[r]
            excess[r] *= 1 - step
        gap, residue = reached, residue * (1 - step)
        if gap < GAP and residue < RESIDUE:
            return True
        if not gap < DIVERGED * m * product:
            break
    return False


def _envelope(pairs: Indices, starts: Indices, columns: Indices, n: int) -> tuple[Indices, Indices]:
    """Each row's first column; and its base, such that entry (i, j) is stored at base[i] + j."""
    first, base = np.arange(n), np.arange(n)
    for k in range(len(pairs)):
        i = max(pairs[k, 0], pairs[k, 1])
        first[i] = min(first[i], min(pairs[k, 0], pairs[k, 1]))
    for r in range(len(starts) - 1):
        least = n
        for k in range(starts[r], starts[r + 1]):
            least = min(least, columns[k])
        for k in range(starts[r], starts[r + 1]):
            first[columns[k]] = min(first[columns[k]], least)
    for i in range(1, n):
        base[i] = base[i - 1] + i - first[i]
    return first, base


def _slope(first: Indices, base: Indices, H: Array, gradient: Array, x: Array, out: Array) -> None:
    """gradient + H @ x."""
    for i in range(len(x)):
        out[i] = gradient[i] + H[base[i] + i] * x[i]
        for j in range(first[i], i):
            out[i] += H[base[i] + j] * x[j]
            out[j] += H[base[i] + j] * x[i]


def _normal_matrix(
    base: Indices, H: Array, A: tuple, slack: Array, price: Array, out: Array
) -> None:
    """H + A' diag(price / slack) A."""
    starts, columns, weights = A
    for k in range(len(H)):
        out[k] = H[k]
    for r in range(len(slack)):
        stiffness = price[r] / slack[r]
        for k in range(starts[r], starts[r + 1]):
            i, weight = columns[k], stiffness * weights[k]
            for other in range(starts[r], k + 1):
                j = columns[other]
                out[base[max(i, j)] + min(i, j)] += weight * weights[other]


def _cholesky(first: Indices, base: Indices, L: Array) -> None:
    """Factor in place, keeping the diagonal's reciprocals."""
    for i in range(len(first)):
        for j in range(first[i], i + 1):
            total = L[base[i] + j]
            for k in range(max(first[i], first[j]), j):
                total -= L[base[i] + k] * L[base[j] + k]
            if j < i:
                L[base[i] + j] = total * L[base[j] + j]
            else:  # a pivot that rounding has cancelled leaves its variable where it is
                L[base[i] + i] = 1 / np.sqrt(total) if total > 1e-14 * L[base[i] + i] else 0.0


def _substitute(first: Indices, base: Indices, L: Array, x: Array) -> None:
    """Solve L L' y = x in place."""
    for i in range(len(x)):
        for j in range(first[i], i):
            x[i] -= L[base[i] + j] * x[j]
        x[i] *= L[base[i] + i]
    for i in range(len(x) - 1, -1, -1):
        x[i] *= L[base[i] + i]
        for j in range(first[i], i):
            x[j] -= L[base[i] + j] * x[i]


def _pull(
    A: tuple, slope: Array, aim: Array, excess: Array, slack: Array, price: Array, out: Array
) -> None:
    """The right side of the Newton equations in x alone."""
    starts, columns, weights = A
    for i in range(len(out)):
        out[i] = -slope[i]
    for r in range(len(slack)):
        force = aim[r] + price[r] / slack[r] * excess[r]
        for k in range(starts[r], starts[r + 1]):
            out[columns[k]] -= weights[k] * force


def _follow(
    A: tuple,
    dx: Array,
    aim: Array,
    excess: Array,
    slack: Array,
    price: Array,
    d_slack: Array,
    d_price: Array,
) -> float:
    """Fill in the changes that go with dx, and return the share of them that may be taken."""
    starts, columns, weights = A
    fastest = TO_BOUNDARY  # the greatest share by which any slack or price falls
    for r in range(len(slack)):
        change = -excess[r]
        for k in range(starts[r], starts[r + 1]):
            change -= weights[k] * dx[columns[k]]
        share = change / slack[r]
        d_slack[r], d_price[r] = change, aim[r] - price[r] * (1 + share)
        fastest = max(fastest, max(-share, -d_price[r] / price[r]))
    return TO_BOUNDARY / fastest
