"""Steps that turn the best guides into paths, each polished for the weights that favour it."""

from collections.abc import Callable, Iterator
from itertools import compress

import moocore
import numpy as np
import shapely

from planner.objectives.base import Objectives
from planner.planning.front import path_of
from planner.planning.guides import Guide, curve_near, divided
from planner.planning.pool import Candidate
from planner.planning.recommend import range_worth, recommend
from planner.planning.search import Search
from planner.planning.thinning import spread
from planner.planning.weights import extent, least_regret, regrets, weightings
from planner.results.plan import Origin
from planner.smoothing.constraints import Constraints
from planner.smoothing.continuation import smooth, tightest_bend
from planner.smoothing.merit import LengthAndBending, Merit, WeightedSum
from planner.smoothing.probing import OutOfProbes, ProbedMerit
from planner.smoothing.spline import Spline
from planner.smoothing.sqp import polish
from worlds.robots.poses import Poses
from worlds.world import Array

POLISHED = 20  # guides, unless `max_paths` asks for more
STEPS = 30
FEWEST_PROBES = 400  # a polish with fewer evaluations than this gains little
LENGTH_FLOOR = 0.01  # length always counts this much, or a path would wander where all is free
FIRST_BEND = 0.04, 0.1  # the least and the most, as shares of the length
TIGHTER, CLEARLY = (1, 4, 16), 0.01  # divisors of that, and the share of merit that one must save
SIMPLER = 5e-4  # how far a polyline may stray from the curve that it stands for, in its lengths


def follow_explored(search: Search) -> None:
    """Pool the optimizer's front, with only its corners rounded."""
    guides = search.explored
    count = len(guides) if search.settings.raw else POLISHED
    for guide in (guides[row] for row in _chosen(search, guides, count)):
        if search.may_stop():
            return
        _pool_as_it_is(search, guide, "optimizer")


