"""Joining points quickly: A* through the triangles of the mesh, then the funnel algorithm.

Each path is the shortest within its channel of triangles. The channel is nearly always the best
one; `Visibility` is exact, but too slow to ask a hundred thousand times.
"""

import heapq
import math
from typing import Any, NamedTuple
from weakref import WeakKeyDictionary

import numpy as np
import shapely

from worlds.compiling import Runner
from worlds.space.outline import areas_of
from worlds.space.region import Region
from worlds.space.vectors import norm
from worlds.world import Array

DETAILED = 3000  # vertices; a region with more is simplified first
_SHRUNK: WeakKeyDictionary[Region, dict[float, shapely.Geometry]] = WeakKeyDictionary()

Column = Any  # a list when interpreted; a 1-D array when compiled


class Columns(NamedTuple):
    """A mesh: x and y for each vertex, the rest for each half-edge."""

    x: Column
    y: Column
    tail: Column
    head: Column
    twin: Column


class Funnel:
    """Taut paths through waypoints of one region."""

    def __init__(self, region: Region) -> None:
        mesh = region.mesh
        columns = (*mesh.points.T, mesh.tail, mesh.head, mesh.twin)
        self._mesh = Columns(*map(np.ascontiguousarray, columns))
        self._tree = shapely.STRtree(shapely.polygons(mesh.points[mesh.triangles]))
        self.run = Runner()

    def triangles(self, points: Array) -> np.ndarray:
        """The triangle of each of (..., 2) points; -1 outside the region."""
        found = np.full(points.shape[:-1], -1)
        which, triangle = self._tree.query(shapely.points(points.reshape(-1, 2)), "intersects")
        found.flat[which] = triangle
        return found

    def nearest_triangles(self, points: Array) -> np.ndarray:
        """As `triangles` for (n, 2) points, which rounding may have put just outside."""
        return self._tree.nearest(shapely.points(points))

    def through(self, points: Array, triangles: np.ndarray) -> tuple[Array, np.ndarray]:
        """Join each row of (n, k, 2) waypoints in order, passing over those of triangle -1.

        Returns all the paths' corners (total, 2), and the (n + 1,) offsets of each path's.
        """
        flat = [np.ascontiguousarray(a).ravel() for a in (*np.moveaxis(points, 2, 0), triangles)]
        work = triangles.size + len(self._mesh.tail) / 100
        x, y, offsets = self.run(taut_paths, work, self._mesh, *flat, points.shape[1])
        return np.column_stack([x, y]), offsets


def load_kernels() -> None:
    """Compile `taut_paths`, or load it, by crossing a square."""
    square, ends = Funnel(Region(shapely.box(0, 0, 3, 3), 1e-9)), np.array([[[1.0, 2], [2, 1]]])
    square.run.compile_from_now_on()
    square.through(ends, square.triangles(ends))


def coarsened(region: Region, stops: Array) -> Region:
    """A part of a detailed region with far fewer vertices, in which the stops are still connected.

    A path's cost grows with the triangles that it crosses, and a wall of pixels has thousands.
    """
    if len(region.outline.points) < DETAILED:
        return region
    ends = shapely.points(stops)
    # Half of the outline's length lies in edges longer than this: a pixel's side, on a raster.
    sizes = np.sort(norm(region.outline.steps))
    detail = min(sizes[np.searchsorted(sizes.cumsum(), sizes.sum() / 2)], sizes.mean() * 2)
    for slack in (detail, detail / 3):
        at_stops = region.polygon & shapely.union_all(shapely.buffer(ends, 4 * slack, quad_segs=2))
        for part in shapely.get_parts(areas_of(_shrunk(region, slack) | at_stops)):
            if shapely.dwithin(part, ends, region.tolerance).all():
                coarse = Region(part, region.tolerance)
                if not len(coarse.outline.repeated_points()):  # which no mesh can have
                    return coarse
    return region


def _shrunk(region: Region, slack: float) -> shapely.Geometry:
    """The region eroded by `slack` and simplified. The result is cached for later queries."""
    known = _SHRUNK.setdefault(region, {})
    if slack not in known:
        inner = region.polygon.simplify(slack / 4).buffer(-slack, quad_segs=1)
        known[slack] = inner.simplify(0.7 * slack)
    return known[slack]


