"""Searching for one leg of a manoeuvre, and cutting its corners afterwards."""

from collections.abc import Callable
from math import inf
from typing import NamedTuple

import numpy as np

from planner.manoeuvres.arc_path import ArcPath
from planner.manoeuvres.course import Course, Stuck
from planner.manoeuvres.heuristic import Heuristic
from planner.manoeuvres.kernels import trees as t
from planner.manoeuvres.kernels.links import shortcuts
from planner.manoeuvres.kernels.sweep import Scene
from planner.manoeuvres.styles import Style
from worlds.compiling import compiled
from worlds.robots.steering import PIECES, Rules
from worlds.space.vectors import distance_along, norm
from worlds.world import Array

SLICE = 500  # nodes of each tree between two looks at the clock
NODES_PER_POSE = 6  # room for so many nodes for each pose that may be expanded
FEWEST_KNOTS, MOST_KNOTS = 50, 200  # for shortcuts to start and end at; else one to a unit
WIDENING = 2.5  # from one radius of shortcuts to the next


class Effort(NamedTuple):
    """How hard one search tries.

    Attributes:
        step: The length of a move, in units, on a map that is not large.
        poses: How many it expands before it gives up.
        patience: How many more it expands, for a cheaper path, at most, once it has one.
        greed, depth: As in `Trees`.
    """

    step: float
    greed: float
    poses: int
    patience: int
    depth: int = 0


