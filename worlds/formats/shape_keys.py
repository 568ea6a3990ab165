"""The keys of the shapes in a scenario file: obstacles and zones."""

from collections.abc import Iterable, Mapping
from typing import Annotated, Any

import numpy as np
import shapely
from pydantic import Discriminator, Field, Tag, model_validator
from typing_extensions import Self

from worlds import limits
from worlds.errors import InputError
from worlds.formats import shapes, values
from worlds.formats.fields import Keys, Length, Line, Number, Point, Positive, Ring
from worlds.terrain import Zone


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
    direction_deg: Number | None = Field(
        default=None, description="Makes it one-way, in these degrees from +x toward +y."
    )
    wrong_way_cost: Length | None = Field(
        default=None, description="Allows the wrong way, at this cost for each unit of progress."
    )

    @model_validator(mode="after")
    def _has_an_effect(self) -> Self:
        if self.wrong_way_cost is not None and self.direction_deg is None:
            raise InputError('has a "wrong_way_cost" but no right way. Give it a "direction_deg".')
        if self.cost is None and self.max_speed is None and self.direction_deg is None:
            raise InputError('has no effect. Give it a "cost", a "max_speed" or a "direction_deg".')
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
    Discriminator(_kind),
]


def obstacles_as_keys(given: Any) -> Any:
    """Obstacles with shapely's shapes among them, as a file has them. A line is a thin wall."""
    given = given.tolist() if isinstance(given, np.ndarray) else given
    if isinstance(given, shapely.Geometry):
        given = [given]
    if isinstance(given, str | Mapping) or not isinstance(given, Iterable):
        return given
    if isinstance(given, list):
        shapes.check_outlines(given)
    obstacles = [keys for item in given for keys in _shape_as_keys(item)]
    limits.check_vertices(sum(map(_vertices, obstacles)))  # before the far slower check of each
    return obstacles


def _vertices(shape: Any) -> int:
    """How many an unchecked shape will count as, at least."""
    if not isinstance(shape, dict):
        return len(shape) + (shape[:1] != shape[-1:]) if type(shape) is list else 0
    if "circle" in shape:
        return limits.ROUND
    if isinstance(wall := shape.get("wall"), list):
        return 5 + (len(wall) - 2) * (limits.ROUND if shape.get("thickness") else 1)
    holes = shape.get("holes")
    return sum(map(_vertices, [shape.get("polygon"), *(holes if type(holes) is list else ())]))


def zones_as_keys(given: Any) -> Any:
    """Likewise for zones, each perhaps a `Zone` or with a shapely shape as its "polygon"."""
    if not isinstance(given, list | tuple):
        return given
    limits.check(len(given), limits.ZONES, "zones", "Draw them in a cost_map.")
    zones = []
    for zone in given:
        if isinstance(zone, Zone):
            effects = {key: getattr(zone, key) for key in ZoneEffects.model_fields}
            zone = {"polygon": zone.shape, **effects}
        if isinstance(zone, Mapping) and isinstance(zone.get("polygon"), shapely.Geometry):
            effects = {key: value for key, value in zone.items() if key != "polygon"}
            zones += [keys | effects for keys in _shape_as_keys(zone["polygon"])]
        elif isinstance(zone, Mapping):
            zones.append(dict(zone))
        else:
            raise InputError(
                f'expected zones like {{"polygon": [...], "cost": 1}}, not {values.shown(zone)}.'
            )
    return zones


def _shape_as_keys(shape: Any) -> list[Any]:
    if not isinstance(shape, shapely.Geometry):
        return [shape]
    parts = shapes.pieces(shape)
    if (shapely.get_dimensions(parts) == 0).any():
        raise InputError("a point has no size. For a post, give point.buffer(radius).")
    return [
        shapes.polygon_keys(part)
        if isinstance(part, shapely.Polygon)
        else {"wall": shapely.get_coordinates(part), "thickness": 0}
        for part in parts
    ]
