"""Our side of each comparison. Imports are not timed; loading numba is."""

from typing import Any

import numpy as np

import optimizers
import planner
import planner.planning.planner
from benchmarks.harness import clock
from optimizers.indicators import igd


def zdt1(seed: int, evaluations: int = 25_000, population: int = 100) -> dict[str, Any]:
    problem = optimizers.get_problem("zdt1")
    optimizers.minimize(problem, "nsga2", evaluations=300)
    began = clock()
    params = {"population": population}
    result = optimizers.minimize(
        problem, "nsga2", evaluations=evaluations, seed=seed, params=params
    )
    return {"seconds": clock() - began, "igd": igd(result.F, problem.front(1000))}


def raw(file: str, algorithm: str, seeds: int) -> dict[str, Any]:
    """The whole of a raw solve on a prepared map, verification included."""
    prepared = planner.Planner(planner.load(file))
    prepared.solve(algorithm, raw=True, evaluations=100)
    plans, times = [], []
    for seed in range(1, seeds + 1):
        began = clock()
        plans.append(prepared.solve(algorithm, raw=True, seed=seed))
        times.append(clock() - began)
    fronts = [[(path.length, path.roughness) for path in plan.paths] for plan in plans]
    return {"seconds": float(np.median(times)), "fronts": fronts}


def shortest(file: str, queries: list) -> dict[str, Any]:
    """The first query from a cold map, file reading included, and then the others."""
    began = clock()
    prepared = planner.Planner(planner.load(file, start=queries[0][0], goal=queries[0][1]))
    paths, times = [], []
    for start, goal in queries:
        paths.append(prepared.between(start, goal).shortest().best.points.tolist())
        times.append(clock() - began)
        began = clock()
    return {"seconds": times[0], "later": float(np.median(times[1:] or [0])), "paths": paths}


def solve(file: str, options: dict[str, Any], **overrides: Any) -> dict[str, Any]:
    began = clock()
    scenario = planner.load(file, **overrides)
    loaded = clock()
    plan = planner.solve(scenario, **options)
    return {"seconds": clock() - began, "planning": clock() - loaded, "partial": plan.partial}
