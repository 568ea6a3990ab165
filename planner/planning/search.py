"""What the steps of a pipeline share."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import TYPE_CHECKING

from planner.objectives.base import Objectives
from planner.planning.budget import Budget
from planner.planning.guides import Guide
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
        guides, explored: The ways that geometry has found, and the optimizer.
        causes: Why steps found no path, for the message if none does.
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
    guides: list[Guide] = field(default_factory=list)
    explored: list[Guide] = field(default_factory=list)
    causes: list[str] = field(default_factory=list)
    is_finished: bool = False

    def __post_init__(self) -> None:
        self._kept_back = self.budget.left - self.evaluations

    @property
    def evaluations_left(self) -> int:
        return max(self.budget.left - self._kept_back, 0)

    def on(self, task: Task, evaluations: int) -> "Search":
        """A fresh turn for a task, with the same pool and budget."""
        shared = self.settings, self.objectives, self.obstacles, self.pool, self.budget
        return Search(task, *shared, evaluations, self.callback, causes=self.causes)

    def may_stop(self) -> bool:
        """Whether the time is up and there is something to show for it."""
        return bool(self.pool.candidates) and not self.budget.in_time()


Step = Callable[[Search], None]
