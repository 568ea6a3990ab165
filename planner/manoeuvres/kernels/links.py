"""Links, which join two poses by their cheapest word if it is free; and what is made of them."""

from math import ceil, cos, hypot, inf, sin, sqrt

import numpy as np

from planner.manoeuvres.kernels.sweep import Scene, cell_of, driven, is_free
from worlds.robots.steering import PIECES, Pose, Rules, piece_cost, steer
from worlds.world import Array

NEAR_KNOTS = 12  # a shortcut is tried from each of so many knots back, then ever more sparsely
# A knot is given up once so many shortcuts in a row from it were blocked, each of them longer than
# this many units and turning radii: the path has gone round a corner.
STRIKES, FAR, FAR_RADII = 3, 8.0, 2.0
TIE = 1e-10  # a bonus for each knot passed over: of equal links, the longest has the fewest pieces


def toll(scene: Scene, x: float, y: float, heading: float, distance: float, turn: float) -> float:
    """The extra cost of the cells that a piece crosses."""
    if not scene.has_rates:
        return 0.0
    parts = ceil(abs(distance) / scene.cell + 1e-12)
    total = 0.0
    for part in range(parts):
        share = (part + 0.5) / parts
        px, py, _ = driven(x, y, heading, share * distance, 0.0, share * turn)
        row, column = cell_of(scene, px, py)
        total += scene.rates[row, column]
    return total * abs(distance) / parts


def unhindered(
    rules: Rules, start: Pose, goal: Pose, gears: tuple[float, float], limit: float, words: Array
) -> float:
    """The cost of the word that `steer` leaves in `words`; infinite if it is over `limit`."""
    x, y, heading = start
    dx, dy = goal[0] - x, goal[1] - y
    if sqrt(dx * dx + dy * dy) >= limit:
        return inf
    c, s = cos(heading), sin(heading)
    cost = steer(rules, (c * dx + s * dy, c * dy - s * dx, goal[2] - heading), gears, limit, words)
    return cost if cost < limit else inf


def link(
    scene: Scene,
    rules: Rules,
    start: Pose,
    goal: Pose,
    gears: tuple[float, float],
    limit: float,
    words: Array,
) -> float:
    """The same with the word's tolls; infinite also if it is blocked."""
    (x, y, heading), cost = start, unhindered(rules, start, goal, gears, limit, words)
    for piece in range(PIECES):
        distance, turn = words[0, piece, 0], words[0, piece, 1]
        if distance != 0 or turn != 0:
            if cost >= limit or not is_free(scene, x, y, heading, distance, 0.0, turn):
                return inf
            cost += toll(scene, x, y, heading, distance, turn)
            x, y, heading = driven(x, y, heading, distance, 0.0, turn)
    return cost if cost < limit else inf


