"""Running a kernel compiled or interpreted, whichever finishes first.

A kernel is a plain function, in the part of Python that numba compiles. Its module does not import
numba, which takes longer to load than a small map takes to plan. The functions that it calls by
name are compiled with it.
"""

import atexit
import hashlib
import inspect
import threading
from collections import defaultdict
from collections.abc import Callable
from contextlib import nullcontext
from functools import cache
from pathlib import Path
from time import perf_counter
from types import CodeType, FunctionType
from typing import Any

import numpy as np

from worlds import heap

Kernel = Callable[..., Any]

# About what Python gets through in the time that numba takes to load. The unit of work is one
# corner's tangents, or a tenth of a millisecond of interpreted Python.
INTERPRETED_WORK = 4000

_loaded: set[Kernel] = set()  # the kernels that have run compiled in this process
_compiling: list[float] = []  # the seconds that each of those took that was not in the cache
_registered: set[Kernel] = set()
_dispatchers: list[Any] = []
# A time limit may leave a thread compiling. Ending before it is cached would lose that every time.
_first_run = threading.Lock()
atexit.register(_first_run.acquire, timeout=60)


class Runner:
    """Runs kernels interpreted until the work asked of one would have paid for compiling it.

    An interpreted kernel gets its arrays as lists, which index faster. So it must not write into
    its arguments, or index them as `a[i, j]`.
    """

    def __init__(self) -> None:
        self._work: dict[Kernel, float] = defaultdict(float)

    def compile_from_now_on(self) -> None:
        self._work = defaultdict(lambda: np.inf)

    def __call__(self, kernel: Kernel, work: float, *arguments: Any) -> Any:
        self._work[kernel] += work
        if self._work[kernel] > INTERPRETED_WORK or kernel in _loaded:
            return compiled(kernel)(*arguments)
        return kernel(*map(_as_lists, arguments))


def always_compile() -> None:
    """Have every `Runner` compile at once: for a server, which can do so before it is asked."""
    global INTERPRETED_WORK
    INTERPRETED_WORK = -1


@cache
def compiled(kernel: Kernel, is_bare: bool = False) -> Kernel:
    """The kernel as machine code, which releases the GIL, and is kept on disk where that can be.

    Dividing by zero gives what it does in NumPy. A bare kernel makes no arrays, so it is spared the
    counting of references, which costs a third of the time where small helpers pass arrays about.
    """
    heap.trim()
    import numba
    from numba.extending import register_jitable

    # Nothing calls a kernel from C, and a wrapper for that takes 5% of the time to compile.
    options: dict[str, Any] = {"error_model": "numpy", "no_cfunc_wrapper": True}
    options |= {"_nrt": False} if is_bare else {}
    helpers = _helpers(kernel, set())
    for helper in helpers - _registered:
        register_jitable(**options)(helper)
    _registered.update(helpers)
    try:
        dispatcher = numba.njit(
            _named_for_cache(kernel, helpers), cache=True, nogil=True, **options
        )
    except (RuntimeError, OSError):  # neither the installation nor the home folder is writable
        dispatcher = numba.njit(kernel, nogil=True, **options)
    _dispatchers.append(dispatcher)

    def run(*arguments: Any) -> Any:
        nonlocal dispatcher
        began = perf_counter()
        try:
            with nullcontext() if kernel in _loaded else _first_run:
                return dispatcher(*arguments)
        except OSError:  # kernels touch no files, so this is the cache: a full disk, say
            dispatcher = numba.njit(kernel, nogil=True, **options)
            return dispatcher(*arguments)
        finally:
            if kernel not in _loaded and not dispatcher.stats.cache_hits:
                _compiling.append(perf_counter() - began)
            _loaded.add(kernel)

    return run


def is_compiling() -> bool:
    """Whether a kernel that was not in the cache is being compiled right now."""
    return _first_run.locked() and any(
        each.stats.cache_misses and not each.signatures for each in _dispatchers
    )


def seconds_compiling() -> float:
    """What this process has spent on kernels that were not in the cache."""
    return sum(_compiling)


def _helpers(function: Kernel, found: set[Kernel]) -> set[Kernel]:
    """Add to `found` the functions that this one names, and those that they name."""
    for name in _names(function.__code__):
        helper = function.__globals__.get(name)
        if isinstance(helper, FunctionType) and helper not in found:
            found.add(helper)
            _helpers(helper, found)
    return found


def _named_for_cache(kernel: Kernel, helpers: set[Kernel]) -> Kernel:
    """A copy named after its sources and its helpers'.

    numba's cache watches only the kernel's own file, and cannot even read an entry from before an
    upgrade that renamed one of its types.
    """
    files = sorted(set(map(inspect.getfile, {kernel, *helpers})))
    digest = hashlib.sha256(b"".join(Path(file).read_bytes() for file in files)).hexdigest()
    copy = FunctionType(kernel.__code__, kernel.__globals__, argdefs=kernel.__defaults__)
    copy.__qualname__ = f"{kernel.__qualname__}_{digest[:12]}"
    return copy


def _names(code: CodeType) -> set[str]:
    inner = (_names(part) for part in code.co_consts if isinstance(part, CodeType))
    return set(code.co_names).union(*inner)


def _as_lists(value: Any) -> Any:
    if isinstance(value, tuple) and hasattr(value, "_fields"):
        return type(value)(*map(_as_lists, value))
    return value.tolist() if isinstance(value, np.ndarray) else value
