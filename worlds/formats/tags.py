"""Choosing features by their properties, which may hold several values, as OpenStreetMap's do."""

import json
import re
from collections.abc import Mapping, Sequence
from typing import Any

from worlds.errors import InputError
from worlds.formats import values

Span = tuple[float, float]  # a range of numbers; a single one is both its ends
Values = frozenset[str | Span]
Tags = dict[str, Values]

_NUMBER = r"[+-]?\d{1,15}(?:\.\d+)?"
_SPAN = re.compile(rf"({_NUMBER})(?: ?(?:-|\.\.|to) ?({_NUMBER}))?")
_SHORT_NUMBERS = re.compile(r"[+-]?\d{1,2}(\.\d)?( ?[,-] ?[+-]?\d{1,2}(\.\d)?)+")


def read_tags(properties: Any) -> Tags:
    """A feature's values by key. The levels in `repeat_on` are among its own."""
    given = properties.items() if isinstance(properties, dict) else ()
    tags = {_plain(key): found for key, value in given if (found := _values(value))}
    if "repeat_on" in tags:
        tags["level"] = tags.get("level", frozenset()) | tags["repeat_on"]
    return tags


def _plain(value: Any) -> str:
    return values.tidy(value if isinstance(value, str) else json.dumps(value)).casefold()


def _values(value: Any) -> Values:
    """The values in a list, in `a;b`, in `0,1`, and in a range such as `0-2` or `-2--1`."""
    if isinstance(value, list):
        return frozenset().union(*map(_values, value))
    items = [] if value is None else [item.strip() for item in _plain(value).split(";")]
    # Commas part only short numbers: in a name, or in 1,000, they are no list.
    listed = (item.split(",") if _SHORT_NUMBERS.fullmatch(item) else [item] for item in items)
    return frozenset(_value(item.strip()) for group in listed for item in group if item)


def _value(text: str) -> str | Span:
    if not (found := _SPAN.fullmatch(text)):
        return text
    low, high = sorted(float(end) for end in (found[1], found[2] or found[1]))
    return low, high


def written(found: Values) -> list[str]:
    """Values as they are typed: numbers in order, then words."""
    spans = sorted(value for value in found if isinstance(value, tuple))
    numbers = ["-".join(f"{end:.15g}" for end in dict.fromkeys(span)) for span in spans]
    return numbers + sorted(value for value in found if isinstance(value, str))


def _meets(one: str | Span, other: str | Span) -> bool:
    if isinstance(one, str) or isinstance(other, str):
        return one == other
    return one[0] <= other[1] and other[0] <= one[1]


def _lies_in(one: str | Span, other: str | Span) -> bool:
    if isinstance(one, str) or isinstance(other, str):
        return one == other
    return other[0] <= one[0] and one[1] <= other[1]


def every_value(features: Mapping[str, Tags], key: str) -> Values:
    """All that the features have for `key`."""
    return frozenset().union(*(tags.get(key, ()) for tags in features.values()))


def choose(features: Mapping[str, Tags], where: Sequence[str]) -> list[str]:
    """The features that pass every filter; several KEY=VALUE with one key are alternatives.

    Doubt keeps an obstacle: one wanted value is enough, and `!=` must bar all of a feature's.
    """
    kept: dict[str, set[str | Span]] = {}
    barred: dict[str, set[str | Span]] = {}
    for rule in where:
        key, _, value = rule.partition("=")
        group, test = (barred, _lies_in) if key.endswith("!") else (kept, _meets)
        key = _plain(key.removesuffix("!"))
        if not (seen := every_value(features, key)):
            known = sorted({name for tags in features.values() for name in tags})
            offer = values.suggestion(key, known) if known else "Leave it out."
            raise InputError(f"no feature has the property {values.shown(key)}. {offer}")
        asked = seen if "=" not in rule or _plain(value) == "*" else _values(value)
        others = asked - seen  # these can still match, as numbers do a range
        if not asked & seen and not any(_meets(one, other) for one in seen for other in others):
            offer = values.suggestion(_plain(value), written(seen))
            raise InputError(f"no feature has {values.shown(rule)}. {offer}")
        spans = [] if asked is seen else [other for other in asked if isinstance(other, tuple)]
        matching = (one for one in seen if one in asked or any(test(one, span) for span in spans))
        group.setdefault(key, set()).update(matching)
    chosen = [
        name
        for name, tags in features.items()
        if all(not wanted.isdisjoint(tags.get(key, ())) for key, wanted in kept.items())
        and not any(key in tags and tags[key] <= unwanted for key, unwanted in barred.items())
    ]
    if where and not chosen:
        raise InputError("no feature passes all the filters together. Remove one.")
    return chosen
