"""What a run reports, while it goes and when it ends."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Literal

from optimizers.core.population import Array

Status = Literal["done", "target", "time_limit", "stopped", "interrupted", "infeasible"]


@dataclass(frozen=True, eq=False)
class Progress:
    """A run after one generation. X, F and CV are its current population: read, never write.

    `fraction` is the share of the budget spent. `front()`, called during the callback, gives the
    best feasible (X, F) so far, with no rows if there is none.
    """

    generation: int
    evaluations: int
    fraction: float
    X: Array
    F: Array
    CV: Array
    front: Callable[[], tuple[Array, Array]]


@dataclass(frozen=True, eq=False)
class Snapshot:
    """The objectives F (n, m) of the best feasible points after one generation.

    `population` is that generation's size; 0 if it comes from a checkpoint that did not keep it.
    """

    generation: int
    evaluations: int
    seconds: float
    F: Array
    population: int = 0


@dataclass(frozen=True, eq=False)
class Result:
    """Distinct non-dominated points X (n, d) with F (n, m) and CV (n,), by first objective.

    `status` says why the run ended: "done" (evaluations or generations spent), "target",
    "time_limit", "stopped" (by the callback) or "interrupted" (Ctrl-C). A run that spent its
    budget and met nothing feasible is "infeasible", and holds the least violating point.
    """

    X: Array
    F: Array
    CV: Array
    status: Status
    evaluations: int
    generations: int
    seconds: float
    history: list[Snapshot] = field(default_factory=list, repr=False)

    @property
    def feasible(self) -> bool:
        return bool(len(self.CV)) and not self.CV.any()