def shortcuts(
    scene: Scene,
    rules: Rules,
    knots: Array,
    twists: Array,
    earliest: np.ndarray,
    best: Array,
    chosen: Array,
    scratch: Array,
    words: Array,
) -> None:
    """The cheapest chain of links and old pieces along a path, by dynamic programming.

    Args:
        knots, twists: The path's (n + 1, 3) poses and (n, 3) pieces.
        earliest: (n + 1,) the first knot that a link to each may come from.
        best: (n + 1, 3) zeros, filled with each knot's cost, gear and the knot it is reached from.
        chosen: (n + 1, 5, 2) zeros, filled with the word to each knot; left zero for an old piece.
        scratch: (3, n + 1) zeros.
    """
    starts, hopes, strikes = scratch[0], scratch[1], scratch[2]
    for end in range(1, len(knots)):
        x, y, heading = _pose(knots, end - 1)
        distance, turn = twists[end - 1, 0], twists[end - 1, 2]
        cost, gear = piece_cost(rules, distance, turn, best[end - 1, 1])
        if distance == 0 and end > 1 and twists[end - 2, 0] == 0:  # the same stop
            cost -= rules.spin_cost if turn != 0 else 0.0
        cost += best[end - 1, 0] + toll(scene, x, y, heading, distance, turn)
        best[end, 0], best[end, 1], best[end, 2] = cost, gear, end - 1
        goal, onward = _pose(knots, end), twists[end, 0] if end < len(twists) else 0.0
        to_beat = cost + _shift(rules, gear, onward)
        # Sweeping is dear, so the links are priced first, and then tried from the cheapest on.
        count = _price(rules, knots, earliest[end], end, onward, to_beat, best, scratch, words)
        for left in range(count, 0, -1):
            cheapest = hopes[:left].argmin()
            if hopes[cheapest] >= to_beat:
                break
            start = int(starts[cheapest])
            starts[cheapest], hopes[cheapest] = starts[left - 1], hopes[left - 1]
            pose, gear = _pose(knots, start), best[start, 1]
            total = best[start, 0] + link(scene, rules, pose, goal, (gear, onward), inf, words)
            is_far = hypot(goal[0] - pose[0], goal[1] - pose[1]) > FAR + FAR_RADII * rules.radius
            strikes[start] = strikes[start] + is_far if total == inf else 0.0
            if total - TIE * (end - start) < to_beat:
                to_beat = total - TIE * (end - start)
                for piece in range(PIECES):
                    distance, turn = words[0, piece, 0], words[0, piece, 1]
                    chosen[end, piece, 0], chosen[end, piece, 1] = distance, turn
                    _, gear = piece_cost(rules, distance, turn, gear)
                best[end, 0] = total - _shift(rules, gear, onward)
                best[end, 1], best[end, 2] = gear, start


def _price(
    rules: Rules,
    knots: Array,
    earliest: int,
    end: int,
    onward: float,
    to_beat: float,
    best: Array,
    scratch: Array,
    words: Array,
) -> int:
    """List the knots from which a link to `end` would pay if free, with its cost; count them."""
    starts, hopes, strikes = scratch[0], scratch[1], scratch[2]
    start, count, stride, goal = end - 1, 0, 1, _pose(knots, end)
    while start > earliest:
        stride *= 2 if end - start >= NEAR_KNOTS * stride else 1
        start = max((start - 1) // stride * stride, earliest)
        if strikes[start] < STRIKES:
            spent, gears = best[start, 0] - TIE * (end - start), (best[start, 1], onward)
            cost = unhindered(rules, _pose(knots, start), goal, gears, to_beat - spent, words)
            starts[count], hopes[count] = start, spent + cost
            count += cost < inf
    return count


def dock(
    scene: Scene,
    rules: Rules,
    stop: Pose,
    is_start: bool,
    gear: float,
    knots: Array,
    rest: Array,
    hopes: Array,
    words: Array,
) -> int:
    """The knot whose free link with a stop costs least, or -1. The link is left in `words`.

    Args:
        gear: The one in which the (n, 3) knots are driven through.
        rest: (n,) what the rest of the way costs by each knot. `hopes` is as much scratch.
    """
    gears = (0.0, gear) if is_start else (gear, 0.0)
    for knot in range(len(knots)):
        start, goal = (stop, _pose(knots, knot)) if is_start else (_pose(knots, knot), stop)
        hopes[knot] = rest[knot] + unhindered(rules, start, goal, gears, inf, words)
    for _ in range(len(knots)):
        knot = int(hopes.argmin())
        start, goal = (stop, _pose(knots, knot)) if is_start else (_pose(knots, knot), stop)
        if hopes[knot] < inf and link(scene, rules, start, goal, gears, inf, words) < inf:
            return knot
        hopes[knot] = inf
    return -1


def _pose(knots: Array, knot: int) -> Pose:
    return knots[knot, 0], knots[knot, 1], knots[knot, 2]


def _shift(rules: Rules, gear: float, onward: float) -> float:
    """What it costs to drive on, after arriving in a gear."""
    return rules.cusp_cost if gear * onward < 0 else 0.0
