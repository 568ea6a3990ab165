"""EAPO's force, shares and survival against hand values, and its fronts against known ones."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

from optimizers import Problem, create, get_problem, minimize
from optimizers.algorithms import eapo
from optimizers.indicators import hypervolume, igd
from optimizers.operators.crowding import normalised, thinned_by_area, thinned_by_shifted_distance
from tests.optimizers.stock import Spy, fenced_bowls, points, problem_of, random_front


def between_two_axes(variables, surface):
    """Squared distances to the first two unit vectors, on a surface through both."""
    ends = np.eye(variables)[:2]

    def function(X):
        return ((X[:, None] - ends) ** 2).sum(axis=2), np.abs(surface(X) - 1) - 0.001

    return Problem(function, np.full(variables, -2), 2)


def test_a_better_partner_pulls_and_a_worse_one_pushes_less():
    X, masses = np.array([[4.0], [0.0], [10.0]]), np.exp([0, -2 / 3])
    force = eapo.partner_force(X, np.array([1]), np.array([[0, 2]]), 0.3)
    assert_allclose(force, [[masses @ [4, -3] / masses.sum()]])


def test_only_a_move_that_beats_its_origin_gains():
    before = points([[1, 10]] * 4, [0, 0, 0, 2])
    after = points([[0.75, 10], [0, 11], [-9, 0], [5, 50]], [0, 0, 0, 1])
    assert_allclose(eapo.gains(before, after, points([[0, 0], [1, 10]])), [0.5, 0, 1, 1])


def test_the_kind_of_move_that_gains_takes_the_budget_and_the_others_keep_a_little():
    problem = Problem(lambda X: X[:, 0], [0, 0], 1, n_objectives=1)
    search = create("eapo", problem)
    search.tell(search.ask()[:, 0])
    for generation in range(1, 25):
        search.ask()
        search.tell(np.where(search.kinds == eapo.LOCAL_CROSSOVER, -generation, 9))
    assert_allclose(search.shares(), [0.05, 0.05, 0.8, 0.05, 0.05], atol=0.01)


def test_shifted_thinning_is_that_of_brute_force_and_keeps_each_objectives_best():
    rng = np.random.default_rng(0)
    for m in (3, 4, 6):
        F = random_front(rng, 25, m)
        Y, rows = normalised(F), list(range(25))
        while len(rows) > 9:
            leads = Y[rows] - Y[rows, None]
            gaps = np.linalg.norm(np.where(leads > 0, leads, 0.3 * leads), axis=2) + 9 * np.eye(
                len(rows)
            )
            rows.pop((gaps.min(axis=1) + 9 * np.isin(rows, F.argmin(axis=0))).argmin())
        assert thinned_by_shifted_distance(F, 9).tolist() == rows


def test_thinning_by_area_is_that_of_brute_force():
    F = random_front(np.random.default_rng(0), 30, 2)
    Y, rows = normalised(F), F[:, 0].argsort().tolist()
    while len(rows) > 7:
        gaps = np.linalg.norm(np.diff(Y[rows], axis=0), axis=1)
        left = [hypervolume(np.delete(Y[rows], k, 0), [2, 2]) for k in range(1, len(rows) - 1)]
        rows.pop(1 + (gaps[1:] * gaps[:-1] / 2 - left).argmin())
    assert thinned_by_area(F, 7).tolist() == rows


@pytest.mark.parametrize(("without", "finds_it"), [("nothing", True), ("mutation", False)])
def test_the_mutation_is_what_crosses_a_plateau_to_the_feasible_region(without, finds_it):
    def function(X):  # feasible once every variable is over 0.9, with no slope to lead there
        return X[:, 0], (X < 0.9).sum(axis=1)

    problem = Problem(function, np.zeros(6), 1, n_objectives=1)
    options = {"initial": np.full((20, 6), 0.1), "params": {"population": 20, "without": without}}
    assert minimize(problem, "eapo", evaluations=2000, **options).feasible == finds_it


def test_it_ends_feasible_on_mw1():
    problem = get_problem("pymoo:mw1")
    assert all(minimize(problem, "eapo", evaluations=10_000, seed=s).feasible for s in (1, 2, 3))


def test_apart_a_move_can_replace_only_the_particle_that_made_it():
    pool = points([[2], [3], [9], [1], [4]])  # the last two are the moves of the first two
    assert eapo.heirs(pool, np.array([0, 1])).tolist() == [3, 1, 2]
    assert eapo.survivors(pool, 3).tolist() == [3, 0, 1]


@pytest.mark.parametrize(("apart", "finds_it"), [(0.4, True), (0, False)])
def test_a_region_that_starts_worse_gets_time_to_prove_better(apart, finds_it):
    def function(X):  # level where the first variable is 0, and a deep bowl where it is 1
        return np.where(X[:, 0] > 0.5, ((X[:, 1:] - 0.3) ** 2).sum(axis=1), 0.05)

    def repair(X, previous):
        return np.column_stack([previous[:, 0], X[:, 1:]])

    problem = Problem(function, np.zeros(9), 1, n_objectives=1, repair=repair)
    params = {"population": 20, "apart": apart}
    assert (minimize(problem, "eapo", evaluations=4000, params=params).F.min() < 0.01) == finds_it


def test_a_repair_is_applied_to_every_move():
    spy = Spy(fenced_bowls)
    problem = problem_of(
        spy,
        repair=lambda X, previous: np.minimum(X, [0.6, np.inf, np.inf]),
        sampler=lambda rng, n: rng.random((n, 3)) * 0.6,
    )
    minimize(problem, "eapo", generations=10)
    assert spy.points[:, 0].max() == 0.6


@pytest.mark.parametrize("name", ["zdt2-shifted", "dtlz7"])
def test_it_beats_nsga2(name):
    problem = get_problem(name)

    def typical(algorithm):  # a single run may lose some of DTLZ7's four patches
        runs = (minimize(problem, algorithm, evaluations=10_000, seed=seed) for seed in (1, 2, 3))
        return np.median([igd(run.F, problem.front(500)) for run in runs])

    assert typical("eapo") < typical("nsga2")


@pytest.mark.parametrize("variables", [3, 8])
def test_it_finds_the_front_on_a_linear_equality(variables):
    result = minimize(
        between_two_axes(variables, lambda X: X.sum(axis=1)), "eapo", evaluations=10_000
    )
    t = np.linspace(0, 1, 500)
    assert np.abs(result.X.sum(axis=1) - 1).max() <= 0.001
    assert igd(result.F, np.column_stack([2 * t**2, 2 * (1 - t) ** 2])) < 0.02


def test_easing_is_what_finds_the_front_on_a_curved_equality():
    problem, angle = (
        between_two_axes(3, lambda X: (X**2).sum(axis=1)),
        np.linspace(0, np.pi / 2, 500),
    )
    true = 2 - 2 * np.column_stack([np.cos(angle), np.sin(angle)])
    eased, strict = (
        minimize(problem, "eapo", evaluations=10_000, params={"relax": relax}) for relax in (0.8, 0)
    )
    assert eased.feasible and igd(eased.F, true) < 0.1 < igd(strict.F, true)


def test_a_feasible_point_that_loses_out_while_constraints_are_eased_is_kept():
    search = create("eapo", problem_of(), params={"population": 4})
    for F, G in (([[5, 5]] * 4, [1] * 4), ([[9, 9], [4, 4]], [0, 0.1])):
        search.ask()
        search.tell(F, G)
    assert search.best().F.tolist() == [[9, 9]] and search.population.F[0].tolist() == [4, 4]
