"""Stage 4: giving a path the fastest speeds that the robot's limits and the terrain's allow."""

import numpy as np

from planner.planning.query import Query
from planner.planning.stages.verify import is_drivable
from worlds.robots.poses import Poses
from worlds.robots.timing import Timing, fastest


def with_speeds(query: Query, path: Poses) -> Timing | None:
    """None for a robot without speeds. The result's path has gained the points that they need."""
    robot = query.scenario.robot
    if robot.max_speed is None:
        return None
    return fastest(path, robot, query.scenario.terrain, lambda finer: is_drivable(query, finer))


def in_reverse(query: Query, path: Poses, timing: Timing | None) -> float:
    """The length that is driven in reverse; with speeds, as far as that time goes at full speed."""
    if path.directions is None:
        return 0.0
    top = query.scenario.robot.max_speed
    stretches = path.sizes if timing is None or top is None else top * np.diff(timing.times)
    return float(stretches[path.directions < 0].sum())
