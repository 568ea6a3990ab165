import gc
import os
from pathlib import Path

import pytest

# Tests run side by side, and the matrices are too small for threads to help.
os.environ.setdefault("OMP_NUM_THREADS", "1")
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
# With numba, matplotlib and Dask loaded, each full collection of garbage is slow.
gc.set_threshold(100_000)


@pytest.fixture(scope="session", autouse=True)
def kernels():
    """One worker fills numba's cache while the first tests the optimizers, which need no kernel."""
    if os.environ.get("PYTEST_XDIST_WORKER") == "gw1":
        import planner

        file = Path(__file__).parents[1] / "scenarios/parallel-park.json"
        planner.Planner(planner.load(file, minimize=["length", "proximity"])).prepare()


@pytest.fixture
def with_kernels(monkeypatch):
    """Plan as on a prepared map, which is quicker. The other tests cover planning with NumPy."""
    monkeypatch.setattr("planner.planning.prepared.MANY_EDGES", 0)
    monkeypatch.setattr("worlds.compiling.INTERPRETED_WORK", -1)


@pytest.hookimpl(optionalhook=True)
def pytest_xdist_make_scheduler(config, log):
    """Each worker begins in another part of the suite, and then helps the others."""
    from xdist.scheduler import WorkStealingScheduling

    return WorkStealingScheduling(config, log)
