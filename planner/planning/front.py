"""Choosing among paths by their objectives: (n, 2) length and roughness, or (n, 3) with -clearance."""

from typing import Literal

import moocore
import numpy as np

from optimizers.errors import SettingError
from worlds.world import Array

Preference = Literal["knee", "shortest", "smoothest", "safest"] | float


def preference(value: str | float) -> Preference:
    word = str(value).strip().lower()
    for name in ("knee", "shortest", "smoothest", "safest"):
        if word == name:
            return name  # type: ignore[return-value]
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


def spread(F: Array, count: int) -> list[int]:
    """At most `count` rows: each objective's best, then whichever is furthest from those taken."""
    if len(F) <= count:
        return list(range(len(F)))
    places = F.copy()
    places[:, 1] = np.log(F[:, 1] + 1e-6 * F[:, 1].max())  # bending spans orders of magnitude
    places = _scaled(places)
    kept = set(F.argmin(axis=0).tolist())
    while len(kept) < count:
        gaps = np.linalg.norm(places[:, None] - places[sorted(kept)], axis=2).min(axis=1)
        kept.add(int(gaps.argmax()))
    return sorted(kept)


def recommend(F: Array, prefer: Preference) -> int:
    """The knee has the least sum of objectives, each scaled to the front's range."""
    if prefer == "knee":
        scores = _scaled(F).sum(axis=1)
    elif isinstance(prefer, float):
        scores = _scaled(F)[:, :2] @ (1 - prefer, prefer)
    else:
        scores = F[:, {"shortest": 0, "smoothest": 1, "safest": -1}[prefer]]
    return int(scores.argmin())


def _scaled(F: Array) -> Array:
    return (F - F.min(axis=0)) / np.maximum(np.ptp(F, axis=0), 1e-300)
