"""Finding a drivable path where bending a taut route is not enough: hybrid A* over arcs.

After Dolgov et al. (2008), forward only, and expanding many poses at a time.
"""

import heapq
from collections.abc import Callable
from dataclasses import dataclass
from itertools import pairwise
from math import tau
from typing import NamedTuple

import numpy as np

from planner.manoeuvres.course import Stuck
from planner.smoothing.constraints import Constraints
from planner.smoothing.spline import MAX_SEGMENT
from worlds.robots.dubins import drive, dubins, trails
from worlds.robots.robot import EXACT_FITS
from worlds.routes.field import DistanceField
from worlds.space.region import Region
from worlds.space.vectors import distance_along, norm
from worlds.world import Array

BATCH = 96
GREED = 1.1  # polishing shortens the path later, so the search may lean on its estimate
SLACK = 1.001  # arcs are this much wider than the limit, since chords read as slightly tighter
LAST_RESORT = 0.02  # turning radii that a path must save to do without that slack
NEGLIGIBLE = 1e-5  # turning radii; a shorter piece is left out of the path
ANY_HEADING = np.arange(16) * np.pi / 8
# Moves as (share of full lock, length in steps). The last two cross open ground quickly.
MOVES = np.array([(-1, 1), (-0.4, 1), (0, 1), (0.4, 1), (1, 1), (0, 5), (0, 25)])


@dataclass(frozen=True, eq=False)
class Manoeuvre:
    """A free path of arcs as (n, 2) points, and which of them are via points."""

    points: Array
    is_via: np.ndarray


class _Node(NamedTuple):
    pose: Array
    cost: float
    parent: "_Node | None"
    pieces: Array  # (k, 2) driven from the parent
    is_stop: bool = False


def find_manoeuvre(
    constraints: Constraints, step: float, budget: int, in_time: Callable[[], bool]
) -> Manoeuvre | Stuck:
    """Search with moves `step` long, expanding at most `budget` poses for each leg."""
    start, goal = (ANY_HEADING if h is None else np.array([h]) for h in constraints.headings)
    # Backing out of the goal shows a dead end at once; driving forward would try the whole map.
    backward = _Leg(constraints, constraints.stops[-2], ANY_HEADING, step, is_last=True)
    gets_out = backward.search(_roots(constraints.stops[-1], goal + np.pi), 10 * BATCH, in_time)
    if backward.is_exhausted and not gets_out:
        return Stuck(constraints.stops[-1])
    nodes = _roots(constraints.stops[0], start)
    for index, stop in enumerate(constraints.stops[1:], 1):
        is_last = index == len(constraints.stops) - 1
        leg = _Leg(constraints, stop, goal if is_last else ANY_HEADING, step, is_last)
        nodes = leg.search(nodes, budget, in_time)
        if not nodes:
            return Stuck(leg.nearest)
    return _traced(constraints, min(nodes, key=lambda node: node.cost))


def _roots(point: Array, headings: Array) -> list[_Node]:
    return [_Node(np.append(point, h), 0.0, None, np.empty((0, 2))) for h in headings]


