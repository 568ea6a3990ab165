"""The algorithms by name. A module is imported only when its algorithm is asked for."""

from collections.abc import Mapping
from importlib import import_module
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from optimizers.algorithms.sweep import Sweep
from optimizers.core.algorithm import Algorithm
from optimizers.core.budget import DEFAULT_EVALUATIONS
from optimizers.core.parameters import Parameters, ScalarParameters, checked, unknown
from optimizers.core.problem import Problem
from optimizers.errors import SettingError
from optimizers.pymoo_bridge.names import is_pymoo_name, is_pymoo_object, require_pymoo

Method = str | type[Algorithm] | Any
"""An algorithm's name, its class, or one of pymoo's algorithm objects, which have no types."""


class Entry(NamedTuple):
    module: str
    class_name: str
    summary: str


ALGORITHMS = {
    "apo": Entry("apo", "APO", "artificial physics: better points attract, worse repel"),
    "moapo": Entry("moapo", "MOAPO", "APO with masses from random weighted sums"),
    "vfmoapo": Entry("vfmoapo", "VFMOAPO", "MOAPO guided by the force each point exerts"),
    "rmoapo": Entry("rmoapo", "RMOAPO", "APO with masses from rank and crowding"),
    "vdcmoapo": Entry("vdcmoapo", "VDCMOAPO", "MOAPO that weakens forces at constraints"),
    "crmoapo": Entry("crmoapo", "CRMOAPO", "RMOAPO that keeps its points feasible"),
    "eapo": Entry("eapo", "EAPO", "elitist APO with adaptive moves; this project's own"),
    "wfa4mc": Entry("wfa4mc", "WFA4MC", "water flows that split, merge and evaporate"),
    "isea": Entry("isea", "ISEA", "many objectives, by information separation"),
    "innia": Entry("innia", "INNIA", "NNIA with epsilon boxes in an Isomap embedding"),
    "qgses": Entry("qgses", "QGSES", "evolution strategy with quasi-gradient steps"),
    "nsga2": Entry("nsga2", "NSGA2", "elitist sorting into fronts, with crowding"),
    "nsga": Entry("nsga", "NSGA", "sorting into fronts, with fitness sharing"),
    "spea": Entry("spea", "SPEA", "strength fitness and a clustered archive"),
    "spea2": Entry("spea2", "SPEA2", "strength fitness, nearest-neighbour truncation"),
    "mopso": Entry("mopso", "MOPSO", "particle swarm led from a gridded archive"),
    "nnia": Entry("nnia", "NNIA", "immune cloning of the least crowded points"),
    "eps-moea": Entry("eps_moea", "EpsMOEA", "steady-state, with an archive of epsilon boxes"),
    "ibea": Entry("ibea", "IBEA", "selection by the additive epsilon indicator"),
    "msops": Entry("msops", "MSOPS", "many objectives, ranked along target vectors"),
    "ar-dmo": Entry("ar_dmo", "ARDMO", "average ranking with diversity management"),
    "es": Entry("es", "ES", "(mu + lambda) evolution strategy"),
    "cmaes": Entry("cmaes", "CMAES", "covariance matrix adaptation, with restarts"),
    "g3pcx": Entry("g3pcx", "G3PCX", "steady-state, with parent-centric crossover"),
    "amopso-rebuilt": Entry("amopso", "AMOPSO", "reconstruction: a swarm that adapts its pulls"),
    "yen-lee-rebuilt": Entry("yen_lee", "YenLee", "reconstruction: a simplex and genetic hybrid"),
}
# Built from an outline, with guesses. The suffix carries that into every table, picture and file.
RECONSTRUCTIONS = tuple(name for name in ALGORITHMS if name.endswith("-rebuilt"))
_ALIASES = {"amopso": "amopso-rebuilt", "yenlee": "yen-lee-rebuilt", "yl": "yen-lee-rebuilt"}


def canonical(name: str) -> str:
    """The registry's spelling of a name, whatever its case and punctuation: NSGA-II is nsga2."""
    known = list(ALGORITHMS)
    if is_pymoo_name(name):
        from optimizers.pymoo_bridge.catalogue import PYMOO_ALGORITHMS

        known = list(PYMOO_ALGORITHMS)
    spellings = {_plain(one): one for one in known} | _ALIASES
    if _plain(name) not in spellings:
        raise unknown("algorithm", name, known)
    return spellings[_plain(name)]


def _plain(name: str) -> str:
    letters = "".join(filter(str.isalnum, str(name).lower()))
    return letters.replace("nsgaiii", "nsga3").replace("nsgaii", "nsga2")


def load(algorithm: Method) -> type[Algorithm]:
    """The class of a named algorithm, or of one of pymoo's objects. A class stands for itself."""
    if isinstance(algorithm, type) and issubclass(algorithm, Algorithm):
        return algorithm
    if is_pymoo_name(algorithm) or is_pymoo_object(algorithm, "Algorithm"):
        from optimizers.pymoo_bridge import catalogue

        if not isinstance(algorithm, str):
            require_pymoo(type(algorithm).__name__)
            return catalogue.given(algorithm)
        require_pymoo(name := canonical(algorithm))
        return catalogue.named(name)
    entry = ALGORITHMS[canonical(str(algorithm))]
    return getattr(import_module(f"optimizers.algorithms.{entry.module}"), entry.class_name)


def is_single_objective(algorithm: Method) -> bool:
    return issubclass(load(algorithm).Parameters, ScalarParameters)


def parameters(algorithm: Method, values: Mapping[str, Any] | None = None) -> Parameters:
    """An algorithm's checked settings: its defaults, changed by `values`."""
    method = load(algorithm)
    if values is not None and not isinstance(values, Mapping):
        raise SettingError(f"params must be a dict such as {{'population': 50}}, not {values!r}")
    try:
        return method.Parameters.parse(values or {})
    except SettingError as error:
        name = algorithm if isinstance(algorithm, str) else method.__name__
        raise SettingError(f"{name}: {error}") from None


def create(
    algorithm: Method,
    problem: Problem | Any,
    *,
    evaluations: int = DEFAULT_EVALUATIONS,
    seed: int = 1,
    params: Mapping[str, Any] | None = None,
    initial: ArrayLike | None = None,
) -> Algorithm:
    """An algorithm ready for `ask` and `tell`. The arguments are those of `minimize`.

    `evaluations` is only a plan, over which schedules are laid out: the caller ends the run.
    """
    if is_pymoo_object(problem, "Problem"):
        from optimizers.pymoo_bridge.problems import PymooProblem

        problem = PymooProblem(problem)
    if not isinstance(problem, Problem):
        raise SettingError(
            f"expected a Problem, not {problem!r}; make one with Problem(function, lower, upper) "
            "or get_problem(name)"
        )
    method, settings = load(algorithm), parameters(algorithm, params)
    rng = np.random.default_rng(checked("seed", seed, int, {"low": 0}))
    given = None if initial is None else problem.clip(problem.points(initial, "initial"))
    if isinstance(settings, ScalarParameters) and problem.n_objectives != 1:
        search: Algorithm = Sweep(method, problem, settings, rng, given)
    else:
        search = method(problem, settings, rng, given)
    search.planned = checked("evaluations", evaluations, int, {"low": 1})
    return search
