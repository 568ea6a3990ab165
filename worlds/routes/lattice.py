"""Routes that are cheap under any cost along the way: a dense roadmap, then straightening."""

from collections.abc import Callable
from itertools import pairwise

import numpy as np
import shapely
from scipy.sparse import csr_array
from scipy.sparse.csgraph import dijkstra
from scipy.spatial import KDTree

from worlds.routes.route import Route
from worlds.space.region import Region
from worlds.space.vectors import distance_along, left_of, norm, piece_middles, points_at, unit
from worlds.world import Array

SegmentCost = Callable[[Array, Array], Array]  # (n, 2) tails and heads to (n,) costs

LINK = 3.2  # lattice steps; this joins a node in 32 directions, which errs by at most 1.3%
OFF_BORDER = 0.02  # lattice steps between a border and the nodes that follow it
SHRINK, ROUNDS = 0.6, 8  # the straightening's step, from one round to the next
_MOVES = np.array([[0, 0], [1, 0], [-1, 0], [0, 1], [0, -1]])  # along a corner's chord, and across


class Lattice:
    """A roadmap over all of a region that a path of length `longest` could visit.

    Beside a square lattice of about so many `nodes`, it has some along the walls, in the middle of
    narrow passages and along the outside of `areas`. The shortest route is part of it, so the
    stops are connected.

    Attributes:
        tails, heads: (edges, 2) the ends of its edges, all of them free.
        spacing: The lattice's step.
    """

    def __init__(
        self,
        region: Region,
        shortest: Route,
        longest: float,
        areas: list[shapely.Geometry],
        nodes: int,
    ) -> None:
        self._region = region
        ends = shortest.points[[0, -1]]
        box = reach_of(region, ends, longest)
        area = shapely.clip_by_rect(region.polygon, *box.ravel()).area
        self.spacing = max(area / nodes, np.prod(box[1] - box[0]) / (100 * nodes)) ** 0.5
        others = self._nodes(box, areas)
        others = others[norm(others[:, None] - ends).sum(axis=1) <= longest]
        others = others[shapely.contains_xy(region.polygon, *others.T)]
        along = distance_along(shortest.points)
        places = np.union1d(along, np.arange(0, along[-1], 2 * self.spacing))
        self._points = np.vstack([points_at(shortest.points, along, places), others])
        self._stops = np.searchsorted(places, along[shortest.is_stop])
        self._pairs = self._edges(len(places))
        self.tails, self.heads = self._points[self._pairs.T]

    def cheapest(self, costs: Array) -> list[Array]:
        """For (edges,) positive costs, the (k, 2) points of each leg between two stops."""
        graph = csr_array((costs, self._pairs.T), shape=(len(self._points),) * 2)
        parents = dijkstra(graph, False, self._stops[:-1], return_predecessors=True)[1]
        legs = []
        for tree, (start, goal) in zip(parents, pairwise(self._stops), strict=True):
            chain = [goal]
            while chain[-1] != start:
                chain.append(tree[chain[-1]])
            legs.append(self._points[chain[::-1]])
        return legs

    def straightened(self, points: Array, cost: SegmentCost) -> Array:
        """A leg freed from the lattice: its corners are dropped or moved while that saves cost."""
        step = self.spacing / 2
        for _ in range(ROUNDS):
            for first in (1, 2):  # every other corner, so that its neighbours stand still
                points = self._improved(points, np.arange(first, len(points) - 1, 2), step, cost)
            step *= SHRINK
        return points

    def _improved(
        self, points: Array, corners: np.ndarray, step: float, cost: SegmentCost
    ) -> Array:
        if len(corners) == 0:
            return points
        before, after = points[corners - 1, None], points[corners + 1, None]
        along = unit(after - before)
        moves = step * _MOVES @ np.hstack([along, left_of(along)])
        # The last trial lies between the neighbours, and stands for dropping the corner.
        trials = np.hstack([points[corners, None] + moves, (before + after) / 2])
        lines = np.stack(np.broadcast_arrays(before, trials, after), axis=2)
        costs = cost(lines[:, :, :2].reshape(-1, 2), lines[:, :, 1:].reshape(-1, 2))
        costs = costs.reshape(len(corners), -1, 2).sum(axis=2)
        costs[:, -1] *= 1 - 1e-9
        is_better = costs < costs[:, :1]
        is_better[is_better] = self._is_free(lines[is_better])
        best = np.where(is_better, costs, np.inf).argmin(axis=1)
        points = points.copy()
        points[corners] = trials[np.arange(len(corners)), best]
        return np.delete(points, corners[best == len(_MOVES)], axis=0)

    def _nodes(self, box: Array, areas: list[shapely.Geometry]) -> Array:
        outline, mesh, step = self._region.outline, self._region.mesh, self.spacing
        grid = np.meshgrid(*(np.arange(low + step / 2, high, step) for low, high in box.T))
        corners = (outline.points + OFF_BORDER * step * outline.outward)[outline.is_corner]
        edge, share = piece_middles((norm(outline.steps) / step).astype(int))
        walls = outline.points[edge] + share[:, None] * outline.steps[edge]
        walls += OFF_BORDER * step * left_of(outline.leaving[edge])
        inner = mesh.twin > np.arange(len(mesh.twin))
        tails, heads = mesh.points[mesh.tail[inner]], mesh.points[mesh.head[inner]]
        passages = ((tails + heads) / 2)[norm(heads - tails) < 2 * step]
        near = shapely.clip_by_rect(np.array(areas, dtype=object), *box.ravel())
        grown = shapely.buffer(
            shapely.simplify(near, OFF_BORDER * step / 2), OFF_BORDER * step, join_style="mitre"
        )
        borders = shapely.get_coordinates(shapely.segmentize(grown, step))
        extras = [_one_per_cell(points, step) for points in (corners, walls, passages)]
        return np.vstack([np.reshape(grid, (2, -1)).T, *extras, _one_per_cell(borders, step / 2)])

    def _edges(self, on_route: int) -> np.ndarray:
        """(edges, 2) node numbers. The first `on_route` nodes are the shortest route's."""
        pairs = KDTree(self._points).query_pairs(LINK * self.spacing, output_type="ndarray")
        is_route = (pairs[:, 1] == pairs[:, 0] + 1) & (pairs[:, 1] < on_route)
        is_route[~is_route] = self._is_free(self._points[pairs[~is_route]])
        return pairs[is_route]

    def _is_free(self, lines: Array) -> np.ndarray:
        """Whether each of (n, k, 2) polylines is clear of the walls, but for its ends."""
        trimmed = lines.copy()
        trimmed[:, [0, -1]] += 1e-6 * (lines[:, [1, -2]] - lines[:, [0, -1]])
        return shapely.contains_properly(self._region.polygon, shapely.linestrings(trimmed))


def reach_of(region: Region, ends: Array, longest: float) -> Array:
    """(2, 2) the corners of a box round every path of that length between two points."""
    half = np.sqrt(np.maximum(longest**2 - (ends[1] - ends[0])[::-1] ** 2, 0)) / 2  # an ellipse's
    return np.clip(
        ends.mean(axis=0) + np.outer([-1, 1], half), *np.reshape(region.polygon.bounds, (2, 2))
    )


def _one_per_cell(points: Array, size: float) -> Array:
    return points[np.unique(np.floor(points / size), axis=0, return_index=True)[1]]
