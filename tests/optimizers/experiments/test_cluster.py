import socket
import sys
from concurrent.futures import ThreadPoolExecutor

import psutil
import pytest
from distributed import LocalCluster

from optimizers.errors import SettingError
from optimizers.experiments import cluster
from optimizers.experiments.job import Job, Task
from optimizers.experiments.runner import Runner
from tests.optimizers.experiments import jobs


def listening_hosts():
    processes = [psutil.Process(), *psutil.Process().children()]
    sockets = [one for process in processes for one in process.net_connections()]
    return {one.laddr.ip for one in sockets if one.status == psutil.CONN_LISTEN}


@pytest.mark.filterwarnings("ignore:Setting `dashboard` is discouraged")
def test_a_cluster_that_loses_a_worker_gives_the_same_results(tmp_path):
    work = [*jobs.searches(tmp_path), Job(jobs.inverse, {"value": 0})]
    expected = Runner(workers=1).run(work)
    (tmp_path / "hold").touch()
    with (
        LocalCluster(
            n_workers=1,
            threads_per_worker=1,
            host="127.0.0.1",
            dashboard_address=None,
            scheduler_kwargs={"dashboard": False, "dashboard_address": "127.0.0.1:0"},
            worker_dashboard_address="127.0.0.1:0",
            dashboard=False,
            local_directory=str(tmp_path / "dask"),
        ) as workers,
        ThreadPoolExecutor(1) as thread,
    ):
        assert listening_hosts() == {"127.0.0.1"}
        runner = Runner(tmp_path / "store", scheduler=workers.scheduler_address)
        running = thread.submit(runner.run, work)
        try:
            psutil.Process(jobs.held_process(tmp_path)).kill()
        finally:
            (tmp_path / "hold").unlink()
        outcome = running.result(timeout=120)
    assert outcome.records == expected.records
    assert [failure.error for failure in outcome.failures.values()] == [
        "ZeroDivisionError: division by zero"
    ]
    assert Runner(tmp_path / "store").run(work).reused == jobs.SEEDS


def test_a_worker_with_other_code_refuses():
    task = Task("key", Job(jobs.inverse, {"value": 1}), None)
    assert "same versions" in cluster._Call(task, ("optimizers",), "another digest")().error


def test_an_absent_scheduler_is_named(monkeypatch):
    monkeypatch.setattr(cluster, "CONNECT_SECONDS", 0.2)
    with socket.socket() as reserved:  # ours, and not listening
        reserved.bind(("127.0.0.1", 0))
        address = f"tcp://127.0.0.1:{reserved.getsockname()[1]}"
        with pytest.raises(SettingError, match=f"No Dask scheduler answers at '{address}'"):
            Runner(scheduler=address).run([Job(jobs.inverse, {"value": 1})])


def test_the_missing_extra_is_named(monkeypatch):
    monkeypatch.setitem(sys.modules, "distributed", None)
    with pytest.raises(SettingError, match=r"pareto-planner\[cluster\]"):
        Runner(scheduler="never-reached:1").run([Job(jobs.inverse, {"value": 1})])
