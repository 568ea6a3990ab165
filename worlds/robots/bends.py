"""What a path asks of the robot that drives it: where it rests, how it bends and how it turns.

The points *bend*, and the headings *turn*. For a robot that rolls along its heading the two agree;
for a holonomic one they are independent. Every function takes one path of k points, or a batch.
"""

import numpy as np
from numpy.typing import NDArray

from worlds.layers import Indices
from worlds.polyline import curvatures
from worlds.robots.poses import Poses
from worlds.space.outline import STRAIGHT
from worlds.space.vectors import angle_between, principal
from worlds.world import Array

ROUNDING = 1e-9  # relative: speeds or angles that differ by less are the same
CORNER = np.radians(15)  # between two chords of a holonomic curve: five times what sampling leaves


def stops(paths: Poses, is_holonomic: bool = False) -> NDArray[np.bool_]:
    """(..., k) where the robot rests: the ends, cusps, turns on the spot and corners."""
    rests = np.zeros(paths.sizes[..., 1:].shape, dtype=bool)
    if paths.directions is not None:
        before, after = paths.directions[..., :-1], paths.directions[..., 1:]
        rests |= before * after <= 0
    if not paths.is_curve:
        # A point put on a straight line is off it by the rounding of its coordinates.
        blur = 8 * np.spacing(np.abs(paths.points).max())
        shorter = np.minimum(paths.sizes[..., :-1], paths.sizes[..., 1:])
        rests |= (np.abs(_chord_turns(paths)) - ROUNDING) * shorter > blur
        rests |= shorter == 0
    elif is_holonomic:  # it can double back with no change of gear
        rests |= np.abs(_chord_turns(paths)) > CORNER
    return padded(rests, True)


def curvature_at_points(paths: Poses, is_holonomic: bool = False) -> Array:
    """(..., k) signed, by the turn from chord to chord. It is zero at the `stops`."""
    if not paths.is_curve:
        return np.zeros(paths.points.shape[:-1])
    inner = curvatures(_chord_turns(paths), paths.sizes)
    return np.where(stops(paths, is_holonomic), 0.0, padded(inner, 0.0))


def turn_per_length(paths: Poses) -> Array:
    """(..., k - 1) signed radians that the heading turns for each unit of length driven.

    It is zero for a turn on the spot, and along a polyline without headings.
    """
    if paths.directions is None:
        ends = curvature_at_points(paths)
        if ends.shape[-1] > 2:
            ends[..., [0, -1]] = ends[..., [1, -2]]
        return (ends[..., :-1] + ends[..., 1:]) / 2
    is_arc = (paths.directions != 0) & (np.abs(paths.turns) > STRAIGHT)
    return np.where(is_arc, paths.turns / np.maximum(paths.sizes, 1e-300), 0.0)


def sharpness(paths: Poses, is_holonomic: bool = False) -> Array:
    """(..., k) how fast `turn_per_length` changes with distance, from one segment to the next.

    At a steady speed v, the turn rate changes by this times v squared. It is zero at the `stops`.
    """
    inner = curvatures(np.diff(turn_per_length(paths)), paths.sizes.clip(1e-100))
    return np.where(stops(paths, is_holonomic), 0.0, padded(inner, 0.0))


def drift_angles(paths: Poses) -> Array:
    """(2, ..., k - 1) radians from the heading to the way that a holonomic robot goes.

    They are at the start of each segment and at its end, and positive toward the robot's left.
    """
    chords = np.arctan2(paths.steps[..., 1], paths.steps[..., 0])
    bends, halves = curvature_at_points(paths, is_holonomic=True), paths.sizes / 2
    leaving = chords - bends[..., :-1] * halves - paths.facing[..., :-1]
    arriving = chords + bends[..., 1:] * halves - paths.facing[..., 1:]
    return np.where(paths.sizes > 0, principal(np.array([leaving, arriving])), 0.0)


def with_spins(polyline: Poses) -> tuple[Poses, Indices]:
    """One polyline with a turn on the spot at each corner, and which of its points each pose is."""
    is_corner = stops(polyline)
    is_corner[[0, -1]] = False
    source = np.repeat(np.arange(len(is_corner)), 1 + is_corner)
    moves = np.diff(source) > 0
    ways = np.arctan2(polyline.steps[:, 1], polyline.steps[:, 0])
    # The first pose at a point faces the way it came, and the second the way on.
    headings = ways[np.append(0, source[1:] - moves)]
    return Poses(polyline.points[source], headings, moves.astype(int), is_curve=False), source


def padded(inner: np.ndarray, ends: float) -> np.ndarray:
    """(..., n) values with one more, of the value `ends`, before them and after them."""
    values = np.full((*inner.shape[:-1], inner.shape[-1] + 2), ends, dtype=inner.dtype)
    values[..., 1:-1] = inner
    return values


def _chord_turns(paths: Poses) -> Array:
    if paths.headings is None:
        return paths.turns
    return angle_between(paths.steps[..., :-1, :], paths.steps[..., 1:, :])
