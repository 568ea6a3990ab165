"""The keys of a scenario file. These models check a file and also give its JSON Schema."""

import os
from collections.abc import Mapping
from typing import Annotated, Any, Literal

from pydantic import BeforeValidator, ConfigDict, Field, model_validator
from typing_extensions import Self

from worlds.errors import InputError, within
from worlds.formats import values
from worlds.formats.fields import (
    NUMBER,
    Flag,
    Keys,
    Length,
    Natural,
    Number,
    Pair,
    Point,
    Positive,
    Ring,
    Text,
    parsed,
    validate,
    word,
)
from worlds.formats.footprint import read_footprint
from worlds.formats.shape_keys import Obstacle, ZoneKeys, obstacles_as_keys, zones_as_keys
from worlds.robots.robot import Robot
from worlds.scenario import MAX_DETOUR, MAX_PATHS, Encoding, Scenario, Smoothness
from worlds.terrain import Mask
from worlds.world import Bounds

FORMAT = "planner-scenario/1"
_ANY_HEADING = ("", "any", "none", "null", "-")


def _box(value: Any) -> tuple[float, ...]:
    box = values.row(value, "xmin, ymin, xmax, ymax")
    if box[0] >= box[2] or box[1] >= box[3]:
        raise InputError(f"{list(box)} has no area. Write [xmin, ymin, xmax, ymax].")
    return box


def _filters(value: Any) -> list[str]:
    if isinstance(value, Mapping):
        value = [f"{key}={wanted}" for key, wanted in value.items()]
    return [values.text(item) for item in (value if isinstance(value, list | tuple) else [value])]


def _settings(value: Any) -> dict[str, Any]:
    settings = {"name": value} if isinstance(value, str) else values.folded(value)
    for key, setting in settings.items():  # the algorithm checks the rest
        with within(key):
            if key == "name":
                settings[key] = values.text(setting).strip().lower()
            for item in setting if isinstance(setting, list | tuple) else [setting]:
                if not isinstance(item, str | int | None):
                    values.number(item)
    return settings


def _names(value: Any) -> tuple[str, ...]:
    names = value.split(",") if isinstance(value, str) else value
    if not isinstance(names, list | tuple) or not all(isinstance(name, str) for name in names):
        raise InputError(
            f'expected names like ["length", "cost"], but found {values.shown(value)}. A function '
            "goes to `solve`, as its `minimize`."
        )
    return tuple(values.text(name).strip() for name in names)


def _label(value: Any) -> str:
    """Text that fits on one line of a table or a picture."""
    return "".join(letter if letter.isprintable() else " " for letter in values.text(value))


def _heading(value: Any) -> float | None:
    if value is None or (isinstance(value, str) and value.strip().lower() in _ANY_HEADING):
        return None
    return values.number(value)


def _mask(value: Any) -> Any:
    if isinstance(value, Mask):
        return value
    if isinstance(value, Mapping):
        return validate(MaskKeys, value)
    if not isinstance(value, str | os.PathLike):
        raise InputError(f"expected a ROS map's YAML file, but found {values.shown(value)}.")
    return values.text(value)


class MaskKeys(Keys):
    """A mask with its cells, as a result holds it."""

    size: tuple[Natural, Natural] = Field(description="Columns and rows.")
    resolution: Positive
    origin: Annotated[
        tuple[float, float, float], BeforeValidator(lambda value: values.row(value, "x, y, yaw"))
    ]
    cells: Text = Field(description="A byte a cell, the lowest row first; zlib, then Base64.")
    in_obstacles: Flag = Field(default=False, description="The obstacles hold its cells of 100.")


Unknown = Literal["blocked", "free"]
Coordinates = Literal["degrees", "metres", "meters"]
MaskSource = Annotated[Any, parsed(_mask, str | MaskKeys)]


