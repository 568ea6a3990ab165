"""Measures of how widely and evenly a front is spread."""

from math import nan
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike, NDArray

from optimizers.errors import SettingError
from optimizers.indicators.points import (
    Array,
    as_front,
    blocks,
    ranges,
    squared_distances,
    with_reference,
)

# Deb and Jain's score for a cell, indexed by whether (left, itself, right) are occupied.
_PATTERNS = np.array([[[0, 0.5], [0.75, 0.67]], [[0.5, 0.75], [0.67, 1]]])
_MOST_CELLS = 20_000_000


def spacing(F: ArrayLike) -> float:
    """Schott's spacing: the sample deviation of L1 distances to the nearest neighbour.

    Smaller is more even. pymoo divides by n where Schott, and this, divide by n - 1.
    """
    F = as_front(F)
    if len(F) < 2:
        return nan
    nearest = [
        np.partition(np.abs(F[rows, None] - F).sum(axis=2), 1, axis=1)[:, 1]  # [0] is itself
        for rows in blocks(len(F), F.size)
    ]
    return float(np.concatenate(nearest).std(ddof=1))


def maximum_spread(F: ArrayLike, reference: ArrayLike) -> float:
    """The root mean square, over objectives, of the share of the true range that is spanned."""
    F, reference = with_reference(F, reference)
    if not len(F):
        return 0.0
    low, high = reference.min(axis=0), reference.max(axis=0)
    overlap = np.minimum(F.max(axis=0), high) - np.maximum(F.min(axis=0), low)
    shares = np.where(high > low, np.maximum(overlap, 0) / ranges(reference), overlap >= 0)
    return float(np.sqrt(np.mean(shares**2)))


def coverness(F: ArrayLike, reference: ArrayLike) -> float:
    """The share of the n reference points that the front claims (Chou, 2012).

    With objectives scaled over both sets, each point in turn claims the nearest unclaimed
    reference point within 1 / n. Give as many reference points as the front has.
    """
    F, reference = with_reference(F, reference)
    scale = ranges(np.vstack([F, reference]))
    free = reference / scale
    for point in F / scale:
        squares = squared_distances(point[None], free)[0]
        if len(free) and squares.min() < len(reference) ** -2:
            free = np.delete(free, squares.argmin(), axis=0)
    return 1 - len(free) / len(reference)


def diversity_metric(
    F: ArrayLike,
    reference: ArrayLike,
    divisions: int | None = None,
    form: Literal["axes", "grid"] = "axes",
) -> float:
    """Deb and Jain's Diversity Metric: the front's score on a grid, over the reference's.

    Larger is better. The two forms in use give different numbers, so report which was taken.
    "axes" (PlatEMO's) scores each objective but the last as its own row of cells; "grid" (OTL's)
    scores one grid over all objectives. `divisions` defaults to the number of points.
    """
    F, reference = with_reference(F, reference)
    if form not in ("axes", "grid"):
        raise SettingError(f'The Diversity Metric\'s form is "axes" or "grid", not {form!r}.')
    if divisions is None:
        divisions = max(len(F), 2 if form == "grid" else 1)
    low, extent = reference.min(axis=0), ranges(reference)
    found, true = (F - low) / extent, (reference - low) / extent
    if form == "axes":
        return _by_axes(found, true, divisions)
    if divisions < 2 or divisions ** F.shape[1] > _MOST_CELLS:
        raise SettingError(
            f"A grid needs 2 or more divisions and at most {_MOST_CELLS:,} cells, "
            f"not {divisions}^{F.shape[1]}. Change `divisions`."
        )
    return _grid_score(found, divisions) / _grid_score(true, divisions)


def _by_axes(found: Array, true: Array, divisions: int) -> float:
    def occupied(shares: Array) -> NDArray[np.bool_]:
        cells = np.clip(shares[shares <= 1] * divisions, 0, divisions - 1).astype(int)
        return np.bincount(cells, minlength=divisions) > 0

    def scores(row: NDArray[np.bool_]) -> Array:
        padded = np.pad(row, 1, constant_values=True).astype(int)
        return _PATTERNS[padded[:-2], padded[1:-1], padded[2:]]

    earned = possible = 0.0
    for axis in range(true.shape[1] - 1):
        wanted = occupied(true[:, axis])
        earned += scores(occupied(found[:, axis]) & wanted)[wanted].sum()
        possible += scores(wanted)[wanted].sum()
    return float(earned / possible) if possible else nan


def _grid_score(shares: Array, divisions: int) -> float:
    # The range is widened by half a cell at each end, which centres the outer cells on its ends.
    cells = np.floor(shares * (divisions - 1) + 0.5)
    cells = cells[((cells >= 0) & (cells < divisions)).all(axis=1)].astype(int)
    grid = np.zeros((divisions,) * shares.shape[1], dtype=np.uint8)
    grid[tuple(cells.T)] = 1
    total = 0.0
    for axis in range(grid.ndim):
        rows = np.moveaxis(grid, axis, 0)
        total += _PATTERNS[rows[:-2], rows[1:-1], rows[2:]].sum()
        total += (rows[:2].sum() + rows[-2:].sum()) / 2
    return float(total / grid.ndim)
