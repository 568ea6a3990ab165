"""Checking the data of a result file."""

from math import isclose
from typing import Annotated, Any

from pydantic import BaseModel, Field, model_validator
from typing_extensions import Self

from planner.results.plan import Origin, Path, Plan, Status
from worlds.errors import InputError
from worlds.formats import scenario_file, values
from worlds.formats.schema import Flag, Length, Line, Text, validate
from worlds.polyline import measure

Count = Annotated[int, Field(ge=0)]
Figure = Annotated[float, Field(ge=0, allow_inf_nan=False)]


class _Keys(BaseModel):
    """Keys in any case. Unknown ones are passed over, since later versions may add some."""

    @model_validator(mode="before")
    @classmethod
    def _folded(cls, data: Any) -> dict[str, Any]:
        return values.folded(data)


class _PathKeys(_Keys):
    points: Line
    length: Length
    turning: Length
    sharp_turns: Count
    bending: Figure | None
    max_curvature: Figure | None
    clearance: Length | None
    origin: Origin
    mean_turn: Length | None = None

    @model_validator(mode="after")
    def _agrees_with_points(self) -> Self:
        real = measure(self.points).length
        if not isclose(real, self.length, rel_tol=1e-4):
            raise InputError(f"its length is {self.length:g}, but its points measure {real:g}.")
        return self


class _ResultKeys(_Keys):
    status: Status
    algorithm: Text
    seed: Count
    evaluations: Count
    seconds: Length
    shortest_length: Length | None
    paths: list[_PathKeys]
    recommended: Count | None
    partial: Flag = False
    message: Text = ""
    scenario: dict[str, Any]

    @model_validator(mode="after")
    def _recommends_a_path(self) -> Self:
        if self.recommended not in (range(len(self.paths)) or [None]):
            raise InputError(f"recommended: {self.recommended} is none of the paths.")
        return self


def read_plan(data: Any, source: str) -> Plan:
    """The plan in `data`, which came from the file `source`."""
    try:
        keys = validate(_ResultKeys, data)
    except InputError as error:
        fault = str(error).removesuffix(" Add it.")
        raise InputError(f"{fault} The result is damaged: run `planner solve` again.") from None
    try:
        scenario = scenario_file.from_dict(keys.scenario, source)
    except InputError as error:
        raise InputError(f"scenario: {str(error).removeprefix(f'{source}: ')}") from None
    paths = tuple(Path(**dict(path)) for path in keys.paths)
    return Plan(scenario, paths=paths, **keys.model_dump(exclude={"scenario", "paths"}))
