"""The polylines and the curves near one route, as the `route` encoding varies them."""

from collections.abc import Callable
from typing import TypeAlias

import numpy as np
from scipy.sparse import csr_array

from planner.smoothing.constraints import Constraints
from planner.smoothing.corridor import corridor
from planner.smoothing.initial import loosened
from planner.smoothing.kernels import splines
from planner.smoothing.spline import WINDOW, Spline
from worlds.compiling import compiled
from worlds.robots.poses import Poses
from worlds.routes.taut import TautPath
from worlds.space.region import Region
from worlds.world import Array

STRIDES = (2, 6, 18)  # control points between neighbouring bumps, at each level of detail
BUMP_SLOPE = 0.12  # a bump's greatest height over its half width
SIGHT = 0.1  # how far from a curve walls are looked for, as a share of its length
USABLE = 0.9  # of the room; the rest is held back for the error of treating the corridor as linear
DENSE = 200_000  # entries; beyond this a sparse product is the quicker, and grows linearly

Matrix: TypeAlias = "Array | csr_array"


class Polylines:
    """Each corner of the loosened route moves in a square that just reaches the taut corner."""

    def __init__(self, region: Region, route: TautPath) -> None:
        self._region = region
        points, push = loosened(region, route, 0.1 * route.length)
        moves = ~route.is_stop
        if not moves.any():  # a straight route still needs something to vary
            points, push = (
                np.insert(points, 1, points[:2].mean(axis=0), axis=0),
                np.insert(push, 1, push[0]),
            )
            moves = np.insert(moves, 1, True)
        kept = _needed(region, points, ~moves)
        self._points, self._moves = points[kept], np.flatnonzero(moves[kept])
        self._reach = push[kept][self._moves, None]
        self.size = 2 * len(self._moves)

    def paths(self, X: Array) -> tuple[Poses, Array]:
        lines = self._lines(X)
        # Zero is free, so the distance from it tells a colliding path which way to go.
        violation = np.where(self._region.covers_each(lines), 0.0, 1e-9 + np.abs(X).mean(axis=1))
        return Poses(lines, is_curve=False), violation

    def free_share(self, X: Array) -> Array:
        share, blocked = np.ones(len(X)), np.arange(len(X))
        for smaller in (0.8, 0.5, 0.2, 0.0):
            blocked = blocked[
                ~self._region.covers_each(self._lines(X[blocked] * share[blocked, None]))
            ]
            if len(blocked) == 0:
                break
            share[blocked] = smaller
        return share

    def shape(self, x: Array) -> Array:
        return self._lines(x[None])[0]

    def _lines(self, X: Array) -> Array:
        lines = np.tile(self._points, (len(X), 1, 1))
        lines[:, self._moves] += X.reshape(len(X), -1, 2) * self._reach
        return lines


def _needed(region: Region, points: Array, is_fixed: np.ndarray) -> np.ndarray:
    """Indexes of the points to keep. The many corners along an arc would be useless variables."""
    kept = np.arange(len(points))
    for first in (1, 2) * 3:
        inner = np.arange(first, len(kept) - 1, 2)
        inner = inner[~is_fixed[kept[inner]]]
        if len(inner) == 0 or (~is_fixed[kept]).sum() <= 8:
            continue
        shortcuts = np.stack([points[kept[inner - 1]], points[kept[inner + 1]]], axis=1)
        kept = np.delete(kept, inner[region.covers_each(shortcuts)])
    return kept


class Curves:
    """A spline whose control points move sideways, by a sum of smooth bumps of three widths.

    Moving single control points would make nearly every offspring wiggle. The points of the
    curve and its distances to the obstacles are both linear in the variables.
    """

    def __init__(self, constraints: Constraints, base: Spline) -> None:
        self._base = base
        knots, samples, count = base.knots, base.samples, len(base.control)
        bumps, heights = _bumps(constraints, base)
        reach = (bumps @ heights)[knots.windows].max(axis=1)[samples.span]
        walls = corridor(constraints.region, base, np.minimum(reach, SIGHT * base.length))
        # A bump need be no higher than half the mean width of the corridor under it.
        width = np.full(count, 2 * SIGHT * base.length)
        np.minimum.at(width, walls.span + 1, walls.width)
        heights = np.minimum(heights, 0.5 * (width @ bumps) / bumps.sum(axis=0))
        self.size = len(heights)
        self._offsets = (
            bumps * heights if isinstance(bumps, np.ndarray) else (bumps * heights).tocsr()
        )

        room = np.maximum(USABLE * walls.room, 1e-300)
        weights, most = walls.weights / room[:, None], self._offsets.sum(axis=1)
        can_bind = (np.abs(weights) * most[knots.windows[walls.span]]).sum(axis=1) > 1
        use = _compiled_use if constraints.walls.is_compiled else _use
        self._used = use(walls.span[can_bind], weights[can_bind], self._offsets)

        coarse = base.sampled(np.full(len(knots.widths), 2))
        basis = knots.basis(coarse.span, coarse.u)
        # Two rows for each point: how its x and its y move.
        moves = basis[:, None] * base.control_normals[knots.windows[coarse.span]].transpose(0, 2, 1)
        self._points = coarse.points
        self._shifts = _product(_banded(coarse.span.repeat(2), moves, count), self._offsets)

    def paths(self, X: Array) -> tuple[Poses, Array]:
        shifts = self._shifts(X).reshape(len(X), -1, 2)
        return Poses(self._points + shifts), self._used(X) - 1

    def free_share(self, X: Array) -> Array:
        used = self._used(X)
        return np.where(used > 1, 0.999 / used, 1.0)

    def shape(self, x: Array) -> Spline:
        return self._base.moved(self._offsets @ x)


