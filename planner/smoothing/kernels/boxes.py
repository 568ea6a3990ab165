"""Kernels that walk a tree of boxes round a region's edges, along a polyline.

Node 1 is the root, and node k has the children 2k and 2k + 1. The second half of the nodes are
leaves, each with the next `LEAF` edges.

Arguments that they share:
    boxes: (nodes, 4) each node's centre x, y and half its width and height.
    edges: (edges, 5) each edge's first point, its step, and 1 if that point is a corner.
    stack: (DEPTH,) room for the nodes that are still to be visited.
    tolerance: The length below which a difference is rounding.
    points: (n, 2) a polyline; or `tails` and `heads`, (n, 2) each, the ends of segments.
"""

import numpy as np

from worlds.world import Array

LEAF = 4
DEPTH = 128  # no walk has more nodes waiting
RUN, MOST_NEAR = 16, 24  # segments in a row that share the first nodes of their walks, and those
CLEAR, GRAZES, CROSSES = 0, 1, 2
# A corner this far behind the nearest thing on its side, in lengths of its segment, cannot be the
# first to be touched.
BEHIND = 0.15


def enclose(boxes: Array, edges: Array, stack: np.ndarray, tolerance: float) -> None:
    """Fill in the boxes. Spare leaves have no edges, and lie in a point of the last real one."""
    leaves, margin = len(boxes) // 2, 2 * tolerance
    for node in range(len(boxes) - 1, 0, -1):
        for axis in range(2):
            low, high = np.inf, -np.inf
            if node < leaves:
                for child in range(2 * node, 2 * node + 2):
                    centre, half = boxes[child, axis], boxes[child, 2 + axis]
                    low, high = min(low, centre - half), max(high, centre + half)
            else:
                for e in range(LEAF * (node - leaves), LEAF * (node - leaves + 1)):
                    tail = edges[min(e, len(edges) - 1), axis]
                    head = tail + edges[e, 2 + axis] if e < len(edges) else tail
                    low, high = min(low, tail, head), max(high, tail, head)
            boxes[node, axis], boxes[node, 2 + axis] = (low + high) / 2, (high - low) / 2 + margin


def meetings(
    boxes: Array,
    edges: Array,
    stack: np.ndarray,
    tolerance: float,
    tails: Array,
    heads: Array,
    found: np.ndarray,
) -> None:
    """Raise `found` (n,) from CLEAR where a segment CROSSES an edge, or GRAZES one."""
    leaves = len(boxes) // 2
    near = 0
    for i in range(len(found)):
        if i % RUN == 0:
            near = _near_run(boxes, stack, tails, heads, i)
        x, y = tails[i, 0], tails[i, 1]
        dx, dy = heads[i, 0] - x, heads[i, 1] - y
        for k in range(near):
            stack[k] = stack[DEPTH - 1 - k]
        top = near
        while top and found[i] != CROSSES:
            top -= 1
            node = stack[top]
            if _misses(boxes, node, x, y, dx, dy):
                continue
            if node < leaves:
                stack[top], stack[top + 1], top = 2 * node, 2 * node + 1, top + 2
                continue
            for e in range(LEAF * (node - leaves), min(LEAF * (node - leaves + 1), len(edges))):
                ex, ey, sx, sy = edges[e, 0] - x, edges[e, 1] - y, edges[e, 2], edges[e, 3]
                of_edge = _straddles(ex, ey, sx, sy, dx, dy, tolerance)
                of_segment = _straddles(-ex, -ey, dx, dy, sx, sy, tolerance)
                found[i] = max(found[i], min(of_edge, of_segment))


def _near_run(boxes: Array, stack: np.ndarray, tails: Array, heads: Array, first: int) -> int:
    """Put nodes that hold all edges near a run of segments at the stack's far end; count them."""
    left = bottom = np.inf
    right = up = -np.inf
    for i in range(first, min(first + RUN, len(tails))):
        left, right = min(left, tails[i, 0], heads[i, 0]), max(right, tails[i, 0], heads[i, 0])
        bottom, up = min(bottom, tails[i, 1], heads[i, 1]), max(up, tails[i, 1], heads[i, 1])
    x, y, wide, tall = (left + right) / 2, (bottom + up) / 2, (right - left) / 2, (up - bottom) / 2
    stack[0], top, near = 1, 1, 0
    while top:
        top -= 1
        node = stack[top]
        if abs(boxes[node, 0] - x) > boxes[node, 2] + wide:
            continue
        if abs(boxes[node, 1] - y) > boxes[node, 3] + tall:
            continue
        is_large = boxes[node, 2] + boxes[node, 3] > wide + tall
        if is_large and node < len(boxes) // 2 and near + top < MOST_NEAR:
            stack[top], stack[top + 1], top = 2 * node, 2 * node + 1, top + 2
        else:
            stack[DEPTH - 1 - near], near = node, near + 1
    return near


