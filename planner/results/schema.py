"""Checking the data of a result file."""

from dataclasses import replace
from math import isclose
from typing import Annotated, Any, Literal

import numpy as np
from pydantic import BaseModel, Field, model_validator
from typing_extensions import Self

from planner.results.plan import Finder, Origin, Path, Plan, Status
from worlds.errors import InputError
from worlds.formats import scenario_file, values
from worlds.formats.fields import Flag, Length, Line, Text, validate
from worlds.polyline import measure

Count = Annotated[int, Field(ge=0)]
Figure = Annotated[float, Field(ge=0, allow_inf_nan=False)]
Value = Annotated[float, Field(allow_inf_nan=False)]
_DAMAGED = "The result is damaged: run `planner solve` again."
# A path's lists, and how many entries fewer than its points each has.
_LISTS = {"headings": 0, "directions": 1, "speeds": 0, "times": 0}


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
    objectives: dict[str, Value] = {}
    found_by: Finder | None = None
    headings: list[Value] | None = None
    directions: list[Literal[-1, 0, 1]] | None = None
    cusps: Count | None = None
    speeds: list[Figure] | None = None
    times: list[Figure] | None = None
    time: Figure | None = None
    holonomic: Flag | None = None

    @model_validator(mode="after")
    def _agrees_with_points(self) -> Self:
        real = measure(self.points).length
        if not isclose(real, self.length, rel_tol=1e-4):
            raise InputError(f"its length is {self.length:g}, but its points measure {real:g}.")
        count = len(self.points)
        for name, fewer in _LISTS.items():
            if (given := getattr(self, name)) is not None and len(given) != count - fewer:
                raise InputError(f"it has {count} points, but {len(given)} {name}.")
        for together in (("headings", "directions"), ("speeds", "times", "time")):
            if len({getattr(self, name) is None for name in together}) > 1:
                raise InputError(f"it has only some of {', '.join(together)}.")
        if self.holonomic and self.headings is None:
            raise InputError("it is holonomic, but has no headings.")
        return self

    def path(self) -> Path:
        keys = dict(self)
        keys["found_by"] = self.found_by or (
            "optimizer" if self.origin == "optimizer" else "geometry"
        )
        keys.update({name: np.array(keys[name]) for name in _LISTS if keys[name] is not None})
        return Path(**keys)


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
    optimizer_front: tuple[tuple[Value, ...], ...] = ()
    via_order: tuple[Count, ...] = ()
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
        raise InputError(f"{fault} {_DAMAGED}") from None
    try:
        scenario = scenario_file.from_dict(keys.scenario, source)
    except InputError as error:
        raise InputError(f"scenario: {str(error).removeprefix(f'{source}: ')}") from None
    if keys.via_order and sorted(keys.via_order) != list(range(len(scenario.via))):
        raise InputError(f"via_order: does not name each via point once. {_DAMAGED}")
    scenario = replace(scenario, via_order=keys.via_order)
    plan = Plan(scenario, paths=(), **keys.model_dump(exclude={"scenario", "paths", "via_order"}))
    names = plan.objectives
    if any(len(row) != len(names) for row in plan.optimizer_front):
        raise InputError(f"optimizer_front: each row needs {', '.join(names)}. {_DAMAGED}")
    return replace(plan, paths=tuple(_with_values(each.path(), names) for each in keys.paths))


def read_path(data: Any) -> Path:
    """One entry of `paths`."""
    return validate(_PathKeys, data).path()


def _with_values(path: Path, names: tuple[str, ...]) -> Path:
    """The first results stored no `objectives`, since each of theirs is also a figure."""
    for name in names:
        if name not in path.objectives and name not in ("length", "smoothness", "clearance"):
            raise InputError(f"paths: objectives: has no value for {name}. {_DAMAGED}")
    return replace(path, objectives={name: path.value(name) for name in names})
