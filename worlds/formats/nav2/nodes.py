"""A ROS 2 parameter file, as the parameters of each node in each namespace."""

import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Any, NamedTuple, TypeVar

from worlds import limits
from worlds.errors import InputError, warn, within
from worlds.formats.text import read_text
from worlds.formats.yaml_text import parse_yaml

Value = TypeVar("Value")
_PARAMETERS = "ros__parameters"
_WILDCARDS = ("*", "**")
_TABBED_KEY = re.compile(r"^ *\t[ \t]*[\w./]+:", re.MULTILINE)


@dataclass(frozen=True)
class Section:
    """Parameters by their dotted names: those of a node, or of one plugin in it."""

    name: str
    params: dict[str, Any]

    def under(self, prefix: str) -> "Section":
        """The parameters named `prefix.NAME`, by NAME alone."""
        dotted = f"{prefix}."
        inner = {key[len(dotted) :]: v for key, v in self.params.items() if key.startswith(dotted)}
        return Section(f"{self.name}.{prefix}", inner)

    def get(self, key: str, read: Callable[[Any], Value]) -> Value | None:
        """A parameter converted by `read`, or None if it is not set. An error names it."""
        if (value := self.params.get(key)) is None:
            return None
        with within(f"{self.name}.{key}"):
            if "$(" in str(value):
                raise InputError("is left for a launch file to fill in. Write its value out.")
            return read(value)

    def names(self, key: str, *default: str) -> list[str]:
        """A parameter that lists the names of plugins, or `default` if it is absent."""
        listed = self.params.get(key, list(default)) or []
        return [str(name) for name in (listed if isinstance(listed, list) else [listed])]


class Entry(NamedTuple):
    """One parameter in the file. Under a wildcard such as `/**`, namespace or node is empty."""

    namespace: str
    node: str
    name: str
    value: Any


class _Pairs(tuple[tuple[str, Any], ...]):
    """A YAML mapping as its (key, value) pairs, since ROS allows a key to be repeated."""


def read_entries(path: Path) -> list[Entry]:
    """Every parameter in the file, in order."""
    text = read_text(path, limits.YAML_BYTES)
    data = parse_yaml(text, _Pairs)
    if (tab := _TABBED_KEY.search(text)) and "\n  " in text:
        line = 1 + text.count("\n", 0, tab.start())
        warn(
            f"{path}: line {line} is indented with a tab, read as four spaces, so its parameter "
            "may be in the wrong section. Indent with spaces only."
        )
    entries, owner = [], cache(_owner)
    for keys, value in _leaves(data):
        if _PARAMETERS in keys:
            limits.check(
                sum(map(len, keys)), limits.NAME_LENGTH, "letters in a name", "Shorten it."
            )
            split = keys.index(_PARAMETERS)
            entries.append(Entry(*owner(keys[:split]), ".".join(keys[split + 1 :]), value))
    return entries


def _owner(keys: tuple[str, ...]) -> tuple[str, str]:
    """The namespace and the node that the keys above `ros__parameters` name.

    A costmap repeats its name, as in `robot1/global_costmap/global_costmap`: that is `robot1`.
    """
    *spaces, node = [step for key in keys for step in key.split("/") if step] or ["**"]
    namespace = "/".join(step for step in spaces if step not in (node, *_WILDCARDS))
    return namespace, "" if node in _WILDCARDS else node


def _leaves(data: Any, keys: tuple[str, ...] = ()) -> Iterator[tuple[tuple[str, ...], Any]]:
    """Each value that is no mapping, with the keys that lead to it."""
    if not isinstance(data, _Pairs):
        yield keys, data
        return
    for key, value in sorted(data, key=lambda pair: pair[0] != "<<"):
        if key == "<<":  # YAML's merge key: what it brings in comes first, so as to be overridden
            for merged in reversed(value) if isinstance(value, list) else [value]:
                yield from _leaves(merged, keys)
        else:
            yield from _leaves(value, (*keys, key.strip()))


def section(entries: list[Entry], node: str) -> Section:
    """A node's parameters, from the `entries` of one namespace.

    As in ROS, the value that comes last in the file counts, even if it stands under a wildcard.
    """
    return Section(node, {entry.name: entry.value for entry in entries if entry.node in ("", node)})
