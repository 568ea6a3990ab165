"""A kernel for quadratic programs whose variables are each tied only to their neighbours.

It is Mehrotra's predictor-corrector method, as in Nocedal and Wright's "Numerical Optimization",
section 16.6. Each iteration factors H + A'DA, stored from each row's first non-zero to its
diagonal, so the work is linear in the rows of A and in the length of the curve.

Sparse matrices are flat lists of (row, column, value) with unsigned indexes. Loops over those have
no branches, and run three times as fast as loops over compressed rows.
"""

import numpy as np

from worlds.world import Array

Indices = np.ndarray
Sparse = tuple[Indices, Indices, Array]

ITERATIONS = 50
GAP, RESIDUE = 1e-5, 1e-7  # at the solution: the duality gap, and what is left of the first error
TO_BOUNDARY = 0.995  # the share of the way to the nearest limit that a step goes
FIRST_SLACK = 0.03  # what each row's slack starts with, beyond its room
DIVERGED = 1e6  # a gap that has grown this many times shows that the rows cannot all be kept
LEAST_RANGE = 1e-7  # a variable whose bounds meet is given this much room
RIGID = 1e9  # the stiffness of an equation; what it still yields, its price takes back


def minimize(
    pairs: Indices,
    hessian: Array,
    gradient: Array,
    counts: Indices,
    columns: Indices,
    weights: Array,
    room: Array,
    low: Array,
    high: Array,
    order: Indices,
    equations: int,
    answer: Array,
) -> bool:
    """Whether a `Quadratic` has a least value; it is left in `answer`.

    `order` lists the variables so that those which are tied come close together.
    """
    n = len(order)
    rank, linear = np.zeros(n, np.uint32), np.zeros(n)
    for i in range(n):
        rank[order[i]], linear[i] = i, gradient[order[i]]
    A, room = _with_bounds(counts, columns, weights, room, low, high, rank)
    first, base = _envelope(pairs, rank, A)
    H = np.zeros(base[n - 1] + n)
    for k in range(len(hessian)):
        i, j = rank[pairs[k, 0]], rank[pairs[k, 1]]
        H[base[max(i, j)] + min(i, j)] += hessian[k]
    x = np.zeros(n)
    is_solved = _iterate(first, base, H, linear, A, room, equations, x)
    for i in range(n):
        answer[i] = x[rank[i]]
    return is_solved


def _iterate(
    first: Indices,
    base: Indices,
    H: Array,
    gradient: Array,
    A: Sparse,
    room: Array,
    equations: int,
    x: Array,
) -> bool:
    n, m = len(x), len(room)
    slack, price, excess = np.zeros(m), np.zeros(m), np.zeros(m)  # excess = A @ x + slack - room
    # Slack * price starts at the size of the gradient, which the prices must come to balance.
    product = 1e-3
    for i in range(n):
        product += abs(gradient[i]) / n
    for r in range(m):
        slack[r] = max(room[r], 0.0) + FIRST_SLACK if r >= equations else 0.0
        price[r], excess[r] = product / slack[r] if r >= equations else 0.0, slack[r] - room[r]
    squares, factor, slope, dx = _squares(base, A), np.zeros(len(H)), np.zeros(n), np.zeros(n)
    stiffness, force, aim, moved = np.full(m, RIGID), np.zeros(m), np.zeros(m), np.zeros(m)
    d_slack, d_price = np.zeros(m), np.zeros(m)
    limits = slice(equations, m)
    s, z, ds, dz = slack[limits], price[limits], d_slack[limits], d_price[limits]
    aims, stiff = aim[limits], stiffness[limits]
    gap, residue = len(s) * product, 1.0

    for _ in range(ITERATIONS):
        _slope(first, base, H, gradient, x, slope)
        for r in range(len(s)):
            stiff[r] = z[r] / s[r]
        for k in range(len(H)):
            factor[k] = H[k]
        _add_product(squares, stiffness, factor)
        _cholesky(first, base, factor)
        for r in range(equations):
            aim[r] = price[r]
        # The predictor aims at slack * price = 0. How far it gets sets the corrector's aim.
        centre = step = reached = 0.0
        for is_corrector in range(2):
            for r in range(len(s)):
                aims[r] = is_corrector * (centre - ds[r] * dz[r]) / s[r]
            for r in range(m):
                force[r], moved[r] = -aim[r] - stiffness[r] * excess[r], excess[r]
            for i in range(n):
                dx[i] = -slope[i]
            _add_product((A[1], A[0], A[2]), force, dx)
            _substitute(first, base, factor, dx)
            _add_product(A, dx, moved)
            for r in range(m):
                d_slack[r], d_price[r] = -moved[r], aim[r] - price[r] + stiffness[r] * moved[r]
            step, reached = _longest_step(s, z, ds, dz), 0.0
            for r in range(len(s)):
                reached += (s[r] + step * ds[r]) * (z[r] + step * dz[r])
            centre = (reached / gap) ** 3 * gap / len(s)
        for i in range(n):
            x[i] += step * dx[i]
        for r in range(m):
            price[r] += step * d_price[r]
            excess[r] *= 1 - step
        for r in range(equations):
            excess[r] += step * moved[r]
        for r in range(len(s)):
            s[r] += step * ds[r]
        gap, residue = reached, residue * (1 - step)
        if gap < GAP and residue < RESIDUE:
            return True
        if not gap < DIVERGED * m * product:
            break
    return False


