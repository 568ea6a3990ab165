"""The shared steps against brute force, hand values and pymoo."""

import numpy as np
import pytest
from pymoo.operators.crossover.sbx import cross_sbx
from pymoo.operators.mutation.pm import mut_pm
from scipy.stats import ks_2samp

from optimizers import Problem
from optimizers.core.population import Population
from optimizers.operators.archive import archived
from optimizers.operators.crowding import crowding_by_front, crowding_distance, normalised, thinned
from optimizers.operators.dominance import beats, best_of, domination, ranks
from optimizers.operators.selection import (
    contestants,
    crowded_order,
    dominance_tournament,
    split_fronts,
    tournament,
)
from optimizers.operators.variation import polynomial_mutation, sbx
from optimizers.operators.weights import spread_weights
from tests.optimizers.stock import bowls, points, random_front

BOX = Problem(bowls, [-1, -1], [3, 3])
LINE = [[0, 10], [1, 9], [1.5, 8.5], [6, 4], [10, 0]]


@pytest.mark.parametrize("seed", range(12))
def test_domination_and_fronts_equal_brute_force(seed):
    rng = np.random.default_rng(seed)
    n, m = 25, 1 + seed % 4
    pool = points(rng.integers(4, size=(n, m)), rng.choice([0, 0, 1, 2], n) * (seed % 3 > 0))

    def wins(i, j):
        if pool.CV[i] or pool.CV[j]:
            return pool.CV[i] < pool.CV[j]
        return all(pool.F[i] <= pool.F[j]) and any(pool.F[i] < pool.F[j])

    truth = np.array([[wins(i, j) for j in range(n)] for i in range(n)])
    np.testing.assert_array_equal(domination(pool), truth)
    np.testing.assert_array_equal(domination(pool[:7], pool), truth[:7])
    np.testing.assert_array_equal(beats(pool[:1], pool), truth[0])
    depth = np.zeros(n, dtype=int)
    for _ in range(n):
        depth = (truth * (depth[:, None] + 1)).max(axis=0)
    np.testing.assert_array_equal(np.unique(ranks(pool), return_inverse=True)[1], depth)
    assert sorted(map(tuple, best_of(pool).F)) == sorted(set(map(tuple, pool.F[depth == 0])))


def test_crowding_distance_by_hand():
    assert crowding_distance(np.array(LINE)) == pytest.approx([np.inf, 0.3, 1.0, 1.7, np.inf])


@pytest.mark.parametrize("m", [1, 2, 3])
def test_crowding_of_all_fronts_at_once_equals_one_by_one(m):
    rng = np.random.default_rng(m)
    pool = points(rng.integers(6, size=(80, m)), rng.choice([0, 0, 0, 1], 80))
    rank = ranks(pool)
    together = crowding_by_front(pool.F, rank)
    for front in np.unique(rank):
        assert together[rank == front] == pytest.approx(crowding_distance(pool.F[rank == front]))


@pytest.mark.parametrize("m", [2, 3, 5])
@pytest.mark.parametrize("count", [12, 39])
def test_thinning_equals_recomputing_after_every_drop(m, count):
    F = random_front(np.random.default_rng(m), 40, m)
    left = np.arange(40)
    while len(left) > count:
        left = np.delete(left, crowding_distance(normalised(F)[left]).argmin())
    assert sorted(thinned(F, count)) == left.tolist()


def test_survival_prefers_feasible_then_front_then_room():
    pool = points([*LINE, [11, 11], [-1, -1]], [0] * 6 + [1])
    assert crowded_order(pool, 7).tolist() == [0, 4, 3, 2, 1, 5, 6]
    assert crowded_order(pool, 3).tolist() == [0, 4, 3]
    assert [part.tolist() for part in split_fronts(pool, 3)] == [[], [0, 1, 2, 3, 4]]
    assert [part.tolist() for part in split_fronts(pool, 5)] == [[0, 1, 2, 3, 4], []]


def test_the_archive_holds_the_least_violating_point_until_one_is_feasible():
    archive = archived(Population.empty(), points([[0, 0], [1, 1]], [2, 1]), 3)
    assert archive.F.tolist() == [[1, 1]]
    assert sorted(archived(archive, points(LINE), 3).F[:, 0]) == [0, 6, 10]


def test_in_a_round_of_tournaments_the_best_wins_twice_and_the_worst_never():
    rng = np.random.default_rng(0)
    assert (np.bincount(np.concatenate(contestants(rng, 10, 10))) == 2).all()
    tied, chain = np.zeros(10), np.arange(10)
    for winners in (
        tournament(rng, 10, chain, -chain),
        tournament(rng, 10, tied, chain),
        dominance_tournament(rng, 10, points(np.column_stack([chain, chain])), -chain),
    ):
        assert np.bincount(winners, minlength=10)[[0, 9]].tolist() == [2, 0]


@pytest.mark.parametrize("index", [1.0, 15.0])
def test_crossover_and_mutation_have_pymoos_distributions(index):
    n, rng = 20_000, np.random.default_rng(0)
    A, B = np.tile([-0.9, 2.0], (n, 1)), np.tile([0.5, 2.9], (n, 1))
    column = np.ones((n, 1))
    theirs = cross_sbx(
        np.array([A, B]), BOX.lower, BOX.upper, index * column, column / 2, column / 2,
        random_state=rng,
    )  # fmt: skip
    mutants = mut_pm(
        A, BOX.lower, BOX.upper, np.full(n, index), np.full(n, 0.5), False, random_state=rng
    )
    for ours, peer in (
        (sbx(rng, A, B, BOX, index)[:n], theirs[0]),
        (sbx(rng, A, B, BOX, index)[n:], theirs[1]),
        (polynomial_mutation(rng, A, BOX, index), mutants),
    ):
        assert ks_2samp(ours, peer, method="asymp").statistic.max() < 0.02


@pytest.mark.parametrize("m", [2, 3, 8])
def test_weights_start_at_the_corners_and_keep_apart(m):
    weights = spread_weights(20, m)
    np.testing.assert_array_equal(weights[:m], np.eye(m))
    np.testing.assert_allclose(weights.sum(axis=1), 1)
    gaps = np.linalg.norm(weights[:, None] - weights, axis=2) + np.eye(20)
    assert gaps.min() > 0.07
