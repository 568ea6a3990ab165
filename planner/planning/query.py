"""A start and a goal on a prepared map, whose task is worked out when it is first needed."""

from dataclasses import replace

from planner.errors import NoPathError, NotFoundError
from planner.planning.background import OutOfTimeError
from planner.planning.budget import Budget
from planner.planning.checks import (
    check_stops,
    place,
)
from planner.planning.prepared import PreparedMap
from planner.planning.setbacks import LIBRARY_ERRORS, setback
from planner.planning.task import Task
from planner.results.plan import Plan
from worlds.scenario import Scenario

UNPREPARED = (
    "The time limit ended while the map was being prepared. Raise --time-limit, or give a "
    "smaller or cleaner map."
)


class Query:
    """Its methods take the plan so far, which an error carries to the caller."""

    def __init__(self, scenario: Scenario, prepared: PreparedMap) -> None:
        self.scenario, self.map = scenario, prepared
        self._task: Task | None = None

    def in_order(self, plan: Plan, budget: Budget) -> Scenario:
        """The plan's scenario, with the via points in the order in which they will be visited."""
        if not plan.scenario.any_order:
            return plan.scenario
        return plan.scenario.visiting(self.task(plan, budget).scenario.via_order)

    def task(self, plan: Plan, budget: Budget) -> Task:
        """The scenario's task; raises where no path exists."""
        scenario = self.scenario
        clearance = scenario.robot.clearance
        if self._task is None:
            check_stops(scenario, self.map.obstacles)
            try:
                self._task = self.map.task(scenario, budget.seconds_left)
            except (OutOfTimeError, *LIBRARY_ERRORS) as error:
                is_late = isinstance(error, OutOfTimeError)
                message = UNPREPARED if is_late else setback(error, "Preparing the map")
                plan = replace(plan, status="not_found", seconds=budget.seconds, partial=True)
                raise NotFoundError(replace(plan, message=message)) from error
        if self._task is None:
            size = f" for a robot that needs a clearance of {clearance:g}" if clearance else ""
            via = " through the via points" if scenario.via else ""
            start, goal = (place(p, scenario.world.crs) for p in (scenario.start, scenario.goal))
            message = (
                f"No path exists from {start} to {goal}{via}{size}. "
                "`planner check` draws the connected parts of free space."
            )
            raise NoPathError(replace(plan, seconds=budget.seconds, message=message))
        is_own = plan.scenario.encoding == scenario.encoding
        return self._task if is_own else self._task.without_lines
