"""JSON as people write it: comments and trailing commas are allowed."""

import json
import re
from typing import Any

import numpy as np

from worlds import limits
from worlds.errors import InputError, within
from worlds.formats.text import FileName, read_text
from worlds.formats.values import unique_keys

# Each pattern matches strings first, so as to pass over whatever they hold.
_STRING = r'"[^"\\\n]*(?:\\.[^"\\\n]*)*"?'
_COMMENT = re.compile(rf"({_STRING})|(?://|#)[^\n]*|/\*(?s:.*?)(?:\*/|\Z)|[\xa0\u200b\ufeff]")
_TRAILING_COMMA = re.compile(rf"({_STRING})|,(?=\s*[\]}}])")
_NOT_BRACKETS = bytes(set(range(256)) - set(b"[]{}"))


def read_json(path: FileName) -> Any:
    """The data in a JSON file. Every fault is an `InputError` that names the file."""
    with within(path):
        return parse_json(read_text(path))


def parse_json(text: str) -> Any:
    """The data in JSON text."""
    values = sum(map(text.count, ",:[{"))
    limits.check(values, limits.JSON_VALUES, "JSON values", "Crop or simplify it.")
    if _depth(text) > limits.NESTING:
        limits.check_nesting(_depth(re.sub(_STRING, "", _COMMENT.sub(_blank, text))))
    try:
        try:
            return json.loads(text, object_pairs_hook=unique_keys)
        except json.JSONDecodeError:
            strict = _TRAILING_COMMA.sub(_blank, _COMMENT.sub(_blank, text))
            return json.loads(strict, object_pairs_hook=unique_keys)
    except json.JSONDecodeError as error:
        raise InputError(_explain(error)) from None
    except InputError:
        raise
    except (ValueError, RecursionError):
        raise InputError("has a number too long or nesting too deep to read. Check it.") from None


def _depth(text: str) -> int:
    brackets = np.frombuffer(text.encode("ascii", "ignore").translate(None, _NOT_BRACKETS), "u1")
    opens = (brackets == ord("[")) | (brackets == ord("{"))
    return int(np.cumsum(2 * opens.astype(np.int8) - 1, dtype=np.int32).max(initial=0))


def _blank(match: re.Match[str]) -> str:
    """Keep a string; turn anything else into spaces, so that errors keep their positions."""
    return match[1] or re.sub(".", " ", match[0])


def _explain(error: json.JSONDecodeError) -> str:
    rest = error.doc[error.pos : error.pos + 20].partition("\n")[0]
    if "escape" in error.msg:
        cure = "Write a path with / in place of \\, and save the file as UTF-8."
    elif not error.doc[error.pos :].strip():
        cure = "The file ends early: a bracket is missing, or it was cut short."
    elif rest.startswith(tuple("'\u2018\u2019\u201c\u201d")) or "double quotes" in error.msg:
        cure = 'Put keys and text in straight double quotes (").'
    else:
        cure = "Check the commas, quotes and brackets there."
    where = f"line {error.lineno}, column {error.colno}"
    return f"{where}: not valid JSON ({error.msg.removesuffix(' at')}) at {rest!r}. {cure}"
