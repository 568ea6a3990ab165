import json
import sys
from pathlib import Path

import moocore
import numpy as np
import pytest

from optimizers import SettingError, get_problem, indicators, minimize
from optimizers.experiments.runner import Runner
from planner.experiments.bench import bench
from planner.experiments.file import to_dict

SMALL = {"evaluations": 200, "runs": 2, "params": {"population": 20}}
OWN = """\
from pathlib import Path
import numpy as np
from optimizers import Problem

def costs(X):
    return {answer}

problem = Problem(costs, [0, 0], [1, 1])
"""
TWO = "np.column_stack([X[:, 0], 1 - X[:, 0] + X[:, 1]])"


@pytest.fixture
def own(tmp_path, monkeypatch):
    """Writes a user's problem that returns `answer`, and gives its name."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(sys, "path", list(sys.path))

    def write(answer):
        Path("my.py").write_text(OWN.format(answer=answer))
        return ["my.py:problem"]

    return write


def timeless(study):
    return [run.model_dump(exclude={"seconds"}) for run in study.runs]


def test_a_run_is_what_minimize_gives_and_is_measured_on_the_true_front():
    study = bench(["zdt1"], ["nsga2"], seed=7, **SMALL)
    problem, run = get_problem("zdt1"), study.runs[1]
    result = minimize(problem, "nsga2", evaluations=200, seed=8, params=SMALL["params"])
    assert (run.seed, run.evaluations, run.front) == (8, 200, result.F.tolist())
    assert run.indicators["igd"] == indicators.igd(result.F, problem.front(10_000))
    assert run.convergence[:2] == [None, None]  # 8 and 16 evaluations, before any generation
    assert run.convergence[2] > run.convergence[-1] == pytest.approx(run.indicators["igd"], 1e-3)
    figures = study.summary.rows[0].indicators["igd"]
    assert figures.mean == pytest.approx(np.mean([one.indicators["igd"] for one in study.runs]))


def test_many_objectives_get_the_exact_distance_and_other_problems_keep_their_size():
    study = bench(["dtlz2", "schaffer1"], objectives=5, **SMALL)
    assert [case.objectives for case in study.problems] == [5, 2]
    run = study.runs[0]
    assert run.indicators["gd_mean"] == pytest.approx(np.linalg.norm(run.front, axis=1).mean() - 1)


def test_one_objective_counts_the_evaluations_to_its_target():
    study = bench(["xsin"], evaluations=600, runs=3, tolerance=0.01, params={"population": 20})
    problem = get_problem("xsin")
    for run in study.runs:
        target = problem.optimum + 0.01
        stopped = minimize(problem, target=target, seed=run.seed, params={"population": 20})
        expected = stopped.evaluations if stopped.evaluations <= 600 else None
        assert run.indicators["evaluations_to_target"] == expected
        assert run.indicators["success"] == (expected is not None)
    assert study.summary.rows[0].indicators["success"].mean > 0


@pytest.mark.parametrize("indicator", ["igd", "hypervolume"])
def test_the_verdict_names_the_better_algorithm_whichever_way_is_better(indicator):
    still = {"population": 20, "spea2.crossover_rate": 0, "spea2.mutation_rate": 0}
    study = bench(
        ["bnh"], ["spea2", "nsga2"], evaluations=400, runs=6, params=still, indicator=indicator
    )
    assert study.summary.verdicts["bnh"].startswith("nsga2 is better than spea2")


def test_too_few_runs_are_called_so():
    assert "too few" in bench(["bnh"], ["spea2", "nsga2"], **SMALL).summary.verdicts["bnh"]


def test_without_a_true_front_the_runs_are_pooled(own):
    study = bench(own(TWO), **SMALL)
    (case,) = study.problems
    pooled = moocore.filter_dominated(np.vstack([run.front for run in study.runs]))
    assert (case.reference, case.indicator) == ("pooled", "hypervolume")
    assert case.front == np.unique(pooled, axis=0).tolist()
    assert study.runs[0].indicators["igd"] == pytest.approx(
        moocore.igd(study.runs[0].front, pooled)
    )


def test_workers_give_the_same_runs(own):
    names = [*own(TWO), "dtlz2"]
    alone, shared = (bench(names, runner=Runner(workers=n), **SMALL) for n in (1, 2))
    assert timeless(alone) == timeless(shared) and len(alone.runs) == 4


def test_changed_settings_and_files_never_meet_stored_runs(own):
    def reused(answer=TWO, **changes):
        return bench(own(answer), runner=Runner("store"), **SMALL | changes).reused

    assert [reused(), reused(), reused(runs=3), reused(params={"population": "20"})] == [0, 2, 2, 2]
    assert reused(evaluations=220) == reused(params={"population": 22}) == 0
    assert reused(f"2 * {TWO}") == 0


def test_a_broken_run_goes_on_from_its_checkpoint_to_the_same_end(own):
    log = "Path('batches').write_text(Path('batches').read_text() + '.')"
    Path("batches").touch()
    fault = "1 / (Path('batches').stat().st_size - 6)"  # in the sixth batch only
    names, once = own(f"({log}, {fault}, {TWO})[2]"), SMALL | {"runs": 1}
    assert bench(names, runner=Runner("store"), **once).failures
    resumed = bench(names, runner=Runner("store"), **once)
    assert Path("batches").stat().st_size == 10 + 1
    assert timeless(resumed) == timeless(bench(names, **once))


def test_nothing_feasible_is_a_result_in_strict_json(own):
    study = bench(own(f"{TWO}, np.ones(len(X))"), ["nsga2", "spea2"], **SMALL)
    assert [run.indicators["feasible"] for run in study.runs] == [0] * 4
    assert study.summary.verdicts["my.py:problem"].startswith("No run found a feasible point")
    json.dumps(to_dict(study), allow_nan=False)


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ({"objectives": 3}, "zdt1 always has 2 objectives"),
        ({"params": {"populaton": 5}}, "did you mean 'population'"),
        ({"params": {"spea2.population": 5}}, "not among --algorithms"),
        ({"params": {"population": 0}}, "nsga2: population must be at least"),
        ({"algorithms": "nsga2"}, "as a list"),
        ({"indicator": "best"}, "no problem here has"),
        ({"runs": 0}, "runs must be at least 1"),
    ],
)
def test_bad_settings_are_refused_before_any_run(arguments, words, tmp_path):
    with pytest.raises(SettingError, match=words):
        bench(["zdt1"], runner=Runner(tmp_path / "store"), **arguments)
    assert not (tmp_path / "store").exists()


def test_a_reference_file_replaces_the_true_front(tmp_path):
    file = tmp_path / "front.csv"
    file.write_text("f1,f2\n-3,-4\n")
    study = bench(["schaffer1"], evaluations=200, runs=1, references=[file])
    [case], [run] = study.problems, study.runs
    assert (case.reference, case.front) == ("file", [[-3, -4]])
    assert run.indicators["igd"] == pytest.approx(np.hypot(*np.add(run.front, [3, 4]).T).min())
    with pytest.raises(SettingError, match=r"front\.csv: dtlz2 needs 3 columns"):
        bench(["dtlz2"], references=[file])
    with pytest.raises(SettingError, match="one file for each problem"):
        bench(["zdt1", "zdt2"], references=[file])


def test_the_median_run_is_traced_by_generation():
    study = bench(["zdt1"], ["nsga2", "wfa4mc"], evaluations=1000, runs=3)
    [case] = study.problems
    trace = np.array(case.traces["nsga2"])
    assert trace[:, :2].tolist() == [[generation, 100] for generation in range(1, 11)]
    assert trace[-1, 2:] == pytest.approx(np.mean(study.median_run(case, "nsga2").front, axis=0))
    flows = np.array(case.traces["wfa4mc"])[:, 1]
    assert len(flows) <= 300 and flows.min() == 1 and 3 < flows.max() <= 15
