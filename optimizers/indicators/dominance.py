"""Measures of what a front dominates. Larger is better."""

from math import nan

import moocore
import numpy as np
from numpy.typing import ArrayLike

from optimizers.indicators.points import Array, as_front, blocks, ranges, with_reference

_MOST_EXACT = 6  # objectives; the exact volume's cost grows exponentially with them
_MOST_ESTIMATED = 31  # moocore's limit
_SAMPLES = 1 << 16
_CORNER = 1.1


def hypervolume(F: ArrayLike, corner: ArrayLike) -> float:
    """The volume that the front dominates, up to the reference point `corner`.

    Exact up to six objectives, a repeatable quasi-Monte Carlo estimate up to 31, then NaN.
    """
    F, (corner,) = with_reference(F, [np.asarray(corner)])
    F = F[(corner > F).all(axis=1)]
    if not len(F):
        return 0.0
    if len(corner) <= _MOST_EXACT:
        return float(moocore.hypervolume(F, ref=corner))
    if len(corner) > _MOST_ESTIMATED:
        return nan
    return float(moocore.hv_approx(F, ref=corner, nsamples=_SAMPLES, method="DZ2019-HW"))


def scaled_hypervolume(F: ArrayLike, reference: ArrayLike) -> float:
    """The dominated share of a box that starts at the reference's best and spans 1.1 ranges."""
    F, reference = with_reference(F, reference)
    scaled = (F - reference.min(axis=0)) / (_CORNER * ranges(reference))
    return hypervolume(scaled, np.ones(reference.shape[1]))


def set_coverage(A: ArrayLike, B: ArrayLike) -> float:
    """C(A, B): the share of B that some member of A dominates or equals. It is not symmetric."""
    B = as_front(B)
    return _share_beaten(B, as_front(A, B.shape[1]), strictly=False) if len(B) else nan


def correctness(F: ArrayLike, reference: ArrayLike) -> float:
    """The share of the front, 0 to 1, that no reference point dominates (Chou, 2012)."""
    F, reference = with_reference(F, reference)
    return 1 - _share_beaten(F, reference, strictly=True) if len(F) else 0.0


def _share_beaten(points: Array, rivals: Array, strictly: bool) -> float:
    beaten = 0
    for rows in blocks(len(points), len(rivals)):
        no_worse = np.ones((len(points[rows]), len(rivals)), dtype=bool)
        better = np.full_like(no_worse, not strictly)
        for own, rival in zip(points[rows].T, rivals.T, strict=True):
            no_worse &= rival <= own[:, None]
            better |= rival < own[:, None]
        beaten += int((no_worse & better).any(axis=1).sum())
    return beaten / len(points)
