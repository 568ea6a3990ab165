"""How far a collision-free curve may move sideways."""

from typing import NamedTuple

import numpy as np

from planner.smoothing.spline import Samples, Spline
from worlds.space.region import Region
from worlds.space.vectors import cross, dot, norm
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
    points, normals = samples.points, samples.normals
    spread = np.abs(normals) * reach[:, None]
    low, high = points - spread, points + spread
    at, edge = region.edges_near(np.minimum(low[:-1], low[1:]), np.maximum(high[:-1], high[1:]))
    corner_at, corner_share, corner_offset = _corners(region, samples, reach, at, edge)

    walls = np.stack([reach, reach])  # to the left, then to the right
    is_right = cross(normals[at], region.outline.steps[edge]) < 0
    ways = normals[at] * np.where(is_right, -1.0, 1.0)[:, None]
    np.minimum.at(walls, (is_right.astype(int), at), region.hits(points[at], ways, edge))
    wall_side, wall_at = np.nonzero(walls < reach)
    nearest = walls.copy()
    corner_side, corner_room = (corner_offset < 0).astype(int), np.abs(corner_offset)
    np.minimum.at(nearest, (corner_side, corner_at), corner_room)
    # A corner well behind the nearest thing on its side cannot be the first to be touched.
    sizes = norm(points[corner_at + 1] - points[corner_at])
    matters = corner_room <= nearest[corner_side, corner_at] + 0.15 * sizes

    sample = np.concatenate([wall_at, corner_at[matters]])
    share = np.concatenate([np.zeros(len(wall_at)), corner_share[matters]])
    side = np.concatenate([wall_side, corner_side[matters]])
    room = np.concatenate([walls[wall_side, wall_at], corner_room[matters]])
    span = samples.span[sample]
    next_u = samples.u[sample + 1] + (samples.span[sample + 1] - span)
    basis = spline.knots.basis(span, samples.u[sample] + share * (next_u - samples.u[sample]))
    toward = normals[sample] + share[:, None] * (normals[sample + 1] - normals[sample])
    toward *= (1 - 2 * side)[:, None]
    weights = basis * dot(spline.control_normals[spline.knots.windows[span]], toward[:, None])
    return Corridor(span, weights, room, nearest.sum(axis=0)[sample], sample)


def _corners(
    region: Region, samples: Samples, reach: Array, at: np.ndarray, edge: np.ndarray
) -> tuple[np.ndarray, Array, Array]:
    """The corners abreast of a segment: which segment, how far along, and how far to its left."""
    is_corner = region.outline.is_corner[edge]
    at, corners = at[is_corner], region.outline.points[edge[is_corner]]
    points, normals = samples.points, samples.normals
    past_start = cross(corners - points[at], normals[at])
    past_end = cross(corners - points[at + 1], normals[at + 1])
    abreast = (past_start >= 0) & (past_end < 0)
    at, corners = at[abreast], corners[abreast]
    share = past_start[abreast] / (past_start[abreast] - past_end[abreast])
    chords = points[at + 1] - points[at]
    offset = cross(chords, corners - points[at]) / norm(chords)
    near = (np.abs(offset) < reach[at]) & (offset != 0)
    return at[near], share[near], offset[near]
