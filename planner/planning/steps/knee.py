"""A step for `max_paths=1`: go straight to the curve that the whole front would recommend."""

from dataclasses import dataclass
from functools import partial
from math import inf

import numpy as np

from planner.objectives.smoothness import BENDING_RATE
from planner.planning.encodings import ROOMY_BEND
from planner.planning.search import Search
from planner.planning.steps.polish import polish_arcs
from planner.planning.task import Task
from planner.smoothing.constraints import Constraints
from planner.smoothing.continuation import BEYOND_ARC, least_bending
from planner.smoothing.estimate import beam_bending
from planner.smoothing.initial import first_curve
from planner.smoothing.merit import LengthAndBending, Merit, Model, WeightedSum
from planner.smoothing.spline import Spline
from planner.smoothing.sqp import descend, polish
from worlds.routes.route import Route
from worlds.world import Array

STEPS = 10
BEAM_SHARE = 0.9  # a route's knee is seldom cheaper than this share of its beam's bending suggests
CLOSE = 10  # turning radii: between nearer stops, a path of arcs may beat every taut route


def knee_cost(length: float, bending_length: float) -> float:
    """What `recommend` charges for a curve, as a length: the exponential of its prices' sum."""
    return float(length * (1 + bending_length) ** BENDING_RATE)


@dataclass(frozen=True)
class Knee(Merit):
    """`knee_cost`, whose least value is at the knee of a route's trade-off."""

    def __call__(self, spline: Spline) -> float:
        return knee_cost(spline.length, spline.bending * spline.length)

    def model(self, spline: Spline) -> Model:
        return self._tangent(spline).model(spline)

    def stride(self, spline: Spline) -> float:
        return self._tangent(spline).stride(spline)

    def stake(self, spline: Spline) -> float:
        return self._tangent(spline).stake(spline)

    def of_radian(self, spline: Spline, radius: float) -> float:
        return self._tangent(spline).of_radian(spline, radius)

    def _tangent(self, spline: Spline) -> Merit:
        """The sum of length and bending that has the same slopes at this curve."""
        cost, length, bending = self(spline), spline.length, spline.bending
        by_product = BENDING_RATE * cost / (1 + bending * length)
        by_length, by_bending = cost / length + by_product * bending, by_product * length
        return WeightedSum((by_length, LengthAndBending(by_bending / by_length)))


KNEE = Knee()


def polish_knee(search: Search) -> None:
    """Polish the routes that could hold the knee. If none gives a curve, later steps take over."""
    task = search.task
    if task.shortest.length == 0:  # a turn from one heading to another, which no route leads to
        return
    # The shortest route goes first: on a large map, the others take longer to find than to polish.
    best = _offer(search, task.shortest, inf)
    is_awkward = best == inf or task.shortest.length < CLOSE * task.constraints.turn_radius
    if not search.may_stop():
        best = _offer_rivals(search, best)
    if best < inf and is_awkward:
        polish_arcs(search)
    search.is_finished = best < inf


def _offer_rivals(search: Search, best: float) -> float:
    """Offer the other routes that may beat the `best` cost, the likeliest first."""
    task = search.task
    hopes = {route: likely_cost(task.constraints, route) for route in rivals(task, best)}
    for route in sorted(hopes, key=hopes.__getitem__):
        if hopes[route] < best and not search.may_stop():
            best = min(best, _offer(search, route, best))
    return best


def likely_cost(constraints: Constraints, route: Route) -> float:
    """A little under what a route's knee costs."""
    return knee_cost(route.length, BEAM_SHARE * beam_bending(constraints, route) * route.length)


def rivals(task: Task, cost: float) -> list[Route]:
    """The routes besides the shortest that turn so little that they could beat a cost."""
    return [
        route
        for route in task.routes.rivals(partial(_longest, cost))
        if knee_cost(route.length, least_bending(task.constraints, route) * route.length) < cost
        and not np.array_equal(route.points, task.shortest.points)
    ]


def _longest(cost: float, turning: Array) -> Array:
    """The length beyond which a route that turns so far cannot have a curve of that cost."""
    return cost / (1 + BEYOND_ARC * turning**2) ** BENDING_RATE


def _offer(search: Search, route: Route, to_beat: float) -> float:
    """Pool the knee of a route's trade-off if it is the best so far, and return its cost."""
    task, constraints = search.task, search.task.constraints
    curve = first_curve(constraints, route, ROOMY_BEND * route.length)
    if curve is None:
        return inf
    # The knee is far from the tightest curve, so the turning radius seldom shapes it.
    curve = descend(constraints, curve, KNEE, STEPS, firmness=0)
    if not constraints.can_turn(curve):
        curve = polish(constraints, curve, KNEE)
    if KNEE(curve) >= to_beat or curve.length > task.routes.longest:
        return inf
    found = search.pool.add(curve, "polished")
    return KNEE(curve) if found and search.pool.is_valid(found) else inf
