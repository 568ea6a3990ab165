"""Stage 5: checking a path, as it is exported, against the scenario as it was given."""

from weakref import WeakKeyDictionary

import numpy as np

from planner.planning.query import Query
from planner.planning.stages.verify.speeds import keeps_speeds, speed_limits_on
from planner.smoothing.spline import MAX_SEGMENT
from worlds.robots.poses import Poses
from worlds.robots.robot import MAX_SLIP, MAX_TURN
from worlds.robots.timing import Timing
from worlds.space.outline import SEAL
from worlds.space.vectors import norm
from worlds.world import Array

_verdicts: WeakKeyDictionary[Poses, tuple[Query, bool]] = WeakKeyDictionary()


def is_valid(query: Query, path: Poses, timing: Timing | None) -> bool:
    """Whether the path keeps every promise: the stops, the robot's limits, and no collision."""
    if query.scenario.robot.max_speed and not (timing and keeps_speeds(query.scenario, timing)):
        return False
    return is_drivable(query, path)


def is_drivable(query: Query, path: Poses) -> bool:
    """Whether the path visits the stops, can be steered and is free, at whatever speed.

    Timing asks before `is_valid` does, so the answer is remembered.
    """
    if path not in _verdicts or _verdicts[path][0] is not query:
        steers = path.headings is not None or (path.is_curve and float(path.length) > 0)
        verdict = (
            bool(np.isfinite(path.points).all())
            and _has_due_headings(query, path)
            and (not steers or (query.motion.can_drive(path) and _is_finely_sampled(path)))
            and _visits_stops(query, path, steers)
            and query.scenario.terrain.lanes.admit(path.points)
            and query.scenario.robot.is_free(query.obstacles, path)
        )
        _verdicts[path] = query, verdict
    return _verdicts[path][1]


def misses_goal(query: Query, path: Poses) -> bool:
    """Whether it ends off the goal or its heading, as only the tolerances can allow."""
    scenario, (distance, angle) = query.scenario, query.scenario.goal_leeway
    if distance and norm(path.points[-1] - scenario.goal) > 4 * SEAL * query.obstacles.tolerance:
        return True
    return bool(angle and np.cos(path.facing[-1] - scenario.stop_headings[-1]) < np.cos(MAX_SLIP))


def _has_due_headings(query: Query, path: Poses) -> bool:
    """Headings must be there if the motion model needs them, and may be if timing adds them."""
    if path.headings is None:
        return not query.motion.has_headings
    return query.motion.has_headings or query.scenario.robot.has_drive_limits


def _is_finely_sampled(path: Poses) -> bool:
    """For a curve without headings, whose points alone must show how it turns."""
    return path.headings is not None or bool(
        np.abs(path.turns).max(initial=0) <= MAX_TURN
        and path.sizes.max() <= MAX_SEGMENT * path.length
    )


def _visits_stops(query: Query, path: Poses, has_headings: bool) -> bool:
    """Whether it begins at the start, passes the via points in order and ends near the goal."""
    scenario, slack = query.scenario, 4 * SEAL * query.obstacles.tolerance
    is_at = []
    leeways = [(0.0, 0.0)] * (len(scenario.via) + 1) + [scenario.goal_leeway]
    stops = zip(np.array(scenario.stops), scenario.stop_headings, leeways, strict=True)
    for stop, heading, (distance, angle) in stops:
        is_at.append(norm(path.points - stop) <= distance + slack)
        if has_headings and heading is not None:
            # A curve's first chord is half of one step's turn off its tangent.
            is_at[-1] &= np.cos(path.facing - heading) >= np.cos(max(angle, MAX_SLIP))
    reached = 0
    for hits in is_at[1:-1]:
        if not hits[reached:].any():
            return False
        reached += int(hits[reached:].argmax())
    return bool(is_at[0][0] and is_at[-1][-1])


def segment_limits(query: Query, path: Poses) -> Array:
    """(k - 1,) the lowest limit on speed along each segment, of the robot or the terrain."""
    return speed_limits_on(query.scenario, path)
