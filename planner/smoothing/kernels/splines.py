"""Kernels for the arrays of `Knots` and `Spline`, whose docstrings give the meanings and shapes.

The arguments after those that a kernel reads come as zeros, and are filled.
"""

from math import ceil, sqrt, tan

import numpy as np

from planner.smoothing.spline import (
    MAX_SAMPLES_PER_SPAN,
    NODE_WEIGHTS,
    NODES,
    SAMPLE_SEGMENT,
    SAMPLE_TURN,
)
from worlds.robots.robot import MAX_TURN
from worlds.world import Array

Indices = np.ndarray


def basis(breaks: Array, centres: Array, polynomials: Array, at_nodes: Array) -> None:
    spans = len(polynomials)
    for i in range(spans + 3):
        for k in range(i - 2, i + 1):
            centres[i] += breaks[min(max(k, 0), spans)] / 3
    for s in range(spans):
        start, width = breaks[s], breaks[s + 1] - breaks[s]
        polynomials[s, 0, 0] = 1.0
        # Cox and de Boor's recursion, from the last function and the highest power down, in place.
        for degree in range(1, 4):
            for j in range(degree - 1, -1, -1):
                low = (breaks[max(s + 1 + j - degree, 0)] - start) / width
                high = (breaks[min(s + 1 + j, spans)] - start) / width
                for power in range(degree - 1, -1, -1):
                    share = polynomials[s, power, j] / (high - low)
                    polynomials[s, power, j] = high * share
                    polynomials[s, power + 1, j] -= share
                    polynomials[s, power, j + 1] -= low * share
                    polynomials[s, power + 1, j + 1] += share
        for node in range(len(NODES)):
            for j in range(4):
                value, first, second = _cubic(polynomials, s, j, NODES[node])
                at_nodes[0, s, node, j], at_nodes[1, s, node, j] = value, first
                at_nodes[2, s, node, j] = second


def _cubic(polynomials: Array, s: int, j: int, u: float) -> tuple[float, float, float]:
    """One basis function of a span, and its two derivatives."""
    a, b, c, d = (
        polynomials[s, 0, j],
        polynomials[s, 1, j],
        polynomials[s, 2, j],
        polynomials[s, 3, j],
    )
    return a + u * (b + u * (c + u * d)), b + u * (2 * c + 3 * u * d), 2 * c + 6 * u * d


def shape(
    widths: Array,
    at_nodes: Array,
    control: Array,
    derivatives: Array,
    speed: Array,
    curvature: Array,
    span_lengths: Array,
    control_normals: Array,
    counts: Indices,
) -> tuple[float, float, float]:
    """Returns the length, the bending and the greatest curvature. `counts` are of samples."""
    length = bending = tightest = 0.0
    for s in range(len(widths)):
        for node in range(len(NODES)):
            vx = vy = ax = ay = 0.0
            for j in range(1, 4):
                x, y = control[s + j, 0] - control[s, 0], control[s + j, 1] - control[s, 1]
                first, second = at_nodes[1, s, node, j], at_nodes[2, s, node, j]
                vx, vy, ax, ay = vx + first * x, vy + first * y, ax + second * x, ay + second * y
            derivatives[0, s, node, 0], derivatives[0, s, node, 1] = vx, vy
            derivatives[1, s, node, 0], derivatives[1, s, node, 1] = ax, ay
            v = max(sqrt(vx * vx + vy * vy), 1e-9 * widths[s])
            k = (vx * ay - vy * ax) / (v * v * v)
            speed[s, node], curvature[s, node] = v, k
            span_lengths[s] += NODE_WEIGHTS[node] * v
            bending, tightest = bending + NODE_WEIGHTS[node] * v * k * k, max(tightest, abs(k))
        length += span_lengths[s]
    for s in range(len(widths)):
        count = 2.0
        for node in range(len(NODES)):
            rate = max(abs(curvature[s, node]) / SAMPLE_TURN, 1 / (SAMPLE_SEGMENT * length))
            count = max(count, rate * speed[s, node])
        counts[s] = ceil(count) if count < MAX_SAMPLES_PER_SPAN else MAX_SAMPLES_PER_SPAN
    for i in range(len(control)):
        before, after = max(i - 1, 0), min(i + 1, len(control) - 1)
        x, y = control[after, 0] - control[before, 0], control[after, 1] - control[before, 1]
        size = max(sqrt(x * x + y * y), 1e-300)
        control_normals[i, 0], control_normals[i, 1] = -y / size, x / size
    return length, bending, tightest


def samples(
    polynomials: Array,
    control: Array,
    counts: Indices,
    span: Indices,
    u: Array,
    points: Array,
    normals: Array,
) -> None:
    i = 0
    for s in range(len(counts)):
        for step in range(counts[s] + (s == len(counts) - 1)):
            span[i], u[i], i = s, step / counts[s], i + 1
    places(polynomials, control, span, u, points, normals)
    for axis in range(2):
        points[0, axis], points[-1, axis] = control[0, axis], control[-1, axis]


