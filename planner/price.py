"""The price of a path: one number, a length, that says how good the path is.

The route search, the pose search, the shapers and the recommendation all minimise a `Price`. The
recommended path has the least price under `price_for`; the rest of a front comes from other
weightings of the same form:

    (sum of weight x figure) x (1 + roughness) ^ rate x exp(rate x cusps) x (1 + rate x change)
"""

import math
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, replace

from worlds.scenario import Scenario

# A path's values by name: those of its objectives, and `length`, `time`, `reverse` and `room`.
# `miss` is the length that it is charged for ending short of the goal, and `change` says how far it
# departs from the previous path, from 0 to 1.
Figures = Mapping[str, float]

# Halving the roughness is worth 0.7 times these shares of the price. Curves' bending varies a
# hundredfold over a front, and polylines' turning far less, so each halving of that counts more.
BENDING_RATE, TURNING_RATE = 0.08, 0.42
CUSP_RATE = 0.08  # the share of the price that one change of gear adds
CLEARANCE_RATE = 0.1  # doubling the clearance is worth 7%
# A new path must save 5% against the previous one, and 10% more if it goes another way round.
CHANGE_RATE, SAME_WAY = 0.15, 1 / 3
# To end within the tolerances and not on the goal counts as so many times those tolerances, of
# which stopping short saves one, and as this share of the path's length.
MISS_TOLERANCES, MISS_SHARE = 3.0, 0.03
NO_CLEARANCE = 0.01  # of the length: less clearance than this counts as none
PROXIMITY_WEIGHT = 1.0  # a stretch along a wall counts twice
LEAST_WORTH = 0.05  # the detour that the whole range of a user's function is always worth


@dataclass(frozen=True, eq=False)
class Price:
    """A weighting of a path's figures. A figure that is missing counts as zero.

    Attributes:
        weights: What a unit of each figure adds to the price.
        offset: Taken off that sum, to make up for figures that have no natural zero.
        is_curve: Whether `smoothness` is a curve's bending, and not a polyline's turning.
    """

    weights: Mapping[str, float]
    offset: float = 0.0
    roughness_rate: float = 0.0
    cusp_rate: float = 0.0
    clearance_rate: float = 0.0
    is_curve: bool = True
    change_rate: float = 0.0

    def __call__(self, figures: Figures) -> float:
        length = figures["length"]
        factor = self.roughness_factor(length, figures.get("smoothness", 0.0))
        factor *= math.exp(self.cusp_rate * figures.get("cusps", 0.0))
        if self.clearance_rate and length:
            clearance = figures.get("clearance", 0.0) / (NO_CLEARANCE * length)
            factor /= (1 + clearance) ** self.clearance_rate
        price = self.additive(figures) * factor
        return price + abs(price) * self.change_rate * figures.get("change", 0.0)

    def weight(self, name: str) -> float:
        return self.weights.get(name, 0.0)

    def additive(self, figures: Figures) -> float:
        """The weighted sum alone, which is the part that a graph search can add up."""
        total = sum(weight * figures.get(name, 0.0) for name, weight in self.weights.items())
        return total - self.offset

    def roughness_factor(self, length: float, smoothness: float) -> float:
        """What roughness multiplies the sum by.

        Bending times length has no unit: for an arc, it is the square of its turn. So a path that
        turns much less than a radian is as good as straight.
        """
        return (1 + smoothness * (length if self.is_curve else 1.0)) ** self.roughness_rate

    def roughness_slope(self, length: float, smoothness: float) -> float:
        """The share by which that factor grows for a unit of `smoothness`."""
        return self.roughness_rate / (smoothness + (1 / length if self.is_curve else 1.0))

    def per_length(self, top_speed: float | None) -> float:
        """What a unit of length adds, driven straight ahead at full speed on plain ground."""
        return self.weight("length") + (self.weight("time") / top_speed if top_speed else 0.0)

    def without(self, names: Collection[str]) -> "Price":
        """The price with no weight on these figures."""
        weights = {name: weight for name, weight in self.weights.items() if name not in names}
        return self if len(weights) == len(self.weights) else replace(self, weights=weights)


SHORTEST = Price({"length": 1.0})


def price_for(scenario: Scenario, objectives: Collection[str], is_knee: bool = True) -> Price:
    """The price by which a path is recommended, but for the weights of `with_scales`.

    With speeds, time takes the place of length. It takes that of roughness too, since bends cost
    time, unless `is_knee` asks for both. A car that no limit slows in a bend keeps both as well, or
    its best path would steer from lock to lock at full speed.
    """
    robot, is_curve = scenario.robot, scenario.smoothness == "bending"
    weights = {"time": robot.max_speed} if robot.max_speed else {"length": 1.0}
    weights["reverse"] = (robot.reverse_penalty - 1) * (robot.reverse and not robot.holonomic)
    weights["cost"] = scenario.cost_weight * ("cost" in objectives)
    weights["proximity"] = PROXIMITY_WEIGHT * ("proximity" in objectives)
    weights["room"] = float(robot.room > 0)
    is_slowed = robot.max_lateral_acceleration or robot.max_turn_rate_deg or robot.has_drive_limits
    is_timed = robot.max_speed and (is_slowed or not robot.min_turn_radius)
    is_rough = "smoothness" in objectives and (is_knee or not is_timed)
    return Price(
        {name: weight for name, weight in weights.items() if weight},
        roughness_rate=(BENDING_RATE if is_curve else TURNING_RATE) * is_rough,
        cusp_rate=CUSP_RATE,
        clearance_rate=CLEARANCE_RATE * ("clearance" in objectives),
        is_curve=is_curve,
    )


def under_way(price: Price, scenario: Scenario) -> Price:
    """The price, with charges for leaving the previous path and for ending off the goal."""
    per_length = price.per_length(scenario.robot.max_speed)
    miss = {"miss": per_length} if any(scenario.goal_leeway) else {}
    return replace(price, weights={**price.weights, **miss}, change_rate=CHANGE_RATE)


def miss_charge(scenario: Scenario, length: float) -> float:
    """The figure `miss` of a path of this length that makes use of the tolerances."""
    (distance, angle), robot = scenario.goal_leeway, scenario.robot
    return MISS_TOLERANCES * (distance + angle * robot.reach) + MISS_SHARE * length


def with_scales(price: Price, signs: Mapping[str, int], front: Sequence[Figures]) -> Price:
    """The price, with a weight for each figure whose scale is unknown, such as a function's.

    Its whole range over the `front` is worth that front's whole range of lengths. `signs` has 1
    for each such figure, or -1 if more of it is better.
    """
    if not (signs and front):
        return price
    lengths = [figures["length"] for figures in front]
    worth = max(max(lengths) - min(lengths), LEAST_WORTH * min(lengths))
    weights, offset = dict(price.weights), price.offset
    for name, sign in signs.items():
        values = [sign * figures[name] for figures in front]
        if (spread := max(values) - min(values)) > 1e-9 * max(map(abs, values)):
            weights[name] = sign * worth / spread
            offset += min(values) * worth / spread
    return replace(price, weights=weights, offset=offset)
