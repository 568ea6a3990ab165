import sys

import numpy as np
import pytest
from numba.core import caching, event

from worlds import compiling


def square(x):
    return x * x


def sum_of_squares(values):
    return sum([square(value) for value in values])


@pytest.fixture(autouse=True)
def nothing_compiled_yet(monkeypatch):
    monkeypatch.setattr(compiling, "_loaded", set())
    monkeypatch.setattr(compiling, "compiled", compiling.compiled.__wrapped__)


def test_a_small_job_does_not_need_numba(monkeypatch):
    monkeypatch.setitem(sys.modules, "numba", None)
    assert compiling.Runner()(sum_of_squares, 1, np.arange(4.0)) == 14


@pytest.mark.parametrize(
    ("owner", "step"),
    [(caching._CacheLocator, "ensure_cache_path"), (caching.Cache, "load_overload")],
)
def test_a_kernel_runs_where_no_cache_can_be_kept(monkeypatch, owner, step):
    refusals = []

    def refuse(*arguments):
        refusals.append(arguments)
        raise PermissionError

    monkeypatch.setattr(owner, step, refuse)
    assert compiling.Runner()(sum_of_squares, 1e9, np.arange(4.0)) == 14
    assert refusals


def test_it_is_known_while_a_kernel_is_compiled(monkeypatch):
    seen = []

    class Listener(event.Listener):
        def on_start(self, _):
            seen.append(compiling.is_compiling())

        def on_end(self, _):
            pass

    monkeypatch.setattr(caching.Cache, "load_overload", lambda *_: None)
    with event.install_listener("numba:compile", Listener()):
        assert compiling.compiled(square)(3) == 9
    assert seen[0] and not compiling.is_compiling()
