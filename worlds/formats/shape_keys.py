"""The keys of the shapes in a scenario file: obstacles and zones."""

from collections.abc import Mapping
from typing import Annotated, Any

from pydantic import Discriminator, Field, Tag, model_validator
from typing_extensions import Self

from worlds.errors import InputError
from worlds.formats import values
from worlds.formats.fields import Keys, Length, Line, Point, Positive, Ring


class ShapeKeys(Keys):
    """A shape in the plane."""

    @classmethod
    def misplaced(cls, key: str) -> str | None:
        """An obstacle with a cost was probably meant as a zone."""
        if key in ZoneEffects.model_fields:
            return f'{key}: an obstacle blocks. Move a shape that may be crossed to "zones".'
        return None


class PolygonKeys(ShapeKeys):
    """A polygon with holes. Rings may be open or closed, and run either way."""

    polygon: Ring
    holes: list[Ring] = Field(default=[])


class CircleKeys(ShapeKeys):
    """A circle, by its centre."""

    circle: Point
    radius: Positive


class WallKeys(ShapeKeys):
    """A line with a thickness and flat ends."""

    wall: Line
    thickness: Length

    @model_validator(mode="after")
    def _has_length(self) -> Self:
        if (self.wall == self.wall[0]).all():
            raise InputError('the wall has no length. For a post, use a "circle".')
        return self


class ZoneEffects(Keys):
    """What a zone does to a robot whose origin is in it."""

    cost: Length | None = Field(default=None, description="For each unit of length driven in it.")
    max_speed: Positive | None = Field(default=None, description="The speed limit in it.")

    @model_validator(mode="after")
    def _has_an_effect(self) -> Self:
        if self.cost is None and self.max_speed is None:
            raise InputError('has no effect. Give it a "cost", a "max_speed" or both.')
        return self


class PolygonZoneKeys(ZoneEffects, PolygonKeys):
    """A zone that is a polygon with holes."""


class CircleZoneKeys(ZoneEffects, CircleKeys):
    """A zone that is a circle."""


class WallZoneKeys(ZoneEffects, WallKeys):
    """A zone that is a strip along a line."""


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
ZoneKeys = Annotated[
    Annotated[PolygonZoneKeys, Tag("<polygon>")]
    | Annotated[CircleZoneKeys, Tag("<circle>")]
    | Annotated[WallZoneKeys, Tag("<wall>")],
    Discriminator(lambda shape: _kind(shape).replace("<ring>", "<polygon>")),
]
