"""WFA4MC's splitting, merging, weather and archive, against hand values."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

from optimizers import SettingError, create, get_problem, minimize
from optimizers.operators import flows
from optimizers.operators.dominance import best_of
from tests.optimizers.stock import points


def test_a_flow_that_changed_little_splits_most_and_its_children_share_its_mass():
    source, mass = flows.split(np.full(5, 30.0), np.array([0, 0.5, 1, 2, 9]), 2.0, 5)
    assert np.bincount(source).tolist() == [5, 3, 2, 1, 1]
    assert mass.tolist() == [6] * 5 + [10] * 3 + [15] * 2 + [30] * 2
    assert len(flows.split(np.ones(1), np.zeros(1), 0.0, 5)[0]) == 5


def test_the_best_child_gets_twice_the_mass_of_the_worst():
    gain, source = np.array([-1.0, 0, 1, 7, 3, 3]), np.array([0, 0, 0, 1, 2, 2])
    assert_allclose(flows.shared_by_gain(np.array([9.0, 5, 2]), gain, source), [2, 3, 4, 5, 1, 1])


def test_flows_merge_in_order_if_close_in_every_column_and_light_ones_dry_up():
    places, mass = np.array([[0, 0], [0.9, 0], [1.8, 0], [0, 5]]), np.array([2.0, 4, 8, 16])

    def left(dry, draw):
        found = flows.drained(places, np.ones(2), mass, 0.5, dry, np.full(4, draw))
        return [one.tolist() for one in found]

    assert left(0.0, 0.49) == [[0, 2, 3], [3, 4, 8]]
    assert left(0.0, 0.5) == [[1, 2, 3], [3, 4, 8]]
    assert left(3.0, 0.0) == [[2, 3], [4, 8]]
    assert left(99.0, 0.0) == [[3], [8]]


def test_the_archive_drops_the_nearest_point_but_not_an_end():
    first = np.array([0, 0.05, 0.5, 0.6, 0.68, 1])
    F = np.column_stack([first, 100 * (1 - first)])
    assert sorted(flows.admitted(F, np.zeros(6), 0, 4)) == [0, 2, 4, 5]


def test_the_archive_admits_what_a_full_sort_would():
    rng = np.random.default_rng(0)
    for feasible_share in np.linspace(0, 1, 30):
        CV = (1 + rng.random(40)) * (rng.random(40) > feasible_share)
        pool = points(rng.integers(5, size=(40, 3)), CV)
        kept = pool[flows.admitted(pool.F, pool.CV, 1, 40)]
        assert sorted(kept.F.tolist()) == sorted(best_of(pool).F.tolist())


def test_weights_set_each_objectives_part_in_a_flows_progress():
    problem = get_problem("zdt1")
    search = create("wfa4mc", problem, params={"weights": "0.75,0.25"})
    search.ask()
    search.tell([[0, 100], [2, 0]])  # one objective falls by its range, and the other rises by its
    assert search.change.tolist() == [0.5]
    for wrong in ("1,1,1", "0,0"):
        with pytest.raises(SettingError, match="weights needs 2 numbers"):
            minimize(problem, "wfa4mc", params={"weights": wrong})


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


@pytest.mark.parametrize(("literal", "changed"), [(True, 0.5), (False, 0.01)])
def test_a_wide_move_goes_at_most_half_way_to_a_bound(literal, changed):
    flow = np.full((1, 100), 0.2), np.zeros((1, 2))  # alone in the archive, so its own leader
    bounds, draws = (np.zeros(100), np.ones(100)), np.random.default_rng(1).random((200, 201))
    X = flows.moved(flow, flow, flow, np.zeros(200, dtype=np.intp), bounds, literal, draws)
    assert 0.1 <= X.min() < 0.12 and 0.58 < X.max() <= 0.6
    assert (X != 0.2).mean() == pytest.approx(changed, rel=0.2)
