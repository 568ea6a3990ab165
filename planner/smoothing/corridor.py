"""How far a collision-free curve may move sideways."""

from typing import NamedTuple

import numpy as np

from planner.smoothing.spline import Samples, Spline
from planner.smoothing.walls import walls_of
from worlds.space.region import Region
from worlds.space.vectors import dot
from worlds.world import Array


class Corridor(NamedTuple):
    """Limits `weights @ offsets[columns] <= room`, linear in the control points' offsets.

    Attributes:
        span: (m,) the span that each limit is in, which gives its four columns.
        weights: (m, 4) how far the curve nears the obstacle for a unit offset of each.
        room: (m,) the present distance to the obstacle.
        width: (m,) the corridor's whole width there, as far as it was looked into.
        sample: (m,) the sample at or just before the limit.
    """

    span: np.ndarray
    weights: Array
    room: Array
    width: Array
    sample: np.ndarray


def corridor(region: Region, spline: Spline, samples: Samples, reach: Array) -> Corridor:
    """The walls and corners within each sample's `reach` of the curve.

    A polyline first collides when one of its points meets a wall or one of its segments meets a
    corner, so there are limits of both kinds.
    """
    normals = samples.normals
    seen = walls_of(region).beside(samples.points, normals, reach)
    wall_side, wall_at = np.nonzero(seen.walls < reach)
    sample = np.concatenate([wall_at, seen.segment])
    share = np.concatenate([np.zeros(len(wall_at)), seen.share])
    is_right = np.concatenate([wall_side, seen.offset < 0])
    room = np.concatenate([seen.walls[wall_side, wall_at], np.abs(seen.offset)])

    span, u = samples.span[sample], samples.u[sample]
    next_u = samples.u[sample + 1] + (samples.span[sample + 1] - span)
    basis = spline.knots.basis(span, u + share * (next_u - u))
    here, there = normals.take(sample, 0), normals.take(sample + 1, 0)
    toward = (here + share[:, None] * (there - here)) * (1 - 2 * is_right)[:, None]
    moves = spline.control_normals[spline.knots.windows].take(span, 0)
    weights = basis * dot(moves, toward[:, None])
    return Corridor(span, weights, room, seen.nearest.sum(axis=0)[sample], sample)
