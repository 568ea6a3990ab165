"""Routes that are cheap under any cost along the way: a dense roadmap, then straightening."""

from collections.abc import Callable, Sequence
from itertools import pairwise

import numpy as np
import shapely
from scipy.sparse import csr_array
from scipy.sparse.csgraph import dijkstra

from worlds.polyline import indexes_of
from worlds.space.region import Region
from worlds.space.vectors import (
    cross,
    distance_along,
    keys_of,
    left_of,
    norm,
    piece_middles,
    points_at,
    unit,
)
from worlds.world import Array

SegmentCost = Callable[[Array, Array], Array]  # (n, 2) tails and heads to (n,) costs
SegmentTest = Callable[[Array, Array], np.ndarray]

LINK = 3.2  # lattice steps; this joins a node in 32 directions, which errs by at most 1.3%
OFF_BORDER = 0.02  # lattice steps between a border and the nodes that follow it
SHRINK, ROUNDS = 0.6, 8  # the straightening's step, from one round to the next
MOST_HOLES = 200  # the largest obstacles, which alone tell two ways round apart
_MOVES = np.array([[0, 0], [1, 0], [-1, 0], [0, 1], [0, -1]])  # along a corner's chord, and across


class Lattice:
    """A roadmap over all of a region that a path of length `longest` could visit.

    Beside a square lattice of about so many `nodes`, it has some along the walls, in the middle of
    narrow passages, along the outside of `areas`, and on the borders of `lanes`. A free (k, 2)
    `route` through the (s, 2) `stops` is part of it, so that they are connected. `are_free` tells
    which segments meet no wall; one end is well inside.

    Attributes:
        points: (n, 2) its nodes.
        pairs: (2, edges) the nodes at the ends of its edges, all of which are free. With lanes,
            the two directions of travel are two edges.
        spacing: The lattice's step.
    """

    def __init__(
        self,
        region: Region,
        route: Array,
        stops: Array,
        longest: float,
        nodes: int,
        are_free: SegmentTest,
        areas: Sequence[shapely.Geometry] = (),
        lanes: Sequence[shapely.Geometry] = (),
    ) -> None:
        self._region, self._are_free = region, are_free
        ends = route[[0, -1]]
        box = reach_of(region, ends, longest)
        area = shapely.clip_by_rect(region.polygon, *box.ravel()).area
        self.spacing = max(area / nodes, np.prod(box[1] - box[0]) / (100 * nodes)) ** 0.5
        others = np.vstack([self._nodes(box, [*areas, *lanes]), self._on_borders(box, lanes)])
        others = others[norm(others[:, None] - ends).sum(axis=1) <= longest]
        others = others[shapely.contains_xy(region.polygon, *others.T)]
        along = distance_along(route)
        places = np.union1d(along, np.arange(0, along[-1], 2 * self.spacing))
        self.points = np.vstack([points_at(route, along, places), others])
        self._stops = np.searchsorted(places, along[indexes_of(route, stops)])
        edges = self._edges(len(places))
        both_ways = np.hstack([edges, edges[::-1]])
        self.pairs = both_ways if lanes else edges
        numbers = 1 + np.arange(both_ways.shape[1]) % self.pairs.shape[1]  # in `pairs`, from one
        self._numbers = csr_array((numbers, both_ways), (len(self.points),) * 2)
        self._graph, self._arcs = self._numbers.copy(), self._numbers.data - 1

    def cheapest(self, costs: Array) -> tuple[list[Array], np.ndarray]:
        """The cheapest route under (edges,) positive costs: each leg's (k, 2) points, all edges."""
        self._graph.data = costs.take(self._arcs)
        parents = dijkstra(self._graph, True, self._stops[:-1], return_predecessors=True)[1]
        legs = []
        for tree, (start, goal) in zip(parents, pairwise(self._stops), strict=True):
            chain = [goal]
            while chain[-1] != start:
                chain.append(tree[chain[-1]])
            legs.append(chain[::-1])
        tails, heads = np.transpose([pair for leg in legs for pair in pairwise(leg)])
        return [self.points[leg] for leg in legs], self._numbers[tails, heads] - 1

    def other_ways(self, costs: Array, count: int, within: float) -> list[Array]:
        """Up to `count` (k, 2) routes between two stops that each pass the obstacles differently.

        A route is the cheapest way to some node and on from there. Those returned are the cheapest
        of their kinds, apart from the very cheapest, and cost at most `within` times as much.
        """
        self._graph.data = costs.take(self._arcs)
        (out, back), trees = zip(
            dijkstra(self._graph, True, self._stops[0], return_predecessors=True),
            dijkstra(self._graph.T, True, self._stops[-1], return_predecessors=True),
            strict=True,
        )
        totals = out + back
        nodes = np.flatnonzero(totals <= within * totals.min())
        nodes = nodes[totals[nodes].argsort(kind="stable")]
        marks = self._marks()
        kinds = (self._crossings(trees[0], marks) - self._crossings(trees[1], marks))[nodes]
        routes = []
        for node in nodes[np.sort(np.unique(kinds, return_index=True)[1])[1 : count + 1]]:
            there, onward = ([node], [node])
            for chain, parents in zip((there, onward), trees, strict=True):
                while parents[chain[-1]] >= 0:
                    chain.append(parents[chain[-1]])
            routes.append(self.points[there[::-1] + onward[1:]])
        return routes

    def _marks(self) -> Array:
        """(m, 2) a point inside each of the largest obstacles."""
        holes = shapely.polygons(shapely.get_rings(self._region.polygon)[1:])
        holes = holes[np.argsort(-shapely.area(holes), kind="stable")[:MOST_HOLES]]
        return shapely.get_coordinates(shapely.point_on_surface(holes))

    def _crossings(self, parents: np.ndarray, marks: Array) -> np.ndarray:
        """(n,) a number for each node that tells how a tree's path to it passes the obstacles.

        Each mark has a ray upward and a random weight. It is their signed sum over crossings.
        """
        parents = np.where(parents < 0, np.arange(len(parents)), parents)
        tails, heads = self.points[parents, None] - marks, self.points[:, None] - marks
        sides = (heads[..., 0] > 0).astype(int) - (tails[..., 0] > 0)
        weights = np.random.default_rng(0).integers(1 << 40, size=len(marks))
        sums = (sides * (sides * cross(tails, heads) < 0)) @ weights
        while (parents[parents] != parents).any():  # each pass doubles the stretch that is summed
            sums, parents = sums + sums[parents], parents[parents]
        return sums

    def detours(self, costs: Array) -> Array:
        """(edges,) the least share by which each edge would make a leg dearer, without lanes."""
        distances = self._from_stops(costs)
        out, back = distances[:-1, self.pairs], distances[1:, self.pairs[::-1]]
        least = distances[:-1, self._stops[1:]].diagonal()[:, None]
        return (((out + back).min(axis=1) + costs) / least).min(axis=0) - 1

    def between_stops(self, costs: Array) -> Array:
        """(s, s) the least cost from each stop to each, under (edges,) positive costs."""
        return self._from_stops(costs)[:, self._stops]

    def _from_stops(self, costs: Array) -> Array:
        self._graph.data = costs.take(self._arcs)
        return dijkstra(self._graph, True, self._stops)

    def straightened(self, legs: list[Array], weights: Array, costs: SegmentCost) -> list[Array]:
        """Legs freed from the lattice: their corners are dropped or moved while that saves cost.

        Here `costs` gives (n, m) parts, and `weights` are (legs, m). All legs go in one batch.
        """
        points, step = np.vstack(legs), self.spacing / 2
        owners = np.arange(len(legs)).repeat([len(leg) for leg in legs])
        for _ in range(ROUNDS):
            for parity in (1, 0):  # every other corner, so that its neighbours stand still
                nth = np.arange(len(owners)) - np.searchsorted(owners, owners)
                is_inner = (nth > 0) & np.append(nth[1:] > 0, False)
                if len(corners := np.flatnonzero(is_inner & (nth % 2 == parity))):
                    own = weights[owners[corners]]
                    points[corners], is_idle = self._improved(points, corners, step, own, costs)
                    idle = corners[is_idle]
                    points, owners = np.delete(points, idle, axis=0), np.delete(owners, idle)
            step *= SHRINK
        return np.split(points, np.searchsorted(owners, np.arange(1, len(legs))))

    def _improved(
        self, points: Array, corners: np.ndarray, step: float, weights: Array, costs: SegmentCost
    ) -> tuple[Array, np.ndarray]:
        """The best place for each of the corners, and which of them can be dropped."""
        before, after = points[corners - 1, None], points[corners + 1, None]
        along = unit(after - before)
        moves = step * _MOVES @ np.hstack([along, left_of(along)])
        # The last trial lies between the neighbours, and stands for dropping the corner.
        trials = np.hstack([points[corners, None] + moves, (before + after) / 2])
        ends = np.stack([before, after]).repeat(trials.shape[1], axis=2)
        middles = np.stack([trials, trials])
        tails, heads = np.vstack([ends[0], trials]), np.vstack([trials, ends[1]])
        parts = costs(tails.reshape(-1, 2), heads.reshape(-1, 2)).reshape(*ends.shape[:3], -1)
        totals = np.einsum("ectm,cm->ct", parts, weights)
        totals[:, -1] *= 1 - 1e-9
        is_better = totals < totals[:, :1]
        is_better[is_better] = shapely.contains_xy(self._region.polygon, *trials[is_better].T)
        tails, heads = (each[:, is_better].reshape(-1, 2) for each in (ends, middles))
        is_better[is_better] = self._are_free(tails, heads).reshape(2, -1).all(axis=0)
        best = np.where(is_better, totals, np.inf).argmin(axis=1)
        return trials[np.arange(len(corners)), best], best == len(_MOVES)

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

    def _on_borders(self, box: Array, lanes: Sequence[shapely.Geometry]) -> Array:
        """Between two lanes that run opposite ways, a route can turn only on the border itself."""
        near = shapely.clip_by_rect(np.array(lanes, dtype=object), *box.ravel())
        points = shapely.get_coordinates(shapely.segmentize(near, self.spacing))
        return _one_per_cell(points, self.spacing / 2)

    def _edges(self, on_route: int) -> np.ndarray:
        """(2, edges) node numbers. The first `on_route` nodes are the shortest route's."""
        from scipy.spatial import KDTree  # slow to import, and most plans never get here

        pairs = KDTree(self.points).query_pairs(LINK * self.spacing, output_type="ndarray")
        first, second = pairs.T.astype(np.int32)
        # From the later node, which is off the walls unless both are on the route.
        is_free = self._are_free(self.points.take(second, 0), self.points.take(first, 0))
        is_free[second < on_route] = (second == first + 1)[second < on_route]
        return np.array([first[is_free], second[is_free]])


def reach_of(region: Region, ends: Array, longest: float) -> Array:
    """(2, 2) the corners of a box round every path of that length between two points."""
    half = np.sqrt(np.maximum(longest**2 - (ends[1] - ends[0])[::-1] ** 2, 0)) / 2  # an ellipse's
    return np.clip(
        ends.mean(axis=0) + np.outer([-1, 1], half), *np.reshape(region.polygon.bounds, (2, 2))
    )


def _one_per_cell(points: Array, size: float) -> Array:
    return points[np.unique(keys_of(np.floor(points / size)), return_index=True)[1]]
