"""Smoothing the manoeuvre of a holonomic robot, whose pieces may slip sideways as they like.

It is the same method as for other robots. But bending is that of the points, whatever the headings,
and the poses are as close together as they will be exported.
"""

from dataclasses import dataclass

import numpy as np
from scipy.interpolate import CubicSpline

from planner.manoeuvres.arc_path import ArcPath
from planner.manoeuvres.program import SHORTEST_PIECE, Model, Program, Rows, mending
from planner.manoeuvres.smoother import Smoother
from planner.smoothing.spline import MAX_SEGMENT
from worlds.polyline import turns_and_sizes
from worlds.robots.poses import Poses
from worlds.robots.robot import MAX_TURN
from worlds.space.vectors import norm
from worlds.world import Array

WIDEST_PIECE, FIRST_PIECE = 0.97 * MAX_TURN, 0.7 * MAX_TURN  # radians: at most, and when it is cut
ROUNDS = 3
LEAST_PRICE = (
    0.03  # of bending. It rounds a corner over a quarter of a unit, whatever the objectives
)
SPIN_EXTENT = 0.5  # units: a radian of a turn on the spot is drawn out to about this length
# Only to break ties: driving sideways costs this share more, and so does turning by a radian in a
# unit of length. So the robot faces along its path, and turns toward it gently.
FACING = 0.03
POWER = 6  # the slowest of a piece's limits sets its time. A norm of this order is a smooth maximum


class HolonomicProgram(Program):
    """Nothing has to roll, and no piece turns by more than an exported one may."""

    def _rolling(self) -> list[Rows]:
        return []

    def _steering(self) -> tuple[list[Rows], float]:
        pieces, turns = np.arange(len(self.turn)), self.path.twists[:, 2]
        rooms = {side: np.maximum(WIDEST_PIECE - side * turns, 0) for side in (1, -1)}
        return [mending(pieces, -side * self.turn, 0 * turns, rooms[side]) for side in rooms], 0.0

    def _gaps(self, moved: Array) -> Array:
        """An exported piece is a chord, where the smoother sweeps an arc."""
        return super()._gaps(moved) + np.abs(self.path.twists[:, 2]) * self.path.sizes / 8


