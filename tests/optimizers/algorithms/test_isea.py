"""ISEA's separation, cones and selection, against hand values and the paper's own formulas."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

from optimizers import Problem, get_problem, minimize
from optimizers.algorithms.isea import first_theta, neighbours, select, separate
from optimizers.indicators import igd


def is_neighbour(elite, other, theta):
    """(13) and (14) as printed, on axes rotated as in algorithm 1."""
    m = len(elite)
    axes = np.linalg.qr(np.fliplr(np.triu(np.ones((m, m)))))[0]
    e, j, step = elite @ axes, other @ axes, other - elite
    beside = np.degrees(np.arctan(np.linalg.norm(e[1:] - j[1:]) / (3 * abs(e[0]))))
    behind = np.degrees(np.arccos(elite @ step / np.linalg.norm(elite) / np.linalg.norm(step)))
    return beside <= theta or behind <= 45


def test_separation_of_one_point():
    convergence, diversity = separate(np.array([[3.0, 1.0]]))
    assert_allclose([convergence[0], np.linalg.norm(diversity)], [2 * 2**0.5, 2**0.5])


def test_each_cone_by_hand():
    F = np.array([[0, 1], [0.3, 0.7], [0.5, 2], [1.1, 2]])
    # The second point is atan(0.2) = 11.3 degrees off; the third 27 degrees behind, the fourth 48.
    assert neighbours(F, 11.4)[0, 1] and not neighbours(F, 11.2)[0, 1]
    assert neighbours(F, 0.1)[0, 2:].tolist() == [True, False]


@pytest.mark.parametrize("objectives", [2, 3, 6])
def test_selection_is_algorithm_4(objectives):
    F = np.random.default_rng(objectives).random((40, objectives))
    waiting, candidates, expected = list(range(40)), [], []
    while len(expected) < 25:
        candidates = candidates or list(waiting)
        elite = min(candidates, key=lambda row: F[row].sum())
        expected.append(elite)
        waiting.remove(elite)
        candidates = [j for j in candidates if j != elite and not is_neighbour(F[elite], F[j], 4)]
    assert select(F, 4, 25)[0].tolist() == expected


def test_a_deferred_neighbour_returns_in_the_second_round():
    chosen, first_round = select(np.array([[0.5, 0.4], [0.49, 0.42], [0, 1]]), 5, 3)
    assert (chosen.tolist(), first_round) == ([0, 2, 1], 2)


def test_the_first_theta_is_near_the_papers():
    found = [first_theta(100, m) for m in (3, 4, 5, 6, 8, 10)]
    assert_allclose(found, [2.4, 5.4, 8.5, 10.2, 12.8, 15.6], rtol=0.1)


def test_theta_adapts_to_a_front_that_the_first_guess_does_not_suit():
    problem = get_problem("dtlz5", objectives=3)  # a curve, where the guess is for a surface

    def distance(theta):
        result = minimize(problem, "isea", generations=100, params={"theta": theta})
        return igd(result.F, problem.front(300))

    assert distance(None) < 0.7 * distance(first_theta(100, 3))


def test_the_units_of_an_objective_do_not_matter_by_default():
    plain = get_problem("zdt2", variables=5)
    scaled = Problem(lambda X: plain.function(X) * [1024, 1], plain.lower, plain.upper)
    assert_allclose(*(minimize(one, "isea", generations=15).X for one in (plain, scaled)))
