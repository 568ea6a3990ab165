"""Clamped cubic B-splines with uneven knots.

The basis is written out here because the optimizers need it, and its derivatives, as plain
(points, 4) arrays many times a second.
"""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
from scipy.linalg import lapack

from worlds.polyline import turns_and_sizes
from worlds.robots.robot import MAX_TURN
from worlds.space.vectors import cross, distance_along, dot, left_of, norm, ragged_range, unit
from worlds.world import Array

MAX_SEGMENT = 0.01  # of a sampled curve, as a share of its length
# Samples aim a little under both, because a peak can lie between two nodes.
SAMPLE_TURN, SAMPLE_SEGMENT = 0.93 * MAX_TURN, 0.98 * MAX_SEGMENT
MAX_SAMPLES_PER_SPAN = 150  # a span that needs more has a cusp
WINDOW = np.arange(4)  # span i is shaped by control points i + WINDOW
NODES = np.linspace(0, 1, 5)  # where each span is integrated, with Boole's weights
NODE_WEIGHTS = np.array([7, 32, 12, 32, 7]) / 90
_NODE_POWERS = np.array(
    [
        np.column_stack([NODES**0, NODES, NODES**2, NODES**3]),
        np.column_stack([0 * NODES, NODES**0, 2 * NODES, 3 * NODES**2]),
        np.column_stack([0 * NODES, 0 * NODES, 2 * NODES**0, 6 * NODES]),
    ]
)


@dataclass(frozen=True, eq=False)
class Knots:
    """The ends of a spline's spans, roughly in distance along it.

    Attributes:
        breaks: (spans + 1,) increasing from zero.
        pins: The indexes of the inner breaks at which the curve passes a via point.
    """

    breaks: Array
    pins: np.ndarray

    @cached_property
    def widths(self) -> Array:
        return self.breaks[1:] - self.breaks[:-1]

    @cached_property
    def windows(self) -> np.ndarray:
        """(spans, 4) the control points of each span."""
        return np.arange(len(self.widths))[:, None] + WINDOW

    @cached_property
    def _padded(self) -> Array:
        return np.concatenate([np.zeros(3), self.breaks, np.full(3, self.breaks[-1])])

    @cached_property
    def centres(self) -> Array:
        """(spans + 3,) the parameter that each control point governs (Greville's abscissae)."""
        return (self._padded[1:-3] + self._padded[2:-2] + self._padded[3:-1]) / 3

    @cached_property
    def polynomials(self) -> Array:
        """(spans, power, 4) each span's basis functions in u from 0 to 1, by Cox and de Boor."""
        spans = len(self.widths)
        near = self._padded[np.arange(1, 7)[:, None] + np.arange(spans)]
        near = (near - self.breaks[:-1]) / self.widths  # the six knots round each span, in u
        basis = np.ones((1, 1, spans))
        for degree in (1, 2, 3):
            low, high = near[3 - degree : 3], near[3 : 3 + degree]
            share = basis / (high - low)
            # Each function passes (high - u) * share to itself, and (u - low) * share to the next.
            basis = np.zeros((degree + 1, degree + 1, spans))
            basis[:-1, :-1] = high * share
            basis[1:, :-1] -= share
            basis[:-1, 1:] -= low * share
            basis[1:, 1:] += share
        return basis.transpose(2, 0, 1).copy()

    @cached_property
    def at_nodes(self) -> Array:
        """(3, spans, nodes, 4) the basis and its first two derivatives in u."""
        by_power = self.polynomials.transpose(1, 0, 2).reshape(4, -1)
        return (_NODE_POWERS @ by_power).reshape(3, len(NODES), -1, 4).transpose(0, 2, 1, 3).copy()

    def basis(self, span: np.ndarray, u: Array) -> Array:
        """(n, 4) the weights of each place's four control points."""
        return _horner(self.polynomials.transpose(1, 2, 0).take(span, 2), u).T

    def locate(self, parameters: Array) -> tuple[np.ndarray, Array]:
        """Each parameter's span, and how far through it the parameter is."""
        span = np.searchsorted(self.breaks[1:-1], parameters, side="right")
        return span, (parameters - self.breaks[span]) / self.widths[span]

    def spline(self, control: Array) -> "Spline":
        return Spline(self, control)

    def fitted(self, targets: Array) -> Array:
        """The control points of the spline that is nearest to (spans, nodes, 2) points."""
        origin = targets[0, 0]
        # This is `solveh_banded` without its checks.
        return origin + lapack.dpbsv(*self._normal_equations(targets - origin), lower=True)[1]

    def _normal_equations(self, targets: Array) -> tuple[Array, Array]:
        """(4, spans + 3) the matrix's lower bands, and (spans + 3, 2) the right sides."""
        basis, spans = self.at_nodes[0], len(self.widths)
        gram, pull = basis.transpose(0, 2, 1) @ basis, basis.transpose(0, 2, 1) @ targets
        bands, right = np.zeros((4, spans + 3)), np.zeros((spans + 3, 2))
        for j in WINDOW:
            bands[: 4 - j, j : j + spans] += gram[:, j:, j].T
            right[j : j + spans] += pull[:, j]
        return bands, right


