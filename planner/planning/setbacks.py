"""A failure inside a numerical library costs one step of the search, and no more."""

from collections.abc import Callable
from typing import Any

from shapely.errors import ShapelyError

from optimizers.errors import SettingError
from worlds.errors import InputError

# What GEOS, the triangulator, SciPy, the solver and NumPy raise when their numbers go wrong.
LIBRARY_ERRORS = (ShapelyError, RuntimeError, ValueError, ArithmeticError, MemoryError)
_CALLERS = "raised_by_a_callback"


def setback(error: BaseException, work: str) -> str:
    """The message for one of `LIBRARY_ERRORS`. Raises it again if it is meant for the caller."""
    if isinstance(error, InputError | SettingError) or hasattr(error, _CALLERS):
        raise error
    if isinstance(error, MemoryError):
        return f"{work} ran out of memory. Crop or simplify the map."
    detail = " ".join(f"{type(error).__name__}: {error}".split()).rstrip(".:")
    return f"{work} failed ({detail}). A slightly different --margin often avoids that."


def callers_own(callback: Callable[[Any], Any] | None) -> Callable[[Any], Any] | None:
    """The callback, with whatever it raises marked as no setback."""
    if callback is None:
        return None

    def call(argument: Any) -> Any:
        try:
            return callback(argument)
        except LIBRARY_ERRORS as error:
            setattr(error, _CALLERS, True)
            raise

    return call
