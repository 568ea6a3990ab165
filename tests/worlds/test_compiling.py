import sys

import numpy as np
import pytest
from numba.core import caching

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
