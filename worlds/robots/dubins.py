"""Paths of arcs and straights, and the shortest such path between two poses (Dubins, 1957).

A pose is (x, y, heading in radians) and a piece is (signed curvature, length).
"""

import numpy as np

from worlds.space.vectors import cross, direction, dot, left_of, norm
from worlds.world import Array

# In radii and radians: a goal that is nearer than this to a boundary between words is on it.
ROUNDING = 1e-6


def drive(poses: Array, curvature: Array, distance: Array) -> Array:
    """The poses reached by driving; (..., 3) poses broadcast against the other two."""
    turn = curvature * distance
    chord = distance * np.sinc(turn / (2 * np.pi))
    position = poses[..., :2] + chord[..., None] * direction(poses[..., 2] + turn / 2)
    return np.concatenate([position, (poses[..., 2] + turn)[..., None]], axis=-1)


def trails(poses: Array, pieces: Array, steps: int) -> Array:
    """(n, k * steps + 1, 2) points along (n, k, 2) pieces driven from (n, 3) poses."""
    shares = np.arange(1, steps + 1) / steps
    parts = [poses[:, None]]
    for piece in pieces.transpose(1, 2, 0):
        parts.append(drive(parts[-1][:, -1:], piece[0, :, None], piece[1, :, None] * shares))
    return np.concatenate(parts, axis=1)[..., :2]


def dubins(starts: Array, goals: Array, radius: float) -> Array:
    """(n, 3, 2) the pieces of the shortest forward path for each pair of (n, 3) poses."""
    words = []
    for first in (1.0, -1.0):
        for last in (1.0, -1.0):
            apart = _centres(goals, last * radius) - _centres(starts, first * radius)
            gap, bearing = norm(apart) / radius, np.arctan2(apart[:, 1], apart[:, 0])
            gap = np.where((gap < 2) & (gap > 2 - ROUNDING), 2.0, gap)  # the circles touch
            with np.errstate(invalid="ignore"):  # NaN marks a word that does not exist
                straight = np.sqrt(gap**2 - (first - last) ** 2)
                swing = first * np.arccos(gap / 4)
            heading = bearing + np.arctan2(first - last, straight)
            # A short straight's heading is ill-conditioned, and one that is a hair behind the
            # start's or beyond the goal's costs a full loop. So it takes theirs where that fits.
            for end in (starts[:, 2], goals[:, 2]):
                ahead = dot(direction(end), apart) / radius
                aside = cross(direction(end), apart) / radius + first - last
                fits = (np.abs(aside) < ROUNDING) & (ahead > -ROUNDING)
                heading = np.where(fits, end, heading)
                straight = np.where(fits, np.maximum(ahead, 0.0), straight)
            shapes = [(0.0, heading, straight, heading)]
            if first == last:
                into, out = bearing + swing + first * np.pi / 2, bearing - swing - first * np.pi / 2
                shapes.append((-first, into, _sweep(-first * (out - into)), out))
            for bend, into, middle, out in shapes:
                ends = _sweep(first * (into - starts[:, 2])), _sweep(last * (goals[:, 2] - out))
                lengths = radius * np.column_stack([ends[0], middle, ends[1]])
                bends = np.broadcast_to(np.array([first, bend, last]) / radius, lengths.shape)
                words.append(np.stack([bends, lengths], axis=-1))
    stacked = np.array(words)
    return stacked[np.nanargmin(stacked[..., 1].sum(axis=-1), axis=0), np.arange(len(starts))]


def _centres(poses: Array, radius: float) -> Array:
    return poses[:, :2] + radius * left_of(direction(poses[:, 2]))


def _sweep(angle: Array) -> Array:
    """Into [0, 2 pi), with a rounding error below zero counted as zero and not as a full circle."""
    return np.maximum((angle + ROUNDING) % (2 * np.pi) - ROUNDING, 0.0)
