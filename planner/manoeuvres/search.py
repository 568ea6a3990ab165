"""Searching for one leg of a manoeuvre, and cutting its corners afterwards."""

from collections.abc import Callable
from math import inf
from typing import NamedTuple

import numpy as np

from planner.manoeuvres.arc_path import ArcPath
from planner.manoeuvres.collision import with_cost
from planner.manoeuvres.heuristic import Heuristic
from planner.manoeuvres.kernels import trees as t
from planner.manoeuvres.kernels.expansions import shortcuts
from planner.manoeuvres.kernels.sweep import CollisionModel
from planner.manoeuvres.pricing import CostProfile
from planner.manoeuvres.query import PoseQuery, Stuck
from worlds.compiling import compiled
from worlds.robots.steering import PIECES, MotionCosts
from worlds.space.vectors import distance_along, norm
from worlds.world import Array

SLICE = 500  # nodes of each tree between two looks at the clock
NODES_PER_POSE = 6  # room for so many nodes for each pose that may be expanded
FEWEST_KNOTS, MOST_KNOTS = 50, 200  # for shortcuts to start and end at; else one to a unit
WIDENING = 2.5  # from one radius of shortcuts to the next


class SearchBudget(NamedTuple):
    """How hard one search tries.

    Attributes:
        step: The length of a move, in units, on a map that is not large.
        poses: How many it expands before it gives up.
        patience: How many more it expands, for a cheaper path, at most, once it has one.
        greed, depth, levels: As in `Trees`.
    """

    step: float
    greed: float
    poses: int
    patience: int
    depth: int = 0
    levels: int = t.LEVELS


