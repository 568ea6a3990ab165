"""When a run ends."""

from collections.abc import Sequence
from dataclasses import dataclass

from optimizers.core.parameters import checked
from optimizers.core.population import Population
from optimizers.errors import SettingError

DEFAULT_EVALUATIONS = 25_000


@dataclass(frozen=True)
class Budget:
    """Limits on a run, None where there is none. The first one reached ends it."""

    evaluations: int | None
    generations: int | None
    seconds: float | None
    target: tuple[float, ...] | None

    @classmethod
    def of(
        cls,
        evaluations: int | None,
        generations: int | None,
        time_limit: float | None,
        target: float | Sequence[float] | None,
    ) -> "Budget":
        """A checked budget; the default number of evaluations if nothing else bounds the run."""
        if evaluations is None and generations is None and time_limit is None:
            evaluations = DEFAULT_EVALUATIONS
        return cls(
            checked("evaluations", evaluations, int | None, {"low": 1}),
            checked("generations", generations, int | None, {"low": 1}),
            checked("time_limit", time_limit, float | None, {"above": 0}),
            checked("target", target, tuple[float, ...] | None, {}),
        )

    def counted(self, evaluations: int, generations: int) -> float:
        """The share of the evaluations or generations spent, whichever is greater."""
        return max(
            evaluations / self.evaluations if self.evaluations else 0.0,
            generations / self.generations if self.generations else 0.0,
        )

    def timed(self, seconds: float) -> float:
        """The share of the time spent."""
        return seconds / self.seconds if self.seconds else 0.0

    def met_by(self, batch: Population) -> bool:
        """Whether a feasible point is at or below the target in every objective."""
        if self.target is None:
            return False
        if len(self.target) != batch.F.shape[1]:
            raise SettingError(
                f"target needs one value for each of the {batch.F.shape[1]} objectives, "
                f"not {len(self.target)}"
            )
        return bool(((self.target >= batch.F).all(axis=1) & batch.feasible).any())
