"""A benchmark, as it is held and stored."""

from typing import ClassVar, Literal

from pydantic import Field, model_validator
from typing_extensions import Self

from planner.experiments.measures import BENCH_MEASURES
from planner.experiments.study import Case, Number, Run, Study, Value
from worlds.errors import InputError

BENCHMARK_FORMAT = "planner-benchmark/1"


class ProblemCase(Case):
    """A benchmark problem.

    Attributes:
        reference: What the runs were measured against: a front from a "file", the "true" front
            or optimum or, where that is unknown, the "pooled" best of all runs.
        front: Points of the reference, enough to draw it; none for a single objective.
        traces: By algorithm, its median run as rows of a generation, the population's size and
            the mean of each objective over the front.
    """

    objectives: int = Field(ge=1)
    variables: int
    reference: Literal["true", "pooled", "file"]
    front: list[list[Number]]
    optimum: Value
    traces: dict[str, list[list[Value]]] = Field(default_factory=dict)

    @property
    def tracked(self) -> str:
        """The measure that `convergence` holds."""
        if self.objectives > 1:
            return "igd"
        return "best" if self.optimum is None else "error"


class BenchRun(Run):
    """`front` holds the objectives of the feasible, non-dominated points found."""

    problem: str
    front: list[list[Number]]

    @property
    def case(self) -> str:
        return self.problem


class Benchmark(Study):
    """Algorithms on benchmark problems. `tolerance` is how near an optimum counts as success."""

    measures: ClassVar = BENCH_MEASURES
    case_word: ClassVar = "problem"
    nothing_found: ClassVar = "No run found a feasible point with finite objectives."

    format: str = BENCHMARK_FORMAT
    tolerance: Number
    problems: list[ProblemCase] = Field(min_length=1)
    runs: list[BenchRun]

    @property
    def cases(self) -> list[ProblemCase]:
        return self.problems

    @model_validator(mode="after")
    def _fronts_fit(self) -> Self:
        widths = {case.name: case.objectives for case in self.problems}
        fronts = [(c.name, c.front) for c in self.problems] + [(r.case, r.front) for r in self.runs]
        for name, front in fronts:
            if any(len(point) != widths[name] for point in front):
                raise InputError(f"{name}: a point of a front lacks its {widths[name]} objectives.")
        for case in self.problems:
            for name, trace in case.traces.items():
                whole = (len(row) == 2 + case.objectives and None not in row[:2] for row in trace)
                if name not in self.settings.algorithms or not trace or not all(whole):
                    raise InputError(f"{case.name}: traces: that of {name} does not fit the runs.")
        return self
