"""A `Price` in the terms of the pose search and its smoother."""

from dataclasses import dataclass, replace
from math import expm1, inf, pi, sqrt

import numpy as np

from planner.manoeuvres.arc_path import ArcPath
from planner.manoeuvres.query import Cost, PoseQuery
from planner.price import Figures, Price
from worlds.robots.poses import SPIN_RADIUS
from worlds.robots.spins import spin_seconds
from worlds.robots.steering import MotionCosts, piece_cost
from worlds.space.vectors import norm
from worlds.world import Array

# These break ties, as shares of the whole cost: for fewer cusps, fewer spins and less turning.
CUSP_TIE, SPIN_TIE, TURN_TIE = 1e-3, 1e-4, 1e-5
REVERSE_TIE = 1.002
# The search cannot add up a factor for roughness. It charges a radian of a curve, and a stop to
# spin, these shares of the whole cost for each unit of that factor's rate.
RADIAN_SHARE, SPIN_SHARE = 0.1, 2.0
MANOEUVRE_TURN = 2.0  # radians that a polyline is expected to turn beyond its route


@dataclass(frozen=True)
class CostProfile:
    """Costs are in lengths of driving straight ahead, in the query's unit.

    Attributes:
        costs: Of each piece of a path.
        cost_at: The extra cost of a unit of length at places of the world; None for none.
        roughness_rate: As in `Price`.
        roughness_weight: What a unit of roughness adds, whatever the rest of the path.
        cost_weight: What a unit of the cost of the wrong way in a lane adds.
    """

    costs: MotionCosts
    cost_at: Cost | None = None
    roughness_rate: float = 0.0
    roughness_weight: float = 0.0
    cost_weight: float = 0.0

    def but(self, **changes: float) -> "CostProfile":
        """The profile with these fields of its `costs` changed."""
        return replace(self, costs=self.costs._replace(**changes))

    def roughness_price(self, cost: float, roughness: float) -> float:
        """What more roughness would add to a path's cost. `roughness` includes its floor."""
        return self.roughness_weight + self.roughness_rate * cost / roughness

    def total(self, cost: float, length: float, bending: float) -> float:
        """The price of a curve whose pieces add up to `cost`."""
        factor = (1 + max(bending, 0.0) * length) ** self.roughness_rate
        return float((cost + self.roughness_weight * bending) * factor)

    def cost_of(self, query: PoseQuery, path: ArcPath) -> float:
        """What the search would charge for a path."""
        total, gear = 0.0, 0.0
        for distance, _, turn in path.twists.tolist():
            cost, gear = piece_cost(self.costs, distance, turn, gear)
            total += cost
        if self.has_terrain:
            path = path.cut(2 * path.sizes)
            total += float(path.sizes @ self.rates(query, path.knots[:-1, :2], path.knots[1:, :2]))
        return total

    @property
    def has_terrain(self) -> bool:
        """Whether it matters where a path goes."""
        return self.cost_at is not None or self.cost_weight > 0

    def rates(self, query: PoseQuery, tails: Array, heads: Array) -> Array:
        """The extra cost of a unit of length along each of (n, 2) short segments."""
        found = np.zeros(len(tails))
        if self.cost_at is not None:
            found += self.cost_at(query.in_world((tails + heads) / 2))
        if self.cost_weight:
            sizes = np.maximum(norm(heads - tails), 1e-9)
            found += self.cost_weight * query.lane_cost(tails, heads) / sizes
        return found


def cost_profile(
    query: PoseQuery, price: Price, figures: Figures, cost_at: Cost | None = None
) -> CostProfile:
    """The price near a path with these `figures`, which set the worth of what is priced by shares.

    `cost_at` gives what a unit of length at each place adds to the price, beyond plain ground.
    """
    robot, motion = query.robot, query.motion
    top, costs = robot.max_speed or inf, motion.steering(query.unit)
    base = price.per_length(robot.max_speed)
    per_price = 1 / (base * query.unit)
    whole = max(price.additive(figures) * per_price, query.length)
    second = price.weight("time") * per_price
    stop = second * top / robot.max_acceleration if second and robot.max_acceleration else 0.0
    slowness = top / robot.max_reverse_speed if robot.max_speed and robot.max_reverse_speed else 1.0
    reverse = price.weight("length") + slowness * (
        price.weight("time") / top + price.weight("reverse")
    )
    sideways = top / min(robot.max_sideways_speed or top, top) if robot.max_speed else 1.0
    slide = price.weight("length") + sideways * price.weight("time") / top
    rate, weight = price.roughness_rate, price.weight("smoothness") * per_price
    pace = price.weight("time") / top / base
    if motion.is_curve:
        weight /= query.unit
        turn = RADIAN_SHARE * rate * whole + sqrt(weight)
        spin = SPIN_SHARE * rate * whole + weight / (SPIN_RADIUS * query.length)
        # The smoother knows no time. This widens a bend until it can be driven at full speed.
        weight += pace * min(motion.cruising_radius / query.unit, query.length / 10) ** 2
    else:
        turn, spin = weight + rate * whole / (1 + MANOEUVRE_TURN + figures["smoothness"]), 0.0
    cusp = whole * (expm1(price.cusp_rate) + CUSP_TIE) + price.weight("cusps") * per_price
    # What speeding up and slowing down add to a turn on the spot, by a right angle.
    ramps = second * (float(spin_seconds(np.array(pi / 2), robot)) - pi / 2 / robot.top_turn_rate)
    costs = costs._replace(
        reverse_cost=costs.reverse_cost and max(reverse / base, REVERSE_TIE),
        slide_cost=costs.slide_cost * slide / base,
        spin_cost=-1.0 if costs.spin_cost < 0 else spin + stop + ramps + SPIN_TIE * whole,
        turn_cost=turn + TURN_TIE * whole,
        cusp_cost=cusp + stop,
        pace=pace,
        turn_time=second / robot.top_turn_rate,
        lateral_time=second * sqrt(query.unit / (robot.max_lateral_acceleration or inf)),
    )
    toll = price.weight("cost") / base * query.lanes.has_costs
    extra = cost_at and (lambda points: np.maximum(cost_at(points) / base, 0.0))
    return CostProfile(MotionCosts(*map(float, costs)), extra, rate, weight, toll)
