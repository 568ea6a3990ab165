"""The bridge gives pymoo's own runs, under our budgets, seeds and checkpoints."""

import subprocess
import sys
import urllib.request

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from pymoo.algorithms.moo.gde3 import GDE3
from pymoo.algorithms.moo.nsga2 import NSGA2
from pymoo.algorithms.moo.nsga3 import NSGA3
from pymoo.algorithms.moo.rvea import RVEA
from pymoo.algorithms.moo.sms import SMSEMOA
from pymoo.core.problem import ElementwiseProblem
from pymoo.optimize import minimize as their_minimize
from pymoo.problems import get_problem as their_problem
from pymoo.util.ref_dirs import get_reference_directions

from optimizers import Problem, SettingError, create, get_problem, minimize
from optimizers.indicators import gd_mean
from optimizers.pymoo_bridge.catalogue import PYMOO_ALGORITHMS
from tests.optimizers.stock import Spy, bowls, fenced_bowls, problem_of

SMALL = {"population": 8}
SEVERAL = [name for name, entry in PYMOO_ALGORITHMS.items() if entry.path.startswith("moo")]
SEVERAL.remove("pymoo:age-moea")  # it compiles for seconds


@pytest.fixture(autouse=True)
def offline(monkeypatch):
    monkeypatch.setattr(urllib.request, "urlretrieve", lambda *_: pytest.fail("a download"))


def by_first(F):
    return F[F[:, 0].argsort()]


@pytest.mark.parametrize("problem", ["zdt1", "tnk"])
def test_a_name_or_an_object_gives_the_run_that_pymoo_makes_of_that_seed(problem):
    for name, algorithm in (("pymoo:SMS-EMOA", SMSEMOA(12)), (None, GDE3(12))):
        theirs = their_minimize(their_problem(problem), algorithm, ("n_eval", 120), seed=5).F
        runs = [minimize(their_problem(problem), algorithm, evaluations=120, seed=5)]
        if name:
            options = {"evaluations": 120, "seed": 5, "params": {"population": 12}}
            runs.append(minimize(get_problem(f"pymoo:{problem}"), name, **options))
        for run in runs:
            assert_array_equal(run.F, by_first(theirs))
        assert algorithm.problem is None


@pytest.mark.parametrize("name", SEVERAL)
def test_the_budget_is_exact_and_a_broken_run_resumes_to_the_same_end(name, tmp_path):
    def walled(X):  # equal violations, which pymoo's NSGA-III settles without its seed
        return bowls(X), np.where(X[:, 0] > 0.3, 1.0, 0.0)

    whole, rest = Spy(walled), Spy(walled)
    options = {"params": SMALL, "seed": 2}
    unbroken = minimize(problem_of(whole), name, evaluations=43, **options)
    assert len(whole.points) == 43 and (unbroken.X[:, 0] <= 0.3).all()
    assert_array_equal(unbroken.F, bowls(unbroken.X))
    assert_array_equal(whole.batches[0], create("nsga2", problem_of(), **options).ask())

    minimize(problem_of(walled), name, evaluations=24, checkpoint=tmp_path / "run", **options)
    resumed = minimize(
        problem_of(rest), name, evaluations=43, checkpoint=tmp_path / "run", **options
    )
    assert_array_equal(rest.points, whole.points[24:])
    assert_array_equal(resumed.X, unbroken.X)


def test_a_checkpoint_of_an_object_with_other_settings_is_refused(tmp_path):
    minimize(problem_of(), GDE3(8), generations=3, checkpoint=tmp_path / "run")
    with pytest.raises(SettingError, match=r"run cannot be replayed.*delete it"):
        minimize(problem_of(), GDE3(8, CR=0.9), generations=4, checkpoint=tmp_path / "run")


def test_moead_is_led_to_a_small_feasible_region_although_it_takes_no_constraints():
    problem = problem_of(lambda X: (bowls(X), np.abs(X - [1.5, 0.5, 4]).sum(axis=1) - 0.5))
    assert not minimize(problem, "pymoo:moead", generations=1, params=SMALL).feasible
    assert minimize(problem, "pymoo:moead", generations=40, params=SMALL).feasible


