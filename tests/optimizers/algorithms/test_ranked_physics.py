"""APO's forces, RMOAPO's ranks and CRMOAPO's feasibility."""

import numpy as np
import pytest

from optimizers import Problem, create, minimize
from optimizers.operators.physics import PhysicsParameters, acceleration, attraction, next_velocity
from tests.optimizers.stock import Spy, bowls, fenced_bowls, points, problem_of


def test_better_particles_attract_and_worse_ones_repel():
    X, mass = np.array([[0.0], [1.0], [3.0]]), np.array([1, 0.5, 0.25])
    pull = acceleration(X, mass, attraction(np.array([1, 2, 3])))
    assert pull.ravel().tolist() == [0, -1 - 0.25 * 2, -3 - 0.5 * 2]


def test_inertia_gravity_and_speed_follow_their_schedules():
    params = PhysicsParameters(gravity=50, gravity_end=2, max_speed=0.5, max_speed_end=0.005)
    rng, ones = np.random.default_rng(0), np.ones((4000, 1))

    def mean_velocity(velocity, pull, span, fraction):
        return next_velocity(rng, velocity * ones, pull * ones, span, params, fraction).mean()

    inertia = [mean_velocity(1, 0, 1e6, fraction) for fraction in (0, 0.375, 0.75, 1)]
    assert inertia == pytest.approx([0.9, 0.65, 0.4, 0.4])
    assert mean_velocity(0, 1, 1e6, 0.5) == pytest.approx(26 / 2, rel=0.03)
    assert mean_velocity(-99, 0, 10, 0.5) == pytest.approx(-0.5)


def test_rank_goes_by_dominators_then_by_neighbours():
    search = create("rmoapo", problem_of(), params={"archive": 11})  # radius 0.141
    search.population = points(
        [[1, 1], [0, 0.9], [0.1, 0.85], [0.2, 0.8], [1, 0], [0.5, 0.5], [0, 0]], [0] * 6 + [1]
    )
    rank = search.ranking()
    assert set(rank[[4, 5]]) == {1, 2} and set(rank[[1, 3]]) == {3, 4}
    assert rank[[2, 0, 6]].tolist() == [5, 6, 7]


@pytest.mark.parametrize(("name", "crowded_last"), [("rmoapo", True), ("crmoapo", False)])
def test_rmoapo_keeps_the_radius_of_its_first_population(name, crowded_last):
    search = create(name, problem_of(), params={"archive": 11})
    search.population = points([[0, 4], [4, 0]])  # a radius of 0.57, where the next gives 0.14
    search.ranking()
    search.population = points([[0, 1], [0.3, 0.7], [0.6, 0.4], [1, 0.05], [0.95, 0.1]])
    assert (search.ranking()[2] == 5) == crowded_last


@pytest.mark.parametrize(("name", "limit"), [("apo", 0.5), ("rmoapo", 0.5), ("crmoapo", 0)])
def test_first_velocities_are_uniform_within_the_speed_limit(name, limit):
    problem = Problem(lambda X: X[:, 0], np.zeros(40), 10, n_objectives=1)
    search = create(name, problem)
    search.tell(search.ask()[:, 0])
    assert np.abs(search.velocity).max() <= 10 * limit
    assert search.velocity.std() == pytest.approx(10 * limit / 3**0.5, rel=0.05)


def test_the_worse_of_two_particles_moves_toward_the_better():
    X = np.array([[0.5, 0.5, 0.5], [1.0, 0.9, -2.0]])
    search = create("rmoapo", problem_of(), params={"population": 2, "launch": "rest"}, initial=X)
    search.tell(bowls(search.ask()))
    assert np.sign(search.ask() - X).tolist() == [[0, 0, 0], [-1, -1, 1]]


def test_a_better_rank_is_heavier():
    """The middle particle is pulled by rank 1 and pushed by rank 3, both from one place."""
    d = 2000
    problem = Problem(bowls, np.full(d, -9), 9)
    initial = np.array([[1.0], [0.0], [1.0]]).repeat(d, axis=1)
    params = {"population": 3, "gravity": 1, "launch": "rest"}
    search = create("rmoapo", problem, params=params, initial=initial)
    search.ask()
    search.tell([[0, 0], [1, 1], [2, 2]])
    assert search.ask()[1].mean() == pytest.approx((np.exp(-1 / 3) - np.exp(-1)) / 2, rel=0.05)


@pytest.mark.parametrize(("name", "stays_feasible"), [("crmoapo", True), ("rmoapo", False)])
def test_only_crmoapo_keeps_feasible_particles_feasible(name, stays_feasible):
    states = []
    minimize(
        problem_of(fenced_bowls), name, generations=20, callback=lambda p: states.append(p.CV > 0)
    )
    assert (np.diff(np.array(states, dtype=int), axis=0) <= 0).all() == stays_feasible


def test_a_refused_move_is_halved():
    X = np.array([[0.5, 0.5, 0.5], [1.0, 0.9, -2.0]])
    search = create("crmoapo", problem_of(), params={"population": 2}, initial=X)
    search.tell(bowls(search.ask()))
    refused = search.ask()
    search.tell(bowls(refused), [0, 1])
    np.testing.assert_allclose(search.ask()[1], (X[1] + refused[1]) / 2)


def test_a_repair_gets_feasible_previous_positions_and_its_answer_is_evaluated():
    def repair(X, previous):
        assert (previous[:, 0] <= 0.6).all()
        return np.minimum(X, [0.6, np.inf, np.inf])

    spy = Spy(fenced_bowls)
    problem = problem_of(spy, repair=repair, sampler=lambda rng, n: rng.random((n, 3)) * 0.6)
    minimize(problem, "crmoapo", generations=10)
    assert spy.points[:, 0].max() == 0.6
