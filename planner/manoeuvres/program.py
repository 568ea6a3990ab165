"""One step of the smoother, as a quadratic program in the changes of a path's poses.

A piece touches only its two poses, so every row here has six entries: x, y and heading of each.
"""

from typing import NamedTuple

import numpy as np

from planner.manoeuvres.arc_path import ArcPath
from planner.manoeuvres.kernels.sweep import CollisionModel
from planner.manoeuvres.query import PoseQuery
from planner.smoothing.quadratic import Quadratic
from worlds.space.vectors import cross, direction, dot, left_of
from worlds.world import Array

SHORTEST_PIECE = 2e-3  # in units; a piece shrinks no further, and is then merged
WIDEST_TWIST = 0.2  # radians that a pose turns in one step
FAULT_PRICE = 100.0  # of each unit of slip or of turn too tight that a step leaves unmended
ROOM_PRICE = 5.0  # of each unit by which a piece lacks the room that the next step needs
LEVER, LANE_GAP = 1.0, 2e-3  # units: what a radian against a lane counts as, and the gap beside one
_UPPER = np.column_stack(np.triu_indices(6))


class Model(NamedTuple):
    """A path's cost, the price of roughness in it, and its (n, 6) and (n, 6, 6) derivatives.

    `joints` are further entries of the Hessian, which tie one piece to the next, as in `Quadratic`.
    """

    value: float
    price: float
    gradient: Array
    hessian: Array
    joints: tuple[np.ndarray, Array] | None = None


class Rows(NamedTuple):
    """Constraints: entries @ (the change of a piece's poses) + factor * (an extra unknown)."""

    pieces: np.ndarray
    entries: Array
    extras: np.ndarray
    factors: Array
    bounds: Array


