"""NSGA-II in pymoo and pygmo, on our own batched problems where they can take them."""

from typing import Any

import numpy as np

from benchmarks.harness import clock
from optimizers import get_problem
from optimizers.indicators import igd


def pymoo_zdt1(seed: int) -> dict[str, Any]:
    from pymoo.algorithms.moo.nsga2 import NSGA2
    from pymoo.optimize import minimize
    from pymoo.problems import get_problem as peer_problem

    minimize(peer_problem("zdt1"), NSGA2(100), ("n_gen", 3))
    began = clock()
    F = minimize(peer_problem("zdt1"), NSGA2(100), ("n_gen", 250), seed=seed).F
    return {"seconds": clock() - began, "igd": igd(F, get_problem("zdt1").front(1000))}


def pygmo_zdt1(seed: int) -> dict[str, Any]:
    import pygmo

    began = clock()
    population = pygmo.population(pygmo.zdt(1, 30), 100, seed=seed)
    search = pygmo.nsga2(gen=249, cr=0.9, eta_c=15, m=1 / 30, eta_m=20, seed=seed)
    F = pygmo.algorithm(search).evolve(population).get_f()
    return {"seconds": clock() - began, "igd": igd(F, get_problem("zdt1").front(1000))}


def pymoo_paths(file: str, seeds: int) -> dict[str, Any]:
    """From the same feasible first populations as ours. Paths are checked as ours are."""
    from pymoo.algorithms.moo.nsga2 import NSGA2
    from pymoo.core.problem import Problem
    from pymoo.optimize import minimize

    import planner
    from worlds.space.obstacles import Obstacles

    scenario = planner.load(file)
    encoded, obstacles = planner.Planner(scenario).encode(), Obstacles(scenario.world)
    ours = encoded.problem

    class Paths(Problem):
        def _evaluate(self, X: np.ndarray, out: dict, *_: Any, **__: Any) -> None:
            out["F"], out["G"] = ours.evaluate(X)

    problem = Paths(n_var=ours.n_variables, n_obj=2, n_ieq_constr=1, xl=ours.lower, xu=ours.upper)
    fronts, times, colliding = [], [], 0
    for seed in range(1, seeds + 1):
        began = clock()
        first = ours.sampler(np.random.default_rng(seed), 50)
        result = minimize(problem, NSGA2(50, sampling=first), ("n_gen", 100), seed=seed)
        times.append(clock() - began)
        is_free = [obstacles.admits(points, 0) for points in encoded.decode(result.X)]
        fronts.append(result.F[is_free].tolist())
        colliding += is_free.count(False)
    return {"seconds": float(np.median(times)), "fronts": fronts, "colliding": colliding}
