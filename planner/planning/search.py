"""What the steps of a pipeline share."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import TYPE_CHECKING

from planner.objectives.base import Objectives
from planner.planning.budget import Budget
from planner.planning.pool import Pool
from planner.planning.settings import Settings
from planner.planning.task import Task
from planner.smoothing.spline import Spline
from worlds.space.obstacles import Obstacles

if TYPE_CHECKING:
    from optimizers import Progress


@dataclass(eq=False)
class Search:
    """One task's turn at filling the pool.

    Attributes:
        evaluations: This task's share of the budget.
        optimized: The curves of the optimizer's front, for polish to start from.
        polished: The routes that have had their polish, by their points' bytes.
        is_finished: Set by a step that leaves nothing for the later ones to find.
    """

    task: Task
    settings: Settings
    objectives: Objectives
    obstacles: Obstacles
    pool: Pool
    budget: Budget
    evaluations: int
    callback: "Callable[[Progress], object] | None" = None
    optimized: list[Spline] = field(default_factory=list)
    polished: set[bytes] = field(default_factory=set)
    is_finished: bool = False

    def may_stop(self) -> bool:
        """Whether the time is up and there is something to show for it."""
        return bool(self.pool.candidates) and not self.budget.in_time()


Step = Callable[[Search], None]
