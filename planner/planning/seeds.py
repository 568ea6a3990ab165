"""The step that finds guides by geometry: taut routes, and routes for each cost at a place."""

from collections.abc import Iterator, Sequence
from functools import partial

import numpy as np

from planner.encodings.waypoints import SAMPLES
from planner.objectives.base import Objective
from planner.planning.guides import Guide, evenly
from planner.planning.search import Search
from planner.planning.weights import weightings
from worlds.robots.poses import Poses
from worlds.routes.lattice import Lattice
from worlds.space.vectors import norm
from worlds.world import Array

WEIGHTINGS = 24  # searches of the lattice


def seed(search: Search) -> None:
    task = search.task
    _add(search, [route.points for route in task.routes.promising or [task.shortest]])
    fields = [objective for objective in search.objectives if objective.has_density]
    if fields and task.shortest.length > 0:
        for points in _cost_aware(search, fields):
            _add(search, [points])


def _add(search: Search, lines: list[Array]) -> None:
    paths = Poses(np.array([evenly(p, SAMPLES) for p in lines]), is_curve=search.pool.is_curve)
    costs = search.budget.metered(search.objectives, paths)
    search.guides += [
        Guide(points, row, "geometry")
        for points, row in zip(lines, costs, strict=True)
        if not np.isnan(row).any()
    ]


def _cost_aware(search: Search, fields: Sequence[Objective]) -> Iterator[Array]:
    """The cheapest route for each of many weightings of length and the fields."""
    task, budget = search.task, search.budget
    areas = [zone.shape for zone in task.scenario.terrain.zones]
    lattice = Lattice(task.constraints.region, task.shortest, task.routes.longest, areas)
    parts = _parts(fields, lattice.tails, lattice.heads)
    # Weights are relative to each cost's mean over the map, so that their middle is a fair trade.
    means = parts.sum(axis=0) / parts[:, 0].sum()
    seen = set()
    for done, shares in enumerate(weightings(len(means), WEIGHTINGS)):
        if not budget.in_time():
            return
        weights = shares / np.where(means > 0, means, 1)
        legs = lattice.cheapest(parts @ weights + 1e-300)
        if (key := np.vstack(legs).tobytes()) not in seen:
            seen.add(key)
            cost = partial(_weighted, fields, weights)
            legs = [lattice.straightened(leg, cost) for leg in legs]
            yield np.vstack([legs[0], *(leg[1:] for leg in legs[1:])])
        budget.report(done / WEIGHTINGS)


def _parts(fields: Sequence[Objective], tails: Array, heads: Array) -> Array:
    """(n, 1 + fields) each segment's length and costs."""
    return np.column_stack([norm(heads - tails), *(each.along(tails, heads) for each in fields)])


def _weighted(fields: Sequence[Objective], weights: Array, tails: Array, heads: Array) -> Array:
    return _parts(fields, tails, heads) @ weights
