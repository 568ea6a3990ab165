"""Telling pymoo's names and objects from ours, without importing it."""

import re
from importlib import metadata, util

from optimizers.errors import SettingError

PREFIX = "pymoo:"
_OLDEST = (0, 6, 2)  # the first with GDE3


def is_pymoo_name(name: object) -> bool:
    """Whether this is text of the form `pymoo:NAME`."""
    return isinstance(name, str) and name.strip().lower().startswith(PREFIX)


def is_pymoo_object(value: object, kind: str) -> bool:
    """Whether `value` is an instance of pymoo's base class `kind`: "Algorithm" or "Problem"."""
    base = (f"pymoo.core.{kind.lower()}", kind)
    return any((cls.__module__, cls.__name__) == base for cls in type(value).__mro__)


def require_pymoo(name: str) -> None:
    """Refuse `name`, with the cure, unless a recent enough pymoo is installed."""
    if util.find_spec("pymoo") is None or _release() < _OLDEST:
        oldest = ".".join(map(str, _OLDEST))
        raise SettingError(f'{name} needs pymoo. Install it with: pip install "pymoo>={oldest}"')


def _release() -> tuple[int, ...]:
    return tuple(map(int, re.findall(r"\d+", metadata.version("pymoo"))))