def test_a_problem_of_one_point_still_spends_its_budget():
    fixed = Problem(bowls, [0.5, 0.5], [0.5, 0.5])
    result = minimize(fixed, "pymoo:nsga2", evaluations=6, params={"population": 4})
    assert (result.X.tolist(), result.evaluations) == ([[0.5, 0.5]], 6)


def test_equalities_and_integers_of_a_problem_object_are_kept():
    class Sum(ElementwiseProblem):
        def _evaluate(self, x, out):
            out["F"], out["G"], out["H"] = x @ x, 2 - x[0], x.sum() - 2

    problem = Sum(n_var=2, n_ieq_constr=1, n_eq_constr=1, xl=-3, xu=3, vtype=int)
    for name in ("nsga2", "pymoo:ga"):
        result = minimize(problem, name, evaluations=200, params={"population": 20})
        assert result.X.tolist() == [[2, 0]] and result.feasible


@pytest.mark.parametrize(("name", "m"), [("wfg2", 2), ("wfg3", 2), ("wfg4", 2), ("wfg7", 3)])
def test_a_wfg_front_is_where_pymoos_optimal_points_land(name, m):
    problem = get_problem(f"pymoo:{name}", m)
    positions = np.random.default_rng(0).random((200, 4))
    F = problem.evaluate(problem.original._positional_to_optimal(positions))[0]
    front = problem.front(3000)
    ahead = (front[:, None] <= F + 0.05).all(axis=2).any(axis=0)  # WFG2 has dominated stretches
    assert ahead.all() and not (F[:, None] < front - 1e-9).all(axis=2).any()
    assert name == "wfg2" or gd_mean(F, front) < 0.06  # half the lattice's spacing


def test_fronts_are_computed_or_unknown_and_never_downloaded():
    f1, f2 = get_problem("pymoo:mw1").front(500).T
    assert len(f1) > 200 and get_problem("pymoo:mw5").front is None
    assert_allclose(f2, 1 - 0.85 * f1)
    assert get_problem("pymoo:g1").optimum == -15
    assert get_problem("pymoo:wfg4", 3, 12).n_variables == 12


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda: get_problem("pymoo:wfg10"), "pymoo has no problem 'wfg10'"),
        (lambda: get_problem("pymoo:mw1", objectives=3), "always has 2 objectives"),
        (lambda: get_problem("pymoo:wfg4", variables=3), "needs over 4 variables"),
        (lambda: minimize(problem_of(), "pymoo:smsemo"), "did you mean 'pymoo:sms-emoa'"),
        (lambda: minimize(problem_of(), "pymoo:ga"), "takes one objective"),
        (lambda: minimize(get_problem("xsin"), "pymoo:nsga3"), "needs from 2 objectives"),
        (lambda: minimize(problem_of(), NSGA2(), params=SMALL), "carries its own settings"),
        (lambda: minimize(problem_of(), RVEA(np.eye(2))), "pymoo's RVEA failed on problem"),
    ],
)
def test_bad_input_is_named(call, words):
    with pytest.raises(SettingError, match=words):
        call()


def test_an_object_starts_from_the_problems_sampler():
    algorithm = NSGA3(get_reference_directions("das-dennis", 2, n_partitions=5))
    problem = problem_of(fenced_bowls, n_objectives=2, sampler=lambda _, n: np.full((n, 3), 0.25))
    assert create(algorithm, problem).ask().tolist() == [[0.25] * 3] * 6


def test_without_pymoo_a_name_gets_one_line_that_says_how_to_install_it():
    code = """if True:
        import sys
        sys.modules["pymoo"] = None
        from optimizers import SettingError, get_problem, minimize
        for call in (lambda: get_problem("pymoo:mw1"), lambda: minimize(zdt1, "pymoo:gde3")):
            zdt1 = get_problem("zdt1")
            try:
                call()
            except SettingError as error:
                print(error)
    """
    lines = subprocess.check_output([sys.executable, "-c", code], text=True).splitlines()
    cure = 'needs pymoo. Install it with: pip install "pymoo>=0.6.2"'
    assert lines == [f"pymoo:mw1 {cure}", f"pymoo:gde3 {cure}"]