class RobotKeys(Keys):
    """The robot's shape, and the limits on how it moves."""

    radius: Length = Field(default=0.0, description="The radius of its body.")
    margin: Length = Field(default=0.0, description="A distance to keep beyond its body.")
    min_turn_radius: Length = Field(default=0.0, description="Its tightest turn; 0 for no limit.")
    footprint: Annotated[Any, parsed(read_footprint, list[Pair] | str)] = Field(
        default=None,
        description="In place of the radius: points with x forward and y left, or LENGTHxWIDTH.",
    )
    reverse: Flag = Field(default=False, description="It may drive backward.")
    turn_in_place: Flag = Field(default=False, description="It may turn on the spot.")
    max_speed: Positive | None = Field(default=None, description="Turns speeds on.")
    max_reverse_speed: Positive | None = Field(default=None, description="By default max_speed.")
    max_acceleration: Positive | None = Field(default=None, description="Speeding up and braking.")
    max_lateral_acceleration: Positive | None = Field(default=None, description="In turns.")
    max_turn_rate_deg: Positive | None = Field(default=None, description="Degrees a second.")
    reverse_penalty: Annotated[float, Field(ge=1), NUMBER] = Field(
        default=Robot.reverse_penalty, description="A stretch in reverse counts this many times."
    )
    room: Length = Field(
        default=0.0, description="A gap beyond the margin, kept where it is cheap."
    )
    holonomic: Flag = Field(default=False, description="It moves any way, whatever it faces.")
    max_sideways_speed: Positive | None = Field(
        default=None, description="A holonomic robot's, across its heading. By default max_speed."
    )
    track_width: Positive | None = Field(default=None, description="From wheel to wheel.")
    max_wheel_speed: Positive | None = Field(
        default=None, description="The limit on speed + turn rate x track_width / 2."
    )
    max_turn_acceleration_deg: Positive | None = Field(
        default=None, description="How fast the turn rate may change, in degrees a second squared."
    )

    @model_validator(mode="after")
    def _has_one_body(self) -> Self:
        if self.radius and self.footprint:
            raise InputError(
                "has both a radius and a footprint. Keep one; for room round a footprint, give a "
                "margin."
            )
        return self


class MapOptions(Keys):
    """How to read the map file."""

    resolution: Positive | None = Field(default=None, description="Image: metres a pixel.")
    origin: Point | None = Field(
        default=None, description="Image: where its lower-left corner lies."
    )
    negate: Flag | None = Field(
        default=None, description="Image: light pixels block, not dark ones."
    )
    unknown: Annotated[Unknown, word(Unknown)] | None = Field(
        default=None, description="Image or ROS map: what unknown cells are."
    )
    min_area: Length | None = Field(
        default=None, description="Grid: drop specks, groups of blocked cells below this area."
    )
    where: Annotated[list[str], BeforeValidator(_filters)] | None = Field(
        default=None, description="GeoJSON: keep features with KEY=VALUE, KEY!=VALUE or KEY."
    )
    wall_thickness: Length | None = Field(
        default=None, description="GeoJSON or WKT: the lines' width."
    )
    coordinates: Annotated[Coordinates, word(Coordinates)] | None = Field(
        default=None, description="GeoJSON or WKT: what its numbers are, where that is in doubt."
    )