def refine(search: Search) -> None:
    if not (guides := _best_guides(search)):
        return
    F, budget = _costs(guides), search.budget
    wanted = search.objectives.scenario.max_paths
    rows = _chosen(search, guides, max(POLISHED, wanted))
    polished = _for_one_path(search, guides) if wanted == 1 else rows
    # Weights come from the whole choice, however few of it are polished.
    rows = list(dict.fromkeys(polished + rows))
    floor = budget.left - search.evaluations_left
    for done, (row, weights) in enumerate(zip(polished, _favouring(F, rows), strict=False)):
        if search.may_stop():
            return
        guide = guides[row]
        if guide.is_shaped:
            continue
        if not search.pool.is_curve and guide in search.guides:
            _pool_as_it_is(search, guide, "graph")
        spare = budget.affordable() - floor - 1  # one is for scoring the outcome
        probes = min(max(spare // (len(polished) - done), FEWEST_PROBES), spare)
        if (curve := _polished(search, guide, weights, probes)) is not None:
            shape = (
                curve if search.pool.is_curve else _as_polyline(search, _simplified(search, curve))
            )
            search.pool.add(shape, "polished", guide.found_by)
        budget.report((done + 1) / len(polished))


def refine_knee(search: Search) -> None:
    """Polish only the knee of length and costs without a price. If that fails, others take over."""
    if not (guides := _best_guides(search)):
        return
    F, column = _costs(guides), search.objectives.names.index("length")
    weights = range_worth(F[:, column]) / extent(F)
    weights[column] = 0.0
    guide = guides[(np.log(F[:, column]) + F @ weights).argmin()]
    weights[column] = 1 / guide.costs[column]
    if (curve := _polished(search, guide, weights, 0)) is not None:
        found = search.pool.add(curve, "polished")
        search.is_finished = found is not None and search.pool.is_valid(found)


def _best_guides(search: Search) -> list[Guide]:
    guides = [*search.guides, *search.explored]
    return list(compress(guides, moocore.is_nondominated(_costs(guides)))) if guides else []


def _costs(guides: list[Guide]) -> Array:
    return np.array([guide.costs for guide in guides])


def _chosen(search: Search, guides: list[Guide], count: int) -> list[int]:
    """Those that some weighting needs, the most needed first, then others to fill the gaps."""
    if not guides:
        return []
    F, count = _costs(guides), min(count, len(guides))
    needed = least_regret(F, count, F.argmin(axis=0).tolist())
    return list(dict.fromkeys([*needed, *spread(F, search.objectives, count, needed)]))


def _for_one_path(search: Search, guides: list[Guide]) -> list[int]:
    """The guide to recommend, then each objective's best, since the knee depends on the ranges."""
    objectives = search.objectives
    paths = [
        path_of(
            Candidate(Poses(g.points, is_curve=search.pool.is_curve), g.costs, "graph"), objectives
        )
        for g in guides
    ]
    best = recommend(paths, objectives.names, search.settings.prefer)
    return list(dict.fromkeys([best, *_costs(guides).argmin(axis=0).tolist()]))


def _favouring(F: Array, rows: list[int]) -> Iterator[Array]:
    """For each of the rows, (m,) weights on the raw costs under which it is best or nearly so."""
    W = weightings(F.shape[1])
    regret = regrets(F, W)[rows]
    for own in regret - regret.min(axis=0):
        yield np.exp(np.log(W[own <= own.min()]).mean(axis=0)) / extent(F)


def _pool_as_it_is(search: Search, guide: Guide, origin: Origin) -> None:
    constraints = search.task.constraints
    if not search.pool.is_curve:
        search.pool.add(_as_polyline(search, guide.points), origin, guide.found_by)
        return
    bend = max(tightest_bend(constraints, guide.points), constraints.turn_radius)
    curve = curve_near(constraints, guide.points, bend)
    if curve is not None and not constraints.can_turn(curve) and search.settings.raw:
        curve = smooth(constraints, curve, constraints.turn_radius / 4)
    if curve is not None:
        search.pool.add(curve, origin, guide.found_by)


def _as_polyline(search: Search, points: Array) -> Array:
    return divided(points) if search.objectives.is_opaque else points


def _simplified(search: Search, curve: Spline) -> Array:
    """Few of the curve's points, with the via points among them."""
    span, _, points, _ = curve.samples
    legs = np.split(np.arange(len(points)), np.searchsorted(span, curve.knots.pins))
    for tolerance in SIMPLER * curve.length * np.array([1, 0.2]):
        lines = [shapely.linestrings(points[leg[0] : leg[-1] + 2]) for leg in legs]
        simple = shapely.get_coordinates(
            shapely.simplify(lines, tolerance, preserve_topology=False)
        )
        if search.task.constraints.region.covers(simple):
            return simple
    return points


def _polished(search: Search, guide: Guide, weights: Array, probes: int) -> Spline | None:
    """The best curve near a guide for the weighted costs, within so many evaluations."""
    constraints, objectives = search.task.constraints, search.objectives
    by_name = dict(zip(objectives.names, weights, strict=True))
    length = float(Poses(guide.points).length)
    per_length = max(by_name.get("length", 0.0), LENGTH_FLOOR / length)
    weights = weights / per_length  # in lengths, from here on
    bend = tightest_bend(constraints, guide.points)
    if search.pool.is_curve:
        bend = (bend**2 + 2 * by_name.get("smoothness", 0.0) / per_length) ** 0.5
    terms: list[tuple[float, Merit]] = [(1.0, LengthAndBending(bend**2 / 2))]
    merits = {k: each.merit() for k, each in enumerate(objectives) if not each.is_geometric}
    terms += [(weights[k], merit) for k, merit in merits.items() if merit is not None]
    if probed := [k for k, merit in merits.items() if merit is None]:
        own = Objectives(objectives[k] for k in probed)
        score = _scorer(search, own, weights[probed], guide.costs[probed], probes)
        terms.append((1.0, ProbedMerit(score)))
    merit, start = WeightedSum(*terms), None
    try:
        start = _start(constraints, guide, np.clip(bend / length, *FIRST_BEND) * length, merit)
        if start is None:
            return None
        before, curve = merit(start), polish(constraints, start, merit, STEPS)
        # New knots move a curve a little, which beside a dear zone can cost more than was gained.
        return start if before < merit(curve) and constraints.can_turn(start) else curve
    except OutOfProbes as spent:
        return spent.spline or start


def _start(constraints: Constraints, guide: Guide, bend: float, merit: Merit) -> Spline | None:
    """The roundest curve along a guide that a tighter one does not clearly beat.

    A kink has tiny spans, which move slowly and cost many probes. But rounding off a corner cuts
    into the zone that it goes round, and polish is slow to get out again.
    """
    best = None
    for tighter in TIGHTER:
        size = max(bend / tighter, constraints.turn_radius / 2)
        curve = curve_near(constraints, guide.points, size)
        if best is not None and (curve is None or merit(curve) > (1 - CLEARLY) * merit(best)):
            break
        best = curve
    return best


def _scorer(
    search: Search, objectives: Objectives, weights: Array, known: Array, probes: int
) -> Callable[[Array], Array]:
    """The weighted costs of (n, k, 2) curves; NaN once the probes are spent."""
    budget = search.budget
    floor = budget.left - probes
    # A merit must be positive, whatever the user's function adds to its values.
    offset = float(weights @ known) - search.task.shortest.length

    def score(points: Array) -> Array:
        if objectives.is_opaque and budget.left - len(points) < floor:
            return np.full(len(points), np.nan)
        paths = Poses(points, is_curve=search.pool.is_curve)
        return np.maximum(budget.metered(objectives, paths) @ weights - offset, -0.9 * paths.length)

    return score
