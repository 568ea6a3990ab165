"""What this package raises and warns with."""

import warnings
from collections.abc import Iterator
from contextlib import contextmanager


class InputError(ValueError):
    """Bad input. The message names the file, the field and the cure."""


class MapWarning(UserWarning):
    """The input was read, but perhaps not as its author meant it."""


def warn(message: str) -> None:
    """Issue a `MapWarning`."""
    warnings.warn(message, MapWarning, stacklevel=2)


@contextmanager
def within(place: object) -> Iterator[None]:
    """Put `place`, a file or a field, before the message of any `InputError` in the block."""
    prefix = f"{place}: " if place else ""
    try:
        yield
    except InputError as error:
        error.args = (prefix + str(error).removeprefix(prefix),)
        raise error from None
    except MemoryError:
        raise InputError(f"{prefix}too large for the memory here. Crop or simplify it.") from None
