"""Running a kernel compiled or interpreted, whichever is sooner done."""

from collections.abc import Callable
from functools import cache
from typing import Any

import numpy as np

from worlds.routes import kernels

# In corners examined: about what Python gets through in the time that numba takes to load.
INTERPRETED_WORK = 4000


class Runner:
    """Runs kernels interpreted until the work asked of it would have paid for compiling."""

    def __init__(self) -> None:
        self._work = 0.0

    def __call__(self, kernel: Callable[..., Any], work: float, *arguments: Any) -> Any:
        self._work += work
        if self._work > INTERPRETED_WORK:
            return _compiled(kernel)(*arguments)
        return kernel(*map(_as_lists, arguments))


def _as_lists(value: Any) -> Any:
    if isinstance(value, kernels.Scene | kernels.Arcs):
        return type(value)(*map(_as_lists, value))
    return value.tolist() if isinstance(value, np.ndarray) else value


@cache
def _compiled(kernel: Callable[..., Any]) -> Callable[..., Any]:
    return _numba().njit(kernel, cache=True)


@cache
def _numba() -> Any:
    import numba
    from numba.extending import register_jitable

    for helper in (kernels.length_of, kernels.tangents, kernels.corner_tangents):
        register_jitable(helper)
    return numba