class ScenarioKeys(Keys):
    """A planning task: a world, a robot, and where it must go."""

    model_config = ConfigDict(title="Planner scenario")

    schema_path: Text = Field(
        default="", alias="$schema", description="For editors: this schema's path."
    )
    format: Literal["planner-scenario/1"] = "planner-scenario/1"
    name: Text = Field(
        default="", description="For titles and folders; by default the file's name."
    )
    description: Text = Field(default="", description="A note for readers of the file.")
    map: Text | None = Field(default=None, description="A map file, from this file's folder.")
    map_options: MapOptions = Field(default_factory=MapOptions)
    obstacles: (
        Annotated[list[Obstacle], Field(fail_fast=True), BeforeValidator(obstacles_as_keys)] | None
    ) = Field(default=None, description="Shapes that block, besides the map's.")
    boundary: Ring | None = Field(default=None, description="A ring of wall round the world.")
    bounds: Annotated[Bounds, BeforeValidator(_box)] | None = Field(
        default=None, description="xmin, ymin, xmax, ymax for the robot's centre. They are no wall."
    )
    zones: (
        Annotated[list[ZoneKeys], Field(fail_fast=True), BeforeValidator(zones_as_keys)] | None
    ) = Field(default=None, description="Shapes with a cost, a speed limit or a direction.")
    cost_map: MaskSource = Field(default=None, description="A ROS map: occupancy v costs v / 100.")
    keepout_map: MaskSource = Field(
        default=None, description="A ROS map: 100 blocks, and v below that costs v / 100."
    )
    speed_map: MaskSource = Field(
        default=None, description="A ROS map: v from 1 to 99 allows (100 - v)% of max_speed."
    )
    unit: Annotated[str, BeforeValidator(_label)] | None = Field(
        default=None, description="The unit of length, for labels."
    )
    y_down: Flag | None = Field(default=None, description="Whether pictures draw y downward.")
    crs: Text | None = Field(default=None, description="The projected system of the coordinates.")
    start: Point | None = Field(default=None, description="Where the path begins.")
    goal: Point | None = Field(default=None, description="Where the path ends.")
    via: list[Point] = Field(
        default=[], fail_fast=True, description="Points to pass through, in order."
    )
    start_heading_deg: Number | None = Field(default=None, description="Degrees from +x toward +y.")
    goal_heading_deg: Number | None = Field(default=None, description="Degrees from +x toward +y.")
    start_speed: Number = Field(default=0.0, description="Along its heading; negative in reverse.")
    goal_speed: Number = Field(default=0.0, description="Along its heading; negative in reverse.")
    goal_tolerance: Length = Field(default=0.0, description="How far off the goal a path may end.")
    goal_heading_tolerance_deg: Length = Field(
        default=0.0, description="How far off the goal's heading a path may end."
    )
    via_heading_deg: tuple[Annotated[float | None, BeforeValidator(_heading)], ...] = Field(
        default=(), description="A heading, or null for any, at each via point."
    )
    any_order: Flag = Field(default=False, description="The planner may order the via points.")
    robot: RobotKeys = Field(default_factory=RobotKeys)
    minimize: Annotated[tuple[str, ...], BeforeValidator(_names)] = Field(
        default=(), description="The objectives' names; by default length and smoothness."
    )
    falloff: Positive | None = Field(
        default=None, description="The gap over which proximity falls by a factor of e."
    )
    max_paths: Natural = Field(
        default_factory=lambda: MAX_PATHS,
        json_schema_extra={"default": int(MAX_PATHS)},
        description="The most paths returned.",
    )
    smoothness: Annotated[Smoothness, word(Smoothness)] = Field(
        default=Scenario.smoothness,
        description="A curve's bending energy, or a polyline's total turn.",
    )
    encoding: Annotated[Encoding, word(Encoding)] = Field(
        default=Scenario.encoding, description="Control points along routes, or on parallel lines."
    )
    maximize_clearance: Flag = Field(default=False, description="Make clearance a third objective.")
    max_detour: Annotated[float, Field(ge=1), NUMBER] = Field(
        default_factory=lambda: MAX_DETOUR,
        json_schema_extra={"default": float(MAX_DETOUR)},
        description="The longest path, as a multiple of the shortest.",
    )
    defaults: tuple[Literal["max_detour"], ...] = Field(
        default=(), description="In a result: the keys that show a default, and were not given."
    )
    cost_weight: Length = Field(
        default=Scenario.cost_weight, description="The length that a unit of cost is worth."
    )
    optimizer: Annotated[dict[str, Any], BeforeValidator(_settings)] = Field(
        default={}, description="The algorithm's name and its parameters."
    )

    @classmethod
    def misplaced(cls, key: str) -> str | None:
        """A key of the robot or of the map, written at the top level."""
        if key in RobotKeys.model_fields:
            return f'{key}: belongs to the robot. Write "robot": {{"{key}": ...}}.'
        if key in MapOptions.model_fields:
            return f'{key}: is for the map. Write "map_options": {{"{key}": ...}}.'
        return None


def json_schema() -> dict[str, Any]:
    """The JSON Schema of a scenario file, for editors."""
    dialect = {"$schema": "https://json-schema.org/draft/2020-12/schema"}
    return dialect | ScenarioKeys.model_json_schema()
