"""A reference for the pose search: Dijkstra's algorithm over a fine lattice of poses.

It shares no code with the planner, and works out the price from the formula in the manual. Its
nodes are 0.1 apart, in 16 headings. Obstacles and zones must be convex polygons.
"""

import heapq
import math
from itertools import product
from typing import Any, NamedTuple

import numba
import numpy as np
import shapely

Keys = dict[str, Any]
CELL = 0.1
WAYS = sorted(
    ((x, y) for x, y in product(range(-2, 3), repeat=2) if math.gcd(x, y) == 1),
    key=lambda way: math.atan2(way[1], way[0]) % math.tau,
)
ANGLES = np.array([math.atan2(y, x) % math.tau for x, y in WAYS])
AT_REST, FORWARD, BACKWARD = 0, 1, 2
ANY = -1  # in place of a heading's number


class Move(NamedTuple):
    """From one heading's number to another's, so many cells on, through (k, 3) poses."""

    first: int
    last: int
    cells: tuple[int, int]
    gear: int
    poses: np.ndarray


def least_price(keys: Keys) -> float:
    """The price of the lattice's best path for a task of `indoors`; infinite if it has none."""
    moves = _moves(keys)
    shape = tuple(round(side / CELL) + 1 for side in keys["bounds"][2:])
    nodes = CELL * np.indices(shape).transpose(1, 2, 0)
    costs = np.array([_costs(keys, move, nodes) for move in moves], dtype=np.float32)
    table = np.array([(m.first, m.last, *m.cells, m.gear % 3) for m in moves])
    start, goal = (
        np.array([*np.round(np.divide(keys[end], CELL)), _heading(keys, end)], dtype=int)
        for end in ("start", "goal")
    )
    stop = keys.get("max_speed", 0) ** 2 / keys.get("max_acceleration", math.inf)
    whole = math.dist(keys["start"], keys["goal"]) + 5
    spin = stop + 0.15 * whole * _is_knee(keys)
    chain = _dijkstra(costs, table, start, goal, stop + 0.08 * whole, spin)
    if len(chain) == 0:
        return math.inf
    place, poses, gears = start[:2], [], []
    for move in (moves[number] for number in chain):
        poses.append(move.poses[bool(poses) :] + np.append(CELL * place, 0))
        gears += [move.gear] * (len(move.poses) - 1)
        place = place + move.cells
    path = np.vstack(poses)
    return price(keys, path[:, :2], path[:, 2], np.array(gears))


def price(keys: Keys, points: np.ndarray, headings: np.ndarray, gears: np.ndarray) -> float:
    """Of a path with (k, 2) points, (k,) headings and (k - 1,) gears."""
    turns = np.abs(np.diff(np.unwrap(headings)))
    counts = (np.hypot(*np.diff(points, axis=0).T) / 0.02).astype(int) + 1
    marks = np.interp(
        np.arange(counts.sum() + 1), np.append(0, counts.cumsum()), range(len(points))
    )
    points = np.column_stack([np.interp(marks, range(len(points)), axis) for axis in points.T])
    turns, gears = (turns / counts).repeat(counts), gears.repeat(counts)
    sizes, middles = np.hypot(*np.diff(points, axis=0).T), (points[1:] + points[:-1]) / 2
    effort = sizes
    if "max_speed" in keys:
        effort = keys["max_speed"] * _seconds(keys, middles, sizes, turns, gears)
    total = effort @ np.where(gears < 0, 2, 1) + 3 * sizes @ _cost_at(keys, middles)
    total *= math.exp(0.08 * np.count_nonzero(np.diff(gears[gears != 0])))
    if _is_knee(keys):
        moved, moves = np.cumsum(gears != 0), gears != 0
        spun = turns[~moves & (moved > 0) & (moved < moved[-1])].sum()
        total *= (1 + sizes.sum() * (turns[moves] ** 2 / sizes[moves]).sum() + 100 * spun) ** 0.08
    return float(total)


def wrong_way(keys: Keys, points: np.ndarray) -> float:
    """The progress of a path with (k, 2) points against the lanes that it is in."""
    steps, total = np.diff(points, axis=0), 0.0
    lines = shapely.linestrings(np.stack([points[:-1], points[1:]], axis=1))
    for zone in (each for each in keys.get("zones", ()) if "direction_deg" in each):
        inside = shapely.length(shapely.intersection(lines, shapely.Polygon(zone["polygon"])))
        way = np.arctan2(steps[:, 1], steps[:, 0]) - math.radians(zone["direction_deg"])
        total += inside @ np.maximum(-np.cos(way), 0)
    return float(total)


def _is_knee(keys: Keys) -> bool:
    return "smoothness" in keys["minimize"] and "max_speed" not in keys


