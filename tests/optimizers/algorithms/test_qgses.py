"""QGSES's quasi-gradient and move, against hand values."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

from optimizers import Problem, create, minimize
from optimizers.algorithms.qgses import move, quasi_gradient
from optimizers.core.population import Population


def point(x, value, violation=0.0):
    return Population(np.array([x], dtype=float), np.array([[value]]), np.array([violation]))


def test_the_slope_is_the_whole_change_over_each_variables_own():
    parent = point([1, 1, 1], 5.0)
    assert_allclose(quasi_gradient(parent, point([3, 0.5, 1], 6.0)), [[0.5, -2, 0]])
    assert_allclose(quasi_gradient(parent, point([3, 0.5, 1], 0.0, 4.0)), [[2, -8, 0]])


def test_the_four_cases_of_a_move():
    slope, last = np.array([-1.0, 3, 1, -3]), np.array([5.0, -5, 5, -5])
    assert_allclose(move(slope, last, 16, 2), [5 + 4, -5 - 1, -4, 1])


def test_a_generation_probes_moves_and_keeps_the_best():
    problem = Problem(lambda X: X[:, 0], [-100], [100], n_objectives=1)
    params = {"population": 1, "children": 1, "sigma": 0.01, "tau": 200}
    search = create("qgses", problem, initial=[[0]], params=params)
    places = []
    for _ in range(7):
        search.tell(search.ask())
        places.append(search.population.X.item())
    assert_allclose(places[::2], [0, -1, -3, -6])  # steps of 2 / (1 + 1), which add up
    assert search.generation == 4


@pytest.mark.parametrize(("remember", "last_move"), [(True, 1), (False, 0)])
def test_a_surviving_parent_keeps_or_forgets_its_last_move(remember, last_move):
    problem = Problem(lambda X: X[:, 0], [-100], [100], n_objectives=1)
    params = {"population": 1, "children": 1, "remember": remember}
    search = create("qgses", problem, initial=[[0]], params=params)
    for value in (5, 4, 6, 9, 9):  # a mutant wins, then survives a generation
        search.ask()
        search.tell([value])
    assert_allclose(search.last_move, last_move * search.population.X)


def test_a_generation_costs_two_evaluations_for_each_child():
    problem = Problem(lambda X: (X**2).sum(axis=1), [-1, -1], [1, 1], n_objectives=1)
    result = minimize(problem, "qgses", generations=6, params={"population": 2, "children": 3})
    assert result.evaluations == 2 + 5 * 2 * 2 * 3
