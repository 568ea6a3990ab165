"""A region's walls as a curve meets them: what lies beside it, and what it runs into.

There are two kinds, which allow the same moves. Compiled kernels are faster, above all among walls
made of pixels, but take longer to load than most plans take. So they are used only on request.
"""

from typing import Any, NamedTuple
from weakref import WeakKeyDictionary, proxy

import numpy as np
import shapely

from planner.smoothing.compiled_spline import CompiledKnots
from planner.smoothing.kernels import boxes
from planner.smoothing.kernels.boxes import BEHIND, CLEAR, CROSSES, DEPTH, GRAZES, LEAF
from planner.smoothing.spline import Knots
from worlds.compiling import Kernel, compiled
from worlds.space.region import Region
from worlds.space.vectors import cross, norm
from worlds.world import Array


class CorridorBounds(NamedTuple):
    """What lies within reach of a polyline of n points, and could be the first thing touched.

    Attributes:
        walls: (2, n) the room along each point's normal, to the left and to the right.
        nearest: (2, n) the same, or less for a corner abreast of the segment that starts there.
        segment, share, offset: (k,) each corner's segment, how far along it, and how far left.
    """

    walls: Array
    nearest: Array
    segment: np.ndarray
    share: Array
    offset: Array


class Walls:
    """Answers through NumPy and the region's own index."""

    is_compiled = False
    knots: type[Knots] = Knots  # the kind of spline that goes with them

    def __init__(self, region: Region) -> None:
        self._region = region

    def admit(self, points: Array) -> bool:
        """Whether an (n, 2) polyline stays inside."""
        return self._region.covers(points)

    def block(self, points: Array) -> np.ndarray:
        """Which of its n - 1 segments do not."""
        return self._region.blocked_segments(points)

    def avoid(self, tails: Array, heads: Array) -> np.ndarray:
        """Which segments meet no wall but at their ends. One end of each must be well inside."""
        lines = shapely.linestrings(np.stack(_trimmed(tails, heads), axis=1))
        return shapely.contains_properly(self._region.polygon, lines)

    def room(self, points: Array, directions: Array, reach: Array) -> Array:
        """How far each of (n, 2) points can move along its unit direction, up to `reach`."""
        return self._region.room(points, directions, reach)

    def beside(self, points: Array, normals: Array, reach: Array) -> CorridorBounds:
        """Look `reach` (n,) to both sides of a free polyline, along its unit `normals`."""
        region = self._region
        spread = np.abs(normals) * reach[:, None]
        low, high = points - spread, points + spread
        at, edge = region.edges_near(np.minimum(low[:-1], low[1:]), np.maximum(high[:-1], high[1:]))
        walls = np.stack([reach, reach])
        is_right = cross(normals[at], region.outline.steps[edge]) < 0
        ways = normals[at] * np.where(is_right, -1.0, 1.0)[:, None]
        np.minimum.at(walls, (is_right.astype(int), at), region.hits(points[at], ways, edge))

        is_corner = region.outline.is_corner[edge]
        at, corners = at[is_corner], region.outline.points[edge[is_corner]]
        past_start = cross(corners - points[at], normals[at])
        past_end = cross(corners - points[at + 1], normals[at + 1])
        abreast = (past_start >= 0) & (past_end < 0)
        at, corners = at[abreast], corners[abreast]
        share = past_start[abreast] / (past_start[abreast] - past_end[abreast])
        chords = points[at + 1] - points[at]
        offset = cross(chords, corners - points[at]) / norm(chords)
        side, room = (offset < 0).astype(int), np.where(offset != 0, np.abs(offset), np.inf)
        nearest = walls.copy()
        np.minimum.at(nearest, (side, at), room)
        matters = (room < reach[at]) & (room <= nearest[side, at] + BEHIND * norm(chords))
        return CorridorBounds(walls, nearest, at[matters], share[matters], offset[matters])


