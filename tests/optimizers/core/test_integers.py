"""Variables that take whole numbers only."""

from itertools import product

import numpy as np
import pytest

from optimizers import Problem, SettingError, create, minimize
from optimizers.algorithms.registry import ALGORITHMS
from tests.optimizers.stock import Spy, bowls, fenced_bowls, problem_of


@pytest.mark.parametrize("name", ALGORITHMS)
def test_the_function_the_callback_and_the_result_see_whole_numbers_only(name):
    spy, seen = Spy(fenced_bowls), []
    problem = problem_of(spy, integers=[0, 2])
    options = {"params": {"population": 11}, "callback": lambda now: seen.append(now.X)}
    result = minimize(problem, name, evaluations=157, **options)
    everything = np.concatenate([spy.points, result.X, *seen])
    assert not (everything[:, [0, 2]] % 1).any() and (everything[:, 1] % 1).any()
    np.testing.assert_array_equal(result.F, bowls(result.X))


def test_every_value_is_as_likely_and_stands_for_itself():
    problem = Problem(bowls, [-1.5, 0, 7], [2.9, 1, 7], integers=[True] * 3)
    X = problem.sample(np.random.default_rng(0), 8000)
    values, counts = np.unique(X[:, 0], return_counts=True)
    assert values.tolist() == [-1, 0, 1, 2] and counts == pytest.approx(2000, rel=0.08)
    assert X[:, 1].mean() == pytest.approx(0.5, abs=0.03) and (X[:, 2] == 7).all()
    np.testing.assert_array_equal(create("nsga2", problem, initial=X[:100]).ask(), X[:100])


@pytest.mark.parametrize("name", ["eapo", "nsga2"])
def test_a_knapsacks_front_is_that_of_brute_force(name):
    weight, value = np.random.default_rng(1).integers(1, 40, (2, 9))

    def load(X):
        return np.column_stack([X @ weight, -X @ value])

    F = np.unique(load(np.array(list(product(range(3), repeat=9)))), axis=0)
    true = F[F[:, 1] < np.minimum.accumulate(np.append(1, F[:-1, 1]))]
    result = minimize(Problem(load, np.zeros(9), 2, integers=range(9)), name, evaluations=5000)
    found = {*map(tuple, result.F)} & {*map(tuple, true)}
    assert len(found) >= 0.9 * len(true)


def test_a_repair_gets_whole_numbers():
    def repair(X, previous):
        assert not (X[:, 0] % 1).any() and not (previous[:, 0] % 1).any()
        return X

    assert minimize(problem_of(repair=repair, integers=[0]), "eapo", generations=4).feasible


def test_a_checkpoint_resumes_with_the_same_integers_only(tmp_path):
    problem, path = problem_of(integers=[-1]), tmp_path / "run"
    minimize(problem, "eapo", generations=3, checkpoint=path)
    with pytest.raises(SettingError, match="different integers"):
        minimize(problem_of(), "eapo", generations=6, checkpoint=path)
    resumed = minimize(problem, "eapo", generations=6, checkpoint=path)
    np.testing.assert_array_equal(resumed.X, minimize(problem, "eapo", generations=6).X)


@pytest.mark.parametrize("integers", [[3], [0.5], [True], 1, True, "x", None, [[0]], [[0], 1]])
def test_a_bad_list_of_integers_is_refused(integers):
    with pytest.raises(SettingError, match="by index, from 0 to 2"):
        problem_of(integers=integers)


def test_bounds_without_a_whole_number_are_refused():
    with pytest.raises(SettingError, match=r"variable 1 .* no whole number"):
        Problem(bowls, [0, 0.2], [1, 0.8], integers=[0, 1])
