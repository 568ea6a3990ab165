"""GeoJSON (RFC 7946), and older files that name their own `crs`."""

import json
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any

import shapely

from worlds.errors import InputError, warn, within
from worlds.formats import shapes, values, vector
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
    tags = {name: _tags(keys.get("properties")) for name, keys in features.items()}
    with within("where"):
        chosen = _choose(tags, where)
    levels = sorted({tags[name]["level"] for name in chosen if "level" in tags[name]})
    if len(levels) > 1 and not any(_plain(rule).startswith("level") for rule in where):
        warn(
            f"{path}: the levels {values.shown(levels)} lie on top of each other. Choose one, "
            f"like --where level={levels[0]}."
        )
    drawn: list[shapely.Geometry] = []
    for name in chosen:
        with within(name):
            if "geometry" not in features[name]:
                raise InputError('has no "geometry". Add it; null stands for none.')
            drawn += _shapes(features[name]["geometry"])
    crs = _crs(root.get("crs"))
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


def _choose(tags: dict[str, dict[str, str]], where: Sequence[str]) -> list[str]:
    """The features that pass every filter; several KEY=VALUE with one key are alternatives."""
    wanted: dict[str, set[str]] = {}
    unwanted: dict[str, set[str]] = {}
    for rule in where:
        key, equals, value = rule.partition("=")
        group = unwanted if key.endswith("!") else wanted
        key = _plain(key.removesuffix("!"))
        seen = {found[key] for found in tags.values() if key in found}
        if not seen:
            known = sorted({name for found in tags.values() for name in found})
            offer = values.suggestion(key, known) if known else "Leave it out."
            raise InputError(f"no feature has the property {values.shown(key)}. {offer}")
        if equals and (value := _plain(value)) != "*":
            if value not in seen:
                offer = values.suggestion(value, sorted(seen))
                raise InputError(f"no feature has {values.shown(rule)}. {offer}")
            seen = {value}
        group.setdefault(key, set()).update(seen)
    chosen = [
        name
        for name, found in tags.items()
        if all(found.get(key) in allowed for key, allowed in wanted.items())
        and not any(found.get(key) in barred for key, barred in unwanted.items())
    ]
    if where and not chosen:
        raise InputError("no feature passes all the filters together. Remove one.")
    return chosen


def _tags(properties: Any) -> dict[str, str]:
    given = properties.items() if isinstance(properties, dict) else ()
    return {_plain(key): _plain(value) for key, value in given if value not in (None, "")}


def _plain(value: Any) -> str:
    """A property as a user would type it, so that 0, 0.0 and "0" are alike."""
    if isinstance(value, float) and value.is_integer():
        value = int(value)
    return values.tidy(value if isinstance(value, str) else json.dumps(value)).casefold()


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
