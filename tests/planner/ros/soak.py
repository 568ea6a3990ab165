"""Many requests to one node, bad ones and changes of map among them, with each answer checked."""

import math
import time

import numpy as np
import shapely

from tests.planner.ros.client import points, pose
from tests.planner.ros.rooms import DOORS, RADIUS, door_of, gap, rooms

EVERY = 5  # requests from one map to the next
SHUT = [(), ("near",), ("far",), ("near", "far")]
BAD_GOALS = {  # with Nav2's code for each
    202: pose(9, 1, frame="nowhere"),
    204: pose(50, 1),
    206: pose(5, 3),
    200: pose(math.nan, 1),
}


def soak(client, count, seed=1):
    """For each request, yield its kind and its seconds. No two maps are the same."""
    rng = np.random.default_rng(seed)
    for number in range(count):
        if number % EVERY == 0:
            shut = SHUT[rng.integers(len(SHUT))]
            cells = rooms(*shut)
            row, column = rng.integers(20, 90), rng.integers(50, 70)
            cells[row : row + 8, column : column + 8] = 100  # a box that moves
            cells[0, 0] = number // EVERY % 2
            client.show(cells)
        start, goal = ((x + rng.uniform(-0.5, 0.5), rng.uniform(0.5, 5.5)) for x in (1, 9))
        code = rng.choice(list(BAD_GOALS)) if rng.random() < 0.2 else 208 * (len(shut) == 2)
        target = BAD_GOALS.get(code) or pose(*goal)
        began = time.perf_counter()
        if number % 2:
            path = client.make_plan(pose(*start), target)
        else:
            result = client.compute(pose(*start), target)
            path = result.path
            assert result.error_code == code, result.error_msg
        seconds = time.perf_counter() - began
        assert bool(path.poses) == (code == 0), client.log[-2000:]
        if path.poses:
            line = points(path)
            assert np.allclose(line[[0, -1]], [start, goal])
            assert door_of(line) in set(DOORS) - set(shut)
            assert gap(shapely.LineString(line), cells) >= RADIUS - 1e-9
        client.plans.clear()
        client.fronts.clear()
        yield {0: "path", 208: "no path"}.get(code, "bad"), seconds
