"""The merit of an integral along the curve, such as a cost at each place."""

from collections.abc import Callable

import numpy as np

from planner.smoothing.merit import DearMerit, LengthAndBending, Model
from planner.smoothing.spline import Spline
from worlds.space.vectors import left_of, norm, unit
from worlds.world import Array

PIECES = 8  # straight pieces to a span
PROBE = 0.08  # how far to each side a piece is tried, in lengths of its span
SWING = 0.05  # radians by which it is tried turned
_POWERS = np.vander(np.linspace(0, 1, PIECES + 1), 4, increasing=True)


class FieldMerit(DearMerit):
    """`along(tails, heads)` integrates the field over (n, 2) segments. The field may have steps.

    Slopes come from moving whole pieces sideways, not from the field at points. That sees the
    border of a zone, both where the curve crosses it and where it runs beside it. If the field
    `is_directed`, so that it depends on the direction of travel, the pieces are turned as well.
    """

    def __init__(self, along: Callable[[Array, Array], Array], is_directed: bool = False) -> None:
        self._along, self._is_directed = along, is_directed

    def value(self, spline: Spline) -> float:
        points = spline.sampled(np.full(len(spline.span_lengths), PIECES)).points
        return float(self._along(points[:-1], points[1:]).sum())

    def model(self, spline: Spline) -> Model:
        knots, spans = spline.knots, len(spline.span_lengths)
        points = spline.sampled(np.full(spans, PIECES)).points
        tails, heads = points[:-1], points[1:]
        tangents, probe = unit(heads - tails), PROBE * spline.span_lengths.repeat(PIECES)
        shifts = np.array([-1, 0, 1])[:, None, None] * probe[:, None] * left_of(tangents)
        moved = self._along((tails + shifts).reshape(-1, 2), (heads + shifts).reshape(-1, 2))
        right, here, left = moved.reshape(3, -1)
        slope = (left - right) / (2 * probe)
        stiffness = np.maximum(left + right - 2 * here, 0) / probe**2
        density = here / np.maximum(norm(heads - tails), 1e-300)
        slope, stiffness, density = np.reshape([slope, stiffness, density], (3, spans, PIECES, 1))

        # How a piece shifts and stretches for a unit offset of each of its four control points.
        moves = spline.control_normals[knots.windows].transpose(0, 2, 1)
        basis, tangents = _POWERS @ knots.polynomials, tangents.reshape(spans, PIECES, 2)
        shift = (basis[:, :-1] + basis[:, 1:]) / 2 * (left_of(tangents) @ moves)
        stretch = (basis[:, 1:] - basis[:, :-1]) * (tangents @ moves)
        # A dear stretch of curve pulls itself straight, as a taut string does.
        tension = density.mean(axis=1, keepdims=True) * LengthAndBending(0.0).model(spline).hessian
        gradient = (slope * shift + density * stretch).sum(axis=1)
        hessian = (stiffness * shift).transpose(0, 2, 1) @ shift + tension
        if self._is_directed:
            aside = SWING * left_of(heads - tails) / 2
            right, left = (self._along(tails - k * aside, heads + k * aside) for k in (-1, 1))
            sizes = np.maximum(norm(heads - tails), 1e-300).reshape(spans, PIECES, 1)
            swing = (basis[:, 1:] - basis[:, :-1]) * (left_of(tangents) @ moves) / sizes
            slope = ((left - right) / (2 * SWING)).reshape(sizes.shape)
            stiffness = (np.maximum(left + right - 2 * here, 0) / SWING**2).reshape(sizes.shape)
            gradient += (slope * swing).sum(axis=1)
            hessian += (stiffness * swing).transpose(0, 2, 1) @ swing
        return Model(gradient, hessian)
