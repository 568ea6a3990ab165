"""One path with a speed and a time at each point, and a constant acceleration in between."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from worlds.robots.bends import padded, with_spins
from worlds.robots.easing import eased
from worlds.robots.poses import Poses
from worlds.robots.refining import refined, stretches_of
from worlds.robots.robot import Robot
from worlds.robots.speeds import AT_REST, EndSpeeds
from worlds.robots.spins import spin_places, turning_seconds
from worlds.robots.subdividing import finely_turned, with_points
from worlds.robots.turn_acceleration import steered_speeds
from worlds.space.vectors import principal
from worlds.terrain import Terrain
from worlds.world import Array


@dataclass(frozen=True, eq=False)
class Timing:
    """How one path is driven.

    Attributes:
        poses: The path, with the points that its speeds need.
        speeds: (k,) never negative.
        times: (k,) seconds at which each point is reached. Where a polyline has no headings, the
            time to turn at a corner is part of the segment after it.
    """

    poses: Poses
    speeds: Array
    times: Array

    @property
    def time(self) -> float:
        return float(self.times[-1])


def fastest(
    path: Poses,
    robot: Robot,
    terrain: Terrain,
    admits: Callable[[Poses], bool] | None = None,
    ends: EndSpeeds = AT_REST,
) -> Timing:
    """The fastest way to drive one path. No limit is broken between points.

    The path gains headings if the robot `has_drive_limits`, and may have them eased. New points on
    a bend lie a little off its chords. If `admits` refuses either change, it is left out, and the
    path is driven a little slower for it. Where the speeds at the `ends` leave no way to keep the
    limits, the result breaks them: the caller must verify it.
    """
    if robot.has_drive_limits and path.headings is None and path.length > 0:
        path = _with_headings(path, robot)
    if robot.max_turn_acceleration_deg and path.headings is not None:
        path = with_points(path, np.unique(spin_places(path, robot)), 0.0)
    if path.length == 0:
        times = np.append(0.0, np.cumsum(turning_seconds(path, robot)))
        speeds = np.zeros(len(path.points))
        speeds[[0, -1]] = ends
        return Timing(path, speeds, times[: len(path.points)])
    if robot.max_turn_acceleration_deg:
        seconds = partial(_rough_seconds, robot=robot, terrain=terrain, ends=ends)
        path = eased(path, robot, seconds, admits)
    finer = refined(path, robot, terrain, ends, may_bend=True)
    if admits is not None and finer is not path and not admits(finer):
        finer = refined(path, robot, terrain, ends, may_bend=False)
    return timed(finer, robot, terrain, ends)


def timed(path: Poses, robot: Robot, terrain: Terrain, ends: EndSpeeds = AT_REST) -> Timing:
    """The fastest speeds at the path's own points, with none added."""
    stretches = stretches_of(path, robot, terrain, ends)
    if robot.max_turn_acceleration_deg:
        steered = steered_speeds(path, stretches, robot.turn_acceleration)
        # As limits for the two passes, they lose the solver's rounding. Without them, the estimate
        # stands, which verification will refuse.
        if steered is not None:
            stretches = replace(stretches, steering=steered, in_bends=None)
    # From rest to rest, no constant acceleration gets anywhere.
    is_hop = stretches.speeds[:-1] + stretches.speeds[1:] == 0
    seconds = np.where(is_hop, stretches.least_seconds, stretches.even_seconds)
    times = np.append(0.0, np.cumsum(seconds + turning_seconds(path, robot)))
    speeds = stretches.speeds
    if stretches.ends != ends:  # without `max_acceleration`, it has them for no time at all
        speeds = np.concatenate([ends[:1], speeds[1:-1], ends[1:]])
    return Timing(path, speeds, times)


def _with_headings(path: Poses, robot: Robot) -> Poses:
    """A path without headings, facing the way it goes."""
    if not path.is_curve:
        return with_spins(path)[0]
    headings = path.facing.copy()
    if len(path.curvatures):  # an end's tangent is half its segment's turn off the chord
        headings[[0, -1]] += np.array([-0.5, 0.5]) * path.curvatures[[0, -1]] * path.sizes[[0, -1]]
    faced = replace(path, headings=principal(headings), directions=np.ones(len(path.sizes), int))
    return finely_turned(faced, robot)


def _rough_seconds(path: Poses, robot: Robot, terrain: Terrain, ends: EndSpeeds) -> float:
    """An estimate in which a jump in curvature slows the segments beside it, as it really does."""
    stretches = stretches_of(path, robot, terrain, ends)
    assert stretches.steering is not None
    near = padded(stretches.steering, np.inf)
    steering = np.minimum.reduce([near[:-2], near[1:-1], near[2:]])
    return float(replace(stretches, steering=steering).least_seconds.sum())
