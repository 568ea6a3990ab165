"""Analytic expansions, which join two poses by their cheapest word; and what is made of them."""

from math import ceil, cos, hypot, inf, sin, sqrt

import numpy as np

from planner.manoeuvres.kernels.lanes import lane_cost
from planner.manoeuvres.kernels.sweep import CollisionModel, cell_of, driven, is_free
from worlds.robots.steering import PIECES, MotionCosts, Pose, piece_cost, steer
from worlds.world import Array

NEAR_KNOTS = 12  # a shortcut is tried from each of so many knots back, then ever more sparsely
# A knot is given up once so many shortcuts in a row from it were blocked, each of them longer than
# this many units and turning radii: the path has gone round a corner.
STRIKES, FAR, FAR_RADII = 3, 8.0, 2.0
UNLAWFUL = 100.0  # the cost of an old piece that goes the wrong way: it may have to stay
TIE = 1e-10  # a bonus for each knot passed over: of equal ones, the longest has the fewest pieces


def terrain_cost(
    model: CollisionModel,
    x: float,
    y: float,
    heading: float,
    twist: tuple[float, float, float],
    sense: float,
) -> float:
    """The extra cost of the cells and the lanes that a piece crosses; infinite if it may not.

    `sense` is 1, or -1 if the robot will drive the piece from its far end.
    """
    total = lane_cost(model, x, y, heading, twist, sense) if len(model.lanes) else 0.0
    if not model.has_rates:
        return total
    ahead, aside, turn = twist
    size, rates = hypot(ahead, aside), 0.0
    parts = ceil(size / model.cell + 1e-12)
    for part in range(parts):
        share = (part + 0.5) / parts
        px, py, _ = driven(x, y, heading, share * ahead, share * aside, share * turn)
        row, column = cell_of(model, px, py)
        rates += model.rates[row, column]
    return total + rates * size / parts


def unobstructed(
    costs: MotionCosts,
    start: Pose,
    goal: Pose,
    gears: tuple[float, float],
    limit: float,
    words: Array,
) -> float:
    """The cost of the word that `steer` leaves in `words`; infinite if it is over `limit`."""
    x, y, heading = start
    dx, dy = goal[0] - x, goal[1] - y
    if sqrt(dx * dx + dy * dy) >= limit:
        return inf
    c, s = cos(heading), sin(heading)
    cost = steer(costs, (c * dx + s * dy, c * dy - s * dx, goal[2] - heading), gears, limit, words)
    return cost if cost < limit else inf


def cost_table(
    costs: MotionCosts, length: float, leaving: Array, arriving: Array, table: Array, words: Array
) -> None:
    """Fill `table` with the cost from each heading at the origin to each at (length, 0)."""
    for row in range(len(leaving)):
        for column in range(len(arriving)):
            start, goal = (0.0, 0.0, leaving[row]), (length, 0.0, arriving[column])
            table[row, column] = unobstructed(costs, start, goal, (0.0, 0.0), inf, words)


def analytic_expansion(
    model: CollisionModel,
    costs: MotionCosts,
    start: Pose,
    goal: Pose,
    gears: tuple[float, float],
    limit: float,
    words: Array,
) -> float:
    """As `unobstructed`, with the costs of the cells; infinite also if the word is blocked."""
    (x, y, heading), cost = start, unobstructed(costs, start, goal, gears, limit, words)
    for piece in range(PIECES):
        distance, turn = words[0, piece, 0], words[0, piece, 1]
        if distance != 0 or turn != 0:
            if cost >= limit or not is_free(model, x, y, heading, distance, 0.0, turn):
                return inf
            cost += terrain_cost(model, x, y, heading, (distance, 0.0, turn), 1.0)
            x, y, heading = driven(x, y, heading, distance, 0.0, turn)
    return cost if cost < limit else inf


