"""The merit of a curve that is quick to drive.

Travel time has a kink wherever one limit takes over from another, and the best curve lies on
many kinks at once. So the model has the speeds as variables of its own, beside the offsets, and
the robot's limits as rows that tie the two together. Each such variable is the share by which
the square of one speed changes, in which the limit on acceleration is linear.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.sparse import coo_matrix, vstack

from planner.smoothing.merit import STRIDE, DearMerit, Extra, LengthAndBending, Model, Rows
from planner.smoothing.spline import NODES, Spline
from worlds.layers import Indices, Pieces
from worlds.robots.bends import curvature_at_points
from worlds.robots.poses import Poses
from worlds.robots.robot import Robot
from worlds.robots.speeds import (
    AT_REST,
    EndSpeeds,
    Stretches,
    speed_limits,
    travel_time,
)
from worlds.space.vectors import direction, dot, unit
from worlds.terrain import Terrain
from worlds.world import Array

# As shares of the curve's length:
BEND = 0.002  # a bend that costs no time is still rounded over this, or it would become a corner
SIGHT = 0.003  # how far round a crossing a border is looked at, to tell its direction
BERTH = 2e-4  # how far outside a slow area the curve stays
CLIPPED, LIFTED = 0.2, 0.1  # the longest clip of a slow area, and how far beyond it a lift reaches

MOST_CLIPS = 4  # of one curve, that are tried
SLOWER = 0.85  # an area is kept out of if it allows less than this share of the present speed
GLANCING = 0.1  # the cosine below which a border's angle counts as no flatter
LEAST_CHANGE, MOST_CHANGE = -0.5, 1.0  # of a squared speed, in one step
STAKE = 0.005  # the share of the time that gains are judged against


@dataclass(frozen=True, eq=False)
class TravelTime(DearMerit):
    """Seconds from the start to the goal, and a little for bending."""

    robot: Robot
    terrain: Terrain
    ends: EndSpeeds = AT_REST

    def value(self, spline: Spline) -> float:
        path = Poses(spline.samples.points[None])
        seconds = travel_time(path, self.robot, self.terrain, self.ends)[0]
        return float(seconds) * (1 + BEND**2 / 2 * spline.length * spline.bending)

    def model(self, spline: Spline) -> Model:
        drive = _Drive(spline, self.robot, self.terrain, self.ends)
        spans, seconds = len(spline.span_lengths), drive.stretches.least_seconds
        # The Hessian is that of a length which costs each span's pace.
        plain = LengthAndBending(0.0).model(spline)
        rounded = LengthAndBending((BEND * spline.length) ** 2 / 2).model(spline)
        mean_pace = seconds.sum() / spline.length
        paces = np.bincount(drive.span, seconds, spans) / spline.span_lengths
        hessian = paces[:, None, None] * plain.hessian
        hessian += mean_pace * (rounded.hessian - plain.hessian)
        gradient = mean_pace * (rounded.gradient - plain.gradient)
        np.add.at(
            gradient, drive.span, (seconds / drive.stretches.sizes)[:, None] * drive.lengthening
        )
        return Model(gradient, hessian, drive.speeds_as_variables())

    def stake(self, spline: Spline) -> float:
        return STAKE * self(spline)


def lifts(spline: Spline, time: TravelTime) -> Iterator[Spline]:
    """The curve bent aside, by as little as will do, to miss each slow area that it only clips."""
    top, length, knots = time.robot.max_speed, spline.length, spline.knots
    assert top is not None

    def limits_on(curve: Spline) -> tuple[Array, Array]:
        """Where each stretch of one limit begins, in the knots' parameter, and that limit."""
        span, u, points, _ = curve.samples
        segment, start, _, limits = speed_limits(Poses(points), time.robot, time.terrain)
        begins = np.interp(
            segment + start, np.arange(len(u)), knots.breaks[span] + u * knots.widths[span]
        )
        is_first = np.append(True, limits[1:] != limits[:-1])
        return begins[is_first], np.minimum(limits[is_first], top)

    begins, limits = limits_on(spline)
    around = np.minimum(limits[:-2], limits[2:])
    widths = np.diff(begins)[1:]
    clips = np.flatnonzero((limits[1:-1] < SLOWER * around) & (widths < CLIPPED * length))
    for clip in clips[np.argsort(widths[clips])][:MOST_CLIPS]:
        middle, reach = begins[clip + 1] + widths[clip] / 2, widths[clip] + LIFTED * length
        bump = (1 - ((knots.centres - middle) / reach) ** 2).clip(0) ** 2
        for side in (1, -1):
            for height in length * np.geomspace(5 * BERTH, LIFTED / 2, 8):
                lifted = spline.moved(side * height * bump)
                edges, found = limits_on(lifted)
                is_near = (edges < middle + widths[clip]) & (
                    np.append(edges[1:], np.inf) > middle - widths[clip]
                )
                if found[is_near].min() > limits[clip + 1]:
                    yield lifted
                    break


