"""Stage 4: giving a path the fastest speeds that the robot's limits and the terrain's allow."""

from functools import partial

import numpy as np

from planner.planning.query import Query
from planner.planning.stages.verify import is_drivable
from worlds.robots.poses import Poses
from worlds.robots.timing import Timing, fastest


def with_speeds(query: Query, path: Poses) -> Timing | None:
    """The fastest way to drive the path, not yet verified. None for a robot without `max_speed`.

    The result has a path of its own, with the points and the headings that the speeds need.
    """
    scenario, admits = query.scenario, partial(is_drivable, query)
    if scenario.robot.max_speed is None:
        return None
    return fastest(path, scenario.robot, scenario.terrain, admits, scenario.end_speeds)


def in_reverse(query: Query, path: Poses, timing: Timing | None) -> float:
    """How much is driven in reverse, as a length.

    With a `timing`, it is the time in reverse times `max_speed`, so slow reversing counts more.
    """
    if path.directions is None:
        return 0.0
    top = query.scenario.robot.max_speed
    stretches = path.sizes if timing is None or top is None else top * np.diff(timing.times)
    return float(stretches[path.directions < 0].sum())
