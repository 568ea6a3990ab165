"""The keys of a scenario file. These models check a file and also give its JSON Schema."""

from collections.abc import Callable, Mapping
from typing import Annotated, Any, Literal, TypeVar, get_args

from pydantic import (
    BaseModel,
    BeforeValidator,
    ConfigDict,
    Discriminator,
    Field,
    PlainValidator,
    Tag,
    ValidationError,
    model_validator,
)
from typing_extensions import Self

from worlds.errors import InputError, within
from worlds.formats import values
from worlds.scenario import Encoding, Scenario, Smoothness
from worlds.world import Array, Bounds

FORMAT = "planner-scenario/1"
Model = TypeVar("Model", bound=BaseModel)


def _at_least(count: int, cure: str) -> Callable[[Any], Array]:
    def check(value: Any) -> Array:
        points = values.points(value)
        if len(points) < count:
            raise InputError(f"needs at least {count} points, but has {len(points)}. {cure}")
        return points

    return check


def _box(value: Any) -> tuple[float, ...]:
    box = values.row(value, "xmin, ymin, xmax, ymax")
    if box[0] >= box[2] or box[1] >= box[3]:
        raise InputError(f"{list(box)} has no area. Write [xmin, ymin, xmax, ymax].")
    return box


def _text(value: Any) -> str:
    if not isinstance(value, str | int | float):
        raise InputError(f"expected text, but found {values.shown(value)}.")
    return str(value).encode(errors="replace").decode()  # half a surrogate pair cannot be printed


def _filters(value: Any) -> list[str]:
    if isinstance(value, Mapping):
        value = [f"{key}={wanted}" for key, wanted in value.items()]
    return [_text(item) for item in (value if isinstance(value, list | tuple) else [value])]


def _settings(value: Any) -> dict[str, Any]:
    settings = {"name": value} if isinstance(value, str) else values.folded(value)
    for key, setting in settings.items():  # the algorithm checks the rest
        with within(key):
            if key == "name":
                settings[key] = _text(setting).strip().lower()
            for item in setting if isinstance(setting, list | tuple) else [setting]:
                if not isinstance(item, str | int | None):
                    values.number(item)
    return settings


def _word(choices: Any) -> BeforeValidator:
    return BeforeValidator(lambda value: values.word(value, get_args(choices)))


def _parsed(parse: Callable[[Any], Any], written: Any) -> PlainValidator:
    return PlainValidator(parse, json_schema_input_type=written)


_Pair = tuple[float, float]
_NUMBER = BeforeValidator(values.number)
Number = Annotated[float, _NUMBER]
Length = Annotated[float, Field(ge=0), _NUMBER]
Positive = Annotated[float, Field(gt=0), _NUMBER]
Flag = Annotated[bool, BeforeValidator(values.flag)]
Text = Annotated[str, BeforeValidator(_text)]
Point = Annotated[_Pair, BeforeValidator(values.point)]
Line = Annotated[Any, _parsed(_at_least(2, "Add its other end."), list[_Pair])]
Ring = Annotated[Any, _parsed(_at_least(3, 'For a line, use a "wall".'), list[_Pair])]
Unknown = Literal["blocked", "free"]
Coordinates = Literal["degrees", "metres", "meters"]


class Keys(BaseModel):
    """Keys in any case. A null is as if absent, and an unknown key is an error."""

    model_config = ConfigDict(extra="forbid", defer_build=True)

    @model_validator(mode="before")
    @classmethod
    def _known_keys(cls, data: Any) -> dict[str, Any]:
        keys = values.folded(data)
        known = [field.alias or name for name, field in cls.model_fields.items()]
        for key in keys:
            if key in RobotKeys.model_fields and "robot" in known:
                raise InputError(f'{key}: belongs to the robot. Write "robot": {{"{key}": ...}}.')
            if key in MapOptions.model_fields and "map" in known:
                raise InputError(f'{key}: is for the map. Write "map_options": {{"{key}": ...}}.')
            if key not in known:
                raise InputError(
                    f"unknown key {values.shown(key)}. {values.suggestion(key, known)}"
                )
        return {key: value for key, value in keys.items() if value is not None}


class PolygonKeys(Keys):
    """A polygon with holes. Rings may be open or closed, and run either way."""

    polygon: Ring
    holes: list[Ring] = []


class CircleKeys(Keys):
    """A circle, by its centre."""

    circle: Point
    radius: Positive


class WallKeys(Keys):
    """A line with a thickness and flat ends."""

    wall: Line
    thickness: Length

    @model_validator(mode="after")
    def _has_length(self) -> Self:
        if (self.wall == self.wall[0]).all():
            raise InputError('the wall has no length. For a post, use a "circle".')
        return self


