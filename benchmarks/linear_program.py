"""The least travel time of a result's path, by linear programs and none of the planner's code.

It is the textbook time-optimal parametrization, on a grid several times finer than the path. The
variables are squared speeds x, in which the acceleration a along the path is linear, and so is the
turn acceleration: curvature * a + (change of curvature with distance) * x. Curvature changes evenly
from the middle of one segment to the middle of the next. Time is convex in x, so tangent planes to
it are added until the program's bound meets the time of its own answer.
"""

from itertools import groupby
from typing import Any

import numpy as np
import shapely
from scipy.optimize import linprog
from scipy.sparse import coo_matrix, diags, hstack, identity, vstack

Keys = dict[str, Any]

PARTS, FINEST = 4, 400  # each segment is cut into so many, and the whole path into at least so many
GAP = 3e-4  # the share of the time that the answer may lie above the bound
SUDDEN = 1e3  # the acceleration of a robot that has no limit on it


def least_time(scenario: Keys, path: Keys) -> float:
    """Seconds for a path with headings, as a result holds it. Zones must be polygons."""
    robot, points = scenario["robot"], np.array(path["points"])
    turns, gears = np.diff(np.unwrap(path["headings"])), np.array(path["directions"])
    ends = np.zeros(len(points))
    if "max_acceleration" in robot:
        ends[[0, -1]] = abs(scenario.get("start_speed", 0)), abs(scenario.get("goal_speed", 0))
    total = 0.0
    kinds = [(gear, 0 if gear else np.sign(turn)) for gear, turn in zip(gears, turns, strict=True)]
    for (gear, _), run in groupby(range(len(gears)), kinds.__getitem__):
        first, last = (rows := list(run))[0], rows[-1] + 1
        if gear:
            given = points[first : last + 1], turns[first:last], ends[[first, last]]
            total += _driving(scenario, gear, *given)
        else:
            total += _spinning(robot, abs(turns[first:last].sum()))
    return total


def _spinning(robot: Keys, angle: float) -> float:
    wheels = 2 * robot.get("max_wheel_speed", np.inf) / robot.get("track_width", 1)
    rate = min(np.radians(robot.get("max_turn_rate_deg", np.inf)), wheels)
    gain = np.radians(robot.get("max_turn_acceleration_deg", np.inf))
    if rate == gain == np.inf:
        return 0.0
    return angle / rate + rate / gain if angle * gain > rate**2 else 2 * (angle / gain) ** 0.5


def _driving(
    scenario: Keys, gear: int, points: np.ndarray, turns: np.ndarray, ends: np.ndarray
) -> float:
    """From one stop to the next."""
    robot, sizes = scenario["robot"], np.hypot(*np.diff(points, axis=0).T)
    along = np.append(0, np.cumsum(sizes))
    counts = 2 * np.ceil(np.maximum(PARTS, FINEST * sizes / along[-1]) / 2).astype(int)
    cuts = [np.linspace(*along[k : k + 2], count, False) for k, count in enumerate(counts)]
    if "max_acceleration" not in robot:  # room for a sudden change, beside every point
        cuts += [along[:-1] + 0.01 * sizes / counts, along[1:] - 0.01 * sizes / counts]
    grid = np.sort(np.concatenate([*cuts, along[-1:]]))
    steps, middles = np.diff(grid), (grid[1:] + grid[:-1]) / 2
    curvature = np.interp(grid, along[:-1] + sizes / 2, turns / sizes)

    top = robot.get("max_reverse_speed", robot["max_speed"]) if gear < 0 else robot["max_speed"]
    limits = np.full(len(steps), float(top))
    x, y = (np.interp(middles, along, column) for column in points.T)
    for zone in scenario.get("zones", []):
        inside = shapely.contains_xy(shapely.Polygon(zone["polygon"]), x, y)
        limits[inside] = np.minimum(limits[inside], zone["max_speed"])
    bend = abs(curvature) + 1e-12
    highest = np.minimum.reduce(
        [
            np.append(limits, top),
            np.append(top, limits),
            (robot.get("max_lateral_acceleration", np.inf) / bend) ** 0.5,
            np.radians(robot.get("max_turn_rate_deg", np.inf)) / bend,
            robot.get("max_wheel_speed", np.inf) / (1 + bend * robot.get("track_width", 0) / 2),
        ]
    )
    bounds = np.column_stack([1e-6 * highest**2, highest**2])
    bounds[[0, -1]] = ends[:, None] ** 2

    nodes = identity(len(grid), format="csr")
    tails, heads = nodes[:-1], nodes[1:]
    acceleration = diags(0.5 / steps) @ (heads - tails)
    rows = [acceleration / robot.get("max_acceleration", SUDDEN)]
    if gain := np.radians(robot.get("max_turn_acceleration_deg", 0)):
        tightening = diags(np.diff(curvature) / steps) @ (tails + heads) / 2
        rows.append((diags((tails + heads) @ curvature / 2) @ acceleration + tightening) / gain)
    return _least(vstack([*rows, *(-each for each in rows)]), bounds, steps)


def _least(limits: Any, bounds: np.ndarray, steps: np.ndarray) -> float:
    """The least time, with `limits @ x <= 1`. The variables are x, then each step's time."""
    count, step = len(steps), np.arange(len(steps))
    rows = [hstack([limits, coo_matrix((limits.shape[0], count))])]
    room, cost = [np.ones(limits.shape[0])], np.append(np.zeros(count + 1), np.ones(count))
    every = np.vstack([bounds, np.tile([0, np.inf], (count, 1))])

    def add_tangents(squares: np.ndarray, chosen: np.ndarray) -> None:
        speeds = squares.clip(0) ** 0.5
        sums = speeds[:-1] + speeds[1:]
        seconds, slopes = 2 * steps / sums, -steps / sums**2
        inverse = np.divide(1, speeds, out=np.zeros(count + 1), where=speeds > 0)
        by_square = diags([slopes * inverse[:-1], slopes * inverse[1:]], [0, 1], (count, count + 1))
        rows.append((diags(1 / seconds) @ hstack([by_square, -identity(count)])).tocsr()[chosen])
        room.append((by_square @ squares / seconds - 1)[chosen])

    for share in (1, 0.3, 0.1, 0.02):
        add_tangents(np.maximum(share * bounds[:, 1], bounds[:, 0]), step)
    for _ in range(60):
        found = linprog(cost, vstack(rows), np.concatenate(room), bounds=every)
        if not found.success:
            raise RuntimeError(f"the linear program failed: {found.message}")
        squares = found.x[: count + 1].clip(*bounds.T)
        seconds = 2 * steps / (squares[:-1] ** 0.5 + squares[1:] ** 0.5)
        if seconds.sum() < (1 + GAP) * found.fun:
            return float(found.fun)
        add_tangents(squares, step[seconds > (1 + GAP / 2) * found.x[count + 1 :]])
    raise RuntimeError("the linear programs did not converge")
