"""How far a collision-free curve may move sideways."""

from typing import NamedTuple

import numpy as np

from planner.smoothing.spline import Spline
from planner.smoothing.walls import walls_of
from worlds.space.region import Region
from worlds.world import Array


class Corridor(NamedTuple):
    """Limits `weights @ offsets[columns] <= room`, linear in the control points' offsets.

    Attributes:
        span: (m,) the span that each limit is in, which gives its four columns.
        weights: (m, 4) how far the curve nears the obstacle for a unit offset of each.
        room: (m,) the present distance to the obstacle.
        width: (m,) the corridor's whole width there, as far as it was looked into.
        sample: (m,) the sample at or just before the limit.
        is_right: (m,) 1 for a limit on the right, and 0 on the left.
    """

    span: np.ndarray
    weights: Array
    room: Array
    width: Array
    sample: np.ndarray
    is_right: np.ndarray


def corridor(region: Region, spline: Spline, reach: Array) -> Corridor:
    """The walls and corners within each sample's `reach` of the curve.

    A polyline first collides when one of its points meets a wall or one of its segments meets a
    corner, so there are limits of both kinds.
    """
    span, _, points, normals = spline.samples
    seen = walls_of(region).beside(points, normals, reach)
    wall_side, wall_at = (seen.walls < reach).nonzero()
    sample = np.concatenate([wall_at, seen.segment])
    share = np.concatenate([np.zeros(len(wall_at)), seen.share])
    is_right = np.concatenate([wall_side, seen.offset < 0])
    room = np.concatenate([seen.walls[wall_side, wall_at], np.abs(seen.offset)])
    weights = spline.nearing(sample, share, np.where(is_right, -1.0, 1.0))
    return Corridor(span[sample], weights, room, np.add(*seen.nearest)[sample], sample, is_right)