class _Drive:
    """A curve's samples as they are driven, in m pieces of one speed limit each."""

    def __init__(self, spline: Spline, robot: Robot, terrain: Terrain, ends: EndSpeeds) -> None:
        assert robot.max_speed is not None
        self.spline, self.robot, self.terrain, self.top = spline, robot, terrain, robot.max_speed
        self.samples = spline.samples
        self.path = Poses(self.samples.points)
        self.pieces = _merged(speed_limits(self.path, robot, terrain))
        self.stretches = Stretches.of(self.path, robot, ends).cut(self.pieces)
        self.span = self.samples.span[self.pieces.segment]

    @cached_property
    def moves(self) -> Array:
        """(2, segments, 4, 2) how each segment's two ends move for its span's offsets."""
        knots, span, u = self.spline.knots, self.samples.span, self.samples.u
        normals = self.spline.control_normals[knots.windows[span[:-1]]]
        ends = u[:-1], u[1:] + np.diff(span)
        return np.array([knots.basis(span[:-1], end)[..., None] * normals for end in ends])

    @cached_property
    def lengthening(self) -> Array:
        """(m, 4) how each piece's length changes, as the curve stretches and its borders slide."""
        segment, start, end, _ = self.pieces
        (tails, heads), ahead = self.moves[:, segment], unit(self.path.steps)[segment]
        change = dot(heads - tails, ahead[:, None]) * (end - start)[:, None]
        after = np.flatnonzero(start > 0)  # the pieces that begin at a border
        share = start[after, None]
        places = self.path.points[segment[after]] + share * self.path.steps[segment[after]]
        across = self._border_normals(places)
        cosine = dot(across, ahead[after])
        cosine = np.copysign(np.maximum(np.abs(cosine), GLANCING), cosine)
        move = tails[after] + share[..., None] * (heads - tails)[after]
        slide = -dot(move, across[:, None]) / cosine[:, None]
        change[after - 1] += slide
        change[after] -= slide
        return change

    def _border_normals(self, places: Array) -> Array:
        """(n, 2) the way in which the limit rises, seen from far enough to blur a mask's cells."""
        mask = self.terrain.speed_map
        radius = max(SIGHT * self.spline.length, 2 * mask.resolution if mask else 0.0)
        ring = direction(np.linspace(0, 2 * np.pi, 128, endpoint=False))
        return unit(self.terrain.speed_limit_at(places[:, None] + radius * ring, self.top) @ ring)

    def speeds_as_variables(self) -> Extra:
        """A variable for each of the m + 1 speeds, with its gain and the rows that limit it."""
        stretches = self.stretches
        speeds, seconds = stretches.speeds, stretches.least_seconds
        # A piece's time goes as one over the sum of its two speeds.
        by_speed = seconds / np.maximum(speeds[:-1] + speeds[1:], 1e-100)
        owed = speeds * (np.append(by_speed, 0) + np.append(0, by_speed))
        limits = np.minimum(np.append(stretches.limits, 0), np.append(0, stretches.limits))
        high = np.clip((limits / np.maximum(speeds, 1e-100)) ** 2 - 1, 0, MOST_CHANGE)
        blocks = [
            *self._accelerating(),
            *self._cornering(),
            *self._steering(),
            *self._keeping_out(),
        ]
        rows = Rows(*map(np.concatenate, zip(self._no_rows, *(r for r, _ in blocks), strict=True)))
        coupling = vstack([coo_matrix((0, len(speeds))), *(matrix for _, matrix in blocks)])
        low = np.full(len(speeds), LEAST_CHANGE)
        low[[0, -1]] *= np.equal(stretches.ends, 0)  # a speed that is given cannot fall
        return Extra(-owed / 2, 3 * owed / 4, low, high, rows, coupling)

    _no_rows = Rows(np.empty(0, dtype=int), np.empty((0, 4)), np.empty(0))

    def _accelerating(self) -> list[tuple[Rows, coo_matrix]]:
        """Over each piece, the squared speed changes by at most 2 * acceleration * length."""
        if not self.robot.max_acceleration:
            return []
        squares, rate = self.stretches.speeds**2, 2 * self.robot.max_acceleration
        most, piece = rate * self.stretches.sizes, np.arange(len(self.span))
        scale = 1 / (most + np.maximum(squares[:-1], squares[1:]))
        change = coo_matrix(
            (
                np.append(-squares[:-1] * scale, squares[1:] * scale),
                (np.tile(piece, 2), np.append(piece, piece + 1)),
            )
        )
        weights = -rate * self.lengthening * scale[:, None]
        return [
            (
                Rows(self.span, weights, (most - sign * np.diff(squares)).clip(0) * scale),
                sign * change,
            )
            for sign in (1, -1)
        ]

    def _curvature_changes(self, span: Indices, u: Array) -> Array:
        """(n, 4) how the curvature at shares `u` of spans changes for those spans' offsets."""
        place, changes = u * (len(NODES) - 1), self.spline.expansion.curvature
        below = place.astype(int).clip(max=len(NODES) - 2)
        share = (place - below)[:, None]
        return (1 - share) * changes[span, below] + share * changes[span, below + 1]

    def _on_speeds(self, node: Indices, weights: Array | float) -> coo_matrix:
        """Rows that each have one of these weights on one of these speeds' variables."""
        entries = np.broadcast_to(weights, len(node)), (np.arange(len(node)), node)
        return coo_matrix(entries, (len(node), len(self.span) + 1))

    def _cornering(self) -> list[tuple[Rows, coo_matrix]]:
        """At each inner sample, the curvature is at most what its speed allows."""
        robot, node = self.robot, np.flatnonzero(self.pieces.start == 0)[1:]
        speeds, curvature = self.stretches.speeds[node], curvature_at_points(self.path)[1:-1]
        span = self.samples.span[1:-1]
        change = self._curvature_changes(span, self.samples.u[1:-1])
        blocks = []
        # The curvature allowed is a limit over a power of the squared speed.
        turn_rate = np.radians(robot.max_turn_rate_deg or 0.0)
        for limit, power in ((robot.max_lateral_acceleration, 1.0), (turn_rate, 0.5)):
            if not limit:
                continue
            radius, faster = speeds ** (2 * power) / limit, self._on_speeds(node, power)
            for signed in (radius, -radius):
                room = (1 - signed * curvature).clip(0)
                blocks.append((Rows(span, signed[:, None] * change, room), faster))
        if robot.max_wheel_speed:
            shares = speeds / robot.max_wheel_speed
            for offset in (robot.half_track, -robot.half_track):
                used = shares * (1 + offset * curvature)
                rows = Rows(span, (offset * shares)[:, None] * change, (1 - used).clip(0))
                blocks.append((rows, self._on_speeds(node, used / 2)))
        return blocks

    def _steering(self) -> list[tuple[Rows, coo_matrix]]:
        """From each inner sample to the next, the turn rate changes no faster than it may.

        Like `travel_time`, it leaves out what a change of speed adds to that.
        """
        if not self.robot.max_turn_acceleration_deg:
            return []
        span, u, sizes = self.samples.span[1:-1], self.samples.u[1:-1], self.path.sizes[1:-1]
        change = self._curvature_changes(span[:-1], u[1:] + np.diff(span))
        change -= self._curvature_changes(span[:-1], u[:-1])
        tightening = np.diff(curvature_at_points(self.path)[1:-1])
        node = np.flatnonzero(self.pieces.start == 0)[1:]
        squares = self.stretches.speeds[node] ** 2
        scale = (squares[:-1] + squares[1:]) / (2 * sizes * self.robot.turn_acceleration)
        faster = self._on_speeds(node[:-1], 0.5) + self._on_speeds(node[1:], 0.5)
        return [
            (Rows(span[:-1], signed[:, None] * change, (1 - signed * tightening).clip(0)), faster)
            for signed in (scale, -scale)
        ]

    def _keeping_out(self) -> list[tuple[Rows, coo_matrix]]:
        """Slow areas beside the curve are walls: to touch one is to brake for it."""
        if not self.terrain.has_speed_limits:
            return []
        length, normals = self.spline.length, self.samples.normals
        peaks = np.minimum.reduceat(self.stretches.peaks, np.flatnonzero(self.pieces.start == 0))
        # Beside a crossing, the slow area is one that the curve enters anyway.
        near = np.lib.stride_tricks.sliding_window_view(np.pad(peaks, 2, mode="edge"), 5)
        distances = length * np.geomspace(BERTH, 1.5 * STRIDE, 14)
        rooms = np.append(0.0, distances - BERTH * length)
        blocks = []
        for side in (1, -1):
            beside = Poses(self.path.points + side * distances[:, None, None] * normals)
            _, start, _, limits = speed_limits(beside, self.robot, self.terrain)
            limits = np.minimum.reduceat(limits, np.flatnonzero(start == 0))
            is_slow = limits.reshape(beside.sizes.shape) < SLOWER * near.min(axis=1)
            segment = np.flatnonzero(is_slow.any(axis=0))
            room, size = rooms[is_slow.argmax(axis=0)[segment]], self.path.sizes[segment]
            no_speeds = coo_matrix((len(segment), len(self.span) + 1))
            for end, moves in enumerate(self.moves[:, segment]):
                toward = side * dot(moves, normals[segment + end, None]) / size[:, None]
                blocks.append((Rows(self.samples.span[segment], toward, room / size), no_speeds))
        return blocks


def _merged(pieces: Pieces) -> Pieces:
    """Neighbours on one segment that have the same limit, as one."""
    segment, start, end, limits = pieces
    is_first = (start == 0) | np.append(True, limits[1:] != limits[:-1])
    is_last = np.append(is_first[1:], True)
    return Pieces(segment[is_first], start[is_first], end[is_last], limits[is_first])
