"""The step that makes each baseline what it is, against hand values and brute force."""

import numpy as np
import pytest

from optimizers import Problem, create, get_problem, minimize
from optimizers.algorithms import ar_dmo, eps_moea, g3pcx, ibea, msops, nnia, nsga, spea, spea2
from optimizers.algorithms.registry import ALGORITHMS, load
from optimizers.indicators import igd
from optimizers.operators.crowding import normalised
from tests.optimizers.stock import bowls, points, problem_of, random_front


def test_each_name_loads_the_class_of_that_name():
    for name in ALGORITHMS:
        assert load(name).__name__.lower() == name.removesuffix("-rebuilt").replace("-", "")


def test_nsga_shares_within_a_front_and_steps_down_between_fronts():
    X, rank = np.array([[0.0], [0.5], [9.0], [0.0]]), np.array([0, 0, 0, 1])
    crowded = 4 / 1.75
    assert nsga.shared_fitness(X, rank, 1.0, 0.99) == pytest.approx(
        [crowded, crowded, 4, 0.99 * crowded]
    )
    parents = nsga.stochastic_remainder(np.random.default_rng(0), np.array([2.5, 1, 0.5, 0]))
    assert np.bincount(parents, minlength=4).tolist() in ([3, 1, 0, 0], [2, 1, 1, 0])


def test_spea_strengths_and_clusters():
    archive, population = np.array([[0, 2], [2, 0]]), np.array([[1, 3], [3, 3], [0, 2]])
    assert spea.strength_fitness(archive, population).tolist() == [0.75, 0.25, 1.75, 2, 1.75]
    x = np.array([0, 1, 2, 50, 97, 98, 100.0])
    assert sorted(spea.cluster_centres(np.column_stack([x, -x]), 3)) == [1, 3, 5]


def test_spea2_fitness():
    pool = points([[0, 0], [1, 2], [2, 1], [3, 3]])
    assert spea2.raw_fitness(pool).tolist() == [0, 3, 3, 5]
    assert spea2.density(pool.F)[0] == pytest.approx(1 / (2 + 5**0.5 / 3))


@pytest.mark.parametrize("m", [2, 4])
def test_spea2_truncation_equals_brute_force(m):
    F = random_front(np.random.default_rng(m), 30, m)
    gaps = np.linalg.norm(normalised(F)[:, None] - normalised(F), axis=2)
    left = list(range(30))
    while len(left) > 8:
        left.remove(min(left, key=lambda row: sorted(gaps[row, left])))
    assert spea2.truncated(F, 8).tolist() == left


def test_nnia_clones_in_proportion_to_room():
    assert nnia.clone_counts(np.array([np.inf, 1, 2, np.inf]), 21).tolist() == [8, 2, 4, 8]
    assert nnia.clone_counts(np.array([np.inf, np.inf]), 10).tolist() == [5, 5]


def test_eps_moea_keeps_the_point_nearest_the_corner_of_each_undominated_box():
    pool = points([[0.9, 2.1], [0.3, 2.4], [1.1, 2.0], [1.5, 1.5], [2.0, 1.0], [3.9, 0.9]])
    kept = eps_moea.boxed(pool, np.ones(2))
    assert sorted(kept.F.tolist()) == [[0.3, 2.4], [1.5, 1.5], [3.9, 0.9]]


def test_eps_moea_fits_its_boxes_to_any_units():
    problem = problem_of(lambda X: bowls(X) * [1e-4, 1e5])
    result = minimize(problem, "eps-moea", generations=60, params={"population": 20})
    assert 14 <= len(result.F) <= 28


def test_ibea_equals_brute_force():
    F = normalised(np.random.default_rng(0).random((20, 3)))
    indicator = (F[:, None] - F).max(axis=2)
    harm = np.exp(-indicator / (0.05 * np.abs(indicator).max()))
    left = list(range(20))
    while len(left) > 8:
        left.remove(max(left, key=lambda x: sum(harm[y, x] for y in left if y != x)))
    assert ibea.survivors(F, 8, 0.05)[0].tolist() == left


def test_msops_puts_the_best_on_each_target_first():
    Y = np.array([[3, 3], [1, 1], [0.1, 2], [2, 0], [0, 2.0]])
    order = msops.ranked(Y, np.array([[1, 0], [0, 1], [0.5, 0.5]]), 100)
    assert set(order[:3]) == {1, 3, 4}


@pytest.mark.parametrize(("spread", "always_ends"), [(100, True), (0.01, False)])
def test_ar_dmo_favours_the_ends_only_while_it_is_not_too_spread(spread, always_ends):
    assert ar_dmo.rank_sums(np.array([[0, 5], [1, 5], [2, 0]])).tolist() == [1, 2, 2]
    line = Problem(lambda X: np.column_stack([X[:, 0], -X[:, 0]]), [0], [1])
    params = {"population": 6, "spread": spread}
    extents = []
    minimize(
        line,
        "ar-dmo",
        generations=20,
        params=params,
        callback=lambda progress: extents.append(np.ptp(progress.X)),
    )
    assert (np.diff(extents) >= 0).all() == always_ends


def test_mopso_draws_leaders_from_the_emptier_cell():
    swarm = create("mopso", problem_of())
    swarm.archive = points([[0, 1], [0.001, 0.999], [0.002, 0.998], [1, 0]])
    assert (swarm.leaders(4000) == 3).mean() == pytest.approx(1 / (1 + 1 / 3), abs=0.03)


def test_mopso_particles_move_toward_the_leader():
    X = np.array([[0.5, 0.5, 0.5], [1.0, 0.9, -2.0]])
    swarm = create("mopso", problem_of(), params={"population": 2, "mutation": 0}, initial=X)
    swarm.tell(bowls(swarm.ask()))
    assert np.sign(swarm.ask() - X).tolist() == [[0, 0, 0], [-1, -1, 1]]


def test_pcx_spreads_along_and_across_the_parents_line():
    offsets = np.array([[-3.0, 4, 0], [-3.0, -4, 0]])  # the mean is 2 behind; both are 4 aside
    moves = g3pcx.parent_centric(np.random.default_rng(0), offsets, 5000, 0.1, 0.2)
    assert moves.std(axis=0) == pytest.approx([0.2, 0.8, 0.8], rel=0.05)


@pytest.mark.parametrize("name", ["cmaes", "g3pcx"])
def test_a_narrow_rotated_valley_is_solved(name):
    rotation = np.linalg.qr(np.random.default_rng(0).standard_normal((3, 3)))[0]
    valley = problem_of(lambda X: ((X - 0.4) @ rotation) ** 2 @ [1, 30, 1000], n_objectives=1)
    assert minimize(valley, name, target=1e-8, evaluations=6000).status == "target"


@pytest.mark.parametrize("adapt", [True, False])
def test_es_needs_adaptation_for_precision(adapt):
    sphere = problem_of(lambda X: bowls(X)[:, 0], n_objectives=1)
    result = minimize(sphere, "es", evaluations=4000, params={"adapt": adapt})
    assert (result.F[0, 0] < 1e-10) == adapt


@pytest.mark.parametrize("name", ["es", "cmaes"])
def test_a_sweep_traces_a_concave_front_in_any_units(name):
    zdt2, units = get_problem("zdt2", variables=3), np.array([1e-3, 1e4])
    problem = Problem(lambda X: zdt2.evaluate(X)[0] * units, zdt2.lower, zdt2.upper)
    assert igd(minimize(problem, name, evaluations=3000).F / units, zdt2.front(100)) < 0.05
