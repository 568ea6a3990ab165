"""Choosing among paths by their objectives F: length, roughness and perhaps -clearance."""

from typing import Literal

import moocore
import numpy as np

from optimizers.errors import SettingError
from planner.smoothing.continuation import RESOLUTION
from worlds.world import Array

Preference = Literal["knee", "shortest", "smoothest", "safest"] | float
# The shares of length that a rougher curve must save, or of clearance that it must gain.
SAVING, UNPOLISHED_SAVING, UNPOLISHED_CLEARANCE = 0.0007, 0.015, 0.15


def preference(value: str | float) -> Preference:
    word = str(value).strip().lower()
    for name in ("knee", "shortest", "smoothest", "safest"):
        if word == name:
            return name
    try:
        if 0 <= float(word) <= 1:
            return float(word)
    except ValueError:
        pass
    raise SettingError(
        f"prefer: {value!r} is not knee, shortest, smoothest, safest or a weight from 0 "
        "(shortest) to 1 (smoothest)"
    )


def nondominated(F: Array, gain: float, floor: float) -> list[int]:
    """The rows of the front, shortest first.

    A row is left out unless it beats every shorter one by the share `gain` plus `floor` in
    roughness, or by that share in clearance.
    """
    rows = np.flatnonzero(moocore.is_nondominated(F))
    rows = rows[np.lexsort(F[rows].T[::-1])]
    slack = gain * np.abs(F[:, 1:])
    slack[:, 0] += floor
    kept: list[int] = []
    for row in rows.tolist():
        if (F[kept, 1:] <= F[row, 1:] + slack[row]).all(axis=1).any():
            continue
        # Lengths that differ by rounding alone are equal, and then the smoother path wins.
        kept = [
            k for k in kept if F[k, 0] < F[row, 0] * (1 - 1e-11) or (F[k, 1:] < F[row, 1:]).any()
        ]
        kept.append(row)
    return kept


def worthwhile(F: Array, is_polished: np.ndarray) -> list[int]:
    """The rows of a sorted front of curves that buy something real with their roughness.

    An unpolished curve must buy more, or it would fill each gap between polished ones with a
    path much worse than either.
    """
    nearly = F * np.array([1 + UNPOLISHED_SAVING, 1, 1 - UNPOLISHED_CLEARANCE])[: F.shape[1]]
    is_matched = (F[is_polished] <= nearly[:, None]).all(axis=2).any(axis=1)
    kept: list[int] = []
    for row in np.flatnonzero(is_polished | ~is_matched)[::-1].tolist():
        is_close = (F[kept, 1:] <= F[row, 1:]).all(axis=1) & (F[kept, 0] < F[row, 0] * (1 + SAVING))
        if row == 0 or not is_close.any():
            kept.append(row)
    return kept[::-1]


def spread(F: Array, count: int) -> list[int]:
    """At most `count` rows: each objective's best, then whichever is furthest from those taken."""
    if len(F) <= count:
        return list(range(len(F)))
    logs = np.log(F[:, :2] + 1e-9 * F[:, :2].max(axis=0))  # bending spans orders of magnitude
    places = _scaled(np.column_stack([logs, F[:, 2:]]))
    kept = F.argmin(axis=0).tolist()
    while len(set(kept)) < count:
        gaps = np.linalg.norm(places[:, None] - places[kept], axis=2).min(axis=1)
        # What no kept path comes close to matching goes first.
        unmatched = ((logs[kept] - logs[:, None]) / RESOLUTION).max(axis=2).min(axis=1)
        kept.append(int((gaps + 0.2 * np.maximum(unmatched, 0)).argmax()))
    return sorted(set(kept))


def recommend(F: Array, prefer: Preference) -> int:
    """The knee has the least sum of objectives, each scaled to the front's range."""
    if prefer == "knee":
        scores = _scaled(F).sum(axis=1)
    elif isinstance(prefer, float):
        scores = _scaled(F)[:, :2] @ (1 - prefer, prefer)
    elif prefer == "safest":  # where a stop or a door limits several paths alike, their knee
        is_safest = F[:, -1] <= F[:, -1].min() * (1 - 1e-4)
        scores = np.where(is_safest, _scaled(F)[:, :2].sum(axis=1), np.inf)
    else:
        scores = F[:, {"shortest": 0, "smoothest": 1}[prefer]]
    return int(scores.argmin())


def _scaled(F: Array) -> Array:
    return (F - F.min(axis=0)) / np.maximum(np.ptp(F, axis=0), 1e-300)
