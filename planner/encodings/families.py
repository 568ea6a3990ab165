"""The polylines and the curves near one route, as the `route` encoding varies them."""

import numpy as np
from scipy.sparse import csr_array, hstack

from planner.smoothing.constraints import Constraints
from planner.smoothing.corridor import corridor
from planner.smoothing.initial import loosened
from planner.smoothing.spline import WINDOW, Spline
from worlds.robots.poses import Poses
from worlds.routes.route import Route
from worlds.space.region import Region
from worlds.world import Array

STRIDES = (2, 6, 18)  # control points between neighbouring bumps, at each level of detail
BUMP_SLOPE = 0.12  # a bump's greatest height over its half width


class Polylines:
    """Each corner of the loosened route moves in a square that just reaches the taut corner."""

    def __init__(self, region: Region, route: Route) -> None:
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
    """Which points to keep: an arc's many corners would only be so many variables of noise."""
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
        knots, count = base.knots, len(base.control)
        bumps, heights = _bumps(constraints, base)
        samples = base.samples
        reach = (bumps @ heights)[knots.windows].max(axis=1)[samples.span]
        walls = corridor(constraints.region, base, samples, np.minimum(reach, 0.1 * base.length))
        # A bump need be no higher than the corridor under it is wide.
        width = np.full(count, 0.2 * base.length)
        np.minimum.at(width, walls.span + 1, walls.width)
        heights = np.minimum(heights, 0.5 * (bumps.T @ width) / bumps.sum(axis=0))
        self._offsets = csr_array(bumps * heights)
        self.size = len(heights)
        # A tenth of the room is held back for the error of treating the corridor as linear.
        nearing = _banded(
            walls.span, walls.weights / np.maximum(0.9 * walls.room, 1e-300)[:, None], count
        )
        nearing = nearing @ self._offsets
        self._nearing = nearing[np.flatnonzero(abs(nearing).sum(axis=1) > 1)]
        coarse = base.sampled(np.full(len(knots.widths), 2))
        self._points = coarse.points
        self._basis = _banded(coarse.span, knots.basis(coarse.span, coarse.u), count)

    def paths(self, X: Array) -> tuple[Poses, Array]:
        moves = (self._offsets @ X.T)[:, :, None] * self._base.control_normals[:, None]
        shifts = (self._basis @ moves.reshape(len(moves), -1)).reshape(-1, len(X), 2)
        return Poses(self._points + shifts.transpose(1, 0, 2)), self._used(X) - 1

    def free_share(self, X: Array) -> Array:
        used = self._used(X)
        return np.where(used > 1, 0.999 / used, 1.0)

    def shape(self, x: Array) -> Spline:
        return self._base.moved(self._offsets @ x)

    def _used(self, X: Array) -> Array:
        """How many times over each row uses up the room at its worst place; at least one."""
        return (self._nearing @ X.T).max(axis=0, initial=1.0)


def _bumps(constraints: Constraints, base: Spline) -> tuple[csr_array, Array]:
    """(control points, bumps) shapes of height one or less, and a height to suit each."""
    count, along = len(base.control), base.knots.centres
    index = np.arange(count)
    start, goal = (1 + (heading is not None) for heading in constraints.headings)
    fixed = np.concatenate(
        [index[:start], index[-goal:], (base.knots.pins[:, None] + WINDOW[:3]).ravel()]
    )
    to_fixed = np.abs(index[:, None] - fixed).min(axis=1)
    shapes, heights = [], []
    for stride in STRIDES:
        centres = np.linspace(0, count - 1, max(round(count / stride), 2) + 1)[1:-1]
        away = np.abs(index[:, None] - centres) / (2 * stride)
        fade = np.sin(np.pi / 2 * np.minimum(to_fixed / (2 * stride), 1))[:, None]
        shapes.append(csr_array(np.where(away < 1, np.cos(np.pi / 2 * away) ** 2, 0.0) * fade))
        middle = np.interp(centres, index, along)
        ends = np.interp([centres - 2 * stride, centres + 2 * stride], index, along)
        heights.append(BUMP_SLOPE * np.abs(ends - middle).min(axis=0))
    bumps = csr_array(hstack(shapes))
    is_used = bumps.sum(axis=0) > 0
    return bumps[:, np.flatnonzero(is_used)], np.concatenate(heights)[is_used]


def _banded(span: np.ndarray, weights: Array, count: int) -> csr_array:
    """Rows of four weights on the control points of each span."""
    columns = (span[:, None] + WINDOW).ravel()
    return csr_array((weights.ravel(), columns, 4 * np.arange(len(span) + 1)), (len(span), count))
