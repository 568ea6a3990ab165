"""Laying reference points evenly over a true front."""

from collections.abc import Callable
from functools import cache
from itertools import combinations
from math import comb

import moocore
import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]

_SAMPLES = 100_001


def even_steps(curve: Callable[[Array], Array]) -> Callable[[int], Array]:
    """For any count, the steps in [0, 1] of so many points along the non-dominated `curve`.

    They are evenly spaced by arc length, each objective scaled to its range, so that a steep
    stretch weighs as much as a level one. Gaps in a broken front get no points.
    """

    @cache
    def survey() -> tuple[Array, Array]:
        steps = np.linspace(0, 1, _SAMPLES)
        points = curve(steps)
        kept = np.flatnonzero(moocore.is_nondominated(points))
        points = points[kept] / np.ptp(points[kept], axis=0)
        lengths = np.linalg.norm(np.diff(points, axis=0), axis=1) * (np.diff(kept) == 1)
        distance = np.concatenate([[0], np.cumsum(lengths)])
        return distance / distance[-1], steps[kept]

    return lambda count: np.interp(np.linspace(0, 1, count), *survey())


def along(curve: Callable[[Array], Array]) -> Callable[[int], Array]:
    """A problem's `front`, from a curve that maps (n,) steps in [0, 1] to (n, m) objectives."""
    steps = even_steps(curve)
    return lambda count: curve(steps(count))


def simplex(objectives: int, count: int) -> Array:
    """At most `count` points that sum to 1, but at least the corners (Das and Dennis's lattice).

    A lattice with fewer divisions than objectives lies wholly on the boundary, so a second
    one, shrunk by half, fills the inside.
    """
    divisions, outer = _lattice(objectives, count)
    if divisions >= objectives or count - len(outer) < objectives:
        return outer
    _, inner = _lattice(objectives, count - len(outer))
    return np.vstack([outer, (inner + 1 / objectives) / 2])


def _lattice(objectives: int, count: int) -> tuple[int, Array]:
    divisions = 1
    while comb(divisions + objectives, objectives - 1) <= count:
        divisions += 1
    places = divisions + objectives - 1
    bars = np.array(list(combinations(range(places), objectives - 1)))
    return divisions, (np.diff(bars, prepend=-1, append=places) - 1) / divisions
