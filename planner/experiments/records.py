"""A benchmark and a comparison, as they are held and stored."""

from dataclasses import fields
from typing import Annotated, Any, ClassVar, Literal, Self

from pydantic import BeforeValidator, Field, PlainSerializer, PlainValidator, model_validator

from planner.experiments.measures import BENCH_MEASURES, PATH_MEASURES
from planner.experiments.study import Case, Number, Run, Study, Value
from planner.results.file import path_to_dict
from planner.results.plan import Path
from worlds.errors import InputError
from worlds.formats import scenario_file, values
from worlds.scenario import Scenario

BENCHMARK_FORMAT, COMPARISON_FORMAT = "planner-benchmark/1", "planner-comparison/1"


class ProblemCase(Case):
    """A benchmark problem.

    Attributes:
        reference: What the runs were measured against: the "true" front or optimum or, where
            that is unknown, the "pooled" best of all runs.
        front: Points of the reference, enough to draw it; none for a single objective.
    """

    objectives: int = Field(ge=1)
    variables: int
    reference: Literal["true", "pooled"]
    front: list[list[Number]]
    optimum: Value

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
        return self


def _path_keys(data: Any) -> Any:
    if not isinstance(data, dict):
        return data
    known = {item.name: data[item.name] for item in fields(Path) if item.name in data}
    return known | {"points": values.points(data.get("points"))}


def _scenario(data: Any) -> Scenario:
    return data if isinstance(data, Scenario) else scenario_file.from_dict(data)


StoredPath = Annotated[
    Path, BeforeValidator(_path_keys), PlainSerializer(lambda path: path_to_dict(path))
]
StoredScenario = Annotated[
    Scenario, PlainValidator(_scenario), PlainSerializer(lambda one: scenario_file.to_dict(one))
]


class ScenarioCase(Case):
    """A scenario, whole. `exact` is its exact front, or empty where that is not known."""

    tracked: ClassVar = "hypervolume"

    shortest_length: Number
    exact: list[StoredPath]
    scenario: StoredScenario


class PathRun(Run):
    """`paths` are verified and non-dominated, shortest first, as in a result file."""

    scenario: str
    paths: list[StoredPath]

    @property
    def case(self) -> str:
        return self.scenario


class Comparison(Study):
    """Algorithms on scenarios: alone or, if `polish`, within the whole pipeline."""

    measures: ClassVar = PATH_MEASURES
    case_word: ClassVar = "scenario"
    nothing_found: ClassVar = (
        "No run found a path. Raise --evaluations; `planner solve` says which limit is in the way."
    )

    format: str = COMPARISON_FORMAT
    polish: bool
    scenarios: list[ScenarioCase] = Field(min_length=1)
    runs: list[PathRun]

    @property
    def cases(self) -> list[ScenarioCase]:
        return self.scenarios