def _kind(shape: Any) -> str:
    if not isinstance(shape, Mapping):
        return "<ring>"
    keys = {values.fold(str(key)) for key in shape}
    if keys & {"circle", "radius"} and "polygon" not in keys:
        return "<circle>"
    return "<wall>" if keys & {"wall", "thickness"} and "polygon" not in keys else "<polygon>"


Obstacle = Annotated[
    Annotated[Ring, Tag("<ring>")]
    | Annotated[PolygonKeys, Tag("<polygon>")]
    | Annotated[CircleKeys, Tag("<circle>")]
    | Annotated[WallKeys, Tag("<wall>")],
    Discriminator(_kind),
]


class RobotKeys(Keys):
    """A disc that drives forward."""

    radius: Length = Field(default=0.0, description="The radius of its body.")
    margin: Length = Field(default=0.0, description="A distance to keep beyond the radius.")
    min_turn_radius: Length = Field(default=0.0, description="Its tightest turn; 0 for no limit.")


class MapOptions(Keys):
    """How to read the map file."""

    resolution: Positive | None = Field(default=None, description="Image: metres a pixel.")
    origin: Point | None = Field(
        default=None, description="Image: where its lower-left corner lies."
    )
    negate: Flag | None = Field(
        default=None, description="Image: light pixels block, not dark ones."
    )
    unknown: Annotated[Unknown, _word(Unknown)] | None = Field(
        default=None, description="Image or ROS map: what unknown cells are."
    )
    where: Annotated[list[str], BeforeValidator(_filters)] | None = Field(
        default=None, description="GeoJSON: keep features with KEY=VALUE, KEY!=VALUE or KEY."
    )
    wall_thickness: Length | None = Field(
        default=None, description="GeoJSON or WKT: the lines' width."
    )
    coordinates: Annotated[Coordinates, _word(Coordinates)] | None = Field(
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
    obstacles: list[Obstacle] | None = Field(
        default=None, fail_fast=True, description="Shapes that block, besides the map's."
    )
    boundary: Ring | None = Field(default=None, description="A ring of wall round the world.")
    bounds: Annotated[Bounds, BeforeValidator(_box)] | None = Field(
        default=None, description="xmin, ymin, xmax, ymax for the robot's centre. They are no wall."
    )
    unit: Text | None = Field(default=None, description="The unit of length, for labels.")
    y_down: Flag | None = Field(default=None, description="Whether pictures draw y downward.")
    crs: Text | None = Field(default=None, description="The projected system of the coordinates.")
    start: Point | None = Field(default=None, description="Where the path begins.")
    goal: Point | None = Field(default=None, description="Where the path ends.")
    via: list[Point] = Field(
        default=[], fail_fast=True, description="Points to pass through, in order."
    )
    start_heading_deg: Number | None = Field(default=None, description="Degrees from +x toward +y.")
    goal_heading_deg: Number | None = Field(default=None, description="Degrees from +x toward +y.")
    robot: RobotKeys = Field(default_factory=RobotKeys)
    smoothness: Annotated[Smoothness, _word(Smoothness)] = Field(
        default=Scenario.smoothness,
        description="A curve's bending energy, or a polyline's total turn.",
    )
    encoding: Annotated[Encoding, _word(Encoding)] = Field(
        default=Scenario.encoding, description="Control points along routes, or on parallel lines."
    )
    maximize_clearance: Flag = Field(default=False, description="Make clearance a third objective.")
    max_detour: Annotated[float, Field(ge=1), _NUMBER] = Field(
        default=Scenario.max_detour, description="The longest path, as a multiple of the shortest."
    )
    optimizer: Annotated[dict[str, Any], BeforeValidator(_settings)] = Field(
        default={}, description="The algorithm's name and its parameters."
    )


def validate(model: type[Model], data: Any) -> Model:
    """Check `data` against `model`; the first fault is an `InputError` that names its field."""
    try:
        return model.model_validate(data)
    except ValidationError as error:
        fault = error.errors(include_url=False)[0]
    steps = (step for step in fault["loc"] if not str(step).startswith("<"))
    field = "".join(f"[{step}]" if isinstance(step, int) else f".{step}" for step in steps)
    if fault["type"] == "value_error":
        message = str(fault["ctx"]["error"])
    elif fault["type"] == "missing":
        message = "is missing. Add it."
    else:
        rule = fault["msg"].replace("Input should", "must").replace("valid ", "")
        message = f"{rule}, not {values.shown(fault['input'])}."
    raise InputError(f"{field.removeprefix('.')}: {message}" if field else message)


def json_schema() -> dict[str, Any]:
    """The JSON Schema of a scenario file, for editors."""
    dialect = {"$schema": "https://json-schema.org/draft/2020-12/schema"}
    return dialect | ScenarioKeys.model_json_schema()
