"""WFA4MC's splitting, merging, weather and archive, against hand values."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

from optimizers import Problem, create, get_problem
from optimizers.algorithms.wfa4mc import mass_shares, merged, most_isolated, split_counts


def test_a_flow_that_changed_little_splits_most():
    assert split_counts(np.array([0, 0.5, 1, 2, 9]), 2, 5).tolist() == [5, 3, 2, 1, 1]
    assert split_counts(np.zeros(1), 0, 5).tolist() == [5]


def test_the_best_child_gets_twice_the_mass_of_the_worst():
    shares = mass_shares(np.array([-1.0, 0, 1, 7, 3, 3]), np.array([0, 0, 0, 1, 2, 2]))
    assert_allclose(shares, [2 / 9, 3 / 9, 4 / 9, 1, 0.5, 0.5])


def test_flows_merge_in_order_and_only_if_close_in_every_column():
    places = np.array([[0, 0], [0.9, 0], [1.8, 0], [0, 5]])
    rng, chosen = np.random.default_rng(1), set()
    for _ in range(20):
        rows, mass = merged(rng, places, np.ones(2), np.array([1.0, 2, 4, 8]))
        assert mass.tolist() == [3, 4, 8]
        chosen.add(tuple(rows))
    assert chosen == {(0, 2, 3), (1, 2, 3)}


def test_the_archive_drops_the_nearest_point_but_not_an_end():
    first = np.array([0, 0.05, 0.5, 0.6, 0.68, 1])
    F = np.column_stack([first, 100 * (1 - first)])
    assert most_isolated(F, 4).tolist() == [0, 2, 4, 5]


@pytest.mark.parametrize("merge", ["location", "objective"])
def test_mass_evaporates_until_it_rains_and_is_never_lost(merge):
    problem = get_problem("zdt1", variables=4)
    search = create("wfa4mc", problem, params={"merge": merge})
    sizes, rains = set(), 0
    while search.generation < 80:
        before = getattr(search, "air", 0)
        search.tell(problem.evaluate(search.ask())[0])
        if search.generation > 1 and not search.mid_generation:
            assert search.mass.sum() + search.air == pytest.approx(1)
            assert len(search.mass) == len(search.population) == len(search.parents) <= 15
            assert search.air == 0 or 0.1 + 0.9 * before - 1e-12 <= search.air < 0.9
            sizes.add(len(search.mass))
            rains += search.air == 0
    assert len(sizes) > 3 and rains > 3


@pytest.mark.parametrize(("move", "changed"), [("literal", 0.5), ("sparse", 0.01)])
def test_a_wide_move_goes_at_most_half_way_to_a_bound(move, changed):
    problem = Problem(lambda X: X[:, :2], np.zeros(100), np.ones(100))
    initial = [np.full(100, 0.2), np.full(100, 0.9)]  # the first dominates, so it is its own leader
    search = create("wfa4mc", problem, initial=initial, params={"move": move})
    search.tell(problem.evaluate(search.ask())[0])
    search.source, search.parents = np.zeros(200, dtype=int), search.population
    X = search._move()
    assert 0.1 <= X.min() < 0.12 and 0.58 < X.max() <= 0.6
    assert (X != 0.2).mean() == pytest.approx(changed, rel=0.2)
