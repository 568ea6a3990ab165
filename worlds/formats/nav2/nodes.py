"""A ROS 2 parameter file, as the parameters of each node in each namespace."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Any, NamedTuple, TypeVar

from worlds import limits
from worlds.errors import InputError, within
from worlds.formats.text import read_text
from worlds.formats.yaml_text import parse_yaml

Value = TypeVar("Value")
_PARAMETERS = "ros__parameters"
_WILDCARDS = ("*", "**")


@dataclass(frozen=True)
class Section:
    """Parameters by their dotted names: those of a node, or of one plugin in it."""

    name: str
    params: dict[str, Any]

    def under(self, prefix: str) -> "Section":
        """The parameters whose names begin with `prefix`."""
        dotted = f"{prefix}."
        inner = {key[len(dotted) :]: v for key, v in self.params.items() if key.startswith(dotted)}
        return Section(f"{self.name}.{prefix}", inner)

    def get(self, key: str, read: Callable[[Any], Value]) -> Value | None:
        """A parameter as `read` understands it; None if it is not set."""
        if (value := self.params.get(key)) is None:
            return None
        with within(f"{self.name}.{key}"):
            if "$(" in str(value):
                raise InputError("is left for a launch file to fill in. Write its value out.")
            return read(value)

    def names(self, key: str, *default: str) -> list[str]:
        """A list of plugins' names."""
        listed = self.params.get(key, list(default)) or []
        return [str(name) for name in (listed if isinstance(listed, list) else [listed])]


class Entry(NamedTuple):
    """One parameter. An empty namespace or node stands for every one."""

    namespace: str
    node: str
    name: str
    value: Any


class _Pairs(tuple[tuple[str, Any], ...]):
    """A mapping as written. ROS merges sections of one name, and a later value wins."""


def read_entries(path: Path) -> list[Entry]:
    """Every parameter in the file, in order."""
    data = parse_yaml(read_text(path, limits.YAML_BYTES), _Pairs)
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
    """The namespace and the node. A costmap lies in a namespace of its own name."""
    *spaces, node = [step for key in keys for step in key.split("/") if step] or ["**"]
    namespace = "/".join(step for step in spaces if step not in (node, *_WILDCARDS))
    return namespace, "" if node in _WILDCARDS else node


def _leaves(data: Any, keys: tuple[str, ...] = ()) -> Iterator[tuple[tuple[str, ...], Any]]:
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
    """A node's parameters, of one namespace's entries. The last wins, even under a wildcard."""
    return Section(node, {entry.name: entry.value for entry in entries if entry.node in ("", node)})
