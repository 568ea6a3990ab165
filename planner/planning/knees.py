"""Going straight to the curve that a front of length and bending would recommend: its knee."""

from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import dataclass
from math import inf

import numpy as np

from planner.objectives.smoothness import BENDING_RATE
from planner.planning.encodings import roomy_curve
from planner.planning.task import Task
from planner.smoothing.constraints import Constraints
from planner.smoothing.continuation import BEYOND_ARC, least_bending
from planner.smoothing.estimate import beam_bending
from planner.smoothing.merit import LengthAndBending, Merit, Model, WeightedSum
from planner.smoothing.spline import Spline
from planner.smoothing.sqp import descend, polish
from worlds.routes.route import Route
from worlds.world import Array

STEPS = 10
BEAM_SHARE = 0.9  # a route's knee is seldom cheaper than this share of its beam's bending suggests


def knee_cost(length: float, bending_length: float) -> float:
    """What `recommend` charges for a curve, as a length: the exponential of its prices' sum."""
    return float(length * (1 + bending_length) ** BENDING_RATE)


@dataclass(frozen=True)
class Knee(Merit):
    """`knee_cost`, whose least value is at the knee of a route's trade-off."""

    def __call__(self, spline: Spline) -> float:
        return knee_cost(spline.length, spline.bending * spline.length)

    def model(self, spline: Spline) -> Model:
        return self._tangent(spline).model(spline)

    def stride(self, spline: Spline) -> float:
        return self._tangent(spline).stride(spline)

    def stake(self, spline: Spline) -> float:
        return self._tangent(spline).stake(spline)

    def of_radian(self, spline: Spline, radius: float) -> float:
        return self._tangent(spline).of_radian(spline, radius)

    def _tangent(self, spline: Spline) -> Merit:
        """The sum of length and bending that has the same slopes at this curve."""
        cost, length, bending = self(spline), spline.length, spline.bending
        by_product = BENDING_RATE * cost / (1 + bending * length)
        by_length, by_bending = cost / length + by_product * bending, by_product * length
        return WeightedSum((by_length, LengthAndBending(by_bending / by_length)))


KNEE = Knee()


class Race(ABC):
    """Curves are polished for `KNEE` one by one, and judged if they may beat the best so far.

    Attributes:
        cost: The least that `judge` has given.
    """

    def __init__(self, task: Task, constraints: Constraints, may_stop: Callable[[], bool]) -> None:
        self._task, self._constraints, self._may_stop = task, constraints, may_stop
        self.cost = inf

    @abstractmethod
    def judge(self, curve: Spline) -> float:
        """The cost of the path that comes of a curve; infinite if none does."""

    def hope(self, route: Route) -> float:
        """A little under what `judge` would give."""
        return likely_cost(self._constraints, route)

    def enter(self, curve: Spline | None) -> None:
        if curve is None:
            return
        # The knee is far from the tightest curve, so the turning radius seldom shapes it.
        curve = descend(self._constraints, curve, KNEE, STEPS, firmness=0)
        if KNEE(curve) < self.cost and not self._constraints.can_turn(curve):
            curve = polish(self._constraints, curve, KNEE)
        if KNEE(curve) < self.cost and curve.length <= self._task.routes.longest:
            self.cost = min(self.cost, self.judge(curve))

    def enter_route(self, route: Route) -> None:
        self.enter(roomy_curve(self._constraints, route))

    def enter_rivals(self) -> None:
        """The routes besides the shortest that may win, the likeliest first."""
        task = self._task
        hopes = {
            route: self.hope(route)
            for route in ([] if self._may_stop() else task.routes.rivals(self._longest))
            if knee_cost(route.length, least_bending(task.constraints, route) * route.length)
            < self.cost
            and not np.array_equal(route.points, task.shortest.points)
        }
        for route in sorted(hopes, key=hopes.__getitem__):
            if hopes[route] < self.cost and not self._may_stop():
                self.enter_route(route)

    def _longest(self, turning: Array) -> Array:
        """The length beyond which a route that turns so far cannot win."""
        return self.cost / (1 + BEYOND_ARC * turning**2) ** BENDING_RATE


def likely_cost(constraints: Constraints, route: Route) -> float:
    """A little under what a route's knee costs."""
    return knee_cost(route.length, BEAM_SHARE * beam_bending(constraints, route) * route.length)