def _straddles(
    x: float, y: float, dx: float, dy: float, way_x: float, way_y: float, tolerance: float
) -> int:
    """How the segment from (x, y) by (dx, dy) meets the line through the origin along `way`."""
    tail = way_x * y - way_y * x
    head = tail + way_x * dy - way_y * dx
    if min(abs(tail), abs(head)) <= tolerance * (abs(way_x) + abs(way_y)):
        return GRAZES
    return CROSSES if (tail > 0) != (head > 0) else CLEAR


def rays(
    boxes: Array,
    edges: Array,
    stack: np.ndarray,
    tolerance: float,
    points: Array,
    ways: Array,
    room: Array,
) -> None:
    """Cut `room` (n,) down to where each point leaves free space along its unit way."""
    leaves = len(boxes) // 2
    for i in range(len(room)):
        x, y, wx, wy = points[i, 0], points[i, 1], ways[i, 0], ways[i, 1]
        stack[0], top = 1, 1
        while top:
            top -= 1
            node = stack[top]
            if _misses(boxes, node, x, y, room[i] * wx, room[i] * wy):
                continue
            if node < leaves:
                stack[top], stack[top + 1], top = 2 * node, 2 * node + 1, top + 2
                continue
            for e in range(LEAF * (node - leaves), min(LEAF * (node - leaves + 1), len(edges))):
                room[i] = min(room[i], _hit(edges, e, x, y, wx, wy, tolerance))


def _misses(boxes: Array, node: int, x: float, y: float, dx: float, dy: float) -> bool:
    """Whether the segment from (x, y) by (dx, dy) stays out of a box."""
    cx, cy = boxes[node, 0] - x - dx / 2, boxes[node, 1] - y - dy / 2
    wide, tall = boxes[node, 2], boxes[node, 3]
    is_beside = abs(dx * cy - dy * cx) > wide * abs(dy) + tall * abs(dx)
    return (abs(cx) > wide + abs(dx) / 2) | (abs(cy) > tall + abs(dy) / 2) | is_beside


def _hit(edges: Array, e: int, x: float, y: float, wx: float, wy: float, slack: float) -> float:
    """As `Region.hits`, for one ray."""
    ex, ey, sx, sy = edges[e, 0] - x, edges[e, 1] - y, edges[e, 2], edges[e, 3]
    facing = wx * sy - wy * sx
    if facing > 0 and -slack <= ex * wy - ey * wx <= facing + slack:
        distance = (ex * sy - ey * sx) / facing
        if distance >= -slack:
            return max(distance, 0.0)
    return np.inf


