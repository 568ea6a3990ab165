"""Evaluated points, held as three arrays."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]
Indices = NDArray[np.intp]
Mask = NDArray[np.bool_]

UNUSABLE = 1e150
"""The violation of a point whose objectives were not numbers. Its square is still finite."""


@dataclass
class Population:
    """Positions X (n, d), objectives F (n, m) and total violations CV (n,), 0 when feasible."""

    X: Array
    F: Array
    CV: Array

    @classmethod
    def empty(cls, variables: int = 0, objectives: int = 0) -> "Population":
        return cls(np.empty((0, variables)), np.empty((0, objectives)), np.empty(0))

    def __len__(self) -> int:
        return len(self.CV)

    def __getitem__(self, rows: Any) -> "Population":
        """The rows picked by indices, a mask or a slice."""
        if isinstance(rows, np.ndarray) and rows.dtype.kind == "i":  # `take` is thrice as fast
            return Population(self.X.take(rows, 0), self.F.take(rows, 0), self.CV[rows])
        return Population(self.X[rows], self.F[rows], self.CV[rows])

    def join(self, other: "Population") -> "Population":
        """A new population: these rows, then the other's."""
        if not len(self):
            return other[np.arange(len(other))]
        return Population(
            np.concatenate((self.X, other.X)),
            np.concatenate((self.F, other.F)),
            np.concatenate((self.CV, other.CV)),
        )

    def where(self, mask: Mask, other: "Population") -> "Population":
        """A new population with the other's row wherever `mask` (n,) is true."""
        column = mask[:, None]
        return Population(
            np.where(column, other.X, self.X),
            np.where(column, other.F, self.F),
            np.where(mask, other.CV, self.CV),
        )

    @property
    def feasible(self) -> Mask:
        return self.CV <= 0


def usable(X: Array, F: Array, CV: Array) -> Population:
    """Make NaN and infinity harmless: such rows get finite objectives and the worst violation."""
    if np.abs(F).max() < UNUSABLE and CV.max() < UNUSABLE:
        return Population(X, F, CV)
    good = (np.abs(F) < UNUSABLE).all(axis=1) & (CV < UNUSABLE)
    worst = F[good].max(axis=0) if good.any() else 0.0
    return Population(X, np.where(good[:, None], F, worst), np.where(good, CV, UNUSABLE))
