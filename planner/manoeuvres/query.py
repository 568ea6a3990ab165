"""A query for the pose search, moved and scaled so that one set of tolerances suits any map."""

from collections.abc import Callable
from copy import copy
from functools import cached_property
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from planner.motion import MotionModel
from worlds.polyline import indexes_of
from worlds.scenario import Scenario
from worlds.space.obstacles import Obstacles
from worlds.space.vectors import distance_along, norm
from worlds.world import Array

Cost = Callable[[Array], Array]  # from (n, 2) places to the extra cost of a unit of length at each
ANY_HEADING, ANY_HEADING_FINELY = 32, 720  # how many headings stand in for a free one
LONG = 20  # units: on such a way the route matters more than the manoeuvres
PAD = 2e-4  # in units: what the search keeps beyond the margin


class Stuck(NamedTuple):
    """The place, in the world, beyond which a search did not get; or the stop it cannot leave."""

    point: Array
    stop: int | None = None


def standing_headings(scenario: Scenario, obstacles: Obstacles, stop: Array, first: float) -> Array:
    """Headings all round, from `first`, in which the robot can stand at a point of the world."""
    for count in (ANY_HEADING, ANY_HEADING_FINELY):
        headings = first + np.arange(count) * 2 * np.pi / count
        headings = headings[scenario.robot.can_stand(obstacles, stop, headings)]
        if len(headings):
            break
    return headings[:: 1 + len(headings) // (ANY_HEADING + 1)]


class PoseQuery:
    """The stops to be joined. The origin is the start, and the unit about the robot's size.

    Attributes:
        stops: (s, 2), and `headings` has radians or None for each.
        legs: From each stop to the next, the (k, 2) way of the disc that fits inside the robot.
        length: Of those ways together, but at least one unit.
        spins_at_ends: Whether a turn on the spot is cheaper at the ends, where the robot stands
            anyway, than in between.
        is_compiled: Whether the smoother is to use the compiled solver of quadratic programs.
    """

    def __init__(
        self,
        scenario: Scenario,
        motion: MotionModel,
        obstacles: Obstacles,
        route: Array,
        is_compiled: bool = False,
    ) -> None:
        self.is_compiled = is_compiled
        self.scenario, self.obstacles, self.robot = scenario, obstacles, scenario.robot
        self.motion, self.is_curve = motion, motion.is_curve
        self.spins_at_ends = motion.may_spin and motion.is_curve
        self.lanes = scenario.terrain.lanes
        self.origin = np.array(scenario.start, dtype=float)
        length = float(distance_along(route)[-1])
        size = max(self.robot.reach + self.robot.margin, motion.turn_radius / 4)
        bounds = np.reshape(scenario.world.bounds, (2, 2))
        # A point has no size, so the task's stands in; and a speck must not make the grids huge.
        self.unit = (
            max(size, length / (2000 if size else 100)) or np.ptp(bounds, axis=0).max() / 100
        )
        self.pad = PAD + 4 * obstacles.tolerance / self.unit
        self.bounds = self.local(bounds)
        self.stops = self.local(np.array(scenario.stops, dtype=float))
        self.headings = scenario.stop_headings
        self.length = max(length / self.unit, 1.0)
        self.is_long = self.length >= LONG
        self.route = self.local(route)
        self.legs = self.legs_of(self.route)

    def along(self, route: Array) -> "PoseQuery":
        """The same query, in the same frame and unit, by another (k, 2) route."""
        other = copy(self)
        other.route = self.local(route)
        other.legs = self.legs_of(other.route)
        return other

    def local(self, points: Array) -> Array:
        return (points - self.origin) / self.unit

    def in_world(self, points: Array) -> Array:
        return self.origin + self.unit * points

    def lane_cost(self, tails: Array, heads: Array) -> Array:
        """What the wrong way costs along (n, 2) segments, in the lanes that allow it."""
        if not self.lanes.has_costs:
            return np.zeros(len(tails))
        return self.lanes.cost_along(self.in_world(tails), self.in_world(heads)) / self.unit

    def legs_of(self, way: Array) -> list[Array]:
        """A (k, 2) polyline through the stops, cut at each via point."""
        return [way[a : b + 1] for a, b in pairwise(indexes_of(way, self.stops))]

    def bearings(self, leg: int) -> tuple[float, float]:
        """The directions in which a leg's way leaves and arrives."""
        steps = np.diff(self.legs[leg], axis=0)
        steps = steps[norm(steps) > self.pad]
        if len(steps) == 0:
            given = [each for each in self.headings[leg : leg + 2] if each is not None]
            return (given[0], given[-1]) if given else (0.0, 0.0)
        first, last = np.arctan2(steps[[0, -1], 1], steps[[0, -1], 0]).tolist()
        return first, last

    @cached_property
    def choices(self) -> list[Array]:
        """For each stop, the headings that the robot may have there, the likeliest first."""
        bearings = np.array([self.bearings(leg) for leg in range(len(self.legs))])
        ways = np.append(np.exp(1j * bearings[:, 0]), 0) + np.append(0, np.exp(1j * bearings[:, 1]))
        likeliest = np.where(np.abs(ways) > 1e-3, np.angle(ways), np.append(0, bearings[:, 1]))
        choices = [
            standing_headings(self.scenario, self.obstacles, np.array(stop, float), first)
            if given is None
            else np.array([given])
            for stop, given, first in zip(
                self.scenario.stops, self.headings, likeliest, strict=True
            )
        ]
        # Stops at one point share their choices, so that no manoeuvre is needed between them.
        twins = np.flatnonzero(~np.diff(self.stops, axis=0).any(axis=1)).tolist()
        for stop, twin in [*((k + 1, k) for k in twins), *((k, k + 1) for k in reversed(twins))]:
            if self.headings[stop] is None and len(choices[twin]) <= len(choices[stop]):
                choices[stop] = choices[twin]
        return choices