class Searcher:
    """Searches the legs of one query in one model, and keeps their heuristics."""

    def __init__(
        self,
        query: PoseQuery,
        model: CollisionModel,
        slack: tuple[float, float],
        in_time: Callable[[], bool],
    ) -> None:
        """`slack` is the detour and the room of its `Heuristic`."""
        self.query, self.model, self.slack, self.in_time = query, model, slack, in_time
        self._heuristic = Heuristic(query, model, *slack)

    def at_cost(self, profile: CostProfile) -> "Searcher":
        """A searcher of the same window, in which places and lanes have the profile's costs."""
        if not profile.has_terrain:
            return self
        model = self.model._replace(cost_weight=float(profile.cost_weight))
        if profile.cost_at is not None:
            model = with_cost(self.query, model, profile.cost_at)
        return Searcher(self.query, model, self.slack, self.in_time)

    def leg(
        self,
        leg: int,
        ends: tuple[Array, Array],
        gears: tuple[float, ...],
        costs: MotionCosts,
        budget: SearchBudget,
    ) -> ArcPath | Stuck:
        """A path from one stop to the next.

        Args:
            ends: For each of the two, (k, 2) headings that the robot may have, and their costs.
            gears: Those in which it arrives at the first and leaves the second, or zero.
        """
        trees = self._planted(leg, ends, gears, costs, budget)
        tally, limit = trees.tally, budget.poses
        turns = max(*map(len, ends), SLICE // 4)
        while compiled(t.grow, is_bare=True)(self.model, costs, trees, turns):
            if tally[t.BEST] < inf:
                # The further the path is from the disc's, the more there may be to gain.
                excess = (
                    tally[t.BEST] / max(float(distance_along(self.query.legs[leg])[-1]), 1e-9) - 1
                )
                limit = min(limit, tally[t.EXPANDED] + budget.patience * min(4 * excess, 1))
            if tally[t.EXPANDED] >= limit or not self.in_time():
                break
            turns = SLICE
        return _traced(trees) if tally[t.BEST] < inf else self._stuck(leg, trees)

    def shortened(self, path: ArcPath, profile: CostProfile) -> ArcPath:
        """The cheapest chain of the path's own pieces and free words between its poses."""
        spacing = np.clip(1.0, path.length / MOST_KNOTS, path.length / FEWEST_KNOTS) + 0.01
        path = path.cut(np.maximum(path.sizes / spacing, np.abs(path.twists[:, 2]) / 0.3))
        count = len(path.knots)
        costs, fixed, moving = profile.costs, path.stops, np.flatnonzero(path.gears)
        if self.query.spins_at_ends and len(
            moving
        ):  # they stay, since no word would know them free
            fixed = np.union1d(fixed, [*range(moving[0] + 1), *range(moving[-1] + 1, count)])
        earliest = fixed[np.maximum(np.searchsorted(fixed, np.arange(count)) - 1, 0)].astype(
            np.int64
        )
        best, chosen = np.zeros((count, 3)), np.zeros((count, PIECES, 2))
        scratch = np.zeros((3, count)), np.zeros((2, PIECES, 2))
        compiled(shortcuts, is_bare=True)(
            self.model, costs, path.knots, path.twists, earliest, best, chosen, *scratch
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

    def rounded(self, path: ArcPath, profile: CostProfile) -> ArcPath:
        """With ever wider arcs for tight ones, where the price of bending makes that pay.

        The smoother widens a bend by about a third at each step, so it needs this start.
        """
        radius = profile.costs.radius
        while 0 < radius < path.length / 10 and self.in_time():
            price = profile.roughness_price(
                path.length, float(path.bendings.sum()) + 1 / path.length
            )
            if not profile.roughness_rate and radius**2 >= price:  # the best radius for this price
                break
            radius *= WIDENING
            path = self.shortened(path, profile.but(radius=radius, bend_cost=price, turn_cost=0.0))
        return path

    def _planted(
        self,
        leg: int,
        both: tuple[Array, Array],
        gears: tuple[float, ...],
        costs: MotionCosts,
        budget: SearchBudget,
    ) -> t.Trees:
        step = min(max(budget.step, 2 * self.model.cell), self.model.stride)
        # A move at full lock should just reach the next sector of headings.
        sectors = int(np.clip(2 * np.pi * costs.radius / step, 24, 72) / 8 + 0.99) * 8
        poses = budget.poses + 4 * SLICE
        nodes, heaps = (
            np.empty((NODES_PER_POSE * poses, t.COLUMNS)),
            np.empty((2, NODES_PER_POSE * poses, 2)),
        )
        roots = 0, len(both[0]), len(both[0]) + len(both[1])
        nodes[: roots[2]] = 0.0
        for side, ends in enumerate(both):
            own = nodes[roots[side] : roots[side + 1]]
            own[:, :2], own[:, [t.HEADING, t.COST]] = self.query.stops[leg + side], ends
            own[:, t.LEFT] = t.OCTILE * distance_along(self.query.legs[leg])[-1]
            own[:, t.PARENT], own[:, t.GEAR] = -1, gears[side]
            heaps[side, 0, 0] = len(ends)
            heaps[side, 1 : len(ends) + 1, 0] = 0.0
            heaps[side, 1 : len(ends) + 1, 1] = np.arange(roots[side], roots[side + 1])
        moves = self.query.motion.moves(costs, step, 2 * np.pi / sectors)
        return t.Trees(
            moves=np.column_stack([moves, np.zeros(len(moves))]),  # with a column of scratch
            spacing=step / 1.4,  # so that a straight move leaves its cell, even diagonally
            sectors=sectors,
            greed=budget.greed,
            levels=budget.levels,
            depth=budget.depth,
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
        nodes, query = trees.nodes[: int(trees.tally[t.NODES])], self.query
        root = np.where(nodes[:, t.PARENT] < 0, np.arange(len(nodes)), nodes[:, t.PARENT]).astype(
            int
        )
        while (root[root] != root).any():
            root = root[root]
        grown = [nodes[(root >= trees.roots[1]) == side] for side in (False, True)]
        for side, own in enumerate(grown):
            reach = norm(own[:, :2] - query.stops[leg + side]).max()
            if reach < 1 + query.motion.turn_radius / query.unit and len(own) < len(nodes):
                return Stuck(query.in_world(query.stops[leg + side]), leg + side)
        # The tree that ran out of places knows best where its way ends.
        own = grown[int(trees.heaps[1, 0, 0] == 0)]
        return Stuck(query.in_world(own[own[:, t.LEFT].argmin(), :2]))


def _traced(trees: t.Trees) -> ArcPath:
    branches = []
    for tip in (t.FROM_START, t.FROM_GOAL):
        branch = [int(trees.tally[tip])]
        while trees.nodes[branch[-1], t.PARENT] >= 0:
            branch.append(int(trees.nodes[branch[-1], t.PARENT]))
        branches.append(trees.nodes[branch])
    out, back = branches
    move = [t.DISTANCE, t.TURN, t.ASIDE]
    pieces = np.vstack([out[::-1, move], np.pad(trees.word, ((0, 0), (0, 1))), -back[:, move]])
    return ArcPath.driven(out[-1, :3], pieces, back[-1, :3])
