"""The figures of a path, measured on its points."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from worlds.space.vectors import angle_between, cross, distance_along, norm, principal, unit
from worlds.world import Array

RIGHT_ANGLE = np.pi / 2 - 1e-9  # so that a grid's right angles count despite rounding


class Shape(NamedTuple):
    """Turning is in radians; curvature at a point is its turn over its two half segments."""

    length: float
    turning: float
    sharp_turns: int
    bending: float
    max_curvature: float


def turns_and_sizes(points: Array) -> tuple[Array, Array]:
    """For (..., n, 2) polylines: the n - 2 signed turns and the n - 1 segment lengths."""
    steps = np.diff(points, axis=-2)
    return angle_between(steps[..., :-1, :], steps[..., 1:, :]), norm(steps)


def curvatures(turns: Array, sizes: Array) -> Array:
    return turns / np.maximum((sizes[..., 1:] + sizes[..., :-1]) / 2, 1e-300)


def without_repeats(points: Array, tolerance: float = 0.0) -> Array:
    """Drop each point that is within `tolerance` of the one before; both ends stay."""
    kept = points[np.append(True, norm(np.diff(points, axis=0)) > tolerance)]
    return np.vstack([kept[: max(len(kept) - 1, 1)], points[-1]])


def indexes_of(points: Array, stops: Array) -> np.ndarray:
    """Where an (n, 2) polyline passes (s, 2) stops in order, the first and the last at its ends."""
    found = [0]
    for stop in stops[1:-1]:
        apart = norm(points[found[-1] :] - stop)
        found.append(found[-1] + int(np.argmax(apart <= apart.min() + 1e-9 * apart.max())))
    return np.array([*found, len(points) - 1])


def without_hairs(points: Array, hair: float, admits: Callable[[Array], bool]) -> Array:
    """An (n, 2) polyline with one point for each run of points that are within `hair`.

    A taut path may run round the corners of a seal, which are no turns to speak of. But leaving
    one out can cut through what was sealed, so the result must be one that `admits` accepts.
    """
    first_of_each = without_repeats(points, hair)
    if len(first_of_each) == len(points) or admits(first_of_each):
        return first_of_each
    # Carry the long segments on to where they meet, which is outside the seal.
    steps = np.diff(points, axis=0)
    long = np.flatnonzero(norm(steps) > hair)
    ends, arriving, leaving = points[long[:-1] + 1], unit(steps[long[:-1]]), unit(steps[long[1:]])
    sines = cross(arriving, leaving)
    onward = cross(points[long[1:]] - ends, leaving) / np.where(sines == 0, np.inf, sines)
    met = np.vstack([points[0], ends + onward[:, None] * arriving, points[-1]])
    return met if (np.abs(onward) <= 100 * hair).all() and admits(met) else without_repeats(points)


def measure(points: Array) -> Shape:
    """Measure an (n, 2) polyline."""
    turns, sizes = turns_and_sizes(without_repeats(points))
    turns = np.abs(turns)
    curvature = curvatures(turns, sizes)
    return Shape(
        length=float(sizes.sum()),
        turning=float(turns.sum()),
        sharp_turns=int((turns >= RIGHT_ANGLE).sum()),
        bending=float(turns @ curvature),
        max_curvature=float(curvature.max(initial=0.0)),
    )


def profile(points: Array) -> tuple[Array, Array, Array]:
    """Distance from the start, heading (radians) and signed curvature at each of (n, 2) points.

    An inner point's heading lies between those of its two segments, as a tangent's does. The
    ends take their segment's heading and their neighbour's curvature.
    """
    if len(points) < 2:
        return np.zeros(1), np.zeros(1), np.zeros(1)
    steps = np.diff(points, axis=0)
    turns, sizes = turns_and_sizes(points)
    curvature = curvatures(turns, sizes)
    ahead = np.arctan2(steps[:, 1], steps[:, 0])
    heading = np.concatenate([ahead[:1], ahead[:-1] + curvature * sizes[:-1] / 2, ahead[-1:]])
    padded = np.pad(curvature, 1, mode="edge") if len(curvature) else np.zeros(2)
    return distance_along(points), principal(heading), padded
