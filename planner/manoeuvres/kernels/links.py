"""Links, which join two poses by their cheapest word if it is free; and shortcuts made of them."""

from math import ceil, cos, hypot, inf, sin

import numpy as np

from planner.manoeuvres.kernels.sweep import Scene, cell_of, driven, is_free
from worlds.robots.steering import PIECES, Rules, piece_cost, steer
from worlds.world import Array

Pose = tuple[float, float, float]
NEAR_KNOTS = 12  # a shortcut is tried from each of so many knots back, then ever more sparsely


def toll(scene: Scene, x: float, y: float, heading: float, distance: float, turn: float) -> float:
    """The extra cost of the cells that a piece crosses."""
    parts = ceil(abs(distance) / scene.cell + 1e-12)
    total = 0.0
    for part in range(parts):
        share = (part + 0.5) / parts
        px, py, _ = driven(x, y, heading, share * distance, 0.0, share * turn)
        row, column = cell_of(scene, px, py)
        total += scene.rates[row, column]
    return total * abs(distance) / parts


def link(
    scene: Scene,
    rules: Rules,
    start: Pose,
    goal: Pose,
    gears: tuple[float, float],
    limit: float,
    words: Array,
) -> float:
    """The cost of the word that `steer` leaves in `words`; infinite if blocked or over `limit`."""
    x, y, heading = start
    dx, dy, c, s = goal[0] - x, goal[1] - y, cos(heading), sin(heading)
    if hypot(dx, dy) >= limit:
        return inf
    cost = steer(
        rules, c * dx + s * dy, c * dy - s * dx, goal[2] - heading, gears[0], gears[1], words
    )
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
    words: Array,
) -> None:
    """The cheapest chain of links and old pieces along a path, by dynamic programming.

    Args:
        knots, twists: The path's (n + 1, 3) poses and (n, 3) pieces.
        earliest: (n + 1,) the first knot that a link to each may come from.
        best: (n + 1, 3) zeros, filled with each knot's cost, gear and the knot it is reached from.
        chosen: (n + 1, 5, 2) zeros, filled with the word to each knot; left zero for an old piece.
    """
    for end in range(1, len(knots)):
        x, y, heading = knots[end - 1, 0], knots[end - 1, 1], knots[end - 1, 2]
        distance, turn = twists[end - 1, 0], twists[end - 1, 2]
        cost, gear = piece_cost(rules, distance, turn, best[end - 1, 1])
        if distance == 0 and end > 1 and twists[end - 2, 0] == 0:  # the same stop
            cost -= rules.spin_cost if turn != 0 else 0.0
        cost += best[end - 1, 0] + toll(scene, x, y, heading, distance, turn)
        onward = twists[end, 0] if end < len(twists) else 0.0
        shift = rules.cusp_cost if gear * onward < 0 else 0.0  # what driving on from here costs
        best[end, 0], best[end, 1], best[end, 2] = cost, gear, end - 1
        goal = knots[end, 0], knots[end, 1], knots[end, 2]
        start = end - 1
        while start > earliest[end]:
            start = max(start - 1 - (end - start) // NEAR_KNOTS, earliest[end])
            pose = knots[start, 0], knots[start, 1], knots[start, 2]
            # A link that costs the same is taken as well, since it has fewer pieces.
            limit = best[end, 0] + shift - best[start, 0] + 1e-9
            cost = link(scene, rules, pose, goal, (best[start, 1], onward), limit, words)
            if cost < inf:
                gear = best[start, 1]
                for piece in range(PIECES):
                    distance, turn = words[0, piece, 0], words[0, piece, 1]
                    chosen[end, piece, 0], chosen[end, piece, 1] = distance, turn
                    _, gear = piece_cost(rules, distance, turn, gear)
                shift = rules.cusp_cost if gear * onward < 0 else 0.0
                best[end, 0], best[end, 1], best[end, 2] = (
                    best[start, 0] + cost - shift,
                    gear,
                    start,
                )
