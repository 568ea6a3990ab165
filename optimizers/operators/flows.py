"""The steps of WFA4MC, as compiled loops.

A generation has two to seven points, so as array operations these steps are all call overhead.
Random numbers come in as arguments, uniform on [0, 1).
"""

from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba
import numpy as np

from optimizers.core.population import Array, Indices

Kernel = TypeVar("Kernel", bound=Callable[..., Any])
_TINY = 1e-150  # stands for an extent of 0


def _compiled(kernel: Kernel) -> Kernel:
    try:
        return cast(Kernel, numba.njit(kernel, cache=True))
    except RuntimeError:  # there is no folder that the machine code could be kept in
        return cast(Kernel, numba.njit(kernel))


@_compiled
def widen(low: Array, high: Array, F: Array) -> None:
    """Stretch the range `low` to `high` (m,), in place, over the rows of F (n, m)."""
    for i in range(len(F)):
        for k in range(len(low)):
            low[k], high[k] = min(low[k], F[i, k]), max(high[k], F[i, k])


@_compiled
def descents(before: Array, after: Array, low: Array, high: Array, weights: Array) -> Array:
    """(n,) the fall in the weighted sum of the objectives (n, m), each scaled by its range."""
    fall = np.zeros(len(after))
    for i in range(len(after)):
        for k in range(len(low)):
            fall[i] += weights[k] * (before[i, k] - after[i, k]) / max(high[k] - low[k], _TINY)
    return fall


@_compiled
def split(mass: Array, change: Array, mean_change: float, most: int) -> tuple[Indices, Array]:
    """Each child's flow, and its equal share of that flow's mass.

    A flow has `most` children if its value stood still, and one if it changed more than usual.
    """
    usual = max(mean_change, _TINY)
    source, shares = np.empty(len(mass) * most, np.intp), np.zeros(len(mass) * most)
    born = 0
    for flow in range(len(mass)):
        count = round(most ** (1 - min(change[flow], usual) / usual))
        for _ in range(count):
            source[born], shares[born] = flow, mass[flow] / count
            born += 1
    return source[:born], shares[:born]


@_compiled
def _has_row(F: Array, row: Array) -> bool:
    for i in range(len(F)):
        k = 0
        while k < len(row) and F[i, k] == row[k]:
            k += 1
        if k == len(row):
            return True
    return False


@_compiled
def moved(
    flows: tuple[Array, Array],
    parents: tuple[Array, Array],
    archive: tuple[Array, Array],
    source: Indices,
    bounds: tuple[Array, Array],
    literal: bool,
    draws: Array,
) -> Array:
    """Children (n, d) of the flows `source` (n,). Sets of points are (X, F); `draws` (n, 2d + 1).

    A child varies its flow if that is archived, else the flow's parent if that is, else a random
    leader from the archive. A variable moves by up to its distance from the leader's (narrow), or
    where there is none by up to half way to either bound (wide).
    """
    lower, upper = bounds
    d = len(lower)
    wide_chance = 0.5 if literal else min(0.5, 1 / d)
    X = np.zeros((len(source), d))
    for child in range(len(source)):
        flow = source[child]
        centre = leader = archive[0][int(draws[child, 2 * d] * len(archive[0]))]
        if _has_row(archive[1], flows[1][flow]):
            centre = flows[0][flow]
        elif _has_row(archive[1], parents[1][flow]):
            centre = parents[0][flow]
        for k in range(d):
            x, reach = centre[k], abs(centre[k] - leader[k])
            low, high, chance = x - reach, x + reach, 0.5
            if reach == 0:
                low, high, chance = (lower[k] + x) / 2, (upper[k] + x) / 2, wide_chance
            elif literal:
                low, high = max(low, lower[k]), min(high, upper[k])
            if draws[child, k] < chance:
                x = low + draws[child, d + k] * (high - low)
            X[child, k] = min(max(x, lower[k]), upper[k])
    return X


