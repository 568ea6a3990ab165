"""The knee of a robot with headings or a footprint, by way of the knees of its disc's routes."""

from collections.abc import Callable
from dataclasses import replace
from math import exp, inf, pi
from typing import TYPE_CHECKING

from planner.objectives.cusps import STOP_AND_SHIFT
from planner.planning.knees import Race, likely_cost
from planner.planning.task import Task
from planner.smoothing.spline import Spline
from worlds.routes.route import Route

if TYPE_CHECKING:
    from planner.manoeuvres.driver import Draft, Driver


def guided_knee(task: Task, driver: "Driver", may_stop: Callable[[], bool]) -> "Draft | None":
    """None if no link reaches a knee."""
    if not driver.can_dock:
        return None
    race = _Docking(task, driver, may_stop)
    race.enter_route(task.shortest)
    race.enter_rivals()
    return race.leader


class _Docking(Race):
    """Curves have free ends, and are judged once they are joined to the headings."""

    def __init__(self, task: Task, driver: "Driver", may_stop: Callable[[], bool]) -> None:
        robot, given, free = task.scenario.robot, task.constraints, task.with_free_ends.constraints
        # Each way of meeting the headings, with the factor that its cusp costs.
        self._ways = [(free if robot.turn_in_place else given, 1.0)]
        if robot.reverse and not robot.turn_in_place:
            backward = [None if heading is None else heading + pi for heading in given.headings]
            self._ways += [(replace(given, headings=(backward[0], backward[1])), 1.0)]
            # A cusp frees the ends, and the turns round it cost about as much again.
            self._ways += [(free, 1 + 2 * STOP_AND_SHIFT)]
        if robot.reverse or robot.turn_in_place:
            task = task.with_free_ends
        super().__init__(task, free, may_stop)
        self._driver = driver
        self.leader: Draft | None = None

    def hope(self, route: Route) -> float:
        return min(factor * likely_cost(way, route) for way, factor in self._ways)

    def judge(self, curve: Spline) -> float:
        if (draft := self._driver.docked(curve.samples.points)) is None:
            return inf
        if (cost := self._driver.course.unit * exp(draft.price)) < self.cost:
            self.leader = draft
        return cost
