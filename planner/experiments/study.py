"""What a benchmark and a comparison share: settings, runs and the summary drawn from them."""

from collections.abc import Mapping, Sequence
from math import isfinite
from typing import Annotated, Any, ClassVar

from pydantic import BaseModel, BeforeValidator, ConfigDict, Field, model_validator
from typing_extensions import Self

from optimizers.experiments.job import Failure
from optimizers.experiments.statistics import Difference, Procedure
from planner.experiments.measures import Measure
from worlds.errors import InputError

MARKS = 25  # points of a convergence curve, evenly spaced over the budget


def _finite(value: Any) -> Any:
    return None if isinstance(value, float) and not isfinite(value) else value


Value = Annotated[float | None, BeforeValidator(_finite)]  # None where a measure has no value
Number = Annotated[float, Field(allow_inf_nan=False)]


class Record(BaseModel):
    """Part of a stored file. Unknown keys are passed over, since later versions may add some."""

    model_config = ConfigDict(arbitrary_types_allowed=True, defer_build=True)


class Settings(Record):
    """`params` holds every parameter of each algorithm, as it ran."""

    algorithms: list[str] = Field(min_length=1)
    params: dict[str, dict[str, Any]]
    runs: int = Field(ge=1)
    seed: int
    test: Procedure

    @property
    def seeds(self) -> range:
        return range(self.seed, self.seed + self.runs)


class Case(Record):
    """A problem or a scenario, with its budget and the measure that its verdict rests on."""

    name: str
    evaluations: int = Field(ge=1)
    indicator: str

    @property
    def marks(self) -> list[int]:
        """The evaluation counts that each run's `convergence` belongs to."""
        return marks(self.evaluations)


class Run(Record):
    """One seed of one algorithm. `convergence` has a value for each of its case's `marks`."""

    algorithm: str
    seed: int
    evaluations: int
    seconds: Number
    indicators: dict[str, Value]
    convergence: list[Value]

    @property
    def case(self) -> str:
        raise NotImplementedError

    @property
    def found_any(self) -> bool:
        """Whether it ended with a feasible point, or a path."""
        return bool(self.value("points") or self.value("paths"))

    def value(self, measure: str) -> float | None:
        return self.seconds if measure == "seconds" else self.indicators.get(measure)


class Figures(Record):
    """One measure over all runs, of which `count` have a value for it.

    The others count as worst, so they leave no mean, and no median once they are half of all.
    """

    count: int
    mean: Value
    sd: Value
    median: Value
    iqr: Value


class Row(Record):
    """All the runs of one algorithm on one case."""

    case: str
    algorithm: str
    runs: int
    indicators: dict[str, Figures]


class Summary(Record):
    """`verdicts` gives, by case, the outcome of `tests` in plain words."""

    rows: list[Row] = []
    tests: list[Difference] = []
    verdicts: dict[str, str] = {}


class Study(Record):
    """Runs of several algorithms on several cases. `reused` counts those found in the store."""

    measures: ClassVar[Mapping[str, Measure]]
    case_word: ClassVar[str]
    nothing_found: ClassVar[str]

    format: str
    settings: Settings
    summary: Summary = Summary()
    failures: list[Failure] = []
    reused: int = Field(default=0, exclude=True)
    runs: Sequence[Run]

    @property
    def cases(self) -> Sequence[Case]:
        raise NotImplementedError

    def runs_of(self, case: Case, algorithm: str) -> list[Any]:
        """The runs that ended, by seed."""
        return [run for run in self.runs if (run.case, run.algorithm) == (case.name, algorithm)]

    def losses(self, case: Case, algorithm: str) -> list[float]:
        """Each run's value of the case's indicator, signed so that smaller is better."""
        sign = -1 if self.measures[case.indicator].larger_is_better else 1
        values = (run.value(case.indicator) for run in self.runs_of(case, algorithm))
        return [float("inf") if value is None else sign * value for value in values]

    def median_run(self, case: Case, algorithm: str) -> Any:
        """The run in the middle by the case's indicator, or None if none ended."""
        runs, losses = self.runs_of(case, algorithm), self.losses(case, algorithm)
        order = sorted(range(len(runs)), key=losses.__getitem__)
        return runs[order[len(runs) // 2]] if runs else None

    @model_validator(mode="after")
    def _hangs_together(self) -> Self:
        cases = {case.name: case for case in self.cases}
        for case in self.cases:
            if case.indicator not in self.measures:
                raise InputError(f"{case.name}: there is no indicator {case.indicator!r}.")
        for index, run in enumerate(self.runs):
            if run.case not in cases or run.algorithm not in self.settings.algorithms:
                raise InputError(f"runs[{index}]: its {self.case_word} or algorithm is not listed.")
            if len(run.convergence) != len(cases[run.case].marks):
                raise InputError(f"runs[{index}].convergence: has the wrong number of values.")
        return self


def marks(evaluations: int) -> list[int]:
    """The evaluation counts at which a run's progress is measured; the last is its budget."""
    return sorted({-(-evaluations * step // MARKS) for step in range(1, MARKS + 1)})
