"""The tangents that have been found in a region, and which of them outlast a change of the map."""

from typing import NamedTuple

import numpy as np

from worlds.routes.kernels import Known
from worlds.space.edge_index import spans
from worlds.space.outline import Outline
from worlds.space.vectors import cross, norm, numbers_in
from worlds.world import Array

MAX_KNOWN = 4_000_000  # tangents kept for later queries, at 8 bytes each
WIDER = 1e-5  # radians: far more than a tangent may be off by rounding
MOST_WINDOWS = 40  # with more changes than this, hardly any corner's tangents pass them all


class CachedTangents(NamedTuple):
    """An earlier outline's (n, 2) points, the directions of their two edges, and their tangents."""

    points: Array
    arriving: Array
    leaving: Array
    known: Known

    def clear_of(self, windows: Array) -> "CachedTangents | None":
        """Without the corners from which a tangent could run through one of (k, 4) boxes."""
        if len(windows) > MOST_WINDOWS:
            return None
        first = self.known.first.copy()
        corners = np.flatnonzero(first >= 0)
        points, arriving, leaving = (rows.take(corners, 0) for rows in self[:3])
        for low, high in windows.reshape(-1, 2, 2):
            # A corner's tangents lie between the lines of its two edges. A box is clear of them
            # if it is wholly to the left of both, or wholly to the right.
            offsets, half = (low + high) / 2 - points, (high - low) / 2
            slack = WIDER * (np.abs(offsets) @ (1, 1) + norm(half))
            sides = [
                np.trunc(cross(way, offsets) / (np.abs(way) @ half[::-1] + slack))
                for way in (arriving, leaving)
            ]
            first[corners[sides[0] * sides[1] <= 0]] = -1
        return self._replace(known=self.known._replace(first=first))


class VisibilityCache:
    """The tangents found so far among an outline's corners."""

    def __init__(self, outline: Outline, earlier: CachedTangents | None = None) -> None:
        self._outline = outline
        self.known: Known
        self._kept: int  # how many of its heads are in use
        self._forget()
        if earlier is not None:
            self._recall(earlier)

    @property
    def tangents(self) -> CachedTangents:
        outline, (first, count, heads) = self._outline, self.known
        # Its heads are only ever added to, so they need no copy.
        known = Known(first.copy(), count.copy(), heads)
        return CachedTangents(outline.points, outline.arriving, outline.leaving, known)

    def keep(self, corners: np.ndarray, counts: np.ndarray, ends: np.ndarray) -> None:
        """Remember these corners' tangents."""
        if len(corners) == 0:
            return
        first, count, heads = self.known
        begin, self._kept = self._kept, self._kept + len(ends)
        if self._kept > len(heads):
            heads = np.append(heads[:begin], np.zeros(begin + len(ends), dtype=np.int64))
        heads[begin : self._kept] = ends
        first[corners], count[corners] = begin + np.cumsum(counts) - counts, counts
        self.known = Known(first, count, heads)

    def make_room(self) -> None:
        """Empty the cache if it has grown beyond `MAX_KNOWN`."""
        if self._kept > MAX_KNOWN:
            self._forget()

    def _forget(self) -> None:
        zeros = np.zeros(len(self._outline.points), dtype=np.int64)
        self.known, self._kept = Known(zeros - 1, zeros, zeros[:0]), 0

    def _recall(self, earlier: CachedTangents) -> None:
        first, count, heads = earlier.known
        numbers = numbers_in(self._outline.points, earlier.points)
        corners = np.flatnonzero((first >= 0) & (numbers >= 0))
        ends = numbers[heads[spans(first[corners], count[corners])]]
        if ends.min(initial=0) >= 0:
            self.keep(numbers[corners], count[corners], ends)
