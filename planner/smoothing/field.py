"""The merit of an integral along the curve, such as a cost at each place."""

from collections.abc import Callable

import numpy as np

from planner.smoothing.merit import LengthAndBending, Merit, Model
from planner.smoothing.spline import Spline
from worlds.space.vectors import dot, left_of, norm, unit
from worlds.world import Array

PIECES = 8  # straight pieces to a span
PROBE = 0.08  # how far to each side a piece is tried, in lengths of its span


class FieldMerit(Merit):
    """`along(tails, heads)` integrates the field over (n, 2) segments. The field may have steps.

    Slopes come from moving whole pieces sideways, not from the field at points. That sees the
    border of a zone, both where the curve crosses it and where it runs beside it.
    """

    def __init__(self, along: Callable[[Array, Array], Array]) -> None:
        self._along = along

    def __call__(self, spline: Spline) -> float:
        points = spline.sampled(np.full(len(spline.span_lengths), PIECES)).points
        return float(self._along(points[:-1], points[1:]).sum())

    def model(self, spline: Spline) -> Model:
        knots, spans = spline.knots, len(spline.span_lengths)
        span, u, points, _ = spline.sampled(np.full(spans, PIECES))
        span, tails, heads = span[:-1], points[:-1], points[1:]
        tangents, probe = unit(heads - tails), PROBE * spline.span_lengths[span]
        shifts = np.array([-1, 0, 1])[:, None, None] * probe[:, None] * left_of(tangents)
        moved = self._along((tails + shifts).reshape(-1, 2), (heads + shifts).reshape(-1, 2))
        right, here, left = moved.reshape(3, -1)
        slope = (left - right) / (2 * probe)
        stiffness = np.maximum(left + right - 2 * here, 0) / probe**2
        density = here / np.maximum(norm(heads - tails), 1e-300)

        # How a piece shifts and stretches for a unit offset of each of its four control points.
        normals = spline.control_normals[knots.windows[span]]
        at_tail, at_head = knots.basis(span, u[:-1]), knots.basis(span, u[:-1] + 1 / PIECES)
        shift = (at_tail + at_head) / 2 * dot(normals, left_of(tangents)[:, None])
        stretch = (at_head - at_tail) * dot(normals, tangents[:, None])
        gradient = slope[:, None] * shift + density[:, None] * stretch
        hessian = stiffness[:, None, None] * shift[:, :, None] * shift[:, None]
        # A dear stretch of curve pulls itself straight, as a taut string does.
        tension = density.reshape(spans, PIECES).mean(axis=1)[:, None, None]
        return Model(
            gradient.reshape(spans, PIECES, 4).sum(axis=1),
            hessian.reshape(spans, PIECES, 4, 4).sum(axis=1)
            + tension * LengthAndBending(0.0).model(spline).hessian,
        )
