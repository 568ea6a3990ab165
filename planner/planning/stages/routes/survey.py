"""Routes for a hidden function that is really an integral along the path."""

from collections.abc import Sequence

import numpy as np

from planner.objectives.base import Objectives
from planner.planning.budget import Budget
from planner.planning.query import Query
from planner.planning.stages.routes.costs import FRONT_NODES, CostRoutes
from planner.planning.stages.routes.route import Route, are_novel, measured

SURVEY, FEWEST_SURVEYED, MOST_SURVEYED = 0.2, 200, 2000  # of the evaluations left; random paths
EXPLAINED = 0.5  # a field that explains less of a function's variance says too little about it


def surveyed_routes(query: Query, budget: Budget, known: Sequence[Route]) -> list[Route]:
    """Ways that beat all the `known` ones, by fields fitted to the values of random paths."""
    hidden = Objectives(query.terms[name] for name in query.hidden)
    count = int(min(SURVEY * budget.affordable() if hidden.is_opaque else np.inf, MOST_SURVEYED))
    if not hidden or count < FEWEST_SURVEYED or not budget.in_time():
        return []
    from planner.objectives.surrogate import Surrogate

    encoding = query.waypoints
    X = encoding.sample(np.random.default_rng(query.settings.seed), count)
    paths = next(encoding.batches(X)).paths
    if np.isnan(F := budget.metered(hidden, paths)).any():
        return []
    fitted = [Surrogate(paths, values) for values in F.T]
    if not (fields := [each.along for each in fitted if each.explained >= EXPLAINED]):
        return []
    fields += [objective.along for objective in query.objectives if objective.has_density]
    lattice = CostRoutes(query, fields, query.longest, FRONT_NODES)
    found = measured(query, budget, lattice.cheapest(lattice.spread(range(len(fields))), budget))
    return [
        route for route, is_new in zip(found, are_novel(query, found, known), strict=True) if is_new
    ]