@_compiled
def shared_by_gain(mass: Array, gain: Array, source: Indices) -> Array:
    """The flows' `mass` shared among their children (n,): the best gets twice the worst's."""
    shares = np.zeros(len(source))
    start = 0
    while start < len(source):  # a flow's children are neighbours
        end, least, most = start, gain[start], gain[start]
        while end < len(source) and source[end] == source[start]:
            least, most = min(least, gain[end]), max(most, gain[end])
            end += 1
        total = 0.0
        for child in range(start, end):
            shares[child] = 1 + (gain[child] - least) / max(most - least, _TINY)
            total += shares[child]
        for child in range(start, end):
            shares[child] *= mass[source[start]] / total
        start = end
    return shares


@_compiled
def drained(
    places: Array, tolerance: Array, mass: Array, kept: float, dry: float, draws: Array
) -> tuple[Indices, Array]:
    """The rows of `places` (n, k) that are left after merging and evaporating, and their masses.

    In order, each flow absorbs the later ones within `tolerance` (k,) in every column, and a
    random member stands for the group. A group keeps the share `kept` of its mass, and dries up if
    that is at most `dry`, unless it is the heaviest.
    """
    n = len(places)
    absorbed, members = np.zeros(n), np.empty(n, np.intp)
    rows, masses = np.empty(n, np.intp), np.zeros(n)
    groups = heaviest = 0
    for first in range(n):
        if absorbed[first]:
            continue
        size = 0
        for row in range(first, n):
            close = not absorbed[row]
            for k in range(len(tolerance)):
                close = close and abs(places[row, k] - places[first, k]) <= tolerance[k]
            if close:
                absorbed[row], members[size] = 1, row
                masses[groups] += kept * mass[row]
                size += 1
        rows[groups] = members[int(draws[first] * size)]
        if masses[groups] > masses[heaviest]:
            heaviest = groups
        groups += 1
    wet = 0
    for group in range(groups):
        if masses[group] > dry or group == heaviest:
            rows[wet], masses[wet] = rows[group], masses[group]
            wet += 1
    return rows[:wet], masses[:wet]


@_compiled
def _covers(F: Array, CV: Array, i: int, j: int) -> bool:
    """Whether row i is no worse than row j, under constraint domination."""
    if CV[i] > 0 or CV[j] > 0:
        return CV[i] <= CV[j]
    k = 0
    while k < F.shape[1] and F[i, k] <= F[j, k]:
        k += 1
    return k == F.shape[1]


@_compiled
def _most_crowded(F: Array, rows: Indices) -> int:
    """The place in `rows` of one of the two nearest in range-scaled L1: the one nearer a third."""
    n, m = len(rows), F.shape[1]
    scaled = np.zeros((m, n))
    for k in range(m):
        low = high = F[rows[0], k]
        for row in rows:
            low, high = min(low, F[row, k]), max(high, F[row, k])
        for i in range(n):
            scaled[k, i] = F[rows[i], k] / max(high - low, _TINY)
    order = np.empty(n, np.intp)  # by the first objective, so that a search can stop early
    for i in range(n):
        place = i
        while place and scaled[0, order[place - 1]] > scaled[0, i]:
            order[place] = order[place - 1]
            place -= 1
        order[place] = i
    least = (np.inf, np.inf, 0)
    for place in range(n):
        i, nearest, second = order[place], np.inf, np.inf
        for step in (-1, 1):
            other = place + step
            while 0 <= other < n and abs(scaled[0, order[other]] - scaled[0, i]) < second:
                gap = 0.0
                for k in range(m):
                    gap += abs(scaled[k, order[other]] - scaled[k, i])
                nearest, second = min(gap, nearest), min(second, max(gap, nearest))
                other += step
        if (nearest, second, i) < least:
            least = (nearest, second, i)
    return least[2]


@_compiled
def admitted(F: Array, CV: Array, members: int, capacity: int) -> Indices:
    """The rows that make the archive, where the first `members` are it and the rest are new.

    A newcomer replaces its equal, which lets the leader cross a plateau.
    """
    rows, size = np.empty(len(F), np.intp), members
    for row in range(members):
        rows[row] = row
    for new in range(members, len(F)):
        beaten, left = False, 0
        for place in range(size):
            if not _covers(F, CV, new, rows[place]):
                beaten = beaten or _covers(F, CV, rows[place], new)
                rows[left] = rows[place]
                left += 1
        rows[left] = new
        size = left if beaten else left + 1
    while size > capacity:
        rows[_most_crowded(F, rows[:size])] = rows[size - 1]
        size -= 1
    return rows[:size]
