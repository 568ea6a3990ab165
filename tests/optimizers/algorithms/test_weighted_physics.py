"""The defining steps of APO, MOAPO, VFMOAPO and VDCMOAPO, against hand values."""

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

from optimizers import Problem, create
from optimizers.algorithms.apo import masses, penalised
from optimizers.algorithms.moapo import weighted_place
from optimizers.algorithms.vfmoapo import exerted_force
from optimizers.core.population import Population
from optimizers.operators.physics import attraction


class Ones:
    """A generator whose uniform draws are the largest possible."""

    def random(self, shape):
        return np.ones(shape)


def started(name, X, F, G=None, **params):
    problem = Problem(lambda X: X, [-100], [100], n_objectives=len(F[0]))
    search = create(name, problem, initial=X, params={"population": len(X), **params})
    search.ask()
    search.tell(F, G)
    return search


def test_masses_run_from_one_to_one_over_e():
    assert_allclose(masses(np.array([2.0, 6.0, 4.0])), np.exp([0, -1, -0.5]))
    assert_array_equal(masses(np.array([3.0, 3.0])), [1, 1])


def test_infeasible_points_follow_the_feasible_by_their_violation():
    points = Population(np.zeros((4, 1)), np.zeros((4, 1)), np.array([0, 5.0, 0, 2.0]))
    assert penalised(np.array([7.0, -9, 3, 0]), points).argsort().tolist() == [2, 0, 3, 1]


def test_apo_moves_toward_the_better_and_away_from_the_worse():
    search = started("apo", [[0], [1], [3]], [[0], [1], [2]], gravity=1, launch="rest")
    search.rng = Ones()
    middle = 1 + (0 - 1) - np.exp(-1) * (3 - 1)
    last = 3 + (0 - 3) + np.exp(-0.5) * (1 - 3)
    assert_allclose(search.ask().ravel(), [0, middle, last])


def test_moapo_places_a_sum_between_the_sums_of_the_best_and_worst_values():
    F = np.array([[0.0, 4], [2, 0], [1, 1]])
    place = weighted_place(F, np.array([0.75, 0.25]), F.min(axis=0), F.max(axis=0))
    assert_allclose(place, [1 / 2.5, 1.5 / 2.5, 1 / 2.5])


def test_moapo_draws_new_weights_so_that_either_end_can_lead():
    search = started("moapo", [[0], [1]], [[0, 1], [1, 0]])
    fields = [search.field() for _ in range(20)]
    assert {mass.argmax() for mass, _ in fields} == {0, 1}
    for mass, signs in fields:
        assert mass.prod() == pytest.approx(np.exp(-1))  # the places are r and 1 - r
        assert signs[mass.argmin(), mass.argmax()] == 1


def test_exerted_force_is_the_sum_of_the_forces_on_all_others():
    # 0 pulls 1 by -0.5 and 2 by -0.75; 1 pulls 2 by -0.25; 2 pushes 1 by -0.25; 0 feels nothing.
    X, mass = np.array([[0.0], [1], [3]]), np.array([1, 0.5, 0.25])
    assert_allclose(exerted_force(X, mass, attraction(-mass)), [1.25, 0.25, 0.25])


def test_vfmoapo_keeps_the_points_that_exert_most_force_not_the_least_crowded():
    # The ends of the front lie together, next to everything that they act on.
    X, F = [[0], [0.01], [50], [0.02], [0.03]], [[0, 9], [9, 0], [1, 1], [9, 9], [9.5, 9.5]]
    assert [1, 1] in started("vfmoapo", X, F, archive=2).archive.F.tolist()
    assert [1, 1] not in started("moapo", X, F, archive=2).archive.F.tolist()


def test_vfmoapo_gives_mass_one_to_its_best_and_one_over_e_to_its_worst():
    search = started("vfmoapo", [[0], [1], [9], [5]], [[0, 0], [1, 1], [4, 4], [2, 2]])
    search._exerted = lambda points: np.array([1.0, 2, 3, 0])  # (2, 2) exerts least
    assert_allclose(search.field()[0], np.exp([0, -0.5, -2, -1]))


def test_vdcmoapo_follows_the_four_feasibility_rules():
    F = [[0, 0], [1, 1], [-5, -5], [-9, -9]]
    mass, signs = started("vdcmoapo", [[0], [1], [2], [3]], F, [0, 0, 1, 3]).field()
    assert_allclose(mass, [2, 1 + np.exp(-1), np.exp(-0.25), np.exp(-2.25)])
    np.fill_diagonal(signs, 0)
    assert signs.tolist() == [[0, 0, 0, 0], [1, 0, 0, 0], [1, 1, 0, -1], [1, 1, 1, 0]]


@pytest.mark.parametrize("lands", [True, False])
def test_vdcmoapo_halves_a_move_that_leaves_the_feasible_region(lands):
    search = started("vdcmoapo", [[0], [1]], [[0, 0], [1, 1]], [0, 0], retries=2)
    move = search.ask()[1, 0] - 1
    search.tell([[0, 0], [1, 1]], [0, 1])
    assert_allclose(search.ask(), [[1 + move / 2]])
    search.tell([[1, 1]], [1])
    assert_allclose(search.ask(), [[1 + move / 4]])
    search.tell([[1, 1]], [0 if lands else 1])
    assert (search.generation, search.evaluations) == (2, 6)
    assert_allclose(search.population.X, [[0], [1 + lands * move / 4]])
