"""Stage 5: checking a path, as it is exported, against the scenario as it was given."""

from weakref import WeakKeyDictionary

import numpy as np

from planner.planning.query import Query
from planner.smoothing.spline import MAX_SEGMENT
from worlds.robots.poses import Poses
from worlds.robots.robot import MAX_SLIP, MAX_TURN
from worlds.robots.speeds import (
    cornering_speed,
    curvature_at_points,
    speed_limits,
    stops,
    turning_seconds,
)
from worlds.robots.timing import Timing
from worlds.space.outline import SEAL
from worlds.space.vectors import norm

ROUNDING = 1 + 1e-6  # a speed or a time may be off by this factor

_verdicts: WeakKeyDictionary[Poses, tuple[Query, bool]] = WeakKeyDictionary()


def is_valid(query: Query, path: Poses, timing: Timing | None) -> bool:
    """Whether the path keeps every promise: the stops, the robot's limits, and no collision."""
    if query.scenario.robot.max_speed and not (timing and _keeps_speeds(query, timing)):
        return False
    return is_drivable(query, path)


def is_drivable(query: Query, path: Poses) -> bool:
    """The same, speeds aside. Timing asks that first, so the answer is remembered."""
    if path not in _verdicts or _verdicts[path][0] is not query:
        steers = path.headings is not None or (path.is_curve and float(path.length) > 0)
        verdict = (
            bool(np.isfinite(path.points).all())
            and (path.headings is not None) == query.motion.has_headings
            and (not steers or (query.motion.can_drive(path) and _is_finely_sampled(path)))
            and _visits_stops(query, path, steers)
            and query.scenario.robot.is_free(query.obstacles, path)
        )
        _verdicts[path] = query, verdict
    return _verdicts[path][1]


def _is_finely_sampled(path: Poses) -> bool:
    """For a curve without headings, whose points alone must show how it turns."""
    return path.headings is not None or bool(
        np.abs(path.turns).max(initial=0) <= MAX_TURN
        and path.sizes.max() <= MAX_SEGMENT * path.length
    )


def _visits_stops(query: Query, path: Poses, has_headings: bool) -> bool:
    """Whether it begins at the start, passes the via points in order and ends at the goal."""
    scenario, slack = query.scenario, 4 * SEAL * query.obstacles.tolerance
    is_at = []
    for stop, heading in zip(np.array(scenario.stops), scenario.stop_headings, strict=True):
        is_at.append(norm(path.points - stop) <= slack)
        if has_headings and heading is not None:
            # A curve's first chord is half of one step's turn off its tangent.
            is_at[-1] &= np.cos(path.facing - heading) >= np.cos(MAX_SLIP)
    reached = 0
    for hits in is_at[1:-1]:
        if not hits[reached:].any():
            return False
        reached += int(hits[reached:].argmax())
    return bool(is_at[0][0] and is_at[-1][-1])


def _keeps_speeds(query: Query, timing: Timing) -> bool:
    """Whether the speeds keep every limit, and the times are no shorter than they allow."""
    robot, path, speeds = query.scenario.robot, timing.poses, timing.speeds
    assert robot.max_speed is not None
    if not (np.isfinite(timing.times).all() and (speeds >= 0).all()):
        return False
    pieces = speed_limits(path, robot, query.scenario.terrain)
    limits = np.minimum.reduceat(pieces.value, np.flatnonzero(pieces.start == 0))
    gears = np.ones(len(limits)) if path.directions is None else path.directions
    own = np.where(gears < 0, robot.max_reverse_speed or robot.max_speed, robot.max_speed)
    limits = ROUNDING * np.minimum(limits, own)
    slack = 1e-9 * timing.time + 1e-12
    driving = np.diff(timing.times) - turning_seconds(path, robot) + slack
    if robot.max_acceleration:
        # Squared speeds are differences of sums along the whole path, and rounded like those.
        most = 2 * robot.max_acceleration * (path.sizes + 1e-9 * path.length)
        if (np.abs(np.diff(speeds**2)) > ROUNDING * most).any():
            return False
    return bool(
        (speeds[stops(path)] == 0).all()
        and (np.maximum(speeds[:-1], speeds[1:]) <= limits).all()
        and (speeds <= ROUNDING * cornering_speed(curvature_at_points(path), robot)).all()
        and (driving * limits >= path.sizes).all()
    )