class CompiledWalls(Walls):
    """Answers from a tree of boxes, which kernels leave as soon as something nearer is found."""

    is_compiled, knots = True, CompiledKnots

    def __init__(self, region: Region) -> None:
        super().__init__(region)
        outline = region.outline
        # Edges that follow one another are close, so it is enough to sort the leaves.
        order = LEAF * _z_order(outline.points[::LEAF])[:, None] + np.arange(LEAF)
        edges = np.column_stack([outline.points, outline.steps, outline.is_corner])
        self._edges = edges.take(order.ravel(), 0, mode="clip")
        self._boxes = np.zeros((2 << (len(order) - 1).bit_length(), 4))
        self._run(boxes.enclose)

    def admit(self, points: Array) -> bool:
        meetings = self._meetings(points[:-1], points[1:])
        if (worst := meetings.max(initial=CLEAR)) == CLEAR:
            return bool(shapely.contains_xy(self._region.polygon, *points[0]))
        return worst != CROSSES and not self._blocked(points, meetings).any()

    def block(self, points: Array) -> np.ndarray:
        return self._blocked(points, self._meetings(points[:-1], points[1:]))

    def avoid(self, tails: Array, heads: Array) -> np.ndarray:
        return self._meetings(*_trimmed(tails, heads)) == CLEAR

    def room(self, points: Array, directions: Array, reach: Array) -> Array:
        room = reach.copy()
        self._run(boxes.rays, np.ascontiguousarray(points), np.ascontiguousarray(directions), room)
        return room

    def beside(self, points: Array, normals: Array, reach: Array) -> CorridorBounds:
        line = np.ascontiguousarray(points), np.ascontiguousarray(normals)
        most, count = 32 * len(points), -1
        while count < 0:  # the kernel found more corners than it had room for
            walls, nearest = np.array([reach, reach]), np.array([reach, reach])
            corners, most = np.empty((most, 3)), 8 * most
            count = self._run(boxes.corridor_bounds, *line, walls, nearest, corners)
        segment, share, offset = corners[:count].T
        return CorridorBounds(walls, nearest, segment.astype(int), share, offset)

    def _run(self, kernel: Kernel, *arguments: np.ndarray) -> Any:
        tree = self._boxes, self._edges, np.empty(DEPTH, dtype=int), self._region.tolerance
        return compiled(kernel, is_bare=True)(*tree, *arguments)

    def _meetings(self, tails: Array, heads: Array) -> np.ndarray:
        found = np.zeros(len(tails), dtype=int)  # all CLEAR
        self._run(boxes.meetings, np.ascontiguousarray(tails), np.ascontiguousarray(heads), found)
        return found

    def _blocked(self, points: Array, meetings: np.ndarray) -> np.ndarray:
        # A run of segments that meet no edge is all inside or all outside.
        meets = meetings != CLEAR
        begins = np.concatenate([[True], meets[:-1]])
        is_inside = shapely.contains_xy(self._region.polygon, *points[:-1][begins].T)
        blocked = meets | ~is_inside[begins.cumsum() - 1]
        if len(unsure := (meetings == GRAZES).nonzero()[0]):
            blocked[unsure] = ~self._region.covers_each(points[unsure[:, None] + (0, 1)])
        return blocked


_known: WeakKeyDictionary[Region, Walls] = WeakKeyDictionary()


def walls_of(region: Region) -> Walls:
    """Made once for each region, and dropped with it."""
    if region not in _known:
        _known[region] = Walls(proxy(region))
    return _known[region]


def use_kernels(region: Region) -> None:
    """Have compiled kernels shape every path in this region from now on."""
    if not walls_of(region).is_compiled:
        _known[region] = CompiledWalls(proxy(region))


def _trimmed(tails: Array, heads: Array) -> tuple[Array, Array]:
    hair = 1e-6 * (heads - tails)
    return tails + hair, heads - hair


def _z_order(points: Array) -> np.ndarray:
    """An order in which near points are mostly close: by the interleaved bits of x and y."""
    points = points - points.min(axis=0)
    bits = (points * (0xFFFF / (points.max() or 1.0))).astype(np.int64)
    for shift, mask in ((8, 0x00FF00FF), (4, 0x0F0F0F0F), (2, 0x33333333), (1, 0x55555555)):
        bits = (bits | bits << shift) & mask
    return np.argsort(bits[:, 0] | bits[:, 1] << 1, kind="stable")
