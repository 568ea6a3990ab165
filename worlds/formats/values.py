"""Numbers, points, words and keys, however they were typed. What is ambiguous is refused."""

import difflib
import numbers
import os
import re
import reprlib
import unicodedata
from collections.abc import Collection, Mapping, Sequence
from typing import Any, cast

import numpy as np
import shapely

from worlds import limits
from worlds.errors import InputError, within
from worlds.world import Array, Point

_NUMBER = re.compile(r"[+-]?(\d+(\.\d*)?|\.\d+)(e[+-]?\d+)?", re.IGNORECASE)
_THOUSANDS = re.compile(r"[+-]?[1-9]\d{0,2},\d{3}")
# Groups of three digits, where a second mark or a space shows that they are groups.
_GROUPED = re.compile(r"[+-]?[1-9]\d{0,2}([.,' ])\d{3}(\1\d{3})*((?!\1)[.,]\d+)?")
_PLAIN = (float, int)
_DASHES = str.maketrans("\u2212\u2013", "--")
_TRUTH = {"true": True, "yes": True, "on": True, "false": False, "no": False, "off": False}


def shown(value: Any) -> str:
    """A value for a message: short, whatever its size."""
    return "nothing" if value is None else reprlib.repr(value)


def tidy(text: str) -> str:
    """Undo typography: wide digits, long minus signs, hard spaces and spaces at the ends."""
    if not text.isascii():
        text = re.sub(r"[\uff01-\uff5e\s]", lambda m: unicodedata.normalize("NFKC", m[0]), text)
    return text.translate(_DASHES).strip(" \t\n\u200b\ufeff")


def number(value: Any) -> float:
    """A finite number, from a number or from text with a decimal point or comma."""
    if isinstance(value, str):
        text = tidy(value)
        if _THOUSANDS.fullmatch(text):
            either = f"{text.replace(',', '')} or {text.replace(',', '.')}"
            raise InputError(f"{shown(value)} is ambiguous. Write {either}.")
        if (grouped := _GROUPED.fullmatch(text)) and (grouped[3] or grouped[1] in "' "):
            text = text.replace(grouped[1], "")
        if _NUMBER.fullmatch(text := text.replace(",", ".")):
            value = float(text)
    if isinstance(value, bool) or not isinstance(value, numbers.Real) or value != value:
        raise InputError(f"expected a number, but found {shown(value)}. Write it like 2.5.")
    if not -limits.MAGNITUDE <= cast(float, value) <= limits.MAGNITUDE:
        raise InputError(f"{shown(value)} is out of range. Keep within {limits.MAGNITUDE:g} of 0.")
    return float(value)


def whole(value: Any) -> int:
    """A whole number."""
    if not (found := number(value)).is_integer():
        raise InputError(f"expected a whole number, but found {shown(value)}.")
    return int(found)


def text(value: Any) -> str:
    """Text, or a number or a path as text."""
    if not isinstance(value, str | int | float | os.PathLike):
        raise InputError(f"expected text, but found {shown(value)}.")
    return str(value).encode(errors="replace").decode()  # half a surrogate pair cannot be printed


def row(value: Any, names: str) -> tuple[float, ...]:
    """As many numbers as `names` has, such as "x, y", from a list, a mapping or typed text."""
    keys = names.split(", ")
    items = value.tolist() if isinstance(value, np.ndarray) else value
    if isinstance(value, shapely.Point):
        items = shapely.get_coordinates(value).ravel().tolist()
    elif isinstance(value, str):
        items = _split(tidy(value).strip("()[]\"' "), len(keys))
    elif isinstance(value, Mapping) and set(named := folded(value)) == set(keys):
        items = [named[key] for key in keys]
    if not isinstance(items, list | tuple) or len(items) != len(keys):
        raise InputError(
            f"expected {len(keys)} numbers, but found {shown(value)}. "
            f"Write [{names}], with a point for decimals."
        )
    return tuple(map(number, items))


