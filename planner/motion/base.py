"""What the planner asks of a motion model, with the answers for a robot that has no limits."""

from collections.abc import Sequence
from dataclasses import dataclass
from math import inf, pi, radians
from typing import ClassVar, NamedTuple

import numpy as np

from worlds.polyline import indexes_of, without_repeats
from worlds.robots.limits import most_turn_rate
from worlds.robots.poses import Poses
from worlds.robots.robot import MAX_SLIP, MAX_TURN, TIGHTEST, Robot
from worlds.robots.speeds import AT_REST, braking_speeds
from worlds.robots.steering import MotionCosts, wrapped
from worlds.scenario import Scenario
from worlds.space.obstacles import Obstacles
from worlds.space.vectors import principal
from worlds.world import Array

Headings = tuple[float | None, float | None]

WIDEST_SPIN = radians(170)  # in one step of a path, so that its sense is plain
ARC_SLACK = 1.0004  # searched arcs are this much wider than the limit, to allow for rounding
TIGHT_ARC = 0.1  # in the search's unit: the arcs of a robot that has no turning radius
# At their top speed the wheels could drive no arc. So this share of it counts as full speed in a
# bend, and no radius is worked out for more than the second.
CRUISING, STEERABLE = 0.8, 0.98
FREE_ENDS: Headings = (None, None)


class Ends(NamedTuple):
    """One way to drive a whole path in one gear, which is 1 or -1.

    `headings` are the directions in which it must leave and arrive; None where any will do.
    """

    headings: Headings
    gear: int = 1


