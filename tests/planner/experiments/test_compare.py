import json
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

import planner
from optimizers.experiments.runner import Runner
from planner.experiments.compare import compare
from planner.results.plan import objectives
from worlds.errors import MapWarning

ROOT = Path(__file__).parents[3]
SMALL = {"runs": 2, "evaluations": 300}


@pytest.fixture(scope="module")
def map1():
    return planner.load(ROOT / "scenarios/map1.json")


@pytest.fixture(scope="module")
def study(map1):
    return compare(map1, **SMALL)


def test_each_run_is_the_optimizer_alone_at_the_same_budget_and_seeds(map1, study):
    assert [(run.algorithm, run.seed, run.evaluations) for run in study.runs] == [
        (name, seed, 300) for name in ("crmoapo", "nsga2") for seed in (1, 2)
    ]
    for run in study.runs:
        plan = planner.solve(map1, run.algorithm, seed=run.seed, evaluations=300, raw=True)
        assert np.array_equal(objectives(run.paths), objectives(plan.paths))


def test_all_start_from_the_same_population(map1):
    first = compare(map1, ["crmoapo", "nsga2", "spea2", "mopso"], runs=2, evaluations=50)
    fronts = {(run.seed, objectives(run.paths).tobytes()) for run in first.runs}
    assert len(fronts) == len({front for _, front in fronts}) == 2


def test_the_figures_follow_from_the_paths(study):
    known = json.loads((ROOT / "tests/data/fronts.json").read_text())["map1"]
    exact = np.array(known["exact_length_turning"])
    assert objectives(study.scenarios[0].exact) == pytest.approx(exact, rel=1e-5)
    pooled = np.vstack([exact, *(objectives(run.paths) for run in study.runs)])

    def staircase(F):
        x, y = ((F - pooled.min(axis=0)) / (1.1 * np.ptp(pooled, axis=0))).T
        return np.diff(x, append=1) @ (1 - y)

    for run in study.runs:
        F = objectives(run.paths)
        expected = {
            "paths": len(F),
            "success": 1,
            "length": F[:, 0].mean(),
            "smoothness": F[:, 1].mean() / 12,  # 11 waypoints, the start and the goal, less one
            "turning": F[:, 1].mean(),  # what the fronts are drawn in
            "excess": F[0, 0] / exact[0, 0] - 1,
            "hypervolume": staircase(F),
            "gap": 1 - staircase(F) / staircase(exact),
        }
        assert run.indicators == pytest.approx(expected, abs=1e-4)
        assert run.convergence[:4] == [0] * 4  # up to 48 evaluations
        assert run.convergence[-1] == pytest.approx(expected["hypervolume"], abs=1e-3)


def test_polish_closes_the_gap_and_then_nothing_differs(map1):
    polished = compare(map1, polish=True, runs=4, evaluations=100)
    assert {run.indicators["gap"] for run in polished.runs} == {0}
    assert polished.summary.verdicts["map1"].startswith("There is no significant difference")


def test_curves_have_no_exact_front_and_namesakes_stay_apart(map1):
    curved = replace(map1, smoothness="bending", encoding="route")
    both = compare([map1, curved], ["nsga2"], runs=1, evaluations=100)
    assert [case.name for case in both.scenarios] == ["map1", "map1 (2)"]
    assert ["gap" in run.indicators for run in both.runs] == [True, False]
    assert 0 < both.runs[1].indicators["hypervolume"] < 1


def test_a_changed_scenario_never_meets_stored_runs(map1, tmp_path):
    moved = replace(map1, goal=(50, 18))
    reused = [compare(one, runner=Runner(tmp_path), **SMALL).reused for one in (map1, map1, moved)]
    assert reused == [0, 5, 0]  # four runs and the exact front


def test_the_scenario_cannot_favour_its_own_optimizer(map1):
    partial = replace(map1, optimizer={"name": "nsga2", "population": 8})
    with pytest.warns(MapWarning, match="ignores population"):
        params = compare(partial, runs=1, evaluations=50).settings.params
    assert params["nsga2"]["population"] == params["crmoapo"]["population"]