def _split(text: str, count: int) -> list[str]:
    """Split at semicolons, else commas, else spaces, so that `3,5; 2` has a decimal comma."""
    if ";" in text:
        return text.split(";")
    if text.count(",") == count - 1 and not re.search(r"\d\s+[+-]?\d", text):
        return text.split(",")
    return [item.removesuffix(",") for item in text.split() if item != ","]


def point(value: Any) -> Point:
    """One point, such as [1, 2], {"x": 1, "y": 2} or "-3.5, 2"."""
    x, y = row(value, "x, y")
    return x, y


def points(value: Any) -> Array:
    """A list of points, or those of a shapely line or outline, as an (n, 2) array."""
    if are_plain_points(value):  # the usual, kept quick
        limits.check_vertices(len(value))
        return np.array(value, dtype=float)
    if isinstance(value, shapely.Polygon) and not value.interiors:
        value = value.exterior
    if isinstance(value, shapely.LineString):
        value = shapely.get_coordinates(value)
    if isinstance(value, np.ndarray):
        return points(value.tolist())
    if not isinstance(value, list | tuple):
        raise InputError(f"expected points, but found {shown(value)}. Write [[x, y], [x, y]].")
    limits.check_vertices(len(value))
    found = np.empty((len(value), 2))
    for index, item in enumerate(value):
        with within(f"point {index}"):
            found[index] = point(item)
    return found


def are_plain_points(items: Any) -> bool:
    """Whether this is a list of one or more [x, y] that need no conversion."""
    if type(items) is not list:
        return False
    limit = limits.MAGNITUDE
    for item in items:
        if type(item) is not list or len(item) != 2:
            return False
        x, y = item
        if not (type(x) in _PLAIN and type(y) in _PLAIN and abs(x) <= limit and abs(y) <= limit):
            return False
    return bool(items)


def flag(value: Any) -> bool:
    """True or false, also written as 1 or 0, yes or no."""
    text = str(value).strip().lower() if isinstance(value, str | bool | np.bool_) else ""
    if text in _TRUTH:
        return _TRUTH[text]
    if text in ("0", "1", "0.0", "1.0") or (isinstance(value, numbers.Real) and value in (0, 1)):
        return bool(float(value))
    raise InputError(f"expected true or false, but found {shown(value)}.")


def word(value: Any, choices: Collection[str]) -> str:
    """One of `choices`, in any case."""
    text = tidy(value).lower() if isinstance(value, str) else ""
    if text not in choices:
        raise InputError(f"{shown(value)} is not known. {suggestion(text, choices)}")
    return text


def suggestion(wrong: str, known: Collection[str]) -> str:
    """A sentence that offers the nearest of `known`, or else all of them."""
    near = difflib.get_close_matches(wrong[:100], list(known), n=1)
    listed = ", ".join(name[:40] for name in list(known)[:25]) + " ..." * (len(known) > 25)
    return f"Did you mean {near[0]!r}?" if near else f"Use one of: {listed}."


def unique_keys(pairs: Sequence[tuple[str, Any]]) -> dict[str, Any]:
    """A dict of `pairs`, unless a key comes twice with different values."""
    data = dict(pairs)
    if len(data) < len(pairs):
        for key, value in pairs:
            if value is not data[key] and repr(value) != repr(data[key]):
                raise InputError(f"the key {shown(key)} is given twice. Remove one.")
    return data


def folded(data: Any) -> dict[str, Any]:
    """A mapping with its keys in lower case, and `_` for the spaces and hyphens in them."""
    if not isinstance(data, Mapping):
        raise InputError(f"expected keys with values, but found {shown(data)}.")
    return unique_keys([(fold(str(key)), value) for key, value in data.items()])


def fold(key: str) -> str:
    """`Min turn-radius` as `min_turn_radius`."""
    return tidy(key).lower().replace("-", "_").replace(" ", "_")
