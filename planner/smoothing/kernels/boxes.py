"""Kernels that walk a tree of boxes round a region's edges, along a polyline.

Node 1 is the root, and node k has the children 2k and 2k + 1. The second half of the nodes are
leaves, each with the next `LEAF` edges.

Arguments that they share:
    boxes: (nodes, 4) each node's centre x, y and half its width and height.
    edges: (edges, 5) each edge's first point, its step, and 1 if that point is a corner.
    stack: (DEPTH,) room for the nodes that are still to be visited.
    tolerance: The length below which a difference is rounding.
    points: (n, 2) the polyline.
"""

import numpy as np

from worlds.world import Array

LEAF = 4
DEPTH = 64  # no tree is deeper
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
    points: Array,
    found: np.ndarray,
) -> None:
    """Raise `found` (n - 1,) from CLEAR where a segment CROSSES an edge, or GRAZES one."""
    leaves = len(boxes) // 2
    for i in range(len(found)):
        x, y = points[i, 0], points[i, 1]
        dx, dy = points[i + 1, 0] - x, points[i + 1, 1] - y
        stack[0], top = 1, 1
        while top and found[i] != CROSSES:
            top -= 1
            node = stack[top]
            cx, cy = boxes[node, 0] - x - dx / 2, boxes[node, 1] - y - dy / 2
            wide, tall = boxes[node, 2], boxes[node, 3]
            if abs(cx) > wide + abs(dx) / 2 or abs(cy) > tall + abs(dy) / 2:
                continue
            if abs(dx * cy - dy * cx) > wide * abs(dy) + tall * abs(dx):
                continue
            if node < leaves:
                stack[top], stack[top + 1], top = 2 * node, 2 * node + 1, top + 2
                continue
            for e in range(LEAF * (node - leaves), min(LEAF * (node - leaves + 1), len(edges))):
                ex, ey, sx, sy = edges[e, 0] - x, edges[e, 1] - y, edges[e, 2], edges[e, 3]
                of_edge = _straddles(ex, ey, sx, sy, dx, dy, tolerance)
                of_segment = _straddles(-ex, -ey, dx, dy, sx, sy, tolerance)
                found[i] = max(found[i], min(of_edge, of_segment))


def _straddles(
    x: float, y: float, dx: float, dy: float, way_x: float, way_y: float, tolerance: float
) -> int:
    """How the segment from (x, y) by (dx, dy) meets the line through the origin along `way`."""
    tail = way_x * y - way_y * x
    head = tail + way_x * dy - way_y * dx
    if min(abs(tail), abs(head)) <= tolerance * (abs(way_x) + abs(way_y)):
        return GRAZES
    return CROSSES if (tail > 0) != (head > 0) else CLEAR


def sightings(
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
                ex, ey, sx, sy = edges[e, 0] - x, edges[e, 1] - y, edges[e, 2], edges[e, 3]
                past_start, facing = ex * ny - ey * nx, nx * sy - ny * sx
                side, sign = (1, -1.0) if facing < 0 else (0, 1.0)
                if facing != 0 and -tolerance <= sign * past_start <= sign * facing + tolerance:
                    hit = (ex * sy - ey * sx) / (sign * facing)
                    if hit >= -tolerance:
                        walls[side, i] = min(walls[side, i], max(hit, 0.0))
                        nearest[side, i] = min(nearest[side, i], walls[side, i])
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
