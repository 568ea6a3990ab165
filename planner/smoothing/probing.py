"""The merit of a function of whole paths, modelled by central differences."""

from collections.abc import Callable

import numpy as np

from planner.smoothing.merit import DearMerit, LengthAndBending, Model
from planner.smoothing.spline import Spline
from worlds.world import Array

PROBE = 0.04  # how far a control point is tried to each side, in lengths of its spans


class OutOfProbes(Exception):
    """The function may not be called again. `spline` is the best curve so far, if one is known."""

    def __init__(self, spline: Spline | None) -> None:
        self.spline = spline


class ProbedMerit(DearMerit):
    """A merit whose `score` gives a number for each of (n, k, 2) paths, or NaN once it is spent.

    A model costs two paths for each control point.
    """

    def __init__(self, score: Callable[[Array], Array]) -> None:
        self._score = score
        self._reached: Spline | None = None

    def value(self, spline: Spline) -> float:
        return float(self._scored(spline.samples.points[None])[0])

    def model(self, spline: Spline) -> Model:
        self._reached = spline  # only accepted curves are modelled
        knots, (span, u, points, _) = spline.knots, spline.samples
        count = len(spline.control)
        basis = np.zeros((len(span), count))
        np.put_along_axis(basis, knots.windows[span], knots.basis(span, u), 1)
        middles = knots.breaks[1:] - knots.widths / 2
        probe = PROBE * np.interp(knots.centres, middles, spline.span_lengths)
        moves = basis.T[:, :, None] * (probe[:, None] * spline.control_normals)[:, None]
        here = self(spline)
        left, right = np.full((2, count), here)  # the ends never move
        tried = np.concatenate([points + moves[1:-1], points - moves[1:-1]])
        left[1:-1], right[1:-1] = self._scored(tried).reshape(2, -1)
        slope, stiffness = (left - right) / (2 * probe), (left + right - 2 * here) / probe**2

        # Differences give only the Hessian's diagonal. The rest is taken to be that of a string,
        # as it is for an integral along the path, with the tension that explains the diagonal.
        string = LengthAndBending(0.0).model(spline).hessian
        windows = knots.windows
        diagonal = np.bincount(windows.ravel(), np.einsum("sii->si", string).ravel())
        tension = np.maximum(stiffness, 0) / np.maximum(diagonal, 1e-300)
        gradient = (slope / np.bincount(windows.ravel()))[windows]
        return Model(gradient, tension[windows[:, 1:3]].mean(axis=1)[:, None, None] * string)

    def _scored(self, paths: Array) -> Array:
        values = self._score(paths)
        if np.isnan(values).any():
            raise OutOfProbes(self._reached)
        return values
