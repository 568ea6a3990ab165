"""YAML with every scalar left as text.

YAML 1.1 takes `5e-2` and `-nan` for words, `010` for eight and `no` for false. Here the field
decides what its text means.
"""

import re
from collections.abc import Callable
from typing import Any

import yaml

from worlds import limits
from worlds.errors import InputError
from worlds.formats.values import unique_keys

Mapper = Callable[[list[tuple[str, Any]]], Any]

_LOADER = getattr(yaml, "CBaseLoader", yaml.BaseLoader)
_NO_ALIASES = "Remove its aliases, or use JSON."
_PATH_LINE = re.compile(r"^ *(?:image|map) *:.*", re.IGNORECASE | re.MULTILINE)


def parse_yaml(text: str, mapping: Mapper = unique_keys) -> Any:
    """The one document in YAML text, as lists, strings, None and mappings.

    Args:
        mapping: Builds a mapping from its (key, value) pairs. The default refuses repeated keys.
    """
    cure = "Indent with spaces, not tabs." if "\n\t" in text else "Write one `key: value` a line."
    text = re.sub(r"\A%YAML:.*", "", text)  # OpenCV's malformed first line
    text = text.replace("\xa0", " ").expandtabs(4)
    # In double quotes, the \n of C:\new.pgm would be a line break.
    text = _PATH_LINE.sub(lambda line: re.sub(r"\\+(?![xu][0-9A-F]{2})", "/", line[0]), text)
    try:
        _check_size(text)
        documents = [_data(node, mapping) for node in yaml.compose_all(text, _LOADER)]
    except yaml.YAMLError as error:
        mark = getattr(error, "problem_mark", None)
        where = f"line {mark.line + 1}: " if mark else ""
        problem = getattr(error, "problem", None) or getattr(error, "reason", "")
        raise InputError(f"{where}not valid YAML ({problem}). {cure}") from None
    documents = [document for document in documents if document is not None]
    if len(documents) != 1:
        raise InputError(f"holds {len(documents)} YAML documents. Give it exactly one.")
    return documents[0]


def _check_size(text: str) -> None:
    """Refuse text whose aliases would expand to too many values or characters, by counting."""
    count = length = 0
    sizes: dict[str | None, tuple[int, int]] = {}  # the values and characters under each anchor
    opened: list[tuple[str | None, int, int]] = []  # collections: anchor, and the counts before
    for event in yaml.parse(text, _LOADER):
        size = 1, 0
        if isinstance(event, yaml.ScalarEvent):
            size = sizes[event.anchor] = 1, len(event.value)
        elif isinstance(event, yaml.AliasEvent):
            size = sizes.get(event.anchor, size)
        elif isinstance(event, yaml.CollectionStartEvent):
            opened.append((event.anchor, count, length))
            sizes[event.anchor] = limits.YAML_VALUES, 0  # endless, if used inside itself
            limits.check_nesting(len(opened))
        elif isinstance(event, yaml.CollectionEndEvent):
            anchor, count_before, length_before = opened.pop()
            sizes[anchor] = count - count_before, length - length_before
        count, length = count + size[0], length + size[1]
        limits.check(count, limits.YAML_VALUES, "YAML values", _NO_ALIASES)
        limits.check(length, limits.YAML_CHARACTERS, "characters of YAML", _NO_ALIASES)


def _data(node: yaml.Node, mapping: Mapper, depth: int = 0) -> Any:
    limits.check_nesting(depth)  # aliases nest without brackets
    if isinstance(node, yaml.ScalarNode):
        return None if not node.style and node.value.lower() in ("", "~", "null") else node.value

    def inner(item: yaml.Node) -> Any:
        return _data(item, mapping, depth + 1)

    if isinstance(node, yaml.SequenceNode):
        return [inner(item) for item in node.value]
    return mapping([(str(inner(key)), inner(value)) for key, value in node.value])
