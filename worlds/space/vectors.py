"""Plane vectors in arrays whose last axis is (x, y)."""

import numpy as np

from worlds.world import Array


def cross(a: Array, b: Array) -> Array:
    """Positive where b points to the left of a."""
    return a[..., 0] * b[..., 1] - a[..., 1] * b[..., 0]


def dot(a: Array, b: Array) -> Array:
    return a[..., 0] * b[..., 0] + a[..., 1] * b[..., 1]


def norm(a: Array) -> Array:
    return np.hypot(a[..., 0], a[..., 1])


def unit(a: Array) -> Array:
    """Scale to length one; a zero vector stays zero."""
    return a / np.maximum(norm(a), 1e-300)[..., None]


def left_of(a: Array) -> Array:
    """Rotate by a quarter turn counter-clockwise."""
    return a[..., ::-1] * (-1.0, 1.0)


def angle_between(a: Array, b: Array) -> Array:
    """The turn from a to b in radians, counter-clockwise positive."""
    return np.arctan2(cross(a, b), dot(a, b))


def principal(angles: Array) -> Array:
    """The same radians, between -pi and pi."""
    return np.arctan2(np.sin(angles), np.cos(angles))


def direction(heading: float | Array) -> Array:
    """The unit vector of a heading in radians."""
    return np.stack([np.cos(heading), np.sin(heading)], axis=-1)


def keys_of(points: Array) -> np.ndarray:
    """(n, 2) points as complex numbers, which NumPy sorts and searches quickly."""
    return points[:, 0] + 1j * points[:, 1]


def found_in(keys: np.ndarray, wanted: np.ndarray) -> np.ndarray:
    """Where each of `wanted` stands in `keys`, or -1."""
    if len(keys) == 0:
        return np.full(len(wanted), -1)
    order = np.argsort(keys)
    places = order[np.minimum(np.searchsorted(keys[order], wanted), len(keys) - 1)]
    return np.where(keys[places] == wanted, places, -1)


def numbers_in(points: Array, wanted: Array) -> np.ndarray:
    """The same for (n, 2) points. One in a billion may be missed, where two hashes are equal."""
    places = found_in(*(each[:, 0] + np.pi * each[:, 1] for each in (points, wanted)))
    return np.where(keys_of(points)[places] == keys_of(wanted), places, -1)


def distance_along(points: Array) -> Array:
    """The length of an (n, 2) polyline up to each of its points."""
    return np.concatenate([[0.0], norm(points[1:] - points[:-1]).cumsum()])


def points_at(points: Array, along: Array, wanted: Array) -> Array:
    """Interpolate (n, 2) points, which lie at positions `along`, at other positions."""
    return np.column_stack([np.interp(wanted, along, column) for column in points.T])


def graded(along: Array, values: Array, slope: float) -> Array:
    """The largest function below `values` that changes by at most `slope` per unit of `along`."""
    ramp = slope * along
    forward = np.minimum.accumulate(values - ramp) + ramp
    backward = np.minimum.accumulate((values + ramp)[::-1])[::-1] - ramp
    return np.minimum(values, np.minimum(forward, backward))


def ragged_range(counts: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """For counts (2, 0, 3): the owners (0, 0, 2, 2, 2) and their ranks (0, 1, 0, 1, 2)."""
    owner = np.arange(len(counts)).repeat(counts)
    return owner, np.arange(len(owner)) - (counts.cumsum() - counts).repeat(counts)


def piece_middles(counts: np.ndarray) -> tuple[np.ndarray, Array]:
    """For segments cut into `counts` equal pieces: each middle's segment, and its share of it."""
    segment, piece = ragged_range(counts)
    return segment, (piece + 0.5) / counts.repeat(counts)