def places(
    polynomials: Array, control: Array, span: Indices, u: Array, points: Array, normals: Array
) -> None:
    for i in range(len(span)):
        s, x, y, vx, vy = span[i], 0.0, 0.0, 0.0, 0.0
        for j in range(1, 4):
            dx, dy = control[s + j, 0] - control[s, 0], control[s + j, 1] - control[s, 1]
            value, first, _ = _cubic(polynomials, s, j, u[i])
            x, y, vx, vy = x + value * dx, y + value * dy, vx + first * dx, vy + first * dy
        size = max(sqrt(vx * vx + vy * vy), 1e-300)
        points[i, 0], points[i, 1] = control[s, 0] + x, control[s, 1] + y
        normals[i, 0], normals[i, 1] = -vy / size, vx / size


def kinks(points: Array, found: Indices) -> None:
    for i in range(len(found)):
        ax, ay = points[i + 1, 0] - points[i, 0], points[i + 1, 1] - points[i, 1]
        bx, by = points[i + 2, 0] - points[i + 1, 0], points[i + 2, 1] - points[i + 1, 1]
        found[i] = abs(ax * by - ay * bx) > tan(MAX_TURN) * (ax * bx + ay * by)


def expansion(
    at_nodes: Array,
    derivatives: Array,
    speed: Array,
    curvature: Array,
    control_normals: Array,
    changes: Array,
    gradients: Array,
    hessians: Array,
    scratch: Array,
) -> None:
    """Fill the arrays of an `Expansion`. `scratch` is (2, 4)."""
    for s in range(len(speed)):
        for node in range(len(NODES)):
            v, k, share = speed[s, node], curvature[s, node], NODE_WEIGHTS[node]
            tx, ty = derivatives[0, s, node, 0] / v, derivatives[0, s, node, 1] / v
            ax, ay, root = derivatives[1, s, node, 0], derivatives[1, s, node, 1], sqrt(v)
            for j in range(4):
                nx, ny = control_normals[s + j, 0], control_normals[s + j, 1]
                first, sideways = at_nodes[1, s, node, j], tx * ny - ty * nx
                stretch, swing = first * (tx * nx + ty * ny), first * sideways
                change = at_nodes[2, s, node, j] * sideways - first * (ax * ny - ay * nx) / v
                change = (change / v - 3 * k * stretch) / v
                residual = root * change + k * stretch / (2 * root)
                changes[s, node, j], scratch[0, j], scratch[1, j] = change, swing, residual
                gradients[0, s, j] += share * stretch
                gradients[1, s, j] += 2 * share * k * root * residual
            for i in range(4):
                for j in range(4):
                    hessians[0, s, i, j] += share / v * scratch[0, i] * scratch[0, j]
                    hessians[1, s, i, j] += 2 * share * scratch[1, i] * scratch[1, j]


def nearing(
    polynomials: Array,
    control_normals: Array,
    span: Indices,
    u: Array,
    normals: Array,
    sample: Indices,
    share: Array,
    side: Array,
    weights: Array,
) -> None:
    for row in range(len(sample)):
        i, on = sample[row], share[row]
        s, x, y = span[i], normals[i, 0], normals[i, 1]
        place = u[i] + on * (u[i + 1] + (span[i + 1] - s) - u[i])
        x, y = x + on * (normals[i + 1, 0] - x), y + on * (normals[i + 1, 1] - y)
        for j in range(4):
            toward = x * control_normals[s + j, 0] + y * control_normals[s + j, 1]
            weights[row, j] = side[row] * toward * _cubic(polynomials, s, j, place)[0]


def normal_equations(values: Array, targets: Array, bands: Array, right: Array) -> None:
    """Fill the equations of a least-squares fit. `values` are the basis at the nodes."""
    for s in range(len(values)):
        for node in range(len(NODES)):
            for j in range(4):
                value = values[s, node, j]
                right[s + j, 0] += value * targets[s, node, 0]
                right[s + j, 1] += value * targets[s, node, 1]
                for i in range(j, 4):
                    bands[i - j, s + j] += value * values[s, node, i]


def greatest(span: np.ndarray, weights: Array, offsets: Array, found: Array) -> None:
    """Raise `found` (n,) to the most that any of (m, 4) rows makes of (spans + 3, n) offsets."""
    for row in range(len(span)):
        first, second, third, last = (
            weights[row, 0],
            weights[row, 1],
            weights[row, 2],
            weights[row, 3],
        )
        at = span[row]
        for k in range(len(found)):
            near = first * offsets[at, k] + second * offsets[at + 1, k]
            found[k] = max(found[k], near + third * offsets[at + 2, k] + last * offsets[at + 3, k])