def shortcuts(
    model: CollisionModel,
    costs: MotionCosts,
    knots: Array,
    twists: Array,
    earliest: np.ndarray,
    best: Array,
    chosen: Array,
    scratch: Array,
    words: Array,
) -> None:
    """The cheapest chain of shortcuts and old pieces along a path, by dynamic programming.

    Args:
        knots, twists: The path's (n + 1, 3) poses and (n, 3) pieces.
        earliest: (n + 1,) the first knot that a shortcut to each may come from.
        best: (n + 1, 3) zeros, filled with each knot's cost, gear and the knot it is reached from.
        chosen: (n + 1, 5, 2) zeros, filled with the word to each knot; left zero for an old piece.
        scratch: (3, n + 1) zeros.
    """
    starts, estimates, strikes = scratch[0], scratch[1], scratch[2]
    for end in range(1, len(knots)):
        x, y, heading = _pose(knots, end - 1)
        distance, aside, turn = twists[end - 1, 0], twists[end - 1, 1], twists[end - 1, 2]
        cost, gear = piece_cost(costs, distance, turn, best[end - 1, 1])
        cost += costs.slide_cost * (hypot(distance, aside) - abs(distance))
        if distance == 0 and end > 1 and twists[end - 2, 0] == 0:  # the same stop
            cost -= costs.spin_cost if turn != 0 else 0.0
        extra = terrain_cost(model, x, y, heading, (distance, aside, turn), 1.0)
        cost += best[end - 1, 0] + (extra if extra < inf else UNLAWFUL)
        best[end, 0], best[end, 1], best[end, 2] = cost, gear, end - 1
        goal, onward = _pose(knots, end), twists[end, 0] if end < len(twists) else 0.0
        to_beat = cost + _shift(costs, gear, onward)
        # Sweeping is dear, so the shortcuts are priced first, and then tried from the cheapest on.
        count = _list_shortcuts(
            costs, knots, earliest[end], end, onward, to_beat, best, scratch, words
        )
        for left in range(count, 0, -1):
            cheapest = estimates[:left].argmin()
            if estimates[cheapest] >= to_beat:
                break
            start = int(starts[cheapest])
            starts[cheapest], estimates[cheapest] = starts[left - 1], estimates[left - 1]
            pose, gear = _pose(knots, start), best[start, 1]
            total = best[start, 0] + analytic_expansion(
                model, costs, pose, goal, (gear, onward), inf, words
            )
            is_far = hypot(goal[0] - pose[0], goal[1] - pose[1]) > FAR + FAR_RADII * costs.radius
            strikes[start] = strikes[start] + is_far if total == inf else 0.0
            if total - TIE * (end - start) < to_beat:
                to_beat = total - TIE * (end - start)
                for piece in range(PIECES):
                    distance, turn = words[0, piece, 0], words[0, piece, 1]
                    chosen[end, piece, 0], chosen[end, piece, 1] = distance, turn
                    _, gear = piece_cost(costs, distance, turn, gear)
                best[end, 0] = total - _shift(costs, gear, onward)
                best[end, 1], best[end, 2] = gear, start


def _list_shortcuts(
    costs: MotionCosts,
    knots: Array,
    earliest: int,
    end: int,
    onward: float,
    to_beat: float,
    best: Array,
    scratch: Array,
    words: Array,
) -> int:
    """List and count the knots from which a shortcut to `end` would pay if it were free."""
    starts, estimates, strikes = scratch[0], scratch[1], scratch[2]
    start, count, stride, goal = end - 1, 0, 1, _pose(knots, end)
    while start > earliest:
        stride *= 2 if end - start >= NEAR_KNOTS * stride else 1
        start = max((start - 1) // stride * stride, earliest)
        if strikes[start] < STRIKES:
            spent, gears = best[start, 0] - TIE * (end - start), (best[start, 1], onward)
            cost = unobstructed(costs, _pose(knots, start), goal, gears, to_beat - spent, words)
            starts[count], estimates[count] = start, spent + cost
            count += cost < inf
    return count


def best_connection(
    model: CollisionModel,
    costs: MotionCosts,
    stop: Pose,
    is_start: bool,
    gear: float,
    knots: Array,
    rest: Array,
    estimates: Array,
    words: Array,
) -> int:
    """The knot whose free word with a stop costs least, or -1. That word is left in `words`.

    Args:
        gear: The one in which the (n, 3) knots are driven through.
        rest: (n,) what the rest of the way costs by each knot. `estimates` is as much scratch.
    """
    gears = (0.0, gear) if is_start else (gear, 0.0)
    for knot in range(len(knots)):
        start, goal = (stop, _pose(knots, knot)) if is_start else (_pose(knots, knot), stop)
        estimates[knot] = rest[knot] + unobstructed(costs, start, goal, gears, inf, words)
    for _ in range(len(knots)):
        knot = int(estimates.argmin())
        start, goal = (stop, _pose(knots, knot)) if is_start else (_pose(knots, knot), stop)
        if (
            estimates[knot] < inf
            and analytic_expansion(model, costs, start, goal, gears, inf, words) < inf
        ):
            return knot
        estimates[knot] = inf
    return -1


def _pose(knots: Array, knot: int) -> Pose:
    return knots[knot, 0], knots[knot, 1], knots[knot, 2]


def _shift(costs: MotionCosts, gear: float, onward: float) -> float:
    """What it costs to drive on, after arriving in a gear."""
    return costs.cusp_cost if gear * onward < 0 else 0.0
