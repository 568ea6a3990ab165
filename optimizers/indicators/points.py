"""Checking fronts, and walking over their pairs in bounded memory."""

from collections.abc import Iterator

import numpy as np
from numpy.typing import ArrayLike, NDArray

from optimizers.errors import SettingError

Array = NDArray[np.float64]

_PAIRS_AT_ONCE = 1 << 17  # small enough to stay in the processor's cache


def as_front(points: ArrayLike, objectives: int | None = None) -> Array:
    """`points` as a finite (n, m) array, which may have no rows."""
    front = np.asarray(points, dtype=float)
    if not front.size:
        return np.empty((0, objectives or 0))
    if front.ndim != 2 or front.shape[1] != (objectives or front.shape[1]):
        raise SettingError(
            f"A front has a row for each point, so the shape (n, {objectives or 'm'}), "
            f"not {front.shape}."
        )
    if not np.isfinite(front).all():
        raise SettingError("A front holds NaN or infinity. Leave those points out.")
    return front


def with_reference(F: ArrayLike, reference: ArrayLike) -> tuple[Array, Array]:
    """A front, which may be empty, and a reference front of the same width, which may not."""
    reference = as_front(reference)
    if not len(reference):
        raise SettingError("The reference front is empty. Give it at least one point.")
    return as_front(F, reference.shape[1]), reference


def ranges(points: Array) -> Array:
    """The extent of each objective, with 1 for none, so that it can divide."""
    extent = np.ptp(points, axis=0)
    return np.where(extent > 0, extent, 1.0)


def blocks(rows: int, partners: int) -> Iterator[slice]:
    """Slices of `rows`, each small enough to be paired with all `partners` at once."""
    step = max(_PAIRS_AT_ONCE // max(partners, 1), 1)
    return (slice(start, start + step) for start in range(0, rows, step))


def squared_distances(A: Array, B: Array) -> Array:
    """(len(A), len(B)), by differences: a matrix product would lose the small distances."""
    total = np.zeros((len(A), len(B)))
    for a, b in zip(A.T, B.T, strict=True):
        total += np.subtract.outer(a, b) ** 2
    return total
