"""Steps that run the optimizer on free waypoints, for objectives that geometry cannot solve."""

from dataclasses import replace
from functools import partial

import numpy as np

from planner.encodings.base import PathProblem
from planner.planning.guides import Guide, novel
from planner.planning.search import Search
from planner.planning.steps.optimize import run_optimizer
from planner.planning.steps.refine import follow_explored

# The optimizer's share of the evaluations that the user's function allows; the rest are for polish.
BEFORE_POLISH = 0.5


def explore(search: Search) -> None:
    """From the seeds and random paths; adds the optimizer's front to the guides."""
    share = BEFORE_POLISH if search.objectives.is_opaque else 1.0
    _explore(search, int(share * min(search.evaluations_left, search.budget.affordable())))


def explore_alone(search: Search) -> None:
    """From random paths only. It leaves evaluations for scoring its front as exported."""
    evaluations = search.evaluations_left
    if search.objectives.is_opaque:
        evaluations -= min(search.settings.params.get("population", 100), evaluations // 2)
    _explore(search, evaluations)


def _explore(search: Search, evaluations: int) -> None:
    if evaluations == 0 or search.task.shortest.length == 0:
        return
    seeds, encoding = search.guides, search.task.waypoints
    score = partial(search.budget.metered, search.objectives)
    problem = PathProblem(encoding, score, len(search.objectives))
    initial = np.array([encoding.row_for(guide.points) for guide in seeds]) if seeds else None
    result = run_optimizer(search, problem, evaluations, initial)
    X, F = result.X[result.CV == 0], result.F[result.CV == 0]
    found = (
        [Guide(*each, "geometry") for each in zip(encoding.shapes(X), F, strict=True)]
        if len(X)
        else []
    )
    search.explored = [
        replace(guide, found_by="optimizer") if is_new else guide
        for guide, is_new in zip(found, novel(found, seeds), strict=True)
    ]
    if result.status == "interrupted":
        follow_explored(search)  # or the work so far would be lost
        raise KeyboardInterrupt
