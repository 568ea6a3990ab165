import numpy as np
import pytest

from optimizers import Problem, SettingError, minimize
from tests.optimizers.stock import bowls, problem_of

X = np.array([[1.0, 0.0, 2.0], [-1.0, 1.0, 3.0], [0.0, 0.0, 0.0], [2.0, 1.0, 1.0]])


@pytest.mark.parametrize(
    ("function", "batched"),
    [
        (lambda X: (X[:, :2], X[:, [0, 2]] - 1), True),
        (lambda x: (x[:2], [x[0] - 1, x[2] - 1]), False),
        (lambda x: ([x[0], x[1]], max(x[0] - 1, 0) + max(x[2] - 1, 0)), False),
    ],
)
def test_violations_are_the_sum_of_the_positive_constraints(function, batched):
    F, CV = problem_of(function, batched=batched).evaluate(X)
    assert F.tolist() == X[:, :2].tolist() and CV.tolist() == [1, 2, 0, 1]


def test_a_pair_of_numbers_from_one_point_is_two_objectives():
    F, CV = problem_of(lambda x: (x[0], x[1]), batched=False).evaluate(X)
    assert F.tolist() == X[:, :2].tolist() and not CV.any()


def test_a_function_may_overwrite_its_argument():
    def careless(X):
        F = bowls(X)
        X[:] = 0
        return F

    result = minimize(problem_of(careless), generations=3)
    np.testing.assert_array_equal(result.F, bowls(result.X))


@pytest.mark.parametrize(
    ("function", "options", "message"),
    [
        (lambda X: [X[:, 0], X[:, 1]], {}, r"shape \(2, 4\) for 4 points.*column_stack"),
        (lambda x: x.sum(), {}, "batched=False"),
        (lambda X: None, {}, "is a return missing"),
        (lambda x: None, {"batched": False}, "is a return missing"),
        (lambda X: "short", {}, "must be numbers"),
        (lambda X: tuple(X.T), {}, "tuple of objectives"),
        (lambda X: (X[:, 0], X[:, 1]), {}, "ambiguous"),
        (lambda X: (bowls(X), [1, 2]), {}, r"constraints of shape \(2,\)"),
        (bowls, {"n_objectives": 3}, "gave 2 objectives.*n_objectives is 3"),
        (lambda X: np.zeros((len(X), 101)), {}, "1 to 100 objectives"),
    ],
)
def test_a_wrong_answer_is_explained(function, options, message):
    with pytest.raises(SettingError, match=message):
        problem_of(function, **options).evaluate(X)


@pytest.mark.parametrize(
    ("lower", "upper", "message"),
    [
        ([0, 2], [1, 1], "variable 1 has bounds 2 to 1"),
        ([0], [np.inf], "must be finite"),
        ([0, 0], [1, 1, 1], "one number for each variable"),
        ([], [], "needs 1 to"),
    ],
)
def test_bad_bounds_are_explained(lower, upper, message):
    with pytest.raises(SettingError, match=message):
        Problem(bowls, lower, upper)


def test_a_wrong_sampler_or_repair_is_explained():
    with pytest.raises(SettingError, match="sampler gave 4 points when asked for 100"):
        minimize(problem_of(sampler=lambda rng, n: X))
    with pytest.raises(SettingError, match="repair returned shape"):
        minimize(problem_of(repair=lambda X, previous: None), "crmoapo")
