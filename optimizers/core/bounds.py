"""A problem's bounds and integer variables, checked."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from optimizers.core.limits import MAX_VARIABLES
from optimizers.core.population import Array, Indices
from optimizers.errors import SettingError


def as_numbers(values: Any, what: str) -> Array:
    """A fresh array of floats; `what` names the values in the error."""
    if values is None or (isinstance(values, list) and any(v is None for v in values)):
        raise SettingError(f"{what} must be numbers, not None; is a return missing?")
    try:
        return np.array(values, dtype=float, order="C")
    except (TypeError, ValueError) as error:
        raise SettingError(f"{what} must be numbers, in rows of equal length ({error})") from None


def checked_bounds(name: str, lower: ArrayLike, upper: ArrayLike) -> tuple[Array, Array]:
    """Fresh arrays (d,) of both bounds."""
    low = np.atleast_1d(as_numbers(lower, f"{name}: lower"))
    high = np.atleast_1d(as_numbers(upper, f"{name}: upper"))
    mismatched = low.shape != high.shape and np.ndim(lower) and np.ndim(upper)
    if low.ndim > 1 or high.ndim > 1 or mismatched:
        raise SettingError(
            f"{name}: lower has shape {low.shape} and upper {high.shape}; give one number for "
            "each variable in both"
        )
    low, high = (np.array(side) for side in np.broadcast_arrays(low, high))
    if not 1 <= len(low) <= MAX_VARIABLES:
        raise SettingError(f"{name}: needs 1 to {MAX_VARIABLES:,} variables, not {len(low):,}")
    wrong = np.flatnonzero(~(np.isfinite(low) & np.isfinite(high) & (low <= high)))
    if len(wrong):
        k = wrong[0]
        raise SettingError(
            f"{name}: variable {k} has bounds {low[k]:g} to {high[k]:g}; they must be finite, "
            "with lower <= upper"
        )
    return low, high


def integer_indices(name: str, integers: Any, variables: int) -> Indices:
    """The sorted indices that a list of them, or a mask, picks."""
    given = np.array(list(integers) if isinstance(integers, set) else integers, dtype=object)
    if given.ndim == 1 and len(given) == variables and all(_is(v, "b") for v in given):
        return np.flatnonzero(given)
    if given.ndim != 1 or not all(_is(v, "iu") and -variables <= v < variables for v in given):
        raise SettingError(
            f"{name}: integers is {integers!r}; list the variables by index, from 0 to "
            f"{variables - 1}, or give True or False for each of the {variables}"
        )
    return np.unique(given.astype(np.intp) % variables)


def _is(value: Any, kinds: str) -> bool:
    return np.isscalar(value) and np.asarray(value).dtype.kind in kinds


def narrow_to_whole(name: str, lower: Array, upper: Array, integers: Indices) -> None:
    """Move the bounds of the integer variables inward to whole numbers, in place."""
    low, high = np.ceil(lower[integers]) + 0.0, np.floor(upper[integers])  # no -0.0
    for k in integers[low > high][:1]:
        raise SettingError(
            f"{name}: variable {k} is an integer, but no whole number lies between its bounds "
            f"{lower[k]:g} and {upper[k]:g}; widen them"
        )
    lower[integers], upper[integers] = low, high