class Samples(NamedTuple):
    """A curve as a polyline: each point's place on the spline, and the unit normal there."""

    span: np.ndarray
    u: Array
    points: Array
    normals: Array


class Expansion(NamedTuple):
    """What `Spline.moved` does to each span, for the offsets of its four control points.

    Attributes:
        curvature: (spans, nodes, 4) its rates of change.
        gradients, hessians: (2, spans, 4) and (2, spans, 4, 4), of the length and of the bending.
    """

    curvature: Array
    gradients: Array
    hessians: Array


@dataclass(frozen=True, eq=False)
class Spline:
    """A curve from `control[0]` to `control[-1]`; control is (spans + 3, 2)."""

    knots: Knots
    control: Array

    @cached_property
    def _local(self) -> Array:
        """(spans, 4, 2) control points from each span's first, to keep far maps precise."""
        window = self.control.take(self.knots.windows, 0)
        return window - window[:, :1]

    @cached_property
    def _terms(self) -> np.ndarray:
        """(power, spans) each span's cubic in u, as x + iy: NumPy is far quicker along one axis."""
        terms = self.knots.polynomials @ self._local
        terms[:, 0] += self.control[:-3]
        return terms.view(complex)[..., 0].T.copy()

    @cached_property
    def derivatives(self) -> Array:
        """(2, spans, nodes, 2) the first and second derivative in u."""
        return self.knots.at_nodes[1:] @ self._local

    @cached_property
    def speed(self) -> Array:
        """(spans, nodes) length per unit of u."""
        return np.maximum(norm(self.derivatives[0]), 1e-9 * self.knots.widths[:, None])

    @cached_property
    def curvature(self) -> Array:
        """(spans, nodes) positive to the left."""
        return cross(*self.derivatives) / self.speed**3

    @cached_property
    def span_lengths(self) -> Array:
        return self.speed @ NODE_WEIGHTS

    @cached_property
    def length(self) -> float:
        return float(self.span_lengths.sum())

    @cached_property
    def bending(self) -> float:
        return float(((self.curvature**2 * self.speed) @ NODE_WEIGHTS).sum())

    @cached_property
    def max_curvature(self) -> float:
        return float(np.abs(self.curvature).max())

    @cached_property
    def control_normals(self) -> Array:
        """(spans + 3, 2) the sideways direction at each control point."""
        padded = np.concatenate([self.control[:1], self.control, self.control[-1:]])
        return left_of(unit(padded[2:] - padded[:-2]))

    @cached_property
    def expansion(self) -> Expansion:
        velocity, acceleration = self.derivatives
        speed, curvature = self.speed[..., None], self.curvature[..., None]
        moves = self.control_normals[self.knots.windows].transpose(0, 2, 1)
        tangents = velocity / speed
        forward, sideways = tangents @ moves, left_of(tangents) @ moves
        _, first, second = self.knots.at_nodes
        stretch, swing = first * forward, first * sideways  # of the velocity
        # The three terms of the derivative of cross(velocity, acceleration) / speed**3.
        by_acceleration = second * sideways / speed**2
        by_velocity = -first * (left_of(acceleration) @ moves) / speed**3
        by_speed = -3 * curvature * stretch / speed
        change = by_acceleration + by_velocity + by_speed
        # Gauss-Newton: bending is the sum of squares of curvature * sqrt(speed) at the nodes.
        root, share = np.sqrt(speed), NODE_WEIGHTS[:, None]
        residual = root * change + curvature * stretch / (2 * root)
        slopes = share * np.array([stretch, 2 * curvature * root * residual])
        of_length = (share * swing / speed).transpose(0, 2, 1) @ swing
        of_bending = 2 * (share * residual).transpose(0, 2, 1) @ residual
        return Expansion(change, slopes.sum(axis=2), np.array([of_length, of_bending]))

    @cached_property
    def node_points(self) -> Array:
        """(spans, nodes, 2) where the curve is integrated."""
        return self.knots.at_nodes[0] @ self._local + self.control[:-3, None]

    @cached_property
    def samples(self) -> Samples:
        """The curve as exported: within `MAX_TURN` and `MAX_SEGMENT`, unless it has a cusp."""
        return self.sampled(self._sample_counts)

    @cached_property
    def _sample_counts(self) -> np.ndarray:
        by_turn = np.abs(self.curvature * self.speed).max(axis=1) / SAMPLE_TURN
        by_length = self.speed.max(axis=1) / (SAMPLE_SEGMENT * self.length)
        return np.ceil(np.maximum(by_turn, by_length)).clip(2, MAX_SAMPLES_PER_SPAN).astype(int)

    @cached_property
    def kinks(self) -> np.ndarray:
        """Whether it turns by more than `MAX_TURN` at each of the inner samples."""
        return np.abs(turns_and_sizes(self.samples.points)[0]) > MAX_TURN

    def sampled(self, counts: np.ndarray) -> Samples:
        """Cut each span into its count of equal steps in u."""
        with_end = counts.copy()
        with_end[-1] += 1
        span, step = ragged_range(with_end)
        u = step / counts[span]
        terms = self._terms.take(span, 1)
        points = _as_points(_horner(terms, u))
        points[0], points[-1] = self.control[0], self.control[-1]
        tangents = terms[1] + u * (2 * terms[2] + 3 * u * terms[3])
        return Samples(
            span, u, points, _as_points(tangents * (1j / np.maximum(abs(tangents), 1e-300)))
        )

    def nearing(self, sample: np.ndarray, share: Array, side: Array) -> Array:
        """(m, 4) how far places move toward a `side`, 1 for left, for their spans' offsets.

        Each place is a `share` of the way from a sample to the next.
        """
        spans, us, _, normals = self.samples
        span, u = spans[sample], us[sample]
        next_u = us[sample + 1] + (spans[sample + 1] - span)
        here, there = normals.take(sample, 0), normals.take(sample + 1, 0)
        toward = (here + share[:, None] * (there - here)) * side[:, None]
        moves = self.control_normals[self.knots.windows].take(span, 0)
        return self.knots.basis(span, u + share * (next_u - u)) * dot(moves, toward[:, None])

    @cached_property
    def trace(self) -> tuple[Array, Array]:
        """Distance along the curve, and the point, at every distinct node."""
        points = np.concatenate([self.node_points[:, :-1].reshape(-1, 2), self.control[-1:]])
        return distance_along(points), points

    def shifted(self, offsets: Array) -> Array:
        """The control points, each moved to its left by its offset."""
        return self.control + offsets[:, None] * self.control_normals

    def moved(self, offsets: Array) -> "Spline":
        return self.knots.spline(self.shifted(offsets))

    def at(self, parameters: Array) -> Array:
        span, u = self.knots.locate(parameters)
        return _as_points(_horner(self._terms.take(span, 1), u))


def _horner(terms: np.ndarray, u: Array) -> np.ndarray:
    """Evaluate (power, ..., n) cubics at (n,) places."""
    return terms[0] + u * (terms[1] + u * (terms[2] + u * terms[3]))


def _as_points(numbers: np.ndarray) -> Array:
    """(n,) complex numbers as (n, 2) points."""
    return numbers.view(float).reshape(-1, 2)