def _with_bounds(
    counts: Indices,
    columns: Indices,
    weights: Array,
    room: Array,
    low: Array,
    high: Array,
    rank: Indices,
) -> tuple[Sparse, Array]:
    """A, row after row and without its zeros, then a row for each finite bound; and their room."""
    most = len(columns) + 2 * len(rank)
    rows, ranks, values = np.zeros(most, np.uint32), np.zeros(most, np.uint32), np.zeros(most)
    limits, given, size = np.zeros(len(room) + 2 * len(rank)), 0, 0
    for r in range(len(room)):
        limits[r] = room[r]
        for k in range(given, given + counts[r]):
            rows[size], ranks[size], values[size] = r, rank[columns[k]], weights[k]
            size += weights[k] != 0
        given += counts[r]
    m = len(room)
    for i in range(len(rank)):
        for sign, limit in ((-1.0, -low[i]), (1.0, max(high[i], low[i] + LEAST_RANGE))):
            if limit < np.inf:
                rows[size], ranks[size], values[size], limits[m] = m, rank[i], sign, limit
                size, m = size + 1, m + 1
    return (rows[:size], ranks[:size], values[:size]), limits[:m]


def _envelope(pairs: Indices, rank: Indices, A: Sparse) -> tuple[Indices, Indices]:
    """Each row's first column; and its base, such that entry (i, j) is stored at base[i] + j."""
    rows, columns, _ = A
    first, base = np.arange(len(rank)), np.arange(len(rank))
    for k in range(len(pairs)):
        i, j = rank[pairs[k, 0]], rank[pairs[k, 1]]
        first[max(i, j)] = min(first[max(i, j)], min(i, j))
    least = np.full(rows[-1] + 1, len(rank))
    for k in range(len(rows)):
        least[rows[k]] = min(least[rows[k]], columns[k])
    for k in range(len(rows)):
        first[columns[k]] = min(first[columns[k]], least[rows[k]])
    for i in range(1, len(rank)):
        base[i] = base[i - 1] + i - first[i]
    return first, base


def _squares(base: Indices, A: Sparse) -> Sparse:
    """The matrix that takes the diagonal of D to the stored entries of A'DA."""
    rows, columns, weights = A
    size = begin = 0
    for k in range(len(rows)):
        begin = begin if rows[k] == rows[begin] else k
        size += k + 1 - begin
    slots, owners, values = np.zeros(size, np.uint32), np.zeros(size, np.uint32), np.zeros(size)
    size = begin = 0
    for k in range(len(rows)):
        begin = begin if rows[k] == rows[begin] else k
        for other in range(begin, k + 1):
            i, j = columns[k], columns[other]
            slots[size], owners[size] = base[max(i, j)] + min(i, j), rows[k]
            values[size], size = weights[k] * weights[other], size + 1
    return slots, owners, values


def _add_product(matrix: Sparse, vector: Array, out: Array) -> None:
    rows, columns, values = matrix
    for k in range(len(values)):
        out[rows[k]] += values[k] * vector[columns[k]]


def _longest_step(slack: Array, price: Array, d_slack: Array, d_price: Array) -> float:
    """The share of these changes that may be taken."""
    fastest = TO_BOUNDARY  # the greatest share by which any slack or price falls
    for r in range(len(slack)):
        if -d_slack[r] > fastest * slack[r]:
            fastest = -d_slack[r] / slack[r]
        if -d_price[r] > fastest * price[r]:
            fastest = -d_price[r] / price[r]
    return TO_BOUNDARY / fastest


def _slope(first: Indices, base: Indices, H: Array, gradient: Array, x: Array, out: Array) -> None:
    """gradient + H @ x."""
    for i in range(len(x)):
        total = gradient[i] + H[base[i] + i] * x[i]
        for j in _unsigned(first[i], i):
            entry = H[np.uint64(base[i]) + j]
            total += entry * x[j]
            out[j] += entry * x[i]
        out[i] = total


def _cholesky(first: Indices, base: Indices, L: Array) -> None:
    """Factor in place, keeping the diagonal's reciprocals."""
    for i in range(len(first)):
        own = np.uint64(base[i])
        for j in _unsigned(first[i], i + 1):
            total, other = L[own + j], np.uint64(base[j])
            for k in _unsigned(max(first[i], first[j]), j):
                total -= L[own + k] * L[other + k]
            if j < i:
                L[own + j] = total * L[other + j]
            else:  # a pivot that rounding has cancelled leaves its variable where it is
                L[own + j] = 1 / np.sqrt(total) if total > 1e-14 * L[own + j] else 0.0


def _substitute(first: Indices, base: Indices, L: Array, x: Array) -> None:
    """Solve L L' y = x in place."""
    for i in range(len(x)):
        total, own = x[i], np.uint64(base[i])
        for j in _unsigned(first[i], i):
            total -= L[own + j] * x[j]
        x[i] = total * L[base[i] + i]
    for i in range(len(x) - 1, -1, -1):
        value, own = x[i] * L[base[i] + i], np.uint64(base[i])
        x[i] = value
        for j in _unsigned(first[i], i):
            x[j] -= L[own + j] * value


def _unsigned(start: int, stop: int) -> range:
    """Indexes that numba need not check for counting from the end."""
    return range(np.uint64(start), np.uint64(stop))
