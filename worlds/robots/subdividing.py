"""More points on one path. On a curve they go on the curve: on its chords they would be kinks.

They are given as places. A place is the number of a segment plus a share of that segment.
"""

from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from worlds.layers import Indices
from worlds.robots.bends import curvature_at_points, sharpness
from worlds.robots.poses import Poses
from worlds.robots.robot import MAX_TURN, Robot
from worlds.space.vectors import left_of
from worlds.world import Array


def _end_curvatures(path: Poses, is_holonomic: bool) -> tuple[Array, Array]:
    """(k - 1,) the curvature at the start of each segment, and at its end."""
    # A polyline's headings may differ by rounding.
    if path.headings is not None and path.is_curve and not is_holonomic:
        return path.curvatures, path.curvatures
    curvature = curvature_at_points(path, is_holonomic)
    curvature[[0, -1]] = curvature[[1, -2]]
    return curvature[:-1], curvature[1:]


def is_bent(path: Poses, is_holonomic: bool) -> NDArray[np.bool_]:
    """(k - 1,) the segments whose new points would lie off their chords."""
    return np.abs(_end_curvatures(path, is_holonomic)).max(axis=0) * path.sizes > 1e-9


def points_on(path: Poses, segment: Indices, share: Array, is_holonomic: bool = False) -> Array:
    """(n, 2) points at shares of segments, along each of which the curvature changes evenly."""
    first, last = (curvature[segment] for curvature in _end_curvatures(path, is_holonomic))
    bulge = share * (1 - share) * (first * (2 - share) + last * (1 + share)) / 6
    steps = path.steps[segment]
    aside = left_of(steps) * (bulge * path.sizes[segment])[:, None]
    return path.points[segment] + (share[:, None] * steps - aside)


def inserted(path: Poses, places: Array, robot: Robot, may_bend: bool = True) -> Poses:
    """The path with points at places in any order, as far as the robot can turn there.

    Unless they `may_bend` it, those of a path with headings lie on its chords.
    """
    places = np.unique(places)
    refined = with_points(path, places, robot.min_turn_radius, robot.holonomic)
    if refined is path or refined.headings is None:
        return refined
    segment = places.astype(np.intp)
    share, new = places - segment, segment + np.arange(1, len(places) + 1)
    points, headings = refined.points.copy(), refined.headings.copy()
    if not may_bend:
        points[new] = path.points[segment] + share[:, None] * path.steps[segment]
    elif robot.has_drive_limits:
        # Turning evenly along each old segment would sharpen the steps between them. So the turn
        # tightens along it as at its gentler end, and not at all where the ends disagree.
        ends = sharpness(path, robot.holonomic)
        gentler = np.median([ends[:-1], ends[1:], np.zeros(len(path.sizes))], axis=0)
        headings[new] -= (gentler * path.sizes**2)[segment] * share * (1 - share) / 2
    return replace(refined, points=points, headings=headings)


def middles(is_chosen: NDArray[np.bool_]) -> Array:
    """The places halfway along the chosen ones of (k - 1,) segments."""
    return np.flatnonzero(is_chosen).astype(float) + 0.5


def finely_turned(path: Poses, robot: Robot) -> Poses:
    """A path with headings, with each moving segment halved that turns by over `MAX_TURN`."""
    return inserted(path, middles((np.abs(path.turns) > MAX_TURN) & (path.sizes > 0)), robot)


def with_points(
    path: Poses, places: Array, turn_radius: float, is_holonomic: bool = False
) -> Poses:
    """The path with points at sorted places, but for those that would make it turn too tightly."""
    while len(places):
        segment = places.astype(np.intp)
        share = places - segment
        new = points_on(path, segment, share, is_holonomic)
        points = np.insert(path.points, segment + 1, new, axis=0)
        if path.headings is not None and path.directions is not None:
            between = path.headings[segment] + share * path.turns[segment]
            headings = np.insert(path.headings, segment + 1, between)
            directions = np.insert(path.directions, segment + 1, path.directions[segment])
            return replace(path, points=points, headings=headings, directions=directions)
        refined = Poses(points, is_curve=path.is_curve)
        # Where an arc meets a straight, curvature does not change evenly, and new points overshoot.
        tight = np.flatnonzero(np.abs(curvature_at_points(refined)) * turn_radius > 1)
        at = np.insert(np.arange(len(path.points), dtype=float), segment + 1, places)[tight]
        to_blame = np.isin(segment, np.concatenate([np.floor(at), np.ceil(at) - 1]))
        if not to_blame.any():
            return refined
        places = places[~to_blame]
    return path
