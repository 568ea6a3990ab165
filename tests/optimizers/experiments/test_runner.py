import os
import shutil
import signal
import subprocess
import sys
from pathlib import Path

import psutil
import pytest

from optimizers.errors import SettingError
from optimizers.experiments import local
from optimizers.experiments.job import Job, code_digest
from optimizers.experiments.runner import Runner
from optimizers.experiments.store import Store
from tests.optimizers.experiments import jobs

ROOT = Path(__file__).parents[3]
WHOLE_RUN = jobs.EVALUATIONS // jobs.POPULATION


def inverses(*values):
    return [Job(jobs.inverse, {"value": value}, f"one over {value}") for value in values]


def answers(outcome):
    return [record and record["inverse"] for record in outcome.records]


def test_small_work_stays_in_this_process_and_off_standard_output(capsys):
    shares = []
    outcome = Runner(progress=shares.append).run(inverses(1, 2, 4, 2))
    assert answers(outcome) == [1, 0.5, 0.25, 0.5]
    assert {record["process"] for record in outcome.records} == {os.getpid()}
    assert shares == [0, 1 / 3, 2 / 3, 1]
    assert capsys.readouterr().out == ""


def test_long_work_is_joined_by_a_worker(tmp_path, monkeypatch):
    monkeypatch.setattr(local, "_WORTH_WORKERS", 0.1)
    monkeypatch.setattr(local, "_cores", lambda: 2)
    both = [Job(jobs.meet, {"folder": str(tmp_path), "order": order}) for order in range(2)]
    first, second = Runner().run(both).records
    assert first["process"] == os.getpid() != second["process"]


def test_only_missing_changed_or_damaged_runs_are_made(tmp_path):
    runner = Runner(tmp_path)
    assert runner.run(inverses(1, 2)).reused == 0
    outcome = runner.run(inverses(2, 4, 1))
    assert (answers(outcome), outcome.reused) == ([0.5, 0.25, 1], 2)
    first, second, third = tmp_path.glob("*.json")
    first.write_text('{"format": "planner-ru')
    shutil.copy(third, second)
    outcome = runner.run(inverses(2, 4, 1))
    assert (answers(outcome), outcome.reused) == ([0.5, 0.25, 1], 1)
    assert Runner(tmp_path, fresh=True).run(inverses(2, 4, 1)).reused == 0


def test_changed_code_never_meets_stored_runs(tmp_path, monkeypatch):
    source = tmp_path / "edited_package" / "__init__.py"
    source.parent.mkdir()
    monkeypatch.syspath_prepend(tmp_path)
    reused = []
    for text in ("rate = 1", "rate = 1", "rate = 2"):
        source.write_text(text)
        code_digest.cache_clear()
        reused.append(Runner(tmp_path / "store").run(inverses(1), ("edited_package",)).reused)
    assert reused == [0, 1, 0]


def test_a_failure_is_reported_and_tried_again(tmp_path):
    for reused in (0, 2):
        outcome = Runner(tmp_path).run(inverses(1, 0, 2))
        assert (answers(outcome), outcome.reused) == ([1, None, 0.5], reused)
        failure = outcome.failures[1]
        assert (failure.label, failure.error) == (
            "one over 0",
            "ZeroDivisionError: division by zero",
        )
        assert "jobs.py" in failure.details


def test_after_a_crash_the_job_can_only_kill_a_worker(tmp_path):
    (tmp_path / "running").touch()  # as a process that died leaves it
    outcome = Runner(tmp_path, workers=1).run(inverses(1, "crash", 2))
    assert answers(outcome) == [1, None, 0.5]
    assert "process died" in outcome.failures[1].error
    assert not (tmp_path / "running").exists()


def spawned(parent):
    children = psutil.Process(parent.pid).children()
    return [child for child in children if "popen_loky" in " ".join(child.cmdline())]


def gone(process):
    try:
        return process.status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True


@pytest.mark.skipif(os.name != "posix", reason="sends POSIX signals")
@pytest.mark.parametrize(("stop", "workers"), [("SIGKILL", 2), ("SIGINT", 1), ("SIGINT", 2)])
def test_a_stopped_experiment_resumes_to_the_same_results(tmp_path, stop, workers):
    (tmp_path / "hold").touch()
    process = subprocess.Popen(
        [sys.executable, "-m", jobs.__name__, tmp_path, str(workers)],
        cwd=ROOT,
        stderr=subprocess.PIPE,
        start_new_session=True,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),  # as in a terminal
    )
    try:
        if (stop, workers) == ("SIGINT", 2):  # a worker must not hear it, even while it starts
            jobs.wait_for(lambda: spawned(process))[0].send_signal(signal.SIGINT)
        worker = psutil.Process(jobs.held_process(tmp_path))
        finished = jobs.HELD_SEED if workers == 1 else jobs.SEEDS - 1
        jobs.wait_for(lambda: len(list(tmp_path.glob("store/[!.]*.json"))) == finished)
        jobs.wait_for(lambda: len(list(tmp_path.glob("store/*.checkpoint"))) == 1)
        if stop == "SIGKILL":
            process.kill()
        else:
            os.killpg(process.pid, signal.SIGINT)  # a terminal tells the workers too
        _, errors = process.communicate(timeout=120)
    finally:
        process.kill()
    jobs.wait_for(lambda: gone(worker))
    if stop == "SIGINT":
        assert (process.returncode, errors) == (130, b"")

    (tmp_path / "hold").unlink()
    resumed = Runner(tmp_path / "store", workers=1).run(jobs.searches(tmp_path))
    counts = jobs.batches(tmp_path)
    assert resumed.reused == finished
    assert counts.pop(jobs.HELD_SEED) < 5 + WHOLE_RUN  # it went on from its checkpoint
    assert set(counts) == {WHOLE_RUN}
    assert resumed.records == Runner(workers=1).run(jobs.searches(tmp_path)).records
    assert len(list(tmp_path.glob("store/*"))) == jobs.SEEDS


def test_the_stored_format_still_opens(tmp_path):
    shutil.copy(ROOT / "tests/data/formats/planner-run-1.json", tmp_path / "0123abcd.json")
    assert Store(tmp_path).load("0123abcd") == {"front": [[0.0, 1.0]], "evaluations": 200}


@pytest.mark.parametrize("address", ["", "tcp://", "8786", "tcp://127.0.0.1"])
def test_half_an_address_is_refused_before_dask_guesses_the_rest(address):
    with pytest.raises(SettingError, match="not HOST:PORT"):
        Runner(scheduler=address)


def test_workers_and_a_scheduler_exclude_each_other():
    with pytest.raises(SettingError, match="--workers or --scheduler"):
        Runner(workers=2, scheduler="tcp://127.0.0.1:8786")
