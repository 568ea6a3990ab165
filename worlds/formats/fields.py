"""What the models of every file format are built from: field types, and faults as messages."""

from collections.abc import Callable
from typing import Annotated, Any, TypeVar, get_args

from pydantic import (
    BaseModel,
    BeforeValidator,
    ConfigDict,
    Field,
    PlainValidator,
    ValidationError,
    model_validator,
)

from worlds.errors import InputError
from worlds.formats import values
from worlds.world import Array

Model = TypeVar("Model", bound=BaseModel)


def _at_least(count: int, cure: str) -> Callable[[Any], Array]:
    def check(value: Any) -> Array:
        points = values.points(value)
        if len(points) < count:
            raise InputError(f"needs at least {count} points, but has {len(points)}. {cure}")
        return points

    return check


def word(choices: Any) -> BeforeValidator:
    """Reads one of the words of a `Literal`, in any case."""
    return BeforeValidator(lambda value: values.word(value, get_args(choices)))


def parsed(parse: Callable[[Any], Any], written: Any) -> PlainValidator:
    """Leaves a field wholly to `parse`. The JSON Schema shows the type `written`."""
    return PlainValidator(parse, json_schema_input_type=written)


Pair = tuple[float, float]
NUMBER = BeforeValidator(values.number)
Number = Annotated[float, NUMBER]
Length = Annotated[float, Field(ge=0), NUMBER]
Positive = Annotated[float, Field(gt=0), NUMBER]
Natural = Annotated[int, Field(ge=1), BeforeValidator(values.whole)]
Flag = Annotated[bool, BeforeValidator(values.flag)]
Text = Annotated[str, BeforeValidator(values.text)]
Point = Annotated[Pair, BeforeValidator(values.point)]
Line = Annotated[Any, parsed(_at_least(2, "Add its other end."), list[Pair])]
Ring = Annotated[Any, parsed(_at_least(3, 'For a line, use a "wall".'), list[Pair])]


class Keys(BaseModel):
    """Keys in any case. A null is as if absent, and an unknown key is an error."""

    model_config = ConfigDict(extra="forbid", defer_build=True)

    @model_validator(mode="before")
    @classmethod
    def _known_keys(cls, data: Any) -> dict[str, Any]:
        keys = values.folded(data)
        known = [field.alias or name for name, field in cls.model_fields.items()]
        for key in keys:
            if key not in known:
                raise InputError(
                    cls.misplaced(key)
                    or f"unknown key {values.shown(key)}. {values.suggestion(key, known)}"
                )
        return {key: value for key, value in keys.items() if value is not None}

    @classmethod
    def misplaced(cls, key: str) -> str | None:
        """The message for a key that is unknown here because it belongs elsewhere."""
        return None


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
        rule = rule.replace("a tuple", "a list")
        message = f"{rule}, not {values.shown(fault['input'])}."
    raise InputError(f"{field.removeprefix('.')}: {message}" if field else message)
