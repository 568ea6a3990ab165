"""The two algorithms rebuilt from outlines do what those outlines say."""

import numpy as np
import pytest

from optimizers import Problem, create
from optimizers.algorithms import registry
from optimizers.algorithms.amopso import most_isolated
from optimizers.validation.papers import PAPERS, load_paper
from tests.optimizers.stock import bowls, points, problem_of


def test_the_simplex_reflects_through_the_elites_centroid_and_contracts_what_fails():
    problem = Problem(lambda X: X[:, 0], [-99, -99], 99, n_objectives=1)
    first = [[-1, 0], [1, 0], [0, 2], [3, 0], [9, 9], [8, 8]]  # the elites' centroid is the origin
    params = {"population": 6, "simplex": 4 / 6}
    search = create("yen-lee", problem, params=params, initial=first)
    search.ask()
    search.tell([1, 2, 3, 4, 5, 6])
    (ax, ay), (bx, by), *bred = search.ask()
    assert ax == by == 0 and -4 < ay < 0 and -6 < bx < 0 and len(bred) == 2
    search.tell([0, 7, 8, 9])  # the second reflection is worse than its member's 4
    [(cx, cy)] = search.ask()
    assert 0 < cx < 3 and cy == 0 and search.generation == 1
    search.tell([5])
    assert search.population.F.ravel().tolist() == [0, 1, 2, 5, 8, 9] and search.generation == 2


def test_a_particles_inertia_and_pulls_move_with_it_and_stay_in_range():
    search = create("amopso", problem_of(), params={"population": 20})
    search.tell(bowls(search.ask()))
    first = search.controls.copy()
    for _ in range(5):
        search.tell(bowls(search.ask()))
    assert (search.controls != first).mean() > 0.8
    assert ((search.controls >= [0, 0.5, 0.5]) & (search.controls <= [1, 2.5, 2.5])).all()


def test_leaders_and_survivors_follow_the_distance_to_the_nearest_neighbour():
    f1 = np.array([0, 1, 1.5, 4, 10])
    F = np.column_stack([f1, -f1])
    assert [f1[most_isolated(F, n)].tolist() for n in (4, 3)] == [[0, 1.5, 4, 10], [0, 4, 10]]
    search = create("amopso", problem_of())
    search.archive = points(F)
    shares = np.bincount(search.leaders(20_000)) / 20_000
    assert shares == pytest.approx(np.array([1, 0.5, 0.5, 2.5, 6]) / 10.5, abs=0.01)


def test_they_are_marked_and_no_claim_rests_on_them():
    assert registry.canonical("AMOPSO") == "amopso-rebuilt"
    papers, shown = list(map(load_paper, PAPERS)), set()
    for paper in papers:
        claimed = {name for claim in paper.claims for name in (*claim.winners, *claim.losers)}
        for trial in paper.trials:
            if trial.setup.algorithm in registry.RECONSTRUCTIONS:
                assert trial.role == "reconstruction" and trial.name not in claimed
                shown.add(trial.setup.algorithm)
    assert shown == {"amopso-rebuilt", "yen-lee-rebuilt"}