class _Leg:
    """The search from some poses to one stop."""

    def __init__(
        self, constraints: Constraints, stop: Array, headings: Array, step: float, is_last: bool
    ) -> None:
        self._constraints, self._step, self._is_last = constraints, step, is_last
        self._radius = SLACK * constraints.turn_radius
        self._goals = np.column_stack([np.tile(stop, (len(headings), 1)), headings])
        self._field = DistanceField(constraints.region, stop)
        self._moves = MOVES * (1 / self._radius, step)
        self._arrivals: dict[int, _Node] = {}
        self._least_left = np.inf
        self.nearest = stop
        self.is_exhausted = False

    def search(self, starts: list[_Node], budget: int, in_time: Callable[[], bool]) -> list[_Node]:
        """The cheapest arrival found for each heading at the stop."""
        self.nearest = starts[0].pose[:2]
        queue = [(0.0, -1 - order, node) for order, node in enumerate(starts)]
        heapq.heapify(queue)
        closed: set[tuple[int, ...]] = set()
        turn = self._step / self._radius
        cell, sector = 0.7 * self._step, min(0.7 * turn, 0.3)
        pushed = 0
        self._shoot_exactly(starts)
        while queue and len(closed) < budget and in_time():
            best = min((node.cost for node in self._arrivals.values()), default=np.inf)
            # At a via point the cheapest heading may lead nowhere, so gather dearer ones too.
            if queue[0][0] >= best + (0 if self._is_last else np.pi * self._radius):
                break
            batch: list[_Node] = []
            while queue and len(batch) < BATCH:
                node = heapq.heappop(queue)[2]
                x, y, heading = node.pose.tolist()
                key = round(x / cell), round(y / cell), round(heading % tau / sector)
                if key not in closed:
                    closed.add(key)
                    batch.append(node)
            if batch:
                self._shoot(batch, self._radius)
                for estimate, child in self._expand(batch):
                    pushed += 1
                    heapq.heappush(queue, (estimate, pushed, child))
        self.is_exhausted = not queue
        return list(self._arrivals.values())

    def _expand(self, batch: list[_Node]) -> list[tuple[float, _Node]]:
        poses = np.repeat([node.pose for node in batch], len(MOVES), axis=0)
        pieces = np.tile(self._moves, (len(batch), 1))[:, None]
        free = np.flatnonzero(_is_free(self._constraints.region, poses, pieces, 3))
        if len(free) == 0:
            return []
        ends = drive(poses[free], *pieces[free, 0].T)
        left = self._field(ends[:, :2])
        if left.min() < self._least_left:
            self._least_left, self.nearest = left.min(), ends[left.argmin(), :2]
        if len(self._goals) == 1:
            unhindered = dubins(ends, np.repeat(self._goals, len(ends), axis=0), self._radius)
            left = np.maximum(left, unhindered[..., 1].sum(axis=1))
        children = []
        for index, end, estimate in zip(free.tolist(), ends, left.tolist(), strict=True):
            parent = batch[index // len(MOVES)]
            cost = parent.cost + float(pieces[index, 0, 1])
            children.append((cost + GREED * estimate, _Node(end, cost, parent, pieces[index])))
        return children

    def _shoot_exactly(self, starts: list[_Node]) -> None:
        """Reach a stop that lies on the turning circle, where any wider arc needs a detour."""
        self._shoot(starts, self._radius)
        for share in EXACT_FITS:
            self._shoot(starts, share * self._constraints.turn_radius, LAST_RESORT * self._radius)

    def _shoot(self, batch: list[_Node], radius: float, saving: float = 0.0) -> None:
        """Try to finish each pose with the shortest path that ignores obstacles."""
        ways = len(self._goals)
        batch = batch[: 3 * BATCH // ways]
        poses = np.repeat([node.pose for node in batch], ways, axis=0)
        pieces = dubins(poses, np.tile(self._goals, (len(batch), 1)), radius)
        costs = np.repeat([node.cost for node in batch], ways) + pieces[..., 1].sum(axis=1)
        region = self._constraints.region
        likely = np.flatnonzero(region.covers_each(trails(poses, pieces, 6)))
        for index in likely[np.argsort(costs[likely])].tolist():
            way, shot = index % ways, slice(index, index + 1)
            if way in self._arrivals and self._arrivals[way].cost <= costs[index] + saving:
                continue
            if _is_free(region, poses[shot], pieces[shot], 64)[0]:
                parent = batch[index // ways]
                node = _Node(self._goals[way], float(costs[index]), parent, pieces[index], True)
                self._arrivals[way] = node


def _is_free(region: Region, poses: Array, pieces: Array, steps: int) -> np.ndarray:
    """Whether each path is free, by a polyline inside its arcs and one outside them."""
    inside = trails(poses, pieces, steps)
    bulge = np.repeat(pieces[..., 0] * (pieces[..., 1] / steps) ** 2 / 8, steps, axis=1)
    chords = np.diff(inside, axis=1)
    right = chords[..., ::-1] * (1, -1) / np.maximum(norm(chords), 1e-300)[..., None]
    outside = inside.copy()
    outside[:, 1:-1] += (1.2 * bulge[..., None] * right)[:, :-1]
    return region.covers_each(inside) & region.covers_each(outside)


def _traced(constraints: Constraints, last: _Node) -> Manoeuvre:
    chain = [last]
    while chain[-1].parent is not None:
        chain.append(chain[-1].parent)
    chain.reverse()
    parts, vias = [constraints.stops[:1]], []
    for parent, node in pairwise(chain):
        pose, first = parent.pose, len(parts) - 1
        for curvature, length in node.pieces[
            node.pieces[:, 1] > NEGLIGIBLE * constraints.turn_radius
        ]:
            # Arcs are cut finely so that their chords are no shorter than any drivable path.
            for_arc = max(abs(curvature) * length / np.radians(0.5), 12) if curvature else 1
            steps = int(np.ceil(max(for_arc, length / (0.98 * MAX_SEGMENT * last.cost))))
            poses = drive(pose, curvature, length * np.arange(1, steps + 1) / steps)
            parts.append(poses[:, :2])
            pose = poses[-1]
        if len(parts) > first + 1:
            # What rounding leaves of the way is spread evenly: at one point it would be a kink.
            points = np.vstack([parts[first][-1:], *parts[first + 1 :]])
            along = distance_along(points)
            points += np.outer(along / along[-1], node.pose[:2] - points[-1])
            points[-1] = node.pose[:2]
            parts[first + 1 :] = [points[1:]]
        if node.is_stop:
            vias.append(sum(map(len, parts)) - 1)
    points = np.vstack(parts)
    return Manoeuvre(points, np.isin(np.arange(len(points)), vias[:-1]))
