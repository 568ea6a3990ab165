"""Running the chosen optimizer."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from math import inf
from typing import NamedTuple

import numpy as np

from optimizers import Progress, minimize
from planner.objectives.registry import searched
from planner.planning.budget import OUT_OF_TIME, Budget
from planner.planning.query import Query
from planner.planning.stages.optimizer.encodings import encodes_paths, path_problem
from planner.planning.stages.routes.route import Route, are_novel, measured
from planner.planning.stages.routes.search import Routes
from worlds.robots.poses import Poses

BEFORE_SHAPING = 0.5  # its share of the evaluations that the user's function allows


class Optimized(NamedTuple):
    """The optimizer's front: paths that can be driven as they are, or else routes."""

    paths: Sequence[Poses] = ()
    routes: Sequence[Route] = ()
    is_interrupted: bool = False


def optimize(
    query: Query, routes: Routes, budget: Budget, callback: Callable[[Progress], object] | None
) -> Optimized:
    """Run it within the present stage's time. Unless it is to run `raw`, it starts from routes."""
    settings = query.settings
    seeds = [] if settings.raw or encodes_paths(query) else routes.for_front
    evaluations = _evaluations(query, budget)
    if evaluations == 0 or (problem := path_problem(query, routes.taut, budget)) is None:
        return Optimized()

    def on_generation(progress: Progress) -> None:
        budget.report(progress.fraction)
        if callback is not None:
            callback(progress)

    result = minimize(
        problem.problem,
        settings.algorithm,
        evaluations=evaluations,
        time_limit=None if budget.stage_seconds == inf else budget.stage_seconds,
        seed=settings.seed,
        params=settings.params,
        initial=np.array([query.waypoints.row_for(seed.points) for seed in seeds])
        if seeds
        else None,
        callback=on_generation,
    )
    if not query.objectives.is_opaque:  # the user's function has a meter of its own
        budget.spent += result.evaluations
    if result.status != "stopped" and result.evaluations < evaluations:
        budget.cut_short = OUT_OF_TIME
    is_interrupted, is_feasible = result.status == "interrupted", result.CV == 0
    lines = problem.decode(result.X[is_feasible]) if is_feasible.any() else []
    if encodes_paths(query):
        paths = [Poses(line, is_curve=query.motion.is_curve) for line in lines]
        return Optimized(paths, (), is_interrupted)
    columns = [searched(query.scenario).index(name) for name in query.hidden]
    signs = [query.terms[name].sign for name in query.hidden]
    found = measured(query, budget, lines, result.F[is_feasible][:, columns] * signs)
    credited = [
        replace(route, found_by="optimizer") if is_new else route
        for route, is_new in zip(found, are_novel(query, found, seeds), strict=True)
    ]
    return Optimized((), credited, is_interrupted)


def _evaluations(query: Query, budget: Budget) -> int:
    """All that are left, but for those that the user's function needs afterwards."""
    if not query.objectives.is_opaque:
        return budget.left
    if query.settings.raw:  # to score its front as exported
        return budget.left - min(query.settings.params.get("population", 100), budget.left // 2)
    return int(BEFORE_SHAPING * budget.affordable())