def _heading(keys: Keys, end: str) -> int:
    if f"{end}_heading_deg" not in keys:
        return ANY
    return int(np.cos(ANGLES - math.radians(keys[f"{end}_heading_deg"])).argmax())


def _moves(keys: Keys) -> list[Move]:
    """Straights, bends to the next heading of two radii, their reverses, and turns on the spot."""
    moves, least = [], keys.get("min_turn_radius", 0.15)
    for first, way in enumerate(WAYS):
        line = np.linspace((0, 0, ANGLES[first]), (*np.multiply(way, CELL), ANGLES[first]), 2)
        moves.append(Move(first, first, way, 1, line))
        for last in ((first + 1) % 16, (first - 1) % 16):
            moves += [_bend(first, last, radius) for radius in (least, least + 1.0)]
            if keys.get("turn_in_place"):
                turn = math.remainder(ANGLES[last] - ANGLES[first], math.tau)
                spin = np.linspace((0, 0, ANGLES[first]), (0, 0, ANGLES[first] + turn), 6)
                moves.append(Move(first, last, (0, 0), 0, spin))
    for move in [each for each in moves if each.gear and keys.get("reverse")]:
        poses = move.poses[::-1] - (*move.poses[-1, :2], 0)
        moves.append(Move(move.last, move.first, (-move.cells[0], -move.cells[1]), -1, poses))
    return moves


def _bend(first: int, last: int, least: float) -> Move:
    """The shortest straight, arc and straight to a node, with at least this radius."""
    turn = math.remainder(ANGLES[last] - ANGLES[first], math.tau)
    along = np.exp(1j * (ANGLES[first] + np.array([0, turn])))
    cells = np.array(list(product(range(-15, 16), repeat=2)))
    # How far each node lies along the first heading to a corner, and along the second from there.
    arms = np.linalg.solve([along.real, along.imag], CELL * cells.T).T
    fits = arms.min(axis=1) >= least * math.tan(abs(turn) / 2)
    best = np.where(fits, arms.sum(axis=1), np.inf).argmin()
    tangent, angles = arms[best].min(), np.linspace(0, turn, 9)
    signed = tangent / math.tan(turn / 2)
    arc = along[0] * (arms[best, 0] - tangent + 1j * signed * (1 - np.exp(1j * angles)))
    points = np.array([0, *arc, CELL * complex(*cells[best])])
    poses = np.column_stack([points.real, points.imag, ANGLES[first] + [0, *angles, turn]])
    is_new = np.append(True, np.abs(np.diff(points)) > 1e-9)
    return Move(first, last, tuple(cells[best].tolist()), 1, poses[is_new])


def _costs(keys: Keys, move: Move, nodes: np.ndarray) -> np.ndarray:
    """Of the move from each of (columns, rows, 2) nodes; infinite where it hits anything."""
    if "footprint" in keys:
        body = (np.array(keys["footprint"]) @ (1, 1j)) * np.exp(1j * move.poses[:, 2:])
    else:
        body = keys["radius"] / math.cos(math.pi / 32) * np.exp(1j * math.pi / 16 * np.arange(32))
    swept = (body + (move.poses[:, :2] @ (1, 1j))[:, None]).ravel()
    hull = shapely.multipoints(np.c_[swept.real, swept.imag]).convex_hull.buffer(0.002, 1)
    outline = shapely.get_coordinates(hull)
    is_free = (
        (nodes + outline.min(axis=0) > 0) & (nodes + outline.max(axis=0) < keys["bounds"][2:])
    ).all(axis=2)
    barred = [(corners, outline) for corners in keys["obstacles"]]
    for zone in (each for each in keys.get("zones", ()) if "direction_deg" in each):
        way, points = math.radians(zone["direction_deg"]), move.poses[:, :2]
        against = np.flatnonzero(np.diff(points, axis=0) @ (math.cos(way), math.sin(way)) < -1e-9)
        if len(against):  # then the lane is an obstacle, for that part of the origin's way
            barred.append((zone["polygon"], points[np.union1d(against, against + 1)]))
    for corners, moved in barred:
        blocked = shapely.multipoints(
            (np.array(corners)[:, None] - moved).reshape(-1, 2)
        ).convex_hull
        low, high = (np.reshape(blocked.bounds, (2, 2)) / CELL).astype(int).clip(0)
        near = np.s_[low[0] : high[0] + 1, low[1] : high[1] + 1]
        shapely.prepare(blocked)
        is_free[near] &= ~shapely.intersects_xy(blocked, nodes[near][..., 0], nodes[near][..., 1])
    size = np.hypot(*np.diff(move.poses[:, :2], axis=0).T).sum()
    turn, middles = abs(move.poses[-1, 2] - move.poses[0, 2]), nodes + move.poses[-1, :2] / 2
    effort = size
    if "max_speed" in keys:
        seconds = size / _limit_at(keys, middles, move.gear)
        effort = keys["max_speed"] * np.maximum(
            seconds, turn / math.radians(keys["max_turn_rate_deg"])
        )
    cost = effort * (2 if move.gear < 0 else 1) + 3 * size * _cost_at(keys, middles) + 0.01 * turn
    return np.where(
        is_free, cost + (0.2 * turn**2 / size if size and _is_knee(keys) else 0), np.inf
    )