class HolonomicSmoother(Smoother):
    """Works in rounds, each of which spaces the poses afresh and then relaxes them."""

    def smoothed(self, path: ArcPath, steps: int) -> ArcPath:
        if path.length < 10 * SHORTEST_PIECE or not self.query.is_curve:  # it makes only curves
            return path
        # A search's corners say little of how much the path will bend, and its route's turns more.
        most = (
            np.inf if path.is_fine else (1 + 2 * Poses(self.query.route).turning ** 2) / path.length
        )
        for _ in range(ROUNDS):
            roughness = float(min(Poses(path.knots[:, :2]).bending + 1 / path.length, most))
            price = max(self.profile.roughness_price(path.length, roughness), LEAST_PRICE)
            path, most = self._spaced(path), 2 * roughness
            band = _Band(self.query, self.model, self.profile, self.in_time, _lengths(path), price)
            path = band.smoothed(path, steps // 2 + 1)
        return path

    def _spaced(self, path: ArcPath) -> ArcPath:
        """With pieces of about equal length, and shorter ones where it turns or bends."""
        longest = min(0.8 * MAX_SEGMENT * path.length, self.model.stride)
        turns = np.abs(path.twists[:, 2])
        if path.is_fine:
            bends = np.pad(np.abs(turns_and_sizes(path.knots[:, :2])[0]), 1)
            needs = np.maximum(turns, (bends[1:] + bends[:-1]) / 2) / FIRST_PIECE
            even = _evenly(path, np.maximum(needs.clip(max=1.5), path.sizes / longest))
            return even if even.surveyed(self.model)[0].all() else path
        path = path.cut(np.maximum(path.sizes / longest, turns / FIRST_PIECE))
        return ArcPath(path.knots, np.ones_like(path.gears), path.stops)


@dataclass(frozen=True, eq=False)
class _Band(Smoother):
    """One round, in which the path is an elastic band: its pieces tend to keep their proportions.

    That makes length and bending quadratic in the poses. A turn on the spot is drawn out too.

    Attributes:
        lengths: (n,) what each piece should measure, up to a common factor.
        price: Of a unit of bending.
    """

    lengths: Array
    price: float

    program = HolonomicProgram

    def _is_sound(self, path: ArcPath) -> bool:
        return path.is_lawful(self.query)

    def _remeshed(self, path: ArcPath) -> ArcPath:
        return path

    def _piece_costs(self, twists: Array, rates: Array) -> Array:
        """(n,) for (n, 3) twists, and (n,) extra costs of a unit of length."""
        costs, lengths, (ahead, aside, turn) = self.profile.costs, self.lengths, twists.T
        size = norm(twists)
        limits = [costs.pace * size, costs.turn_time * turn]  # the costs of time, by each limit
        for rate, distance in ((costs.slide_cost, aside), (costs.reverse_cost, ahead.clip(max=0))):
            limits += [(rate - 1 + costs.pace) * distance] * bool(rate > 1.01)
        time = np.linalg.norm(limits, POWER, axis=0)
        facing = FACING * (size - ahead + turn**2 / lengths)
        spring = (1 + rates) * (size - lengths) ** 2 / (2 * lengths)
        return (1 - costs.pace + rates) * size + time + facing + spring

    def _value(self, path: ArcPath, price: float) -> float:
        driving = self._piece_costs(path.twists, self._rates(path)).sum()
        return float(driving + price * _bending(path, self.lengths))

    def _expansion(self, program: Program) -> Model:
        """Each piece's own cost by differences in its twist, and the bending exactly."""
        path, lengths, costs = program.path, self.lengths, self.profile.costs
        rates, twists, width = self._rates(path), path.twists, 0.05 * lengths
        here, gradient = self._piece_costs(twists, rates), np.zeros((len(twists), 6))
        for axis, row in zip(np.eye(3), (program.stretch, program.slip, program.turn), strict=True):
            more, less = (
                self._piece_costs(twists + k * width[:, None] * axis, rates) for k in (1, -1)
            )
            gradient += ((more - less) / (2 * width))[:, None] * row
        by_turn = np.maximum(more + less - 2 * here, 0) / width**2
        by_heading = (FACING + 2 * (max(costs.slide_cost, costs.reverse_cost) - 1)) * lengths / 2
        by_step = 1.2 * np.maximum(here / lengths, 1 + rates) / lengths
        rows = np.tile(np.eye(6), (len(twists), 1, 1)).swapaxes(0, 1)
        squares = [(by_turn, program.turn), (by_heading, rows[2]), (by_heading, rows[5])]
        squares += [(by_step, rows[k + 3] - rows[k]) for k in (0, 1)]
        pull = np.diff(np.pad(_curvatures(path, lengths), ((1, 1), (0, 0))), axis=0)
        pull *= 2 * self.price / lengths[:, None]
        gradient[:, [0, 1, 3, 4]] += np.hstack([pull, -pull])
        model = self._model(path, self.price, gradient, squares, rates)
        return model._replace(joints=_bending_hessian(lengths, self.price))


def _lengths(path: ArcPath) -> Array:
    """(n,) about the pieces' lengths: with some for one that only turns, and with no jumps."""
    extents = np.hypot(path.sizes, SPIN_EXTENT * path.twists[:, 2]) + SHORTEST_PIECE / 10
    return np.convolve(np.pad(extents, 2, mode="edge"), np.ones(5) / 5, "valid")


def _evenly(path: ArcPath, needs: Array) -> ArcPath:
    """With new poses between the old ones, so that each piece has a unit of the (n,) `needs`."""
    marks = np.append(0, np.cumsum(needs + 1e-9))
    stops = np.append(0, np.cumsum(np.ceil(np.diff(marks[path.stops])))).astype(int)
    wanted = np.interp(np.arange(stops[-1] + 1), stops, marks[path.stops])
    along = np.append(0, np.cumsum(_lengths(path)))
    knots = CubicSpline(along, path.knots)(np.interp(wanted, marks, along))
    knots[stops] = path.knots[path.stops]
    return ArcPath(knots, np.ones(stops[-1], dtype=int), stops)


def _curvatures(path: ArcPath, lengths: Array) -> Array:
    """(n - 1, 2) at each inner point, as vectors, if the pieces had these lengths."""
    ways = np.diff(path.knots[:, :2], axis=0) / lengths[:, None]
    return np.diff(ways, axis=0) * 2 / (lengths[1:] + lengths[:-1])[:, None]


def _bending(path: ArcPath, lengths: Array) -> float:
    return float(norm(_curvatures(path, lengths)) ** 2 @ (lengths[1:] + lengths[:-1]) / 2)


def _bending_hessian(lengths: Array, price: float) -> tuple[np.ndarray, Array]:
    """(m, 2) places among the unknowns, and the (m,) values there."""
    before, after = 1 / lengths[:-1], 1 / lengths[1:]
    weights, (row, column) = np.array([before, -before - after, after]), np.triu_indices(3)
    values = 4 * price / (lengths[1:] + lengths[:-1]) * weights[row] * weights[column]
    first = 3 * np.arange(len(before))
    pairs = np.stack([first + 3 * row[:, None], first + 3 * column[:, None]], -1).reshape(-1, 2)
    return np.vstack([pairs, pairs + 1]), np.tile(values.ravel(), 2)
