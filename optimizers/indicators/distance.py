"""Distances between a front and a reference front. Smaller is better."""

from math import inf

import moocore
import numpy as np
from numpy.typing import ArrayLike

from optimizers.indicators.points import blocks, ranges, squared_distances, with_reference


def gd_mean(F: ArrayLike, reference: ArrayLike) -> float:
    """Generational distance as pymoo has it: the mean distance d to the nearest reference point."""
    F, reference = with_reference(F, reference)
    return float(moocore.igd(reference, F)) if len(F) else inf


def gd_rss(F: ArrayLike, reference: ArrayLike) -> float:
    """Generational distance as Van Veldhuizen and the papers have it: sqrt(sum d^2) / n.

    At equal distances it is `gd_mean` / sqrt(n), so it favours large fronts.
    """
    F, reference = with_reference(F, reference)
    squares = sum(
        squared_distances(F[rows], reference).min(axis=1).sum()
        for rows in blocks(len(F), len(reference))
    )
    return float(np.sqrt(squares) / len(F)) if len(F) else inf


def igd(F: ArrayLike, reference: ArrayLike) -> float:
    """Inverted generational distance: the mean distance from a reference point to the front."""
    F, reference = with_reference(F, reference)
    return float(moocore.igd(F, reference)) if len(F) else inf


def scaled_igd(F: ArrayLike, reference: ArrayLike) -> float:
    """IGD with each objective divided by its range on the reference, so that all count alike."""
    F, reference = with_reference(F, reference)
    return igd(F / ranges(reference), reference / ranges(reference))


def igd_plus(F: ArrayLike, reference: ArrayLike) -> float:
    """IGD that counts only the objectives in which the front is worse (Ishibuchi et al., 2015)."""
    F, reference = with_reference(F, reference)
    return float(moocore.igd_plus(F, reference)) if len(F) else inf
