"""A comparison, as it is held and stored."""

from typing import Annotated, Any, ClassVar

from pydantic import Field, PlainSerializer, PlainValidator

from planner.experiments.measures import PATH_MEASURES
from planner.experiments.study import Case, Number, Run, Study
from planner.objectives.registry import searched
from planner.results.file import path_to_dict
from planner.results.plan import Path
from planner.results.schema import read_path
from worlds.formats import scenario_file
from worlds.scenario import Scenario

COMPARISON_FORMAT = "planner-comparison/1"


def _path(data: Any) -> Path:
    return data if isinstance(data, Path) else read_path(data)


def _scenario(data: Any) -> Scenario:
    return data if isinstance(data, Scenario) else scenario_file.from_dict(data)


StoredPath = Annotated[
    Path, PlainValidator(_path), PlainSerializer(lambda path: path_to_dict(path))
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

    @property
    def names(self) -> tuple[str, ...]:
        """The objectives that the algorithms are compared on."""
        return searched(self.scenario)

    @property
    def has_mean_turn(self) -> bool:
        """Whether runs' `smoothness` is the dissertation's mean turn, and not the objective."""
        return (self.scenario.smoothness, self.scenario.encoding) == ("turning", "lines")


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
