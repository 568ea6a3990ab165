import moocore
import numpy as np
import pytest
from pymoo.problems import get_problem as pymoo_problem
from scipy.optimize import minimize as polish

from optimizers.errors import SettingError
from optimizers.indicators import gd_mean, igd
from optimizers.problems import PROBLEMS, get_problem
from optimizers.problems.dtlz import PROJECTIONS
from optimizers.problems.fronts import simplex
from optimizers.problems.zdt import shifts

ZDT = ["zdt1", "zdt2", "zdt3", "zdt4", "zdt6"]
DTLZ = [f"dtlz{number}" for number in range(1, 8)]
SINGLE = ["colville", "rosenbrock", "shubert", "sincos", "xsin"]


def uniform(problem, count=50):
    return np.random.default_rng(1).uniform(
        problem.lower, problem.upper, (count, len(problem.lower))
    )


def values(problem, X):
    return problem.evaluate(np.array(X, dtype=float))[0]


@pytest.mark.parametrize("name", [*ZDT, "bnh", "srn"])
def test_two_objective_problems_agree_with_pymoo(name):
    ours, theirs = get_problem(name), pymoo_problem(name)
    assert np.array_equal(ours.lower, theirs.xl) and np.array_equal(ours.upper, theirs.xu)
    X = uniform(ours, 200)
    F, CV = ours.evaluate(X)
    expected, G = theirs.evaluate(X, return_values_of=["F", "G"])
    assert np.allclose(F, expected)
    assert np.array_equal(CV > 0, (G > 0).any(axis=1))
    scale = np.ptp(ours.front(100), axis=0)
    assert igd(ours.front(5000) / scale, theirs.pareto_front() / scale) < 3e-4


@pytest.mark.parametrize("objectives", [2, 3, 5, 10])
@pytest.mark.parametrize("name", DTLZ)
def test_dtlz_agrees_with_pymoo(name, objectives):
    ours = get_problem(name, objectives)
    k = {"dtlz1": 5, "dtlz7": 20}.get(name, 10)
    X = uniform(ours)
    theirs = pymoo_problem(name, n_var=objectives - 1 + k, n_obj=objectives)
    assert np.allclose(values(ours, X), theirs.evaluate(X))


@pytest.mark.parametrize(
    ("name", "x", "expected"),
    [
        ("schaffer1", [3], [9, 1]),
        ("schaffer2", [-1], [1, 36]),
        ("schaffer2", [2.5], [0.5, 6.25]),
        ("schaffer2", [3.25], [0.75, 3.0625]),
        ("schaffer2", [6], [2, 1]),
        ("constr", [0.5, 2], [0.5, 6]),
        ("f1", [0.5, 1] + [0] * 8, [0.5, 1]),
        ("f2", [0.5, 1] + [0] * 8, [0.5, 2 * (1 - 1 / 16)]),
        ("f3", [1, 1] + [0] * 8, [1, 2 * (1 - 1 / 32)]),
        ("f4", [1 / 16, 1] + [0] * 8, [1 / 16, 1]),
        ("f5", [0.1] + [1] * 29, [0.1, 81]),
        ("f6", [0.01] + [1] * 29, [0.01, 729]),
        ("colville", [0, 0, 0, 0], [42]),
        ("colville", [2, 1, 1, 3], [900 + 1 + 360 + 40.4]),
        ("rosenbrock", [0] * 9 + [2], [409]),
        ("shubert", [-1, -1], [(15 * np.cos(1)) ** 2]),
        ("sincos", [28, 44], [10.5]),
        ("xsin", [0, 0.4 / np.pi], [0.4 / np.pi]),
    ],
)
def test_hand_values(name, x, expected):
    assert values(get_problem(name), [x])[0] == pytest.approx(expected)


@pytest.mark.parametrize(
    ("name", "x"),
    [
        ("colville", [1] * 4),
        ("rosenbrock", [1] * 10),
        ("shubert", [-7.0835, 4.858]),
        ("sincos", [25, 40]),
        ("xsin", [0.2225] * 2),
    ],
)
def test_the_optimum_is_reached_and_not_beaten(name, x):
    problem = get_problem(name)
    best = polish(lambda x: values(problem, [x])[0, 0], x, method="Nelder-Mead", tol=1e-9).fun
    assert best == pytest.approx(problem.optimum, abs=1e-9)
    assert values(problem, uniform(problem, 50_000)).min() >= problem.optimum


