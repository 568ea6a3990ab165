"""What every algorithm in the registry promises."""

import numpy as np
import pytest

from optimizers import Problem, SettingError, create, get_problem, minimize
from optimizers.algorithms import registry
from optimizers.indicators import igd
from tests.optimizers.stock import LOWER, UPPER, Spy, bowls, fenced_bowls, problem_of

pytestmark = pytest.mark.filterwarnings("error")
every_algorithm = pytest.mark.parametrize("name", registry.ALGORITHMS)


def run(problem, name, evaluations=157, population=11, **options):
    params = {"population": population}
    return minimize(problem, name, evaluations=evaluations, params=params, **options)


@every_algorithm
@pytest.mark.parametrize("budget", [1, 12, 157])
def test_budget_and_bounds_are_kept_and_the_result_is_a_true_front(name, budget):
    spy = Spy()
    result = run(problem_of(spy), name, budget)
    assert len(spy.points) == result.evaluations == budget
    assert ((spy.points >= LOWER) & (spy.points <= UPPER)).all()
    assert result.status == "done" and result.feasible
    np.testing.assert_array_equal(result.F, bowls(result.X))
    no_worse = (result.F[:, None] <= result.F).all(axis=2)
    np.testing.assert_array_equal(no_worse, np.eye(len(result.F)))


@every_algorithm
def test_a_seed_repeats_and_another_differs(name):
    first, other = (run(problem_of(fenced_bowls), name, seed=seed).X for seed in (3, 4))
    watched = run(problem_of(fenced_bowls), name, seed=3, history=True).X
    np.testing.assert_array_equal(first, watched)
    assert not np.array_equal(first, other)
    assert (first[:, 0] <= 0.6).all()


def test_no_two_algorithms_search_alike():
    searches = set()
    for name in registry.ALGORITHMS:
        spy = Spy(fenced_bowls)
        run(problem_of(spy), name, 300, population=20)
        searches.add(spy.points.tobytes())
    assert len(searches) == len(registry.ALGORITHMS)


@every_algorithm
def test_points_without_a_value_are_avoided(name):
    def holed(X):
        bad = np.array([np.nan, np.inf, -np.inf])[(X[:, 1:2] * 1000).astype(int) % 3]
        return np.where(X[:, :1] > 0.5, bad, bowls(X))

    result = run(problem_of(holed), name)
    assert result.feasible and (result.X[:, 0] <= 0.5).all()


@every_algorithm
def test_no_value_anywhere_is_infeasible(name):
    result = run(problem_of(lambda X: np.full((len(X), 2), np.nan)), name)
    assert result.status == "infeasible" and np.isnan(result.F).all()


@every_algorithm
def test_flat_objectives_give_one_point(name):
    assert run(problem_of(lambda X: np.ones((len(X), 2))), name).F.tolist() == [[1, 1]]
    assert len(run(problem_of(lambda X: bowls(X) * [1, 0]), name).F) == 1


@every_algorithm
def test_equal_bounds_fix_a_variable(name):
    assert (run(Problem(bowls, [0, 0.5], [1, 0.5]), name).X[:, 1] == 0.5).all()
    assert run(Problem(bowls, [0.5, 0.5], [0.5, 0.5]), name).X.tolist() == [[0.5, 0.5]]


@every_algorithm
def test_nothing_feasible_gives_the_least_violating_point(name):
    spy = Spy(lambda X: (bowls(X), 1 + np.abs(X).sum(axis=1)))
    result = run(problem_of(spy), name)
    assert result.status == "infeasible" and not result.feasible
    assert result.CV.tolist() == [1 + np.abs(spy.points).sum(axis=1).min()]


@every_algorithm
@pytest.mark.parametrize(("variables", "objectives"), [(1, 1), (1, 2), (4, 6)])
def test_any_number_of_variables_and_objectives(name, variables, objectives):
    centres = np.linspace(0.2, 0.8, objectives)
    problem = Problem(lambda X: np.abs(X[:, :, None] - centres).sum(axis=1), [0] * variables, 1)
    result = run(problem, name)
    assert result.F.shape[1] == objectives and result.X.shape[1] == variables


@every_algorithm
def test_the_first_batch_comes_from_the_given_points_then_the_sampler(name):
    problem = problem_of(sampler=lambda rng, n: np.full((n, 3), 0.25))
    X = create(name, problem, initial=[[0.5, 0.5, 0.5]]).ask()
    assert (X[0] == 0.5).all() and (X[1:] == 0.25).all()
    assert (create(name, problem).ask() == 0.25).all()


@every_algorithm
def test_a_huge_population_is_refused(name):
    with pytest.raises(SettingError, match="population must be at most"):
        run(problem_of(), name, population=10**9)


@every_algorithm
def test_the_docstring_cites_a_source_and_every_parameter_is_explained(name):
    method = registry.load(name)
    assert any(str(year) in method.__doc__ for year in range(1990, 2020))
    assert all(item.metadata["help"] for item in method.Parameters.__dataclass_fields__.values())


@every_algorithm
def test_units_do_not_matter(name):
    """Powers of two scale without rounding, so the very same points must come out."""

    def found(variables=1.0, objectives=1.0, constraint=1.0, count=2):
        def function(X):
            F, G = fenced_bowls(X / variables)
            return (F * objectives)[:, :count], G * constraint

        problem = Problem(function, LOWER * variables, UPPER * variables, n_objectives=count)
        return run(problem, name, 250).X / variables

    tiny, huge = 2.0**-20, 2.0**20
    rescaled = np.array([tiny, 1, huge]), np.array([tiny, huge]), huge
    for count in (1, 2) if registry.is_single_objective(name) else (2,):
        np.testing.assert_allclose(found(*rescaled, count), found(count=count), atol=1e-9)


def lead_over_random_search(name, **params):
    """How many times smaller the error is, in so many variables that only selection gets near."""
    budget, rng = 6000, np.random.default_rng(0)
    if registry.is_single_objective(name):
        problem = Problem(lambda X: ((X - 0.3) ** 2).sum(axis=1), np.zeros(10), 1, n_objectives=1)
    else:
        problem = get_problem("zdt1")

    def error(F):
        return F.min() if problem.front is None else igd(F, problem.front(100))

    chance = error(problem.evaluate(problem.sample(rng, budget))[0])
    enough = chance / 100 if problem.front is None else None
    found = minimize(problem, name, evaluations=budget, params=params, target=enough)
    return chance / error(found.F)


@every_algorithm
def test_defaults_are_far_better_than_random_search(name):
    slow_starters = {"apo": 1.5, "mopso": 2}  # both roam widely until late in a run
    assert lead_over_random_search(name) > slow_starters.get(name, 3)


def test_an_algorithm_that_hardly_selects_is_not():
    assert lead_over_random_search("nsga", step_down=0.99) < 1.5
