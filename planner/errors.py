"""The ways in which planning can end without its whole front. Each carries its `Plan`."""

from typing import TYPE_CHECKING

if TYPE_CHECKING:  # the command line imports this module before it needs NumPy
    from planner.results.plan import Plan


class PlanningError(Exception):
    """The task was valid, but there is no path to return."""

    def __init__(self, plan: "Plan") -> None:
        super().__init__(plan)
        self.plan = plan

    def __str__(self) -> str:
        return self.plan.message


class NoPathError(PlanningError):
    """No path exists: obstacles part the start from the goal."""


class NotFoundError(PlanningError):
    """A way through exists, but no path within the robot's limits was found in the budget."""


class Interrupted(KeyboardInterrupt):
    """Ctrl-C came during planning. `plan` holds the best verified paths until then."""

    def __init__(self, plan: "Plan") -> None:
        super().__init__(plan)
        self.plan = plan
