"""Paths as a robot drives them."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from worlds.polyline import RIGHT_ANGLE, curvatures
from worlds.space.outline import STRAIGHT
from worlds.space.vectors import angle_between, direction, norm, principal, ragged_range
from worlds.world import Array

# A turn on the spot bends as much as an arc whose radius is this share of the path's length.
SPIN_RADIUS = 0.01


@dataclass(frozen=True, eq=False)
class Poses:
    """One path of k points, or a batch of such paths with a leading axis on every array.

    Position and heading change evenly from one point to the next.

    Attributes:
        points: (..., k, 2) positions of the robot's origin.
        headings: (..., k) radians that the robot faces; None where it faces the way it goes.
        directions: (..., k - 1) 1 forward, -1 in reverse and 0 turning on the spot, where the
            point repeats; None just when `headings` is.
        is_curve: Whether the points sample a smooth curve; if not, they are a polyline's corners.
        is_holonomic: Whether the robot moves whichever way it faces. Then `directions` are 1 for
            any move, and the figures of the path's shape are those of its points alone.
    """

    points: Array
    headings: Array | None = None
    directions: NDArray[np.int_] | None = None
    is_curve: bool = True
    is_holonomic: bool = False

    @classmethod
    def standing(cls, point: Array, heading: float, is_curve: bool = True) -> "Poses":
        """The path of a robot that stays as it is."""
        points = np.array([point, point], float)
        return cls(points, np.full(2, heading), np.ones(1, dtype=int), is_curve)

    @classmethod
    def driven(
        cls, pose: Sequence[float], distances: Array, turns: Array, is_curve: bool
    ) -> "Poses":
        """The path from an x, y and heading, along (n,) signed chords that each turn so far."""
        headings = pose[2] + np.append(0.0, np.cumsum(turns))
        steps = distances[:, None] * direction(headings[:-1] + turns / 2)
        points = np.add(pose[:2], np.vstack([(0.0, 0.0), np.cumsum(steps, axis=0)]))
        return cls(points, principal(headings), np.sign(distances).astype(int), is_curve)

    @classmethod
    def joined(cls, parts: Sequence["Poses"]) -> "Poses":
        """Paths with headings, each of which begins in the pose at which the last one ends."""
        rest = [(part.points[1:], part.facing[1:]) for part in parts]
        points, headings = map(
            np.concatenate, zip((parts[0].points[:1], parts[0].facing[:1]), *rest, strict=True)
        )
        directions = np.concatenate([part.directions for part in parts])
        return cls(points, headings, directions, parts[0].is_curve)

    def __getitem__(self, rows: int | slice | np.ndarray | None) -> "Poses":
        """Index a batch. `path[None]` is a batch of one."""
        if self.headings is None or self.directions is None:
            return Poses(self.points[rows], is_curve=self.is_curve)
        arrays = {name: getattr(self, name)[rows] for name in ("points", "headings", "directions")}
        return replace(self, **arrays)

    def divided(self, longest: float) -> "Poses":
        """One path with each segment cut into equal parts, none of them longer than this."""
        counts = np.maximum(np.ceil(self.sizes / longest - 1e-9), 1).astype(int)
        segment, part = ragged_range(counts)
        share = part / counts[segment]
        inner = self.points[segment] + share[:, None] * self.steps[segment]
        points = np.vstack([inner, self.points[-1]])
        if self.headings is None or self.directions is None:
            return Poses(points, is_curve=self.is_curve)
        headings = np.append(
            self.headings[segment] + share * self.turns[segment], self.headings[-1]
        )
        return replace(self, points=points, headings=headings, directions=self.directions[segment])

    @cached_property
    def steps(self) -> Array:
        """(..., k - 1, 2) the segments."""
        return np.diff(self.points, axis=-2)

    @cached_property
    def sizes(self) -> Array:
        """(..., k - 1) the segments' lengths."""
        return norm(self.steps)

    @cached_property
    def turns(self) -> Array:
        """Signed radians: at each inner point or, with `headings`, along each segment."""
        if self.headings is None:
            return angle_between(self.steps[..., :-1, :], self.steps[..., 1:, :])
        return (np.diff(self.headings) + np.pi) % (2 * np.pi) - np.pi

    @cached_property
    def bends(self) -> Array:
        """The `turns` that shape the path. A holonomic robot's are those into each segment."""
        if not self.is_holonomic:
            return self.turns
        steps = np.take_along_axis(self.steps, self._last_moves[..., None], -2)
        return angle_between(steps, self.steps) * (self.sizes > 0) * (norm(steps) > 0)

    @cached_property
    def _last_moves(self) -> NDArray[np.intp]:
        """(..., k - 1) the latest segment before each that has a length; or else the first."""
        moving = np.where(self.sizes > 0, np.arange(self.sizes.shape[-1]), 0)
        latest = np.maximum.accumulate(moving, axis=-1)
        return np.concatenate([latest[..., :1], latest[..., :-1]], axis=-1)

    @cached_property
    def curvatures(self) -> Array:
        """Each of `bends` over the distance in which it is made; zero for a turn on the spot."""
        if self.is_holonomic:
            spans = (self.sizes + np.take_along_axis(self.sizes, self._last_moves, -1)) / 2
            # A corner between long segments counts as a turn on the spot does for other robots.
            spin = SPIN_RADIUS * self.length[..., None]
            spans = np.where(abs(self.bends) > 1, spin * abs(self.bends), np.minimum(spans, spin))
            return self.bends / np.maximum(spans, 1e-300)
        if self.directions is None:
            return curvatures(self.turns, self.sizes)
        is_arc = (self.directions != 0) & (np.abs(self.turns) > STRAIGHT)
        return np.where(~is_arc, 0.0, self.turns / np.maximum(self.sizes, 1e-300))

    @cached_property
    def facing(self) -> Array:
        """(..., k) `headings` or, without them, the direction of travel at each point."""
        if self.headings is not None:
            return self.headings
        if self.points.shape[-2] < 2:
            return np.zeros(self.points.shape[:-1])
        ahead = np.arctan2(self.steps[..., 1], self.steps[..., 0])
        tangents = ahead[..., :-1] + self.curvatures * self.sizes[..., :-1] / 2
        return np.concatenate([ahead[..., :1], tangents, ahead[..., -1:]], axis=-1)

    @cached_property
    def slips(self) -> Array:
        """(..., k - 1) how far each segment ends from where its heading and direction lead."""
        if self.headings is None or self.directions is None:
            return np.zeros_like(self.sizes)
        ahead = direction(self.headings[..., :-1] + self.turns / 2)
        return norm(self.steps - (self.directions * self.sizes)[..., None] * ahead)

    # The figures below have one value for each path.

    @cached_property
    def length(self) -> Array:
        return self.sizes.sum(axis=-1)

    @cached_property
    def turning(self) -> Array:
        return np.abs(self.bends).sum(axis=-1)

    @cached_property
    def sharp_turns(self) -> NDArray[np.int_]:
        """Turns of a right angle or more. One on the spot counts once, in however many steps."""
        sizes = np.abs(self.bends)
        if self.directions is None or self.is_holonomic:
            return (sizes >= RIGHT_ANGLE).sum(axis=-1)
        spun, so_far = self.turns * (self.directions == 0), np.cumsum(sizes, axis=-1)
        is_first = np.insert(spun[..., :-1] * spun[..., 1:] <= 0, 0, True, axis=-1)
        done = so_far - np.maximum.accumulate((so_far - sizes) * is_first, axis=-1)
        return ((done >= RIGHT_ANGLE) & (done - sizes < RIGHT_ANGLE)).sum(axis=-1)

    @cached_property
    def bending(self) -> Array:
        """The integral of curvature squared.

        A turn on the spot in mid-path counts as a very tight arc; else no curve could beat a
        polyline. At either end, where the robot stands anyway, it is free.
        """
        bending = (self.bends * self.curvatures).sum(axis=-1)
        if self.directions is None or self.is_holonomic:
            return bending
        moved = np.cumsum(self.directions != 0, axis=-1)
        is_stop = (self.directions == 0) & (moved > 0) & (moved < moved[..., -1:])
        spun = (np.abs(self.turns) * is_stop).sum(axis=-1)
        return bending + spun / np.maximum(SPIN_RADIUS * self.length, 1e-300)

    @cached_property
    def max_curvature(self) -> Array:
        return np.abs(self.curvatures).max(axis=-1, initial=0.0)

    @cached_property
    def cusps(self) -> NDArray[np.int_]:
        """Changes between forward and reverse, whatever turns on the spot lie between."""
        if self.directions is None:
            return np.zeros(self.points.shape[:-2], dtype=int)
        moving = np.where(self.directions != 0, np.arange(self.directions.shape[-1]), 0)
        gears = np.take_along_axis(self.directions, np.maximum.accumulate(moving, axis=-1), -1)
        return (gears[..., 1:] * gears[..., :-1] < 0).sum(axis=-1)
