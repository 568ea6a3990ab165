import subprocess
import sys
from dataclasses import dataclass

import numpy as np
import pytest

from optimizers import Algorithm, Problem, SettingError, create, minimize
from optimizers.algorithms import registry
from optimizers.core import driver
from optimizers.core.parameters import Parameters, parameter
from tests.optimizers.stock import Spy, bowls, fenced_bowls, problem_of

SMALL = {"population": 10}


@pytest.fixture
def one_second_a_call(monkeypatch):
    """A function whose calls are the driver's clock."""
    spy = Spy(lambda X: bowls(X) if X.ndim == 2 else bowls(X[None])[0])
    monkeypatch.setattr(driver, "perf_counter", lambda: float(len(spy.batches)))
    return spy


def test_callback_and_history_see_every_generation():
    seen = []

    def watch(progress):
        seen.append((progress.generation, progress.evaluations, progress.fraction))
        X, F = progress.front()
        assert (X[:, 0] <= 0.6).all() and np.array_equal(F, bowls(X))
        return True  # as some progress bars do; only StopIteration stops a run

    problem = problem_of(fenced_bowls)
    result = minimize(problem, evaluations=25, params=SMALL, callback=watch, history=True)
    assert seen == [(1, 10, 0.4), (2, 20, 0.8)]
    assert [snapshot.evaluations for snapshot in result.history] == [10, 20, 25]
    np.testing.assert_array_equal(result.history[-1].F, result.F)


@pytest.mark.parametrize("name", ["eps-moea", "g3pcx"])
def test_a_steady_state_generation_is_a_population_of_children(name):
    problem = problem_of(lambda X: bowls(X)[:, 0], n_objectives=1)
    assert minimize(problem, name, generations=4, params={"population": 24}).evaluations == 96


def test_the_last_part_of_a_batch_still_counts():
    values = iter([np.full(10, 5.0), np.array([7.0, 1.0, 6.0])])
    assert minimize(problem_of(lambda X: next(values)), evaluations=13, params=SMALL).F == [[1]]


def test_only_a_feasible_point_meets_the_target():
    problem = Problem(lambda X: (X[:, 0], 0.5 - X[:, 0]), [0], [1], n_objectives=1)
    met = minimize(problem, "es", target=0.51, evaluations=2000)
    assert met.status == "target" and 0.5 <= met.F[0, 0] <= 0.51 and met.evaluations < 2000
    assert minimize(problem, "es", target=0.4, evaluations=200).status == "done"


def test_time_ends_a_run_between_batches(one_second_a_call):
    result = minimize(problem_of(one_second_a_call), time_limit=3, params=SMALL)
    assert (result.status, result.evaluations, result.seconds) == ("time_limit", 30, 3)


def test_time_ends_a_run_between_the_points_of_a_one_point_function(one_second_a_call):
    result = minimize(problem_of(one_second_a_call, batched=False), time_limit=13, params=SMALL)
    assert (result.status, result.evaluations) == ("time_limit", 13)


@pytest.mark.parametrize("batches", [0, 3])
def test_ctrl_c_keeps_the_best_so_far(batches):
    def interrupted(X):
        if len(spy.batches) > batches:
            raise KeyboardInterrupt
        return bowls(X)

    spy = Spy(interrupted)
    result = minimize(problem_of(spy), params=SMALL, history=True)
    assert (result.status, result.evaluations) == ("interrupted", 10 * batches)
    assert result.feasible == bool(batches)


@pytest.mark.parametrize("name", ["nsga2", "crmoapo"])
def test_ask_and_tell_equal_minimize(name):
    search = create(name, problem_of(), evaluations=100, params=SMALL)
    with pytest.raises(SettingError, match="needs an ask"):
        search.tell([[0, 0]])
    while search.evaluations < 100:
        search.tell(*fenced_bowls(search.ask()))
    whole = minimize(problem_of(fenced_bowls), name, evaluations=100, params=SMALL)
    np.testing.assert_array_equal(search.best().X, whole.X)


@dataclass(frozen=True)
class WalkParameters(Parameters):
    step: float = parameter(0.1, "length of a step", above=0)


class Walk(Algorithm):
    Parameters = WalkParameters

    def propose(self):
        return self.population.X + self.params.step

    def update(self, batch):
        self.population = batch


def test_a_users_own_class_runs_and_checkpoints(tmp_path):
    options = {"params": {"population": 2, "step": "0.25"}, "checkpoint": tmp_path / "run"}
    for generations in (2, 4):
        result = minimize(
            problem_of(), Walk, generations=generations, initial=np.zeros((2, 3)), **options
        )
    assert result.X.tolist() == [[0.75] * 3]


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"algorithm": "crmopao"}, "did you mean 'crmoapo'"),
        ({"params": {"populaton": 5}}, "nsga2: unknown parameter 'populaton'; did you mean 'pop"),
        ({"params": {"population": "2.5"}}, "population must be a whole number"),
        ({"params": {"population": True}}, "population must be a whole number"),
        ({"params": {"crossover_rate": "nan"}}, "must be a finite number"),
        ({"params": {"crossover_rate": 2}}, "crossover_rate must be at most 1"),
        ({"params": ["population"]}, "params must be a dict"),
        ({"algorithm": "rmoapo", "params": {"noise": "norml"}}, "did you mean 'normal'"),
        ({"algorithm": "eps-moea", "params": {"epsilon": "1,1,1"}}, "needs 1 or 2 values"),
        ({"evaluations": 0}, "evaluations must be at least 1"),
        ({"time_limit": -1}, "time_limit must be above 0"),
        ({"seed": -1}, "seed must be at least 0"),
        ({"target": 0.1}, "one value for each of the 2 objectives"),
        ({"initial": [[1, 2]]}, r"initial has shape \(1, 2\); expected \(n, 3\)"),
        ({"problem": bowls}, "expected a Problem"),
        ({"problem": Problem(bowls, np.zeros(2000), 1), "params": {"population": 9000}}, "5,000"),
    ],
)
def test_bad_settings_are_named(options, message):
    with pytest.raises(SettingError, match=message):
        minimize(**{"problem": problem_of()} | options)


def test_names_and_values_are_taken_as_people_type_them():
    assert [registry.canonical(n) for n in ("NSGA-II", "CMA-ES", "AR+DMO")] == [
        "nsga2",
        "cmaes",
        "ar-dmo",
    ]
    params = registry.parameters("eps-moea", {"Population": "1e2", "epsilon": "0.1, 2"})
    assert (params.population, params.epsilon) == (100, (0.1, 2.0))
    assert registry.parameters("rmoapo", {"normalise": "False"}).normalise is False


def test_the_default_algorithms_load_nothing_heavy():
    code = (
        "import sys, optimizers as o\n"
        "for name in ('nsga2', 'crmoapo'):\n"
        "    o.minimize(o.get_problem('zdt1'), name, generations=2)\n"
        "print([m for m in ('scipy', 'numba', 'cmaes', 'planner', 'worlds') if m in sys.modules])"
    )
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "[]"
