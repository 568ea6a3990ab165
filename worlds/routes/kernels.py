"""The loops that NumPy cannot batch, in the part of Python that numba compiles.

They run as they stand on small maps, where loading numba would take longer than the work.
"""

import heapq
import math
from typing import Any, NamedTuple

import numpy as np

from worlds.space.outline import STRAIGHT

Column = Any  # a list when interpreted, since lists index faster; a 1-D array when compiled
SAME_TURN = 1e-9  # radians; a later label must turn this much less than an earlier one


class FlatMesh(NamedTuple):
    """A mesh in flat columns. The first rows are per vertex, the last per half-edge."""

    x: Column
    y: Column
    is_corner: Column
    in_x: Column  # the unit directions of the walls into and out of the vertex
    in_y: Column
    out_x: Column
    out_y: Column
    fan_start: Column  # fan[fan_start[v] : fan_start[v + 1]] are the half-edges opposite v
    fan: Column
    tail: Column
    head: Column
    exit_right: Column  # beyond a half-edge, the next triangle's other two; -1 at a wall
    exit_left: Column


class Known(NamedTuple):
    """The tangents found so far: those of v end at heads[first[v] : first[v] + count[v]]."""

    first: Column  # -1 for a corner that has not been looked at
    count: Column
    heads: Column


def length_of(dx: float, dy: float) -> float:
    # Python's hypot and numba's round differently, and ties must fall alike in both.
    return math.sqrt(dx * dx + dy * dy)


def tangents(mesh: FlatMesh, px: float, py: float, corner: int, facing: Column) -> list[int]:
    """The corners that a line from (px, py) reaches and touches without entering their obstacle.

    Spreads cones of sight through the triangles, starting at the half-edges `facing`. From a
    corner (else pass -1), the line must be tangent there too. It stops at the first corner that
    it meets, so a path names every corner that it grazes.
    """
    x, y, is_corner, in_x, in_y, out_x, out_y, _, _, tail, head, exit_right, exit_left = mesh
    ax = ay = bx = by = 0.0
    if corner >= 0:
        ax, ay, bx, by = in_x[corner], in_y[corner], out_x[corner], out_y[corner]
    seen = [tail[edge] for edge in facing]
    for edge in facing:
        if head[edge] not in seen:
            seen.append(head[edge])
    cones = [(edge, tail[edge], head[edge]) for edge in facing]
    while cones:
        edge, right, left = cones.pop()
        rx, ry, lx, ly = x[right] - px, y[right] - py, x[left] - px, y[left] - py
        # Skip a cone that lies wholly between the corner's two fans of tangents.
        if min(ax * ry - ay * rx, bx * ry - by * rx) > STRAIGHT * (abs(rx) + abs(ry)) and min(
            ax * ly - ay * lx, bx * ly - by * lx
        ) > STRAIGHT * (abs(lx) + abs(ly)):
            continue
        while exit_right[edge] >= 0:
            apex = head[exit_right[edge]]
            dx, dy = x[apex] - px, y[apex] - py
            if rx * dy - ry * dx <= 0:
                edge = exit_left[edge]
            elif dx * ly - dy * lx <= 0:
                edge = exit_right[edge]
            else:
                seen.append(apex)
                cones.append((exit_right[edge], right, apex))
                cones.append((exit_left[edge], apex, left))
                break
    found = []
    for v in seen:
        if is_corner[v]:
            dx, dy = x[v] - px, y[v] - py
            slack = STRAIGHT * (abs(dx) + abs(dy))
            before, after = in_x[v] * dy - in_y[v] * dx, out_x[v] * dy - out_y[v] * dx
            touches = min(before, after) <= slack and max(before, after) >= -slack
            if touches and min(ax * dy - ay * dx, bx * dy - by * dx) <= slack:
                found.append(v)
    return found


def corner_tangents(mesh: FlatMesh, corner: int) -> list[int]:
    facing = mesh.fan[mesh.fan_start[corner] : mesh.fan_start[corner + 1]]
    return tangents(mesh, mesh.x[corner], mesh.y[corner], corner, facing)