def corridor_bounds(
    boxes: Array,
    edges: Array,
    stack: np.ndarray,
    tolerance: float,
    points: Array,
    normals: Array,
    walls: Array,
    nearest: Array,
    corners: Array,
) -> int:
    """Look to both sides of each segment, and return how many corners it could touch first.

    Args:
        walls: (2, n) how far to look, to the left and to the right; cut down to the first wall
            along each point's normal.
        nearest: The same; cut down to the nearest wall, or corner abreast of the segment.
        corners: (k, 3) filled with a segment, the share of the way along it, and the distance to
            its left. If it is too short, the result is -1.
    """
    leaves, count = len(boxes) // 2, 0
    for i in range(len(points) - 1):
        x, y, reach = points[i, 0], points[i, 1], walls[0, i]
        dx, dy = points[i + 1, 0] - x, points[i + 1, 1] - y
        nx, ny, next_x, next_y = normals[i, 0], normals[i, 1], normals[i + 1, 0], normals[i + 1, 1]
        size = max(np.sqrt(dx * dx + dy * dy), 1e-300)
        left_x, left_y, behind = -dy / size, dx / size, BEHIND * size
        stack[0], top, earlier = 1, 1, count
        while top:
            top -= 1
            node = stack[top]
            cx, cy = boxes[node, 0] - x, boxes[node, 1] - y
            wide, tall = boxes[node, 2], boxes[node, 3]
            # The box's centre and half extent, ahead of the point's normal and to the left.
            ahead, long = cx * ny - cy * nx, wide * abs(ny) + tall * abs(nx)
            if ahead < -long:
                continue
            left, broad = cx * nx + cy * ny, wide * abs(nx) + tall * abs(ny)
            if not (ahead <= long and -walls[1, i] - broad < left < walls[0, i] + broad):
                if (cx - dx) * next_y - (cy - dy) * next_x > wide * abs(next_y) + tall * abs(
                    next_x
                ):
                    continue
                left = cx * left_x + cy * left_y
                broad = wide * abs(left_x) + tall * abs(left_y) + behind
                if not -nearest[1, i] - broad < left < nearest[0, i] + broad:
                    continue
            if node < leaves:
                # The nearer child is looked at first, and may rule the other out.
                further = 2 * node + (
                    _apart(boxes, 2 * node + 1, x, y) > _apart(boxes, 2 * node, x, y)
                )
                stack[top], stack[top + 1], top = further, further ^ 1, top + 2
                continue
            for e in range(LEAF * (node - leaves), min(LEAF * (node - leaves + 1), len(edges))):
                side = 1 if nx * edges[e, 3] < ny * edges[e, 2] else 0
                hit = _hit(edges, e, x, y, nx * (1 - 2 * side), ny * (1 - 2 * side), tolerance)
                walls[side, i], nearest[side, i] = (
                    min(walls[side, i], hit),
                    min(nearest[side, i], hit),
                )
                ex, ey = edges[e, 0] - x, edges[e, 1] - y
                past_start = ex * ny - ey * nx
                past_end = (ex - dx) * next_y - (ey - dy) * next_x
                if edges[e, 4] and past_end < 0 <= past_start:
                    left = ex * left_x + ey * left_y
                    side = 1 if left < 0 else 0
                    if 0 < abs(left) < reach and abs(left) <= nearest[side, i] + behind:
                        if count == len(corners):
                            return -1
                        nearest[side, i] = min(nearest[side, i], abs(left))
                        corners[count, 0], corners[count, 2] = i, left
                        corners[count, 1] = past_start / (past_start - past_end)
                        count += 1
        count = _foremost(corners, earlier, count, nearest[0, i] + behind, nearest[1, i] + behind)
    return count


def _apart(boxes: Array, node: int, x: float, y: float) -> float:
    return max(abs(boxes[node, 0] - x) - boxes[node, 2], abs(boxes[node, 1] - y) - boxes[node, 3])


def _foremost(corners: Array, start: int, end: int, left: float, right: float) -> int:
    """Keep, of one segment's corners, those that it could touch first; return their new end.

    They lie within `left` or `right` of it, and on the convex hull of those on their side, which
    is found by Andrew's monotone chain. Of a wall made of pixels, that leaves about a fifth.
    """
    stop = start
    for k in range(start, end):  # an insertion sort: the right side first, then by share
        share, offset = corners[k, 1], corners[k, 2]
        if -right <= offset <= left:
            place, key = stop, share + 2 * (offset > 0)
            while place > start and corners[place - 1, 1] + 2 * (corners[place - 1, 2] > 0) > key:
                corners[place, 1], corners[place, 2] = corners[place - 1, 1], corners[place - 1, 2]
                place -= 1
            corners[place, 1], corners[place, 2], stop = share, offset, stop + 1
    end = start
    for k in range(start, stop):
        share, offset = corners[k, 1], corners[k, 2]
        while end - start > 1 and corners[end - 2, 2] * offset > 0:
            first, gap = corners[end - 2, 1], abs(corners[end - 2, 2])
            to_middle = (abs(corners[end - 1, 2]) - gap) * (share - first)
            if to_middle < (abs(offset) - gap) * (corners[end - 1, 1] - first):
                break
            end -= 1
        corners[end, 1], corners[end, 2], end = share, offset, end + 1
    return end