def taut_paths(mesh: Columns, x: Column, y: Column, triangles: Column, width: int) -> Any:
    """The kernel of `Funnel.through`, on rows of `width` waypoints."""
    seen = np.full(len(mesh.tail), -1)  # the last leg on which each half-edge was crossed
    parent = np.full(len(mesh.tail), -1)
    xs, ys, offsets = [0.0][:0], [0.0][:0], [0]
    for first in range(0, len(x), width):
        xs.append(x[first])
        ys.append(y[first])
        a = first
        for b in range(first + 1, first + width):
            if triangles[b] >= 0:
                ends = (x[a], y[a], x[b], y[b])
                portals = _channel(mesh, ends, triangles[a], triangles[b], b, seen, parent)
                _pull_taut(mesh, ends, portals, xs, ys)
                a = b
        offsets.append(len(xs))
    return np.array(xs), np.array(ys), np.array(offsets)


def _channel(
    mesh: Columns, ends: Any, start: int, goal: int, leg: int, seen: Column, parent: Column
) -> list[int]:
    """The half-edges to cross, from the goal's triangle back to the start's.

    Each is crossed where the line to the goal meets it, or else at its better end.
    """
    ax, ay, bx, by = ends
    portals = [0][:0]
    queue = [(0.0, 0.0, ax, ay, -1, -1)]
    while queue:
        _, so_far, px, py, edge, before = heapq.heappop(queue)
        triangle = start
        if edge >= 0:
            if seen[edge] == leg:
                continue
            seen[edge], seen[mesh.twin[edge]], parent[edge] = leg, leg, before
            triangle = mesh.twin[edge] // 3
        if triangle == goal:
            while edge >= 0:
                portals.append(edge)
                edge = parent[edge]
            break
        for onward in range(3 * triangle, 3 * triangle + 3):
            if mesh.twin[onward] < 0 or seen[onward] == leg:
                continue
            tx, ty = mesh.x[mesh.tail[onward]], mesh.y[mesh.tail[onward]]
            dx, dy = mesh.x[mesh.head[onward]] - tx, mesh.y[mesh.head[onward]] - ty
            # The best crossing divides the two points' projections in the ratio of their distances.
            near = abs(dx * (py - ty) - dy * (px - tx))
            far = abs(dx * (by - ty) - dy * (bx - tx))
            feet = far * (dx * (px - tx) + dy * (py - ty)) + near * (
                dx * (bx - tx) + dy * (by - ty)
            )
            share = min(max(feet / ((near + far) * (dx * dx + dy * dy) + 1e-300), 0.0), 1.0)
            qx, qy = tx + share * dx, ty + share * dy
            reach = so_far + math.sqrt((qx - px) * (qx - px) + (qy - py) * (qy - py))
            left = math.sqrt((bx - qx) * (bx - qx) + (by - qy) * (by - qy))
            heapq.heappush(queue, (reach + left, reach, qx, qy, onward, edge))
    return portals


def _pull_taut(mesh: Columns, ends: Any, portals: list[int], xs: Any, ys: Any) -> None:
    """Append the path's corners and its end, by Lee and Preparata's funnel with restarts."""
    ax, ay, bx, by = ends
    lx, ly, rx, ry = ax, ay, ax, ay  # the funnel's two sides, from its apex (ax, ay)
    at = left_at = right_at = len(portals)
    while at >= 0:
        at -= 1
        hx, hy, tx, ty = bx, by, bx, by  # the goal is the last portal
        if at >= 0:
            hx, hy = mesh.x[mesh.head[portals[at]]], mesh.y[mesh.head[portals[at]]]
            tx, ty = mesh.x[mesh.tail[portals[at]]], mesh.y[mesh.tail[portals[at]]]
        if (lx - ax) * (ty - ay) - (ly - ay) * (tx - ax) > 0:  # past the left side: turn there
            ax, ay, at = lx, ly, left_at
        elif (rx - ax) * (hy - ay) - (ry - ay) * (hx - ax) < 0:
            ax, ay, at = rx, ry, right_at
        else:
            if (rx - ax) * (ty - ay) - (ry - ay) * (tx - ax) >= 0:
                rx, ry, right_at = tx, ty, at
            if (lx - ax) * (hy - ay) - (ly - ay) * (hx - ax) <= 0:
                lx, ly, left_at = hx, hy, at
            continue
        xs.append(ax)
        ys.append(ay)
        lx, ly, rx, ry, left_at, right_at = ax, ay, ax, ay, at, at
    xs.append(bx)
    ys.append(by)
