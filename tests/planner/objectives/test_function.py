"""The user's own function: what it is given, what it costs, and what its faults say."""

import json
from itertools import count

import numpy as np
import pytest
from click.testing import CliRunner

import planner
import worlds
from planner.cli.main import main
from planner.planning import budget

TASK = {"start": (0, 0), "goal": (10, 0), "bounds": [-1, -6, 11, 6]}
OPEN = worlds.make_scenario(**TASK)


def hill(points):
    """The integral of a bump on the straight line."""
    middles, sizes = (points[1:] + points[:-1]) / 2, np.hypot(*np.diff(points, axis=0).T)
    return np.exp(-((middles - (5, 0.2)) ** 2).sum(axis=1) / 2) @ sizes


@pytest.mark.parametrize("raw", [False, True])
@pytest.mark.parametrize("smoothness", ["bending", "turning"])
@pytest.mark.parametrize("evaluations", [3, 700])
def test_every_call_is_an_evaluation_within_the_budget(evaluations, smoothness, raw):
    seen = []

    def counted(points):
        seen.append(points.shape)
        return hill(points)

    scenario = worlds.make_scenario(**TASK, smoothness=smoothness)
    plan = planner.solve(scenario, minimize=["length", counted], evaluations=evaluations, raw=raw)
    assert len(seen) == plan.evaluations <= evaluations
    assert all(rows >= 100 and columns == 2 for rows, columns in seen)
    assert all(p.objectives["counted"] == pytest.approx(hill(p.points)) for p in plan.paths)


def test_the_optimizer_swerves_where_the_shortest_path_is_straight():
    plan = planner.solve(OPEN, minimize=["length", hill], evaluations=900, prefer="hill")
    assert plan.paths[0].objectives["hill"] == pytest.approx(2.457, rel=0.01)  # sqrt(2 pi) / e^0.02
    assert plan.paths[0].found_by == "geometry"
    assert plan.best.objectives["hill"] < 0.1 and plan.best.found_by == "optimizer"
    assert plan.algorithm == "eapo" and {len(row) for row in plan.optimizer_front} == {2}


def test_a_function_may_be_negative_and_no_integral():
    def height(points):
        return -1000 - points[:, 1].max()

    plan = planner.solve(OPEN, minimize=["length", height], evaluations=1500, prefer="height")
    # The highest path within 1.5 times the shortest is a tent of sides 7.5.
    assert plan.best.points[:, 1].max() == pytest.approx((7.5**2 - 5**2) ** 0.5, rel=0.05)


def test_the_first_parameter_chooses_poses_and_batches():
    shapes = {}

    def one(poses):
        shapes["one"] = poses.ndim, poses.shape[-1]
        return abs(poses[:, 2]).max()

    def many(batch):
        shapes["many"] = batch.ndim, batch.shape[-1]
        return batch[..., 1].mean(axis=1)

    plan = planner.solve(OPEN, minimize=[one, many], evaluations=60)
    assert shapes == {"one": (2, 3), "many": (3, 2)} and plan.objectives == ("one", "many")


def test_functions_of_one_name_are_numbered():
    def length(points):
        return points[:, 1].mean()

    given = [lambda p: p[:, 0].mean(), lambda p: -p[:, 1].max(), length]
    plan = planner.solve(OPEN, minimize=given, evaluations=20)
    assert plan.objectives == tuple(plan.best.objectives) == ("lambda", "lambda_2", "length_2")


@pytest.mark.parametrize(
    ("body", "message"),
    [
        ("x = 1\n    return 1 / 0", r"line 3: risk raised ZeroDivisionError"),
        ("return float('nan')", r"line 1: risk returned nan"),
        ("return points[:, 0]", r"line 1: risk returned an array of shape \(\d+,\)"),
        ("pass", r"line 1: risk returned None"),
        ("raise SystemExit(3)", r"line 2: risk raised SystemExit"),
        ("return (", r"line 2: SyntaxError"),
    ],
)
def test_a_fault_names_the_file_and_the_line(body, message, tmp_path):
    (tmp_path / "mine.py").write_text(f"def risk(points):\n    {body}\n")
    with pytest.raises(planner.InputError, match=rf"mine\.py: {message}"):
        planner.solve(OPEN, minimize=f"length,{tmp_path / 'mine.py'}:risk", evaluations=60)


def test_a_slow_function_is_not_called_after_the_time_limit(monkeypatch):
    now, calls, shares = [0.0], count(), []
    monkeypatch.setattr(budget, "perf_counter", lambda: now[0])

    def slow(points):
        now[0] += 1.0
        next(calls)
        return hill(points)

    plan = planner.solve(OPEN, minimize=["length", slow], time_limit=30, progress=shares.append)
    assert 10 < next(calls) <= 30 and plan.partial and len(plan.paths) > 1
    assert len(set(shares)) > 2


def test_no_file_runs_the_code_that_it_names(tmp_path):
    trap, sprung = tmp_path / "trap.py", tmp_path / "sprung"
    trap.write_text(f"open({str(sprung)!r}, 'w').close()\ndef risk(points):\n    return 1.0\n")
    names = ["length", f"{trap}:risk"]
    (tmp_path / "task.json").write_text(json.dumps({**TASK, "minimize": names}))
    done = CliRunner().invoke(main, ["solve", str(tmp_path / "task.json"), "--json"])
    assert done.exit_code == 2 and "never runs code" in done.stderr

    planner.save_result(
        planner.solve(OPEN, minimize=["length", hill], evaluations=9), tmp_path / "r"
    )
    stored = (tmp_path / "r").read_text().replace('"hill"', json.dumps(names[1]))
    (tmp_path / "r").write_text(stored)
    with pytest.raises(planner.InputError, match="never runs code"):
        planner.solve(planner.load_result(tmp_path / "r").scenario)
    assert not sprung.exists()
