"""The tangent graph of one task, with the cost of turning made explicit."""

from typing import NamedTuple

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import dijkstra

from worlds.routes.taut import TautPath
from worlds.routes.visibility import Visibility
from worlds.space.outline import STRAIGHT
from worlds.space.vectors import (
    angle_between,
    cross,
    direction,
    distance_along,
    dot,
    norm,
    points_at,
    unit,
)
from worlds.world import Array

MAX_TANGENTS = 1_000_000  # keeps the graph of any map within a few hundred megabytes
# So many corners would overrun that anyway. Where the detour is limited, only those nearest the
# shortest route are then taken.
TOO_MANY_CORNERS, NEAREST_CORNERS = 100_000, 20_000
DEVIATION_CELLS = 128  # across the grid that gives a corner's distance from the shortest route
MANY_TANGENTS = 20_000  # from here on, dropping those that lead too far round saves time
UNLIMITED = 1e300  # as the longest length
# Tangents are sorted by a key of BLOCK * (2 * corner + side) + radians round the corner. Those are
# within a quarter turn of zero, so keys less than half a BLOCK apart share corner and side.
BLOCK = 8.0
Headings = tuple[float | None, float | None]


class _Leg(NamedTuple):
    """The tangents between two stops, sorted by their place round their first corner."""

    tails: np.ndarray
    heads: np.ndarray
    steps: Array
    leave: Array
    arrive: Array