@pytest.mark.parametrize("name", ["schaffer1", "schaffer2", "bnh", "srn", "constr"])
def test_small_fronts_match_brute_force(name):
    problem = get_problem(name)
    side = 20_000 if len(problem.lower) == 1 else 600
    axes = np.linspace(problem.lower, problem.upper, side).T
    F, CV = problem.evaluate(np.stack(np.meshgrid(*axes), axis=-1).reshape(-1, len(axes)))
    found, front = moocore.filter_dominated(F[CV <= 0]), problem.front(500)
    scale = np.ptp(front, axis=0)
    assert moocore.epsilon_additive(front / scale, found / scale) < 0.003  # nothing beats it
    assert moocore.epsilon_additive(found / scale, front / scale) < 0.005  # all of it is real


@pytest.mark.parametrize("name", [*ZDT, "f1", "f2", "f3", "f4", "f5", "f6"])
def test_the_optimal_set_maps_onto_the_front(name):
    problem = get_problem(name)
    X = np.zeros((6000, len(problem.lower)))
    X[:, 0] = np.linspace(0, 1, len(X)) ** 4
    found, front = moocore.filter_dominated(values(problem, X)), problem.front(1000)
    assert max(gd_mean(found, front), igd(found, front)) < 1e-3


@pytest.mark.parametrize("name", ZDT)
def test_a_shifted_form_has_the_same_front_from_inside_the_box(name):
    plain, shifted = get_problem(name), get_problem(f"{name}-shifted")
    at_zero = np.zeros((20, len(plain.lower)))
    at_zero[:, 0] = np.linspace(0, 1, 20)
    inside, share = at_zero.copy(), shifts(len(plain.lower) - 1)
    inside[:, 1:] = plain.lower[1:] + share * (plain.upper - plain.lower)[1:]
    assert share.min() >= 0.2 and share.max() <= 0.8 and share.std() > 0.1
    assert np.allclose(values(shifted, inside), values(plain, at_zero))
    for elsewhere in (plain.lower, plain.upper, (plain.lower + plain.upper) / 2):
        assert gd_mean(values(shifted, [elsewhere]), plain.front(100)) > 0.5


@pytest.mark.parametrize("objectives", [2, 3])
@pytest.mark.parametrize("name", DTLZ)
def test_dtlz_fronts_are_the_image_of_the_optimal_set(name, objectives):
    problem = get_problem(name, objectives)
    X = uniform(problem, 6000 if name == "dtlz7" else 3000)
    X[:, objectives - 1 :] = 0 if name in ("dtlz6", "dtlz7") else 0.5
    if name == "dtlz4":
        X[:, : objectives - 1] **= 0.01
    found, front = (
        moocore.filter_dominated(values(problem, X)),
        problem.front(2000 if objectives > 2 else 1000),
    )
    near = {2: 0.002, 3: 0.02}[objectives]
    assert max(gd_mean(found, front), igd(found, front)) < near


@pytest.mark.parametrize("name", sorted(set(PROBLEMS) - set(SINGLE)))
def test_every_front_is_non_dominated_and_about_the_size_asked(name):
    for objectives in (3, 8) if name in DTLZ else (None,):
        front = get_problem(name, objectives).front(200)
        assert 100 < len(front) <= 200
        assert moocore.is_nondominated(front).all()


def test_a_many_objective_dtlz7_front_lies_in_the_published_patches():
    front = get_problem("dtlz7", 8).front(500)
    x = front[:, :-1]
    assert ((x <= 0.25142) | ((x >= 0.63162) & (x <= 0.85941))).all()
    assert np.allclose(front[:, -1], 16 - (x * (1 + np.sin(3 * np.pi * x))).sum(axis=1))


def test_a_many_objective_lattice_has_points_inside():
    points = simplex(10, 300)
    assert np.allclose(points.sum(axis=1), 1) and (points > 0).all(axis=1).any()


@pytest.mark.parametrize("name", PROJECTIONS)
def test_projections_give_the_nearest_point_of_the_front(name):
    F = np.random.default_rng(2).uniform(0, 1.5, (30, 3))
    sampled = gd_mean(F, get_problem(name).front(50_000))
    assert sampled - 1e-3 < gd_mean(F, PROJECTIONS[name](F)) <= sampled + 1e-12


def test_sizes_can_be_chosen():
    assert len(get_problem("ZDT4", variables=30).lower) == 30
    assert get_problem("xsin", variables=5).optimum == pytest.approx(-1.086168)


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (("zdt5",), "Did you mean zdt"),
        (("zdt1", 3), "always has 2 objectives"),
        (("bnh", None, 5), "always has 2 variables"),
        (("dtlz2", 1), "2 to 30 objectives"),
        (("dtlz2", 10**9), "2 to 30 objectives"),
        (("dtlz2", 5, 4), "at least 5 variables"),
        (("zdt1", None, 0), "not 0"),
    ],
)
def test_impossible_requests_are_refused(arguments, words):
    with pytest.raises(SettingError, match=words):
        get_problem(*arguments)
