import contextlib
import json
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest

from optimizers import Problem, SettingError, minimize
from optimizers.algorithms.registry import ALGORITHMS
from tests.optimizers.stock import Spy, bowls, fenced_bowls, problem_of

ROOT = Path(__file__).parents[3]
SMALL = {"population": 8}


def run_until(generation, name, checkpoint):
    def pause(progress):
        if progress.generation == generation:
            raise StopIteration

    return minimize(
        problem_of(fenced_bowls),
        name,
        generations=15,
        params=SMALL,
        callback=pause,
        history=True,
        checkpoint=checkpoint,
    )


def advance_all(generation, folder):
    for name in ALGORITHMS:
        assert run_until(generation, name, Path(folder, name)).generations == generation


@pytest.fixture(scope="module")
def after_ten(tmp_path_factory):
    folder = tmp_path_factory.mktemp("checkpoints")
    advance_all(5, folder)
    code = f"from tests.optimizers.core.test_checkpoint import *; advance_all(10, {str(folder)!r})"
    subprocess.run([sys.executable, "-c", code], cwd=ROOT, check=True)
    return folder


@pytest.mark.parametrize("name", ALGORITHMS)
def test_three_times_five_generations_across_processes_equal_fifteen(name, after_ten):
    resumed, unbroken = run_until(None, name, after_ten / name), run_until(None, name, None)
    np.testing.assert_array_equal(resumed.X, unbroken.X)
    assert (resumed.evaluations, resumed.generations) == (unbroken.evaluations, 15)
    assert [s.F.tolist() for s in resumed.history] == [s.F.tolist() for s in unbroken.history]


def test_a_longer_budget_continues_even_from_half_a_batch(tmp_path):
    spy = Spy()
    minimize(problem_of(), evaluations=85, params=SMALL, checkpoint=tmp_path / "run")
    longer = minimize(problem_of(spy), evaluations=160, params=SMALL, checkpoint=tmp_path / "run")
    assert len(spy.points) == 80
    np.testing.assert_array_equal(longer.X, minimize(problem_of(), evaluations=160, params=SMALL).X)


@pytest.mark.parametrize("failure", [KeyboardInterrupt, ZeroDivisionError])
def test_a_run_broken_inside_the_function_loses_nothing(tmp_path, failure):
    def failing(X):
        if len(spy.batches) == 5:
            raise failure
        return bowls(X)

    spy = Spy(failing)
    options = {"generations": 9, "params": SMALL, "checkpoint": tmp_path / "run"}
    with contextlib.suppress(ZeroDivisionError):
        minimize(problem_of(spy), "crmoapo", **options)
    resumed = minimize(problem_of(spy), "crmoapo", **options)
    assert len(spy.batches) == 10
    unbroken = minimize(problem_of(), "crmoapo", generations=9, params=SMALL)
    np.testing.assert_array_equal(resumed.X, unbroken.X)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"seed": 2}, "seed 1, not 2"),
        ({"algorithm": "rmoapo"}, "algorithm CRMOAPO, not RMOAPO"),
        ({"params": {"population": 9}}, "population 8, not 9"),
        ({"problem": Problem(bowls, [0, 0, 0], 1)}, "different bounds"),
        ({"initial": [[0, 0, 0]]}, "different initial"),
        ({"generations": 9}, "generations 3, not 9"),  # its schedules depend on the budget
    ],
)
def test_changed_settings_are_refused_and_the_file_is_kept(tmp_path, change, message):
    path = tmp_path / "run"
    options = {"problem": problem_of(), "algorithm": "crmoapo", "generations": 3, "params": SMALL}
    minimize(**options, checkpoint=path)
    saved = path.read_bytes()
    with pytest.raises(SettingError, match=message):
        minimize(**options | change, checkpoint=path)
    assert path.read_bytes() == saved


@pytest.mark.parametrize("keep", [0, 3, 500, -30])
def test_a_damaged_file_is_refused(tmp_path, keep):
    path = tmp_path / "run"
    minimize(problem_of(), generations=2, checkpoint=path)
    path.write_bytes(path.read_bytes()[:keep])
    with pytest.raises(SettingError, match="damaged or is not a checkpoint"):
        minimize(problem_of(), generations=2, checkpoint=path)


def test_a_file_cannot_name_a_foreign_class(tmp_path):
    path = tmp_path / "run.npz"
    minimize(problem_of(), generations=2, checkpoint=path)
    with np.load(path) as stored:
        arrays = dict(stored)
    document = json.loads(arrays.pop("document").tobytes())
    document["state"]["dict"].append(["x", {"object": ["json", "JSONDecoder", {"dict": []}]}])
    np.savez(path, document=np.frombuffer(json.dumps(document).encode(), np.uint8), **arrays)
    with pytest.raises(SettingError, match="damaged"):
        minimize(problem_of(), generations=2, checkpoint=path)


def test_the_stored_sample_still_resumes(tmp_path):
    path, spy = tmp_path / "run", Spy()
    path.write_bytes((ROOT / "tests/data/formats/planner-checkpoint-1.npz").read_bytes())
    result = minimize(problem_of(spy), generations=5, params=SMALL, history=True, checkpoint=path)
    assert len(spy.batches) == 2
    assert [snapshot.evaluations for snapshot in result.history] == [8, 16, 24, 32, 40]


@pytest.mark.parametrize("name", ["moapo", "rmoapo", "wfa4mc"])
def test_a_file_from_before_a_parameter_existed_resumes_at_its_default(tmp_path, name):
    path = tmp_path / "run"
    path.write_bytes((ROOT / f"tests/data/formats/planner-checkpoint-1-{name}.npz").read_bytes())
    other = {"weights": "1,2"} if name == "wfa4mc" else {"launch": "rest"}
    with pytest.raises(SettingError, match=f"was saved with {next(iter(other))}"):
        minimize(problem_of(), name, generations=30, params=SMALL | other, checkpoint=path)
    seen = []
    options = {"params": SMALL, "checkpoint": path, "callback": lambda p: seen.append(p.generation)}
    minimize(problem_of(), name, generations=30, **options)
    assert seen == list(range(11, 31))


@pytest.mark.parametrize("name", ["eapo", "eapo-eased"])
def test_a_file_of_eapo_with_its_earlier_moves_resumes_and_improves(tmp_path, name):
    def on_a_plane(X):
        return bowls(X), np.abs(X.sum(axis=1) - 1) - 0.01

    path, spy = tmp_path / "run", Spy(bowls if name == "eapo" else on_a_plane)
    path.write_bytes((ROOT / f"tests/data/formats/planner-checkpoint-1-{name}.npz").read_bytes())
    result = minimize(problem_of(spy), "eapo", generations=30, params=SMALL, checkpoint=path)
    assert len(spy.batches) == 20 and (result.generations, result.evaluations) == (30, 8 + 29 * 4)
    assert any((x == spy.points).all(axis=1).any() for x in result.X)