def _zones_at(keys: Keys, key: str, points: np.ndarray) -> list[np.ndarray]:
    """For each zone with that key, its value at the points; zero outside."""
    return [
        zone[key]
        * shapely.contains_xy(shapely.Polygon(zone["polygon"]), points[..., 0], points[..., 1])
        for zone in keys.get("zones", ())
        if key in zone
    ]


def _cost_at(keys: Keys, points: np.ndarray) -> np.ndarray:
    return np.max([np.zeros(points.shape[:-1]), *_zones_at(keys, "cost", points)], axis=0)


def _limit_at(keys: Keys, points: np.ndarray, gears: Any) -> np.ndarray:
    own = np.where(gears < 0, keys.get("max_reverse_speed", keys["max_speed"]), keys["max_speed"])
    limits = [np.where(each > 0, each, np.inf) for each in _zones_at(keys, "max_speed", points)]
    return np.min([own * np.ones(points.shape[:-1]), *limits], axis=0)


def _seconds(
    keys: Keys, middles: np.ndarray, sizes: np.ndarray, turns: np.ndarray, gears: np.ndarray
) -> np.ndarray:
    """For each short piece, by one pass forward and one backward."""
    turning = turns / math.radians(keys["max_turn_rate_deg"])
    limits = np.minimum(_limit_at(keys, middles, gears), sizes / np.maximum(turning, 1e-12))
    squares = np.pad(np.minimum(limits[1:], limits[:-1]) ** 2 * (np.diff(gears) == 0), 1)
    gain = 2 * keys["max_acceleration"] * np.append(0, sizes.cumsum())
    ahead = np.minimum.accumulate((squares + gain)[::-1])[::-1] - gain
    speeds = np.sqrt(np.minimum(np.minimum.accumulate(squares - gain) + gain, ahead).clip(0))
    hop = 2 * np.sqrt(sizes / keys["max_acceleration"])
    driving = np.minimum(
        2 * sizes / np.maximum(speeds[1:] + speeds[:-1], 1e-12),
        np.maximum(hop, sizes / np.maximum(limits, 1e-12)),
    )
    return np.where(gears == 0, turning, driving)


@numba.njit(cache=True)
def _dijkstra(costs, table, start, goal, cusp, spin):  # type: ignore[no-untyped-def]
    """The numbers of the cheapest path's moves. A state is a node, a heading and the last gear."""
    least = np.full((*costs.shape[1:], 16, 3), np.inf)
    came_by = np.full((*least.shape, 2), -1, dtype=np.int16)
    own = [np.flatnonzero(table[:, 0] == heading) for heading in range(16)]
    queue = [(0.0, start[0], start[1], k, AT_REST) for k in range(16) if start[2] in (k, ANY)]
    for _, x, y, heading, gear in queue:
        least[x, y, heading, gear] = 0.0
    while queue:
        cost, x, y, heading, gear = heapq.heappop(queue)
        if cost > least[x, y, heading, gear]:
            continue
        is_at_goal = x == goal[0] and y == goal[1]
        if is_at_goal and goal[2] in (heading, ANY):
            chain = []
            while came_by[x, y, heading, gear, 0] >= 0:
                number, before = came_by[x, y, heading, gear]
                chain.append(number)
                x, y, heading, gear = (
                    x - table[number, 2],
                    y - table[number, 3],
                    table[number, 0],
                    int(before),
                )
            return np.array(chain[::-1])
        for number in own[heading]:
            _, last, dx, dy, new = table[number]
            total = cost + costs[number, x, y] + cusp * (gear + new == FORWARD + BACKWARD)
            if new == AT_REST and gear != AT_REST and not is_at_goal:
                # A stop is paid for once, and the gear is kept so that a cusp is paid for too.
                total, new = (
                    total + spin * (table[came_by[x, y, heading, gear, 0], 4] != AT_REST),
                    gear,
                )
            if total < np.inf and total < least[x + dx, y + dy, last, new]:
                least[x + dx, y + dy, last, new] = total
                came_by[x + dx, y + dy, last, new] = number, gear
                heapq.heappush(queue, (total, x + dx, y + dy, last, new))
    return np.empty(0, dtype=np.int16)