def tangent_edges(mesh: FlatMesh, corners: Column, limit: int) -> tuple[np.ndarray, np.ndarray]:
    """For each corner in turn, how many tangents leave it; and all their far ends.

    Stops after the corner that brings the total to `limit`.
    """
    counts = []
    ends = [0][:0]  # empty, but numba can tell that it holds integers
    for corner in corners:
        found = corner_tangents(mesh, corner)
        counts.append(len(found))
        ends.extend(found)
        if len(ends) >= limit:
            break
    return np.array(counts), np.array(ends)


def shortest_corners(
    mesh: FlatMesh, known: Known, stops: Column, start_facing: Column, goal_facing: Column
) -> tuple[np.ndarray, np.ndarray, np.ndarray, np.ndarray]:
    """A* over the corners, finding a corner's tangents only once the search has reached it.

    `stops` is start x, start y, goal x, goal y. Returns the path's corners from the goal backward;
    then the corners whose tangents were not yet known, and those as `tangent_edges` gives them.
    """
    sx, sy, gx, gy = stops[0], stops[1], stops[2], stops[3]
    x, y = mesh.x, mesh.y
    first, count, heads = known
    sees_goal = np.full(len(x), 0)  # not a set, which numba takes seconds to compile
    for v in tangents(mesh, gx, gy, -1, goal_facing):
        sees_goal[v] = 1
    cost = np.full(len(x), np.inf)
    parent = np.full(len(x), -1)
    looked_at, counts, ends = [0][:0], [0][:0], [0][:0]
    queue = [(math.inf, math.inf, -1)]
    for v in tangents(mesh, sx, sy, -1, start_facing):
        cost[v] = length_of(x[v] - sx, y[v] - sy)
        heapq.heappush(queue, (cost[v] + length_of(x[v] - gx, y[v] - gy), cost[v], v))
    while True:
        _, so_far, u = heapq.heappop(queue)
        # The estimate is exact for a corner that sees the goal, so the first such is the best.
        if u < 0 or sees_goal[u]:
            break
        if so_far > cost[u]:
            continue
        is_known = first[u] >= 0
        begin = first[u] if is_known else len(ends)
        if not is_known:
            ends.extend(corner_tangents(mesh, u))
            looked_at.append(u)
            counts.append(len(ends) - begin)
        for k in range(begin, begin + count[u] if is_known else len(ends)):
            v = heads[k] if is_known else ends[k]
            reach = so_far + length_of(x[v] - x[u], y[v] - y[u])
            if reach < cost[v]:
                cost[v], parent[v] = reach, u
                heapq.heappush(queue, (reach + length_of(x[v] - gx, y[v] - gy), reach, v))
    corners = [0][:0]
    while u >= 0:
        corners.append(u)
        u = parent[u]
    return np.array(corners), np.array(looked_at), np.array(counts), np.array(ends)


class Arcs(NamedTuple):
    """A graph with two costs, in compressed rows, and each node's least costs to the sink."""

    start: Column
    target: Column
    length: Column
    turn: Column
    length_left: Column
    turn_left: Column


def pareto_labels(
    arcs: Arcs, source: int, sink: int, longest: float, gain: float, limit: int
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Bi-objective A* (Hernandez et al., 2020): every non-dominated (length, turn) path.

    A path counts only if it turns `gain` less than the last one and is at most `longest`.
    Returns each label's node and parent, up to `limit` of them, and the labels at the sink.
    """
    start, target, length, turn, length_left, turn_left = arcs
    least_turn = np.full(len(length_left), np.inf)
    to_beat = math.inf
    nodes, parents, arrivals = [source], [-1], [0][:0]
    queue = [(length_left[source], turn_left[source], 0.0, 0.0, source, 0)]
    while queue and len(nodes) < limit:
        _, turn_bound, so_far, turned, node, parent = heapq.heappop(queue)
        if turned >= least_turn[node] or turn_bound >= to_beat:
            continue
        least_turn[node] = turned - SAME_TURN
        label = len(nodes)
        nodes.append(node)
        parents.append(parent)
        if node == sink:
            arrivals.append(label)
            to_beat = turned - gain
        for arc in range(start[node], start[node + 1]):
            to, far, bent = target[arc], so_far + length[arc], turned + turn[arc]
            bounds = (far + length_left[to], bent + turn_left[to])
            if bent < least_turn[to] and bounds[0] <= longest and bounds[1] < to_beat:
                heapq.heappush(queue, (bounds[0], bounds[1], far, bent, to, label))
    return np.array(nodes), np.array(parents), np.array(arrivals)