@dataclass(frozen=True)
class MotionModel:
    """A robot that rolls along its heading. As it is, it turns as tightly as it likes.

    Attributes:
        has_headings: Whether its paths must say which way it faces.
        end_speeds: At the start and the goal, negative in reverse. They are zero for a robot that
            can change its speed at once, whose paths they do not shape.
        is_curve: Whether its paths are curves, and not polylines.
        may_spin: Whether it may turn on the spot.
        may_slide: Whether it may move sideways.
        shapers: Those that make its paths, in the order in which they are tried.
    """

    robot: Robot
    has_headings: bool
    end_speeds: tuple[float, float] = AT_REST

    is_curve: ClassVar[bool] = True
    may_spin: ClassVar[bool] = False
    may_slide: ClassVar[bool] = False
    shapers: ClassVar[tuple[str, ...]] = ("spline", "pose")

    @classmethod
    def suits(cls, scenario: Scenario) -> bool:
        """Whether the scenario's robot moves like this."""
        return True

    @property
    def turn_radius(self) -> float:
        """The radius of the robot's tightest arc; zero for no limit."""
        return self.robot.min_turn_radius

    @property
    def may_reverse(self) -> bool:
        return self.robot.reverse

    @property
    def manoeuvres(self) -> bool:
        """Whether its best path may need a loop, a cusp or a spin that no route shows."""
        return self.has_headings or self.turn_radius > 0

    @property
    def cruising_radius(self) -> float:
        """The least radius that it can drive at about full speed; zero if bends never slow it."""
        robot = self.robot
        speed = min(robot.max_speed or 0.0, CRUISING * (robot.max_wheel_speed or inf))
        turn_rate = (robot.turn_acceleration * pi / 8) ** 0.5  # the mean through a right angle
        return max(float(self._radius_at(speed)), speed / turn_rate)

    @property
    def end_gears(self) -> list[int]:
        """Its gears at the start and the goal: 1 or -1 if it is moving there, and else 0."""
        return [(speed > 0) - (speed < 0) for speed in self.end_speeds]

    def braking_distance(self, end: int) -> float:
        """What it needs to stop from the start, `end` 0, or to gain the goal's speed, -1."""
        return self.end_speeds[end] ** 2 / (2 * (self.robot.max_acceleration or inf))

    def least_radii(self, driven: Array, to_go: Array) -> Array:
        """The least radii at these distances from the start and the goal, as it brakes."""
        after, before = (
            braking_speeds(abs(speed), self.robot.max_acceleration, along.clip(0))
            for speed, along in zip(self.end_speeds, (driven, to_go), strict=True)
        )
        return np.maximum(self._radius_at(np.maximum(after, before)), self.turn_radius)

    def _radius_at(self, speed: Array | float) -> Array:
        held = np.minimum(speed, STEERABLE * (self.robot.max_wheel_speed or inf))
        turn_rate = most_turn_rate(held, self.robot)
        return np.maximum(
            speed**2 / (self.robot.max_lateral_acceleration or inf), speed / turn_rate
        )

    def can_drive(self, path: Poses) -> bool:
        """Whether one path keeps the limits on how it moves."""
        if path.directions is None:
            return bool(path.max_curvature * self.turn_radius <= TIGHTEST)
        moves, turns = path.directions != 0, np.abs(path.turns)
        rounding = _rounding(path)
        return bool(
            (self.may_spin or moves.all())
            and (self.may_reverse or (path.directions >= 0).all())
            and has_regular_steps(path)
            and (turns * self.turn_radius <= TIGHTEST * path.sizes + rounding)[moves].all()
            and (path.slips <= MAX_SLIP * path.sizes + rounding).all()
        )

    def labelled(self, path: Poses) -> Poses:
        """The same motion, in the terms in which this robot's paths are measured and stored."""
        return path

    def end_turns(self, turns: Array) -> Array:
        """The priced part of the (2,) turns between its headings and a route's two ends."""
        return turns

    def steering(self, unit: float) -> MotionCosts:
        """The pieces by which `steer` may connect two poses, each at the cost of its length."""
        radius = ARC_SLACK * self.turn_radius / unit or TIGHT_ARC
        return MotionCosts(radius * self.is_curve, 1.0 * self.may_reverse, self.may_spin - 1.0)

    def moves(self, costs: MotionCosts, step: float, sector: float) -> Array:
        """(m, 3) how far a search's moves go ahead, go aside and turn, for this step and sector."""
        moves = [(step, 0.0)]
        if costs.radius:
            turn = min(step / costs.radius, 1.5 * sector)
            moves += [(turn * costs.radius, side * turn) for side in (1, -1)]
            if step > 2 * sector * costs.radius:  # full lock is far tighter than most bends need
                moves += [(step, side * sector) for side in (1, -1)]
        if costs.reverse_cost:
            moves += [(-distance, turn) for distance, turn in moves]
        if costs.spin_cost >= 0:
            moves += [(0.0, sector), (0.0, -sector)]
        slides = [(0.0, side * step, 0.0) for side in (1, -1) if costs.slide_cost]
        return np.array([(distance, 0.0, turn) for distance, turn in moves] + slides)

    def binding(self, headings: Headings) -> Headings:
        """The directions in which a curve must leave and arrive. A spin frees an end of that."""
        start, goal = (
            None if self.may_spin and not gear else heading
            for heading, gear in zip(headings, self.end_gears, strict=True)
        )
        return start, goal

    def ends(self, headings: Headings) -> list[Ends]:
        """The ways to meet the headings of the start and the goal without changing gear."""
        ways = [Ends(binding := self.binding(headings))]
        if self.is_curve and self.cruising_radius and headings != binding:
            ways.append(Ends(headings))  # turning as it goes may be quicker
        if self.may_reverse and (headings != FREE_ENDS or -1 in self.end_gears):
            start, goal = (None if heading is None else heading + pi for heading in binding)
            ways.append(Ends((start, goal), -1))
        return [way for way in ways if -way.gear not in self.end_gears] or ways

    def with_headings(
        self,
        line: Poses,
        stops: Array,
        headings: Sequence[float | None],
        gear: int = 1,
        obstacles: Obstacles | None = None,
    ) -> Poses:
        """A path through (s, 2) stops as the robot drives it, in one gear.

        It turns on the spot at a polyline's corners, and wherever a stop has another heading than
        the path. `can_drive` says whether the robot is able to. A robot that has a choice of
        headings takes those that clear the `obstacles`.
        """
        points, at = pinned(line, stops)
        wanted: dict[int, list[float]] = {}
        for index, heading in zip(at.tolist(), headings, strict=True):
            wanted.setdefault(index, []).extend([] if heading is None else [heading])
        if not np.ptp(points, axis=0).any():
            faced = _spin([heading for heading in headings if heading is not None] or [0.0])
            if len(faced) == 1:
                return Poses.standing(points[0], wrapped(faced[0]), self.is_curve)
            return self._path(points[[0] * len(faced)], faced, [0] * (len(faced) - 1))
        path, behind = Poses(points), pi * (gear < 0)
        chords = np.arctan2(path.steps[:, 1], path.steps[:, 0]) + behind
        arriving, leaving = chords.tolist(), chords.tolist()
        for end, gear_there in zip((0, -1), self.end_gears, strict=True):
            own = wanted[int(at[end])]
            if gear_there and not line.is_curve and own:  # it will not stop to turn by so little
                own[:] = [each for each in own if abs(wrapped(each - chords[end])) > MAX_SLIP]
        if line.is_curve:
            leaving, arriving = (part.tolist() for part in self._tangents(path, behind, wanted))
        rows, faced, gears = [], [], []
        for index in range(len(points)):
            through = arriving[max(index - 1, 0) : index], leaving[index : index + 1]
            spin = _spin([*through[0], *wanted.get(index, ()), *through[1]])
            rows += [index] * len(spin)
            faced += spin
            gears += [0] * (len(spin) - 1) + [gear]
        return self._path(points[rows], faced, gears[:-1])

    def _tangents(
        self, curve: Poses, behind: float, wanted: dict[int, list[float]]
    ) -> tuple[Array, Array]:
        """The headings at each segment's two ends. Those of `wanted` that it has are taken out."""
        facing, last = curve.facing + behind, len(curve.points) - 1
        for index, own in wanted.items():
            if own and all(abs(wrapped(each - facing[index])) <= MAX_SLIP for each in own):
                # An end's chord is half a step's turn off its tangent, which is what was given.
                turn = abs(wrapped(own[0] - facing[1 if index == 0 else -2]))
                size = curve.sizes[0 if index == 0 else -1]
                if index in (0, last) and turn <= MAX_TURN and turn * self.turn_radius <= size:
                    facing[index] = own[0]
                own.clear()
        return facing[:-1], facing[1:]

    def _path(self, points: Array, headings: list[float], gears: list[int]) -> Poses:
        return Poses(points, principal(np.array(headings)), np.array(gears), self.is_curve)


def _spin(headings: list[float]) -> list[float]:
    """The headings of a turn on the spot through all of these, without repeats or wide steps."""
    faced = headings[:1]
    for heading in headings[1:]:
        turn = wrapped(heading - faced[-1])
        if abs(turn) > WIDEST_SPIN:
            faced.append(faced[-1] + turn / 2)
        if abs(turn) > 1e-9:
            faced.append(heading)
    return faced


def pinned(line: Poses, stops: Array) -> tuple[Array, np.ndarray]:
    """A line's (k, 2) points without repeats and exactly on its (s, 2) stops, and their indexes."""
    points = without_repeats(line.points)
    at = indexes_of(points, stops)
    points[at] = stops
    return points, at


def has_regular_steps(path: Poses) -> bool:
    """Whether a path with directions stays put where it spins, and turns little as it moves."""
    assert path.directions is not None
    moves = path.directions != 0
    stays_put = (path.sizes[~moves] <= _rounding(path)).all()
    return bool(stays_put and (np.abs(path.turns[moves]) <= MAX_TURN).all())


def _rounding(path: Poses) -> float:
    """The length that rounding alone can give to a step of this path."""
    return 4 * float(np.spacing(np.abs(path.points).max()))