class Program:
    """The constraints on a path's poses, linearised where the poses are now.

    Attributes:
        stretch, sway, turn: (n, 6) how each piece's chord grows, how its far end moves to the
            left, and how its turn grows.
        slip: (n, 6) how far it comes to run to the left of its mean heading.
    """

    def __init__(
        self, query: PoseQuery, model: CollisionModel, path: ArcPath, radius: float
    ) -> None:
        self.path, self._query, self._model, self._radius = path, query, model, radius
        self._turns, steps = path.twists[:, 2], np.diff(path.knots[:, :2], axis=0)
        self._facing = direction(path.knots[:-1, 2] + self._turns / 2)
        self._ahead, self._aside = dot(self._facing, steps), cross(self._facing, steps)
        self._steps, count = steps, len(steps)
        self._advance = _row(self._facing, self._aside / 2)
        self.stretch = path.gears[:, None] * self._advance
        self.sway = _row(left_of(self._facing), np.zeros(count))
        self.slip = _row(left_of(self._facing), -self._ahead / 2)
        self.turn = np.tile([0.0, 0, -1, 0, 0, 1], (count, 1))

    def solve(self, model: Model, contacts: Array, trust: Array, moved: Array) -> Array | None:
        """The (n + 1, 3) best change within each pose's `trust`; None if the solver fails.

        Beyond the poses there are unknowns that keep doing nothing feasible: the share of the
        faults that is left, and the room that each piece lacks. `moved` is each pose's last step.
        """
        count = len(self._turns)
        poses, total = 3 * count + 3, 4 * count + 4
        equal, (limits, faults) = self._rolling(), self._steering()
        clear, lacking = self._clearance(contacts, moved)
        if self._query.lanes.strict:
            limits.append(lawful := self._lanes(trust, moved))
            np.maximum.at(lacking, lawful.pieces, lawful.bounds)
        linear = np.zeros(total)
        np.add.at(linear, _columns(np.arange(count)), model.gradient)
        faults += sum(np.abs(rows.factors).sum() for rows in equal)
        linear[poses], linear[poses + 1 :] = FAULT_PRICE * faults + 1e-6, ROOM_PRICE

        pairs = _columns(np.arange(count)).take(_UPPER, 1).reshape(-1, 2)
        twist = np.minimum(trust / max(self._model.reach, 0.3), WIDEST_TWIST)
        reach = np.column_stack([trust, trust, twist]) * self._may_change()
        low = np.concatenate([-reach.ravel(), np.zeros(count + 1)])
        high = np.concatenate([reach.ravel(), [1.0], lacking])

        is_free = low < high  # the others are left out of the rows, and their values unused
        hessian = model.hessian[:, _UPPER[:, 0], _UPPER[:, 1]].ravel()
        if model.joints is not None:
            pairs, hessian = map(np.concatenate, zip((pairs, hessian), model.joints, strict=True))
        hessian = hessian * is_free[pairs].all(axis=1)

        rows = Rows(*map(np.concatenate, zip(*equal, *limits, clear, strict=True)))
        columns = np.column_stack([_columns(rows.pieces), poses + rows.extras]).ravel()
        weights = np.column_stack([rows.entries, rows.factors]).ravel() * is_free[columns]
        # The share of the faults is tied to every pose, so it comes last.
        places = np.concatenate([np.arange(poses) // 3, [np.inf], np.arange(count) + 0.5])
        found = Quadratic(
            *(pairs, hessian, linear * is_free),
            *(np.full(len(rows.bounds), 7), columns, -weights, -rows.bounds),
            *(np.where(is_free, low, -1.0), np.where(is_free, high, 1.0), places),
            equations=sum(len(each.pieces) for each in equal),
        ).solve(self._query.is_compiled)
        return None if found is None else np.clip(found, low, high)[:poses].reshape(-1, 3)

    def _may_change(self) -> Array:
        """(n + 1, 3) ones, but for what the stops fix."""
        free = np.ones_like(self.path.knots)
        free[self.path.stops, :2] = 0
        given = np.array([heading is not None for heading in self._query.headings])
        free[self.path.stops[given], 2] = 0
        return free

    def _rolling(self) -> list[Rows]:
        """No piece slips, no spin moves, and without a radius nothing else turns."""
        moves = self.path.gears != 0
        kinds = [
            (np.ones_like(moves), self.slip, self._aside),
            (~moves, self._advance, self._ahead),
        ]
        if not self._radius:
            kinds.append((moves, self.turn, self._turns))
        elif not self._query.motion.may_spin:  # such a piece only joins two stops at one point
            kinds.append((~moves, self.turn, self._turns))
        return [mending(np.flatnonzero(at), row[at], fault[at], 0.0) for at, row, fault in kinds]

    def _steering(self) -> tuple[list[Rows], float]:
        """No piece turns too tightly or loses its gear. Also, by how much they do now."""
        at = np.flatnonzero(self.path.gears)
        chords, turns = (self.path.gears * self._ahead)[at], self._turns[at]
        least = np.maximum(0.3 * chords, np.minimum(chords, SHORTEST_PIECE))
        limits = [mending(at, self.stretch[at], 0 * chords, chords - least)]
        for side in (1, -1) if self._radius else ():
            room = chords - side * 2 * self._radius * np.sin(turns / 2)
            row = (
                self.stretch[at]
                - (side * self._radius * np.cos(turns / 2))[:, None] * self.turn[at]
            )
            limits.append(mending(at, row, np.minimum(room, 0), np.maximum(room, 0)))
        return limits, float(sum(rows.factors.sum() for rows in limits))

    def _clearance(self, contacts: Array, moved: Array) -> tuple[Rows, Array]:
        """Each contact keeps a gap; and the most that each piece may fall short of it."""
        piece, slot = np.nonzero(contacts[..., 2:4].any(axis=2))
        gap, when, nx, ny, moment = contacts[piece, slot].T
        wanted, entries = (
            self._gaps(moved),
            self._shift(piece, when, np.column_stack([nx, ny, moment])),
        )
        lacking = np.maximum(wanted - np.minimum(contacts[..., 0].min(axis=1), wanted), 0)
        return Rows(piece, entries, 1 + piece, np.ones(len(piece)), wanted[piece] - gap), lacking

    def _lanes(self, trust: Array, moved: Array) -> Rows:
        """Each chord keeps out of a one-way lane, or does not run against it."""
        query, (pieces, shares, points) = self._query, self.path.chords(LANE_GAP / 2)
        points, lengths = query.in_world(points), query.unit * np.array([2 * trust.max(), LEVER])
        chord, room, slopes, is_gap = query.lanes.margins(points[:-1], points[1:], *lengths)
        piece, slopes = pieces[chord], np.pad(slopes, ((0, 0), (0, 0), (0, 1)))
        entries = np.add(
            *(self._shift(piece, shares[chord, end], slopes[:, end]) for end in (0, 1))
        )
        short = is_gap * (LANE_GAP + self._gaps(moved)[piece]) - room / query.unit
        matters = short > -2 * np.abs(entries).sum(axis=1) * trust.max()
        matters &= self.path.gears[piece] != 0
        return Rows(*(each[matters] for each in (piece, entries, 1 + piece, 1 + 0 * room, short)))

    def _gaps(self, moved: Array) -> Array:
        """(n,) what a step like the last one could lose to the curvature that rows leave out."""
        return 0.5 * self._model.pad + 0.7 * np.minimum(np.maximum(moved[:-1], moved[1:]), 0.2) ** 2

    def _shift(self, piece: np.ndarray, when: Array, normals: Array) -> Array:
        """(m, 6) how poses at those shares of their pieces move along (m, 3) normals."""
        entries = np.hstack([(1 - when)[:, None] * normals, when[:, None] * normals])
        # An arc bulges to the right of its chord as it turns left.
        bulge = when * (1 - when) / 2 * cross(self._steps[piece], normals)
        return entries - bulge[:, None] * self.turn[piece]


def _row(shift: Array, twist: Array) -> Array:
    """(n, 6) for what grows as the far pose moves by `shift`, and as the mean heading turns."""
    return np.column_stack([-shift, twist, shift, twist])


def mending(pieces: np.ndarray, entries: Array, faults: Array, room: Array | float) -> Rows:
    """Rows that may use up `room`, and must undo `faults` but for the share that is left."""
    return Rows(pieces, entries, np.zeros_like(pieces), -faults, -faults - room)


def _columns(pieces: np.ndarray) -> np.ndarray:
    return 3 * pieces[:, None] + np.arange(6)
