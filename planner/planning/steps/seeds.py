"""Steps that find guides by geometry: taut routes, and routes for the cost at each place."""

from collections.abc import Sequence
from functools import partial

import numpy as np

from planner.encodings.waypoints import evenly
from planner.objectives.base import Objectives
from planner.objectives.registry import is_mapped
from planner.planning.guides import Guide, novel
from planner.planning.search import Search
from planner.planning.weights import weightings
from worlds.polyline import without_repeats
from worlds.robots.poses import Poses
from worlds.routes.lattice import Lattice, SegmentCost
from worlds.space.vectors import norm
from worlds.world import Array

# The lattice's nodes, and its searches: for a whole front, and for one path.
FINE, COARSE = (5000, 24), (1500, 7)
SURVEY, FEWEST_SURVEYED, MOST_SURVEYED = 0.2, 200, 2000  # of the evaluations left; random paths
EXPLAINED = 0.5  # a field that explains less of a function's variance is no guide to it


def seed(search: Search) -> None:
    """The optimizer starts from these."""
    if search.task.shortest.length > 0:
        lines = [route.points for route in search.task.routes.promising]
        search.guides = _scored(
            search, [*lines, *_cost_aware(search, _known_fields(search), *FINE)]
        )


def seed_coarsely(search: Search) -> None:
    """Enough to place the path to recommend."""
    if (shortest := search.task.shortest).length > 0:
        found = _cost_aware(search, _known_fields(search), *COARSE)
        search.guides = _scored(search, [shortest.points, *found])


def learn(search: Search) -> None:
    """Look for a way that the optimizer has missed, where a function is an integral in disguise.

    Random paths give each such function's cost at each place, and the lattice does the rest.
    """
    objectives, task, budget = search.objectives, search.task, search.budget
    hidden = [k for k, name in enumerate(objectives.names) if not is_mapped(name)]
    allowed = SURVEY * min(search.evaluations_left, budget.affordable())
    count = int(min(allowed if objectives.is_opaque else np.inf, MOST_SURVEYED))
    if not hidden or count < FEWEST_SURVEYED or task.shortest.length == 0:
        return
    from planner.objectives.surrogate import Surrogate

    X = task.waypoints.sample(np.random.default_rng(search.settings.seed), count)
    paths = next(task.waypoints.batches(X)).paths
    F = budget.metered(Objectives(objectives[k] for k in hidden), paths)
    if np.isnan(F).any():
        return
    fitted = [Surrogate(paths, values) for values in F.T]
    if fields := [each.along for each in fitted if each.explained >= EXPLAINED]:
        found = _scored(search, _cost_aware(search, [*_known_fields(search), *fields], *FINE))
        is_new = novel(found, [*search.guides, *search.explored])
        search.guides += [guide for guide, keep in zip(found, is_new, strict=True) if keep]


def _known_fields(search: Search) -> list[SegmentCost]:
    return [objective.along for objective in search.objectives if objective.has_density]


def _scored(search: Search, lines: list[Array]) -> list[Guide]:
    if not lines:
        return []
    points = evenly(np.vstack(lines), np.cumsum([0, *map(len, lines)]))
    costs = search.budget.metered(search.objectives, Poses(points, is_curve=search.pool.is_curve))
    scored = zip(lines, costs, strict=True)
    return [Guide(line, row, "geometry") for line, row in scored if not np.isnan(row).any()]


def _cost_aware(
    search: Search, fields: Sequence[SegmentCost], nodes: int, searches: int
) -> list[Array]:
    """The cheapest route for each of many weightings of length and the fields."""
    task, budget = search.task, search.budget
    if not fields or not budget.in_time():
        return []
    areas = [zone.shape for zone in task.scenario.terrain.zones]
    region, are_free = task.constraints.region, task.constraints.walls.avoid
    lattice = Lattice(region, task.shortest, task.routes.longest, areas, nodes, are_free)
    parts = _parts(fields, lattice.tails, lattice.heads)
    # Weights are relative to each cost's mean over the map, so that their middle is a fair trade.
    means = parts.sum(axis=0) / parts[:, 0].sum()
    found: dict[bytes, tuple[list[Array], Array]] = {}
    for done, shares in enumerate(weightings(len(means), searches)):
        if not budget.in_time():
            break
        weights = shares / np.where(means > 0, means, 1)
        legs = lattice.cheapest(parts @ weights + 1e-300)
        found.setdefault(np.vstack(legs).tobytes(), (legs, weights))
        budget.report(done / searches)
    if not found:
        return []
    ways, count = found.values(), len(task.constraints.stops) - 1
    weights = np.repeat([weights for _, weights in ways], count, axis=0)
    legs = lattice.straightened(
        [leg for legs, _ in ways for leg in legs], weights, partial(_parts, fields)
    )
    return [without_repeats(np.vstack(legs[k : k + count])) for k in range(0, len(legs), count)]


def _parts(fields: Sequence[SegmentCost], tails: Array, heads: Array) -> Array:
    """(n, 1 + fields) each segment's length and costs."""
    return np.column_stack([norm(heads - tails), *(field(tails, heads) for field in fields)])