class Searcher:
    """Searches the legs of one course in one scene, and keeps their heuristics."""

    def __init__(
        self, course: Course, scene: Scene, slack: tuple[float, float], in_time: Callable[[], bool]
    ) -> None:
        """`slack` is the detour and the room of its `Heuristic`."""
        self.course, self.scene, self.slack, self.in_time = course, scene, slack, in_time
        self._heuristic = Heuristic(course, scene, *slack)

    def leg(
        self, leg: int, starts: Array, goals: Array, rules: Rules, effort: Effort
    ) -> ArcPath | Stuck:
        """A path from one stop to the next. `starts` and `goals` are (k, 2) headings and costs."""
        trees = self._planted(leg, starts, goals, rules, effort)
        tally, limit = trees.tally, effort.poses
        turns = max(len(starts), len(goals), SLICE // 4)
        while compiled(t.grow, is_bare=True)(self.scene, rules, trees, turns):
            if tally[t.BEST] < inf:
                # The further the path is from the disc's, the more there may be to gain.
                excess = (
                    tally[t.BEST] / max(float(distance_along(self.course.legs[leg])[-1]), 1e-9) - 1
                )
                limit = min(limit, tally[t.EXPANDED] + effort.patience * min(4 * excess, 1))
            if tally[t.EXPANDED] >= limit or not self.in_time():
                break
            turns = SLICE
        return _traced(trees) if tally[t.BEST] < inf else self._stuck(leg, trees)

    def shortened(self, path: ArcPath, style: Style) -> ArcPath:
        """The cheapest chain of the path's own pieces and free links between its poses."""
        spacing = np.clip(1.0, path.length / MOST_KNOTS, path.length / FEWEST_KNOTS) + 0.01
        path = path.cut(np.maximum(path.sizes / spacing, np.abs(path.twists[:, 2]) / 0.3))
        count = len(path.knots)
        rules, fixed, moving = style.rules, path.stops, np.flatnonzero(path.gears)
        if style.spins_at_ends and len(moving):  # they stay, since no link would know them free
            fixed = np.union1d(fixed, [*range(moving[0] + 1), *range(moving[-1] + 1, count)])
        earliest = fixed[np.maximum(np.searchsorted(fixed, np.arange(count)) - 1, 0)].astype(
            np.int64
        )
        best, chosen = np.zeros((count, 3)), np.zeros((count, PIECES, 2))
        scratch = np.zeros((3, count)), np.zeros((2, PIECES, 2))
        compiled(shortcuts, is_bare=True)(
            self.scene, rules, path.knots, path.twists, earliest, best, chosen, *scratch
        )
        ends = [count - 1]
        while ends[-1]:
            ends.append(int(best[ends[-1], 2]))
        parts = [
            ArcPath(path.knots[a : b + 1], path.gears[a:b], np.array([0, 1]))
            if b == a + 1
            else ArcPath.driven(path.knots[a], chosen[b], path.knots[b])
            for a, b in zip(ends[:0:-1], ends[-2::-1], strict=True)
        ]
        whole = ArcPath.joined(parts)
        return ArcPath(
            whole.knots, whole.gears, whole.stops[np.searchsorted(ends[::-1], path.stops)]
        )

    def rounded(self, path: ArcPath, style: Style, weight: float) -> ArcPath:
        """With ever wider arcs for tight ones, where the smoother's `weight` makes that pay.

        The smoother widens a bend by about a third at each step, so it needs this start.
        """
        radius = style.rules.radius
        while 0 < radius < path.length / 10 and self.in_time():
            radius *= WIDENING
            price = weight * path.length / (float(path.bendings.sum()) + 1 / path.length)
            path = self.shortened(path, style.but(radius=radius, bend_cost=price, turn_cost=0.0))
        return path

    def _planted(
        self, leg: int, starts: Array, goals: Array, rules: Rules, effort: Effort
    ) -> t.Trees:
        step = min(max(effort.step, 2 * self.scene.cell), self.scene.stride)
        # A move at full lock should just reach the next sector of headings.
        sectors = int(np.clip(2 * np.pi * rules.radius / step, 24, 72) / 8 + 0.99) * 8
        poses = effort.poses + 4 * SLICE
        nodes, heaps = (
            np.empty((NODES_PER_POSE * poses, t.COLUMNS)),
            np.empty((2, NODES_PER_POSE * poses, 2)),
        )
        roots = 0, len(starts), len(starts) + len(goals)
        nodes[: roots[2]] = 0.0
        for side, ends in enumerate((starts, goals)):
            own = nodes[roots[side] : roots[side + 1]]
            own[:, :2], own[:, [t.HEADING, t.COST]] = self.course.stops[leg + side], ends
            own[:, t.LEFT] = t.OCTILE * distance_along(self.course.legs[leg])[-1]
            own[:, t.PARENT] = -1
            heaps[side, 0, 0] = len(ends)
            heaps[side, 1 : len(ends) + 1, 0] = 0.0
            heaps[side, 1 : len(ends) + 1, 1] = np.arange(roots[side], roots[side + 1])
        return t.Trees(
            moves=_moves(rules, step, 2 * np.pi / sectors),
            spacing=step / 1.4,  # so that a straight move leaves its cell, even diagonally
            sectors=sectors,
            greed=effort.greed,
            depth=effort.depth,
            roots=roots,
            costs=self._heuristic.of_leg(leg),
            nodes=nodes,
            heaps=heaps,
            cells=np.zeros((1 << (2 * poses).bit_length(), 2), dtype=np.int64),
            tally=np.array([roots[2], 0, inf, 0, 0]),
            word=np.zeros((PIECES, 2)),
            words=np.zeros((2, PIECES, 2)),
        )

    def _stuck(self, leg: int, trees: t.Trees) -> Stuck:
        nodes, course = trees.nodes[: int(trees.tally[t.NODES])], self.course
        root = np.where(nodes[:, t.PARENT] < 0, np.arange(len(nodes)), nodes[:, t.PARENT]).astype(
            int
        )
        while (root[root] != root).any():
            root = root[root]
        grown = [nodes[(root >= trees.roots[1]) == side] for side in (False, True)]
        for side, own in enumerate(grown):
            if norm(own[:, :2] - course.stops[leg + side]).max() < 1 and len(own) < len(nodes):
                return Stuck(course.in_world(course.stops[leg + side]), leg + side)
        # The tree that ran out of places knows best where its way ends.
        own = grown[int(trees.heaps[1, 0, 0] == 0)]
        return Stuck(course.in_world(own[own[:, t.LEFT].argmin(), :2]))


def _moves(rules: Rules, step: float, sector: float) -> Array:
    """(m, 3) the distance and turn of each move, and a column of scratch."""
    moves = [(step, 0.0)]
    if rules.radius:
        turn = min(step / rules.radius, 1.5 * sector)
        moves += [(turn * rules.radius, side * turn) for side in (1, -1)]
        if step > 2 * sector * rules.radius:  # full lock is far tighter than most bends need
            moves += [(step, side * sector) for side in (1, -1)]
    if rules.reverse_cost:
        moves += [(-distance, turn) for distance, turn in moves]
    if rules.spin_cost >= 0:
        moves += [(0.0, sector), (0.0, -sector)]
    return np.column_stack([moves, np.zeros(len(moves))])


def _traced(trees: t.Trees) -> ArcPath:
    branches = []
    for tip in (t.FROM_START, t.FROM_GOAL):
        branch = [int(trees.tally[tip])]
        while trees.nodes[branch[-1], t.PARENT] >= 0:
            branch.append(int(trees.nodes[branch[-1], t.PARENT]))
        branches.append(trees.nodes[branch])
    out, back = branches
    move = [t.DISTANCE, t.TURN]
    pieces = np.vstack([out[::-1, move], trees.word, -back[:, move]])
    return ArcPath.driven(out[-1, :3], pieces, back[-1, :3])
