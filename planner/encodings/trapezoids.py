"""Free space cut by parallel lines through the obstacles' vertices."""

from functools import cached_property

import numpy as np

from worlds.space.outline import SEAL
from worlds.space.region import Region
from worlds.space.vectors import left_of
from worlds.world import Array


def line_positions(region: Region, start: Array, goal: Array, axis: Array) -> Array:
    """Distances along the axis of the start, of each line between, and of the goal."""
    gap, end = 4 * SEAL * region.tolerance, float((goal - start) @ axis)
    along = np.sort((region.outline.points - start) @ axis)
    along = along[(along > gap) & (along < end - gap)]
    along = along[np.diff(along, prepend=0.0) > gap]
    return np.concatenate([[0.0], along if len(along) else [end / 2], [end]])


class Trapezoids:
    """The stack of free trapezoids in each slab between two neighbouring lines.

    Positions are (along, across) the axis, from the start. A path is its `across` on every line,
    the start's and the goal's included.

    Attributes:
        low, high: (2, stack, slabs) the edges of each trapezoid on its near and its far line.
            Short stacks are padded with trapezoids that hold nothing.
    """

    def __init__(self, region: Region, start: Array, goal: Array, axis: Array) -> None:
        self.along = line_positions(region, start, goal, axis)
        self.origin, self.frame = start, np.array([axis, left_of(axis)])
        self.goal_across = float((goal - start) @ self.frame[1])
        self._slack = region.tolerance / 4
        tails = (region.outline.points - start) @ self.frame.T
        heads = tails[region.outline.after]
        stacks = []
        for ends in np.column_stack([self.along[:-1], self.along[1:]]):
            crosses = (tails[:, 0] < ends.mean()) != (heads[:, 0] < ends.mean())
            (x, y), (dx, dy) = tails[crosses].T, (heads - tails)[crosses].T
            across = y + (ends[:, None] - x) * dy / dx
            stacks.append(across[:, np.argsort(across.sum(axis=0))])
        shape = (2, max(stack.shape[1] for stack in stacks) // 2, len(stacks))
        self.low, self.high = np.full(shape, np.inf), np.full(shape, -np.inf)
        for slab, stack in enumerate(stacks):
            height = stack.shape[1] // 2
            self.low[:, :height, slab], self.high[:, :height, slab] = stack[:, ::2], stack[:, 1::2]
        self._is_open = (
            np.minimum(self.high[1, :, None, :-1], self.high[0, None, :, 1:])
            > np.maximum(self.low[1, :, None, :-1], self.low[0, None, :, 1:])
            + SEAL * region.tolerance
        )  # (from, to, line): whether two trapezoids share a stretch of the line between them

    @cached_property
    def _leads_to_goal(self) -> np.ndarray:
        """(stack, slabs) whether a chain of trapezoids runs on from each to the goal."""
        leads = np.zeros(self.low.shape[1:], dtype=bool)
        leads[:, -1] = self._holds(1, -1, self.goal_across)
        for slab in reversed(range(leads.shape[1] - 1)):
            leads[:, slab] = (self._is_open[..., slab] & leads[:, slab + 1]).any(axis=1)
        return leads

    @property
    def has_path(self) -> bool:
        return bool((self._leads_to_goal[:, 0] & self._holds(0, 0, 0.0)).any())

    def violation(self, across: Array) -> Array:
        """(n,) how far the segments of (n, lines + 2) paths are from free trapezoids, summed."""
        low, high = self.low[:, :, None], self.high[:, :, None]
        near, far = across[:, :-1], across[:, 1:]
        gaps = np.maximum(low[0] - near, near - high[0])
        np.maximum(gaps, np.maximum(low[1] - far, far - high[1]), out=gaps)
        return np.maximum(gaps.min(axis=0) - self._slack, 0.0).sum(axis=1)

    @cached_property
    def _dividers(self) -> Array:
        """(stack - 1, 1, slabs) twice the middle of the obstacle above each trapezoid."""
        tops, bottoms = self.high[:, :-1].sum(axis=0), self.low[:, 1:].sum(axis=0)
        return (np.where(np.isinf(bottoms), np.inf, tops) + bottoms)[:, None] / 2

    def chains_of(self, across: Array) -> np.ndarray:
        """(n, slabs) the trapezoids that free (n, lines + 2) paths run through."""
        return (across[:, :-1] + across[:, 1:] > self._dividers).sum(axis=0)

    def gates(self, chains: np.ndarray) -> tuple[Array, Array]:
        """(n, lines) the free stretch of each line, for (n, slabs) chains of trapezoids."""
        slabs = chains.shape[1]
        places = chains * slabs + np.arange(slabs)
        before, after = places[:, :-1], places[:, 1:]
        low = np.maximum(self.low[1].take(before), self.low[0].take(after))
        return low, np.minimum(self.high[1].take(before), self.high[0].take(after))

    def random_chains(self, rng: np.random.Generator, count: int) -> np.ndarray:
        """(count, slabs) chains from start to goal, each fork taken by a fair draw."""
        leads = self._leads_to_goal
        chains = np.empty((count, leads.shape[1]), dtype=int)
        options = self._holds(0, 0, 0.0)
        for slab in range(leads.shape[1]):
            draws = 1 + rng.random((count, len(leads)))
            chains[:, slab] = (draws * (options & leads[:, slab])).argmax(axis=1)
            if slab < leads.shape[1] - 1:
                options = self._is_open[chains[:, slab], :, slab]
        return chains

    def _holds(self, end: int, slab: int, across: float) -> np.ndarray:
        low, high = self.low[end, :, slab], self.high[end, :, slab]
        return (low - self._slack <= across) & (across <= high + self._slack)
