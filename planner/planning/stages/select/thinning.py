"""Which of the non-dominated paths are worth showing.

Costs F are (n, m), less being better, with the objectives in the registry's order: length first.
"""

from collections.abc import Sequence

import moocore
import numpy as np

from planner.objectives.base import Objective
from planner.planning.weights import PLENTY, regrets, weightings
from worlds.world import Array

# The shares of length that a rougher curve must save, or of clearance that it must gain.
SAVING, UNPOLISHED_SAVING, UNPOLISHED_GAIN = 0.0007, 0.015, 0.15
APART, UNPOLISHED_APART = 0.001, 0.02  # likewise for any objectives, in ranges of the front
UNMATCHED_FIRST = 0.2  # in ranges of the front, for each `resolution` by which a row is unmatched


def nondominated(F: Array, gain: float, noise: Array) -> list[int]:
    """The rows of the front, by their first cost.

    A row is left out unless it beats every earlier one, in some other cost, by the share `gain`
    plus that cost's (m,) `noise`.
    """
    rows = np.flatnonzero(moocore.is_nondominated(F))
    rows = rows[np.lexsort(F[rows].T[::-1])]
    slack = gain * np.abs(F[:, 1:]) + noise[1:]
    kept: list[int] = []
    for row in rows.tolist():
        if (F[kept, 1:] <= F[row, 1:] + slack[row]).all(axis=1).any():
            continue
        # First costs that differ by rounding alone are equal, and then the others decide.
        clearly_less = F[row, 0] - 1e-11 * abs(F[row, 0])
        kept = [k for k in kept if F[k, 0] < clearly_less or (F[k, 1:] < F[row, 1:]).any()]
        kept.append(row)
    return kept


def worthwhile(F: Array, is_polished: np.ndarray) -> list[int]:
    """The rows of a sorted front of curves that buy something real with their roughness.

    An unpolished curve must buy more, or it would fill each gap between polished ones with a
    path much worse than either.
    """
    nearly = np.where(F < 0, F * (1 - UNPOLISHED_GAIN), F)
    nearly[:, 0] = F[:, 0] * (1 + UNPOLISHED_SAVING)
    is_matched = (F[is_polished] <= nearly[:, None]).all(axis=2).any(axis=1)
    kept: list[int] = []
    for row in np.flatnonzero(is_polished | ~is_matched)[::-1].tolist():
        is_close = (F[kept, 1:] <= F[row, 1:]).all(axis=1) & (F[kept, 0] < F[row, 0] * (1 + SAVING))
        if row == 0 or not is_close.any():
            kept.append(row)
    return kept[::-1]


def distinct(F: Array, is_polished: np.ndarray) -> list[int]:
    """The rows of a front that no other nearly matches. An unpolished one must stand out more.

    Among three objectives or more, nearly any path stands out, so there it must also be clearly
    the best under some weighting.
    """
    boxed, kept = scaled(F), [0]
    regret = regrets(F, weightings(F.shape[1]))
    gain = (regret[is_polished].min(axis=0, initial=np.inf) - regret).max(axis=1)
    is_wanted = is_polished | (gain > UNPOLISHED_APART / 2) | (F.shape[1] == 2)
    for row in np.lexsort([boxed.sum(axis=1), ~is_polished]).tolist():
        slack = APART if is_polished[row] or gain[row] > PLENTY else UNPOLISHED_APART
        if is_wanted[row] and not (boxed[kept] <= boxed[row] + slack).all(axis=1).any():
            kept.append(row)
    return sorted(kept)


def spread(F: Array, objectives: Sequence[Objective], count: int, first: list[int]) -> list[int]:
    """`count` rows: `first`, each objective's best, then whichever is furthest from those taken."""
    resolution = np.array([each.resolution or np.inf for each in objectives])
    places, by_share = F.copy(), np.isfinite(resolution)
    # Where shares count, so do logarithms: bending spans orders of magnitude.
    places[:, by_share] = np.log(F[:, by_share] + 1e-9 * F[:, by_share].max(axis=0) + 1e-300)
    boxed = scaled(places)
    kept = list(dict.fromkeys([*first, *F.argmin(axis=0).tolist()]))[:count]
    while len(kept) < count:
        gaps = np.linalg.norm(boxed[:, None] - boxed[kept], axis=2).min(axis=1)
        # What no kept path comes close to matching goes first.
        unmatched = ((places[kept] - places[:, None]) / resolution).max(axis=2).min(axis=1)
        gaps[kept] = -np.inf
        kept.append(int((gaps + UNMATCHED_FIRST * np.maximum(unmatched, 0)).argmax()))
    return sorted(kept)


def scaled(F: Array) -> Array:
    """Each column from 0 at its best to 1 at its worst."""
    return (F - F.min(axis=0)) / np.maximum(np.ptp(F, axis=0), 1e-300)