def _bumps(constraints: Constraints, base: Spline) -> tuple[Matrix, Array]:
    """(control points, bumps) shapes of height one or less, and a height to suit each."""
    count, along = len(base.control), base.knots.centres
    index = np.arange(count)
    start, goal = (1 + (heading is not None) for heading in constraints.headings)
    at_vias = (base.knots.pins[:, None] + WINDOW[:3]).ravel()
    fixed = np.concatenate([index[:start], index[-goal:], at_vias])
    to_fixed = np.abs(index[:, None] - fixed).min(axis=1)

    # Each bump is a raised cosine that reaches two strides to either side of its centre.
    levels = [np.linspace(0, count - 1, max(round(count / s), 2) + 1)[1:-1] for s in STRIDES]
    centres = np.concatenate(levels)
    radii = 2 * np.repeat(STRIDES, [len(level) for level in levels])
    middle, *ends = np.interp([centres, centres - radii, centres + radii], index, along)
    heights = BUMP_SLOPE * np.abs(ends - middle).min(axis=0)

    near = centres.astype(int)[:, None] + np.arange(-radii.max(), radii.max() + 1)
    away = np.abs(near - centres[:, None]) / radii[:, None]
    bump, column = np.nonzero((away < 1) & (near >= 0) & (near < count))
    point = near[bump, column]
    # It fades out toward the control points that a stop or a heading holds in place.
    fade = np.sin(np.pi / 2 * np.minimum(to_fixed[point] / radii[bump], 1))
    values = np.cos(np.pi / 2 * away[bump, column]) ** 2 * fade
    used = np.flatnonzero(np.bincount(bump, values, len(centres)))
    shapes = csr_array((values, (point, bump)), shape=(count, len(centres)))
    return (shapes.toarray() if count * len(used) <= DENSE else shapes)[:, used], heights[used]


def _use(span: np.ndarray, weights: Array, offsets: Matrix) -> Callable[[Array], Array]:
    """A function of X (n, d): each curve's greatest move over the room that it has, at least 1."""
    nearing = _product(_banded(span, weights, offsets.shape[0]), offsets)
    return lambda X: nearing(X).max(axis=1, initial=1.0)


def _compiled_use(span: np.ndarray, weights: Array, offsets: Matrix) -> Callable[[Array], Array]:
    """As `_use`, by a kernel that needs no (n, rows) array."""

    def used(X: Array) -> Array:
        worst, moves = np.ones(len(X)), np.ascontiguousarray(offsets @ X.T)
        compiled(splines.greatest, is_bare=True)(span, weights, moves, worst)
        return worst

    return used


def load_kernels() -> None:
    _compiled_use(np.zeros(1, dtype=int), np.ones((1, 4)), np.eye(4))(np.eye(4))


def _banded(span: np.ndarray, weights: Array, count: int) -> csr_array:
    """Rows of four weights on the control points of each span."""
    columns = (span[:, None] + WINDOW).ravel()
    return csr_array((weights.ravel(), columns, 4 * np.arange(len(span) + 1)), (len(span), count))


def _product(rows: csr_array, offsets: Matrix) -> Callable[[Array], Array]:
    """The function from variables X (n, d) to `rows @ offsets @ x` for each, as (n, rows)."""
    if isinstance(offsets, np.ndarray) and rows.shape[0] * offsets.shape[1] <= DENSE:
        both = (rows @ offsets).T.copy()
        return lambda X: X @ both
    return lambda X: (rows @ (offsets @ X.T)).T
