"""Replacing free space inside a few windows, and leaving every other vertex as it is.

The old outline and the new one cross the windows' sides at the same places. Both are cut there,
and the old chains outside are joined to the new chains inside. The cuts leave no vertex behind,
so the result is what working out the whole map again would give.
"""

from typing import NamedTuple

import numpy as np
import shapely
from shapely import MultiPolygon

from worlds.space.rings import enclosed_by, rings_of
from worlds.space.windows import meet
from worlds.world import Array

Chains = dict[int, tuple[Array, int]]  # from one crossing: the vertices passed, and the next one


class _Crossings(NamedTuple):
    """Where edges cross the windows' sides, window by window and in order round each."""

    points: Array
    edge: np.ndarray
    share: Array  # of the way along the edge
    enters: np.ndarray


def spliced(
    old: MultiPolygon, new: MultiPolygon, windows: Array, slack: float
) -> MultiPolygon | None:
    """`new` inside the windows and `old` elsewhere; None if they disagree on the windows' sides.

    `slack` is how far apart their edges may be there.
    """
    outer, inner = _Rings(old, windows), _Rings(new, windows)
    if not np.array_equal(outer.crossings.enters, inner.crossings.enters):
        return None
    if np.abs(outer.crossings.points - inner.crossings.points).max(initial=0) > slack:
        return None
    chains = outer.chains(inside=False) | inner.chains(inside=True)
    joined = []
    while chains:
        crossing, pieces = next(iter(chains)), []
        while crossing in chains:
            vertices, crossing = chains.pop(crossing)
            pieces.append(vertices)
        joined.append(np.concatenate(pieces))
    if any(len(ring) < 3 for ring in joined):
        return None
    rings = [
        *outer.uncut(inside=False),
        *inner.uncut(inside=True),
        *map(shapely.linearrings, joined),
    ]
    return enclosed_by(np.array(rings, dtype=object))


class _Rings:
    """The rings of free space, and how they lie to the windows. Edge i leaves point i."""

    def __init__(self, free: MultiPolygon, windows: Array) -> None:
        self._rings, self._windows = rings_of(free), windows
        self._points, self._ring = shapely.get_coordinates(self._rings, return_index=True)
        self._first = np.searchsorted(self._ring, np.arange(len(self._rings) + 1))
        self.crossings = self._cross()

    def uncut(self, inside: bool) -> np.ndarray:
        """The rings that lie wholly inside the windows, or wholly outside."""
        is_wanted = meet(np.tile(self._points[self._first[:-1]], 2), self._windows) == inside
        is_wanted[self._ring[self.crossings.edge]] = False
        return self._rings[is_wanted]

    def chains(self, inside: bool) -> Chains:
        """The stretches of the other rings that lie inside the windows, or outside."""
        _, edge, share, enters = self.crossings
        along, chains = np.lexsort([share, edge]), {}
        for ring in np.unique(self._ring[edge]):
            cuts = along[self._ring[edge[along]] == ring].tolist()
            first, end = self._first[ring], self._first[ring + 1] - 1  # the last repeats the first
            for start, stop in zip(cuts, [*cuts[1:], cuts[0]], strict=True):
                if enters[start] == inside:
                    a, b = edge[start] + 1, edge[stop] + 1
                    passed = np.r_[a:end, first:b] if stop == cuts[0] else np.r_[a:b]
                    chains[start] = self._points[passed], stop
        return chains

    def _cross(self) -> _Crossings:
        tails, heads = self._points[:-1], self._points[1:]
        left, bottom = np.minimum(tails, heads).T.copy()
        right, top = np.maximum(tails, heads).T.copy()
        is_edge = self._ring[:-1] == self._ring[1:]
        found = []
        for window in self._windows:
            low, high = window[:2], window[2:]
            is_near = (right > low[0]) & (left < high[0]) & (top > low[1]) & (bottom < high[1])
            edge = np.flatnonzero(is_near & is_edge)
            # Liang and Barsky's clipping: the shares of each edge at which it is between the sides.
            steps = heads[edge] - tails[edge]
            with np.errstate(divide="ignore"):
                at_sides = np.array([low - tails[edge], high - tails[edge]]) / steps
            entry, leave = at_sides.min(axis=0).max(axis=1), at_sides.max(axis=0).min(axis=1)
            shares = np.array([entry, leave])
            way, which = np.nonzero((entry < leave) & (shares > 0) & (shares < 1))
            share = shares[way, which]
            points = tails[edge[which]] + share[:, None] * steps[which]
            order = np.argsort(np.arctan2(*(points - (low + high) / 2).T))
            found.append([column[order] for column in (points, edge[which], share, way == 0)])
        return _Crossings(*map(np.concatenate, zip(*found, strict=True)))
