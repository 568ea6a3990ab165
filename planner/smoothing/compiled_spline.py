"""Splines whose arrays come from kernels. They equal NumPy's to rounding.

A curve has a few dozen spans, so NumPy spends nearly all its time on being called.
"""

from functools import cached_property
from typing import Any

import numpy as np

from planner.smoothing.kernels import splines
from planner.smoothing.spline import NODES, Expansion, Knots, Samples, Spline
from worlds.compiling import Kernel, compiled
from worlds.world import Array


def _run(kernel: Kernel, *arguments: np.ndarray) -> Any:
    return compiled(kernel, is_bare=True)(*arguments)


class CompiledKnots(Knots):
    def __init__(self, breaks: Array, pins: np.ndarray) -> None:
        super().__init__(breaks, pins)
        spans = len(self.widths)
        arrays = {
            "centres": np.zeros(spans + 3),
            "polynomials": np.zeros((spans, 4, 4)),
            "at_nodes": np.zeros((3, spans, len(NODES), 4)),
        }
        _run(splines.basis, breaks, *arrays.values())
        vars(self).update(arrays)  # where the cached properties would put them

    def spline(self, control: Array) -> Spline:
        return CompiledSpline(self, np.ascontiguousarray(control))

    def _normal_equations(self, targets: Array) -> tuple[Array, Array]:
        bands, right = np.zeros((4, len(self.centres))), np.zeros((len(self.centres), 2))
        _run(splines.normal_equations, self.at_nodes[0], targets, bands, right)
        return bands, right


class CompiledSpline(Spline):
    def __init__(self, knots: Knots, control: Array) -> None:
        super().__init__(knots, control)
        nodes = len(knots.widths), len(NODES)
        arrays = {
            "derivatives": np.zeros((2, *nodes, 2)),
            "speed": np.zeros(nodes),
            "curvature": np.zeros(nodes),
            "span_lengths": np.zeros(nodes[0]),
            "control_normals": np.zeros(control.shape),
            "_sample_counts": np.zeros(nodes[0], dtype=int),
        }
        figures = _run(splines.shape, knots.widths, knots.at_nodes, control, *arrays.values())
        vars(self).update(zip(("length", "bending", "max_curvature"), figures, strict=True))
        vars(self).update(arrays)

    @cached_property
    def expansion(self) -> Expansion:
        spans, scratch = len(self.speed), np.zeros((2, 4))
        shapes = (spans, len(NODES), 4), (2, spans, 4), (2, spans, 4, 4)
        found = Expansion(*map(np.zeros, shapes))
        known = self.derivatives, self.speed, self.curvature, self.control_normals
        _run(splines.expansion, self.knots.at_nodes, *known, *found, scratch)
        return found

    @cached_property
    def kinks(self) -> np.ndarray:
        found = np.zeros(len(self.samples.u) - 2, dtype=bool)
        _run(splines.kinks, self.samples.points, found)
        return found

    def sampled(self, counts: np.ndarray) -> Samples:
        size = counts.sum() + 1
        found = Samples(np.zeros(size, dtype=int), np.zeros(size), *np.zeros((2, size, 2)))
        _run(splines.samples, self.knots.polynomials, self.control, counts, *found)
        return found

    def nearing(self, sample: np.ndarray, share: Array, side: Array) -> Array:
        (span, u, _, normals), weights = self.samples, np.zeros((len(sample), 4))
        known = self.knots.polynomials, self.control_normals, span, u, normals
        _run(splines.nearing, *known, sample, share, side, weights)
        return weights

    def at(self, parameters: Array) -> Array:
        points, normals = np.zeros((2, len(parameters), 2))
        places = self.knots.locate(parameters)
        _run(splines.places, self.knots.polynomials, self.control, *places, points, normals)
        return points
