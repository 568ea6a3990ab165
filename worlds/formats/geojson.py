"""GeoJSON (RFC 7946), and older files that name their own `crs`."""

import re
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any

import shapely

from worlds.errors import InputError, warn, within
from worlds.formats import shapes, tags, values, vector
from worlds.world import Array, World

_GEOMETRIES = ("point", "linestring", "polygon")
_TYPES = (*_GEOMETRIES, *(f"multi{name}" for name in _GEOMETRIES), "geometrycollection")


def read(
    path: Path,
    data: Any,
    where: Sequence[str] = (),
    wall_thickness: float = 0.0,
    coordinates: str | None = None,
) -> World:
    """The world in which the features that `where` chooses are obstacles."""
    root = values.folded(data)
    features = dict(_features(root))
    tagged = {name: tags.read_tags(keys.get("properties")) for name, keys in features.items()}
    with within("where"):
        chosen = tags.choose(tagged, where)
    harmless = {name for name, keys in features.items() if not _may_block(keys.get("geometry"))}
    _warn_of_levels(path, tagged, chosen, harmless, where)
    drawn: list[shapely.Geometry] = []
    for name in chosen:
        with within(name):
            if "geometry" not in features[name]:
                raise InputError('has no "geometry". Add it; null stands for none.')
            drawn += _shapes(features[name]["geometry"])
    crs = _one_crs(root, [features[name] for name in chosen])
    return vector.build(path, drawn, crs, coordinates, wall_thickness, degrees_by_rule=True)


def _features(root: dict[str, Any]) -> Iterator[tuple[str, dict[str, Any]]]:
    """Each feature, with what messages call it."""
    with within("type"):
        kind = values.word(root.get("type"), ("featurecollection", "feature", *_TYPES))
    if kind != "featurecollection":
        yield "", root if kind == "feature" else {"geometry": root}
        return
    for index, feature in enumerate(_listed(root.get("features"), "features")):
        with within(name := f"features[{index}]"):
            keys = values.folded(feature)
        is_bare = str(keys.get("type")).lower() in _TYPES
        yield name, {"geometry": keys} if is_bare else keys


def _may_block(geometry: Any) -> bool:
    return isinstance(geometry, dict) and "point" not in str(geometry.get("type")).lower()


def _warn_of_levels(
    path: Path,
    tagged: dict[str, tags.Tags],
    chosen: list[str],
    harmless: set[str],
    where: Sequence[str],
) -> None:
    """Say so if floors lie on top of each other, or if choosing one loses what has none."""
    others = [rule for rule in where if not re.match(r"(?i)\s*level\s*(!?=|$)", rule)]
    if len(others) == len(where):
        found = tags.every_value({name: tagged[name] for name in chosen}, "level")
        if len({tagged[name].get("level") for name in chosen} - {None}) > 1:
            levels = tags.written(found)
            warn(
                f"{path}: the levels {values.shown(levels)} lie on top of each other. Choose one, "
                f"like --where level={levels[0]}."
            )
        return
    left_out = set(tags.choose(tagged, others)).difference(chosen, harmless)
    if count := sum("level" not in tagged[name] for name in left_out):
        warn(f"{path}: features with no level were left out ({count:,}), and do not block.")


def _shapes(geometry: Any) -> list[shapely.Geometry]:
    if geometry is None:
        return []
    keys = values.folded(geometry)
    with within("type"):
        kind = values.word(keys.get("type"), _TYPES)
    if kind == "geometrycollection":
        members = _listed(keys.get("geometries"), "geometries")
        return [shape for member in members for shape in _shapes(member)]
    given = _listed(keys.get("coordinates"), "coordinates")
    parts = given if kind.startswith("multi") else [given]
    with within("coordinates"):
        return [_shape(kind.removeprefix("multi"), part) for part in parts if part != []]


def _shape(kind: str, part: Any) -> shapely.Geometry:
    if kind == "point":
        return shapely.Point(_positions([part])[0])
    if kind == "polygon":
        return shapes.polygon([_positions(ring) for ring in _listed(part, "a polygon")])
    line = _positions(part)
    if len(line) < 2:
        raise InputError("a line has only one position. Add its other end, or remove it.")
    return shapely.LineString(line)


def _positions(given: Any) -> Array:
    """A line or ring as (n, 2), without heights."""
    if not given or not all(isinstance(item, list) for item in _listed(given, "a line or ring")):
        raise InputError(
            f"expected a list of positions, but found {values.shown(given)}. Check that the "
            "brackets are as deep as the type needs."
        )
    return values.points([item[:2] if 2 < len(item) <= 4 else item for item in given])


def _listed(value: Any, name: str) -> list[Any]:
    if not isinstance(value, list):
        raise InputError(f"{name}: expected a list in [ ], but found {values.shown(value)}.")
    return value


def _one_crs(root: dict[str, Any], features: list[dict[str, Any]]) -> str | None:
    """The system of the features. Older files may name it on any feature or geometry."""
    shared = root.get("crs")
    named = {
        _crs(keys["geometry"].get("crs") or keys.get("crs") or shared)
        for keys in features
        if keys["geometry"] is not None
    }
    if len(named) > 1:
        one, other, *_ = sorted(name or "no crs" for name in named)
        raise InputError(f"crs: the features mix {one} and {other}. Convert them to one system.")
    return named.pop() if named else None


def _crs(member: Any) -> str | None:
    if member is None or isinstance(member, str):
        return member
    with within("crs"):
        properties = values.folded(values.folded(member).get("properties"))
        if isinstance(name := properties.get("name"), str):
            return name.strip()
        if isinstance(code := properties.get("code"), str | int):
            return f"EPSG:{code}"
        raise InputError('names no system. Give its "properties" a "name" like "EPSG:32616".')