class TurnGraph:
    """Every taut path through the stops, as a graph whose arcs cost length and turn.

    A node is a tangent about to be driven. The tangents that leave a corner on one side are
    sorted by heading, and a taut path turns only toward the obstacle. So two arcs a node are
    enough: drive the tangent, or turn on the spot to the next one. Each leg has its own copy.

    Attributes:
        is_complete: False if the map was too large and only the nearest corners were taken.
    """

    def __init__(
        self,
        visibility: Visibility,
        stops: Array,
        headings: Headings,
        longest: float,
        axis: Array | None,
        shortest: TautPath,
    ) -> None:
        """Take the corners that a path of length `longest` could reach, or those near `shortest`.

        Headings are radians. With an `axis`, no tangent may run backward along it.
        """
        self._axis, self._shortest = axis, shortest
        self._visibility, self._stops = visibility, stops
        self._outline = visibility.region.outline
        self.is_complete = True
        spans = norm(np.diff(stops, axis=0))
        legs = [self._leg(k, longest - spans.sum() + span) for k, span in enumerate(spans)]
        self.tails = np.concatenate([leg.tails for leg in legs])
        self.source, self.sink = len(self.tails), len(self.tails) + 1
        tails, targets, lengths, turns = map(
            np.concatenate, zip(*self._arcs(legs, headings), strict=True)
        )
        order = np.argsort(tails, kind="stable")
        self.start = np.searchsorted(tails[order], np.arange(self.sink + 2))
        self.target, self.length, self.turn = targets[order], lengths[order], turns[order]

    def weighted(self, per_length: float, per_turn: float) -> csr_array:
        """The graph with the two costs summed."""
        costs = per_length * self.length + per_turn * self.turn
        return csr_array((costs, self.target, self.start), shape=(self.sink + 1,) * 2)

    def route(self, nodes: list[int]) -> TautPath:
        """The path that a walk from the source to the sink stands for."""
        vertices = self.tails[nodes[1:-1]]
        vertices = vertices[np.append(True, np.diff(vertices) != 0)]
        return TautPath.through(self._outline, self._stops, np.append(vertices, -len(self._stops)))

    def _leg(self, k: int, longest: float) -> _Leg:
        start, goal = self._stops[k : k + 2]
        points = self._outline.points
        to_start, to_goal = norm(points - start), norm(points - goal)
        detour = to_start + to_goal
        usable = self._outline.is_corner & (detour <= longest) & (to_start > 0) & (to_goal > 0)
        corners = np.flatnonzero(usable)
        corners = corners[np.argsort(detour[corners], kind="stable")]
        wanted = len(corners)
        if wanted > TOO_MANY_CORNERS:
            corners = corners[np.argsort(self._deviation(points[corners]), kind="stable")]
            corners = corners[: NEAREST_CORNERS if longest < UNLIMITED else None]
        limit = MAX_TANGENTS // (len(self._stops) - 1)
        tails, heads, done = self._visibility.between(corners, limit)
        self.is_complete &= done == wanted
        first, last = (self._visibility.from_point(stop) for stop in (start, goal))
        first, last = first[usable[first]], last[usable[last]]
        direct = np.full(int(self._visibility.region.sees(start, goal)), 0)
        tails = np.concatenate([tails, np.full(len(first), -1 - k), last, direct - 1 - k])
        heads = np.concatenate([heads, first, np.full(len(last), -2 - k), direct - 2 - k])
        places = np.vstack([points, self._stops[::-1]])
        steps = places.take(heads, axis=0) - places.take(tails, axis=0)
        if len(tails) > MANY_TANGENTS and longest < UNLIMITED and len(self._stops) == 2:
            kept = np.flatnonzero(_on_short_paths(tails, heads, steps, len(places), longest))
            tails, heads, steps = tails[kept], heads[kept], steps.take(kept, axis=0)
        leave, arrive = self._place(tails, steps), self._place(heads, steps)
        order = np.argsort(leave, kind="stable")
        if self._axis is not None:
            order = order[steps[order] @ self._axis >= 0]
        return _Leg(
            tails[order], heads[order], steps.take(order, axis=0), leave[order], arrive[order]
        )

    def _deviation(self, points: Array) -> Array:
        """Roughly the squared distance of (n, 2) points from the shortest route."""
        route, low = self._shortest.points, points.min(axis=0)
        along = distance_along(route)
        marks = points_at(route, along, np.linspace(0, along[-1], 2 * DEVIATION_CELLS))
        side = np.ptp(points, axis=0).max() / DEVIATION_CELLS
        x, y = (low + side * (np.arange(DEVIATION_CELLS + 1)[:, None] + 0.5)).T
        squares = np.full((len(x), len(y)), np.inf)
        for mark in marks:
            np.minimum(squares, (x[:, None] - mark[0]) ** 2 + (y - mark[1]) ** 2, out=squares)
        return squares[tuple(((points - low) / side).astype(int).T)]

    def _place(self, vertices: np.ndarray, steps: Array) -> Array:
        """The sort key of tangents at these corners."""
        outward = self._outline.outward.take(np.maximum(vertices, 0), axis=0)
        across = cross(steps, outward)
        turns_left = across < 0
        progress = np.arctan2(-dot(steps, outward), np.abs(across))
        return BLOCK * (2 * vertices + turns_left) + progress

    def _arcs(self, legs: list[_Leg], headings: Headings) -> list[tuple[np.ndarray, ...]]:
        """(tails, targets, lengths, turns) in blocks."""
        blocks: list[tuple[np.ndarray, ...]] = []
        # What arrives at the current stop: its nodes, their lengths and their directions.
        nodes, lengths, ways = np.array([self.source]), np.zeros(1), _way(headings[0])
        offset = 0
        for leg in legs:
            leaving = np.flatnonzero(leg.tails < 0)
            blocks.append(_across_stop(nodes, lengths, ways, offset + leaving, leg.steps[leaving]))
            sizes = norm(leg.steps)
            # Turn on the spot to the next tangent of the same corner.
            turns = np.diff(leg.leave)
            spin = np.flatnonzero((turns < BLOCK / 2) & (leg.tails[1:] >= 0))
            blocks.append((offset + spin, offset + spin + 1, np.zeros(len(spin)), turns[spin]))
            # Drive a tangent, and turn to the first that leaves its far corner.
            onward = np.searchsorted(leg.leave, leg.arrive - 2 * STRAIGHT)
            turns = np.append(leg.leave, np.inf)[onward] - leg.arrive
            drive = np.flatnonzero((turns < BLOCK / 2) & (leg.heads >= 0))
            turns = np.maximum(turns[drive], 0.0)
            blocks.append((offset + drive, offset + onward[drive], sizes[drive], turns))
            last = np.flatnonzero(leg.heads < 0)
            nodes, lengths, ways = offset + last, sizes[last], leg.steps[last]
            offset += len(sizes)
        return [
            *blocks,
            _across_stop(nodes, lengths, ways, np.array([self.sink]), _way(headings[1])),
        ]


def _on_short_paths(
    tails: np.ndarray, heads: np.ndarray, steps: Array, count: int, longest: float
) -> np.ndarray:
    """Which tangents a path of at most `longest` can take from vertex -1 to vertex -2.

    Among walls that is a small share of those which straight distances let through.
    """
    sizes = np.sqrt(dot(steps, steps))
    tails, heads = ((ends % count).astype(np.int32) for ends in (tails, heads))
    graph = csr_array((sizes, (tails, heads)), shape=(count, count))
    before = dijkstra(graph, indices=count - 1, limit=longest)
    after = dijkstra(graph.T, indices=count - 2, limit=longest)
    return before[tails] + sizes + after[heads] <= longest


def _way(heading: float | None) -> Array:
    return np.zeros((1, 2)) if heading is None else direction(heading)[None]


def _across_stop(
    nodes: np.ndarray, lengths: Array, ways: Array, onward: np.ndarray, onward_ways: Array
) -> tuple[np.ndarray, ...]:
    """Arcs from every arrival to every departure. A zero direction is any, and costs no turn."""
    turns = np.abs(angle_between(unit(ways)[:, None], unit(onward_ways)[None]))
    turns *= np.outer(ways.any(axis=1), onward_ways.any(axis=1))
    count = len(onward)
    return nodes.repeat(count), np.tile(onward, len(nodes)), lengths.repeat(count), turns.ravel()
