"""What this package raises and warns with."""

import warnings
from collections.abc import Iterator
from contextlib import contextmanager


class InputError(ValueError):
    """Bad input. The message names the file, the field and the cure."""


class GeometryError(Exception):
    """A library of geometry gave up on valid input, as rounding can make one do."""


@contextmanager
def library_call(errors: type[Exception]) -> Iterator[None]:
    """Turn these `errors` into a `GeometryError`. The block should hold just the library's call."""
    try:
        yield
    except errors as error:
        detail = " ".join(f"{type(error).__name__}: {error}".split()).rstrip(".:")
        raise GeometryError(detail) from error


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
