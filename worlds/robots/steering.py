"""The cheapest way from one pose to another where nothing is in the way.

A way is a word of five pieces, each (signed distance, turn in radians). These functions keep to
the part of Python that numba compiles, so that a compiled search can call them.

The words are those of Reeds and Shepp (1990), which include Dubins's. Each is one case of

    left arc, right arc, straight, left arc, last arc

mirrored or not, and read from either end. The distance between the first and the last turning
circle settles the three middle pieces, and its bearing the rest. Unlike the paper, no word is
refused for the signs of its pieces: any signs give a true path, and the cheapest is taken.
"""

from math import acos, asin, atan2, cos, floor, hypot, inf, pi, sin, sqrt, tau
from typing import NamedTuple

from worlds.world import Array

Pose = tuple[float, float, float]

PIECES = 5
FAMILIES = 8
FORWARD_FAMILIES = 3  # the first ones, which have no cusp
QUARTER = pi / 2
# In radii and radians: a goal that is nearer than this to a boundary between words is on it.
ROUNDING = 1e-6


class MotionCosts(NamedTuple):
    """How a robot may move, and what that costs, as lengths.

    Attributes:
        radius: Of its tightest arc; zero if it drives no arcs.
        reverse_cost: Of each unit of length in reverse; zero if it may not reverse.
        spin_cost: Of stopping to turn on the spot; negative if it may not.
        turn_cost: Of each radian, however it is turned.
        cusp_cost: Of each change between forward and reverse.
        bend_cost: Of each unit of bending, the integral of curvature squared.
        pace: The part of a unit of length's cost that is for its time, at full speed.
        turn_time: Of the time that a radian takes at the highest rate of turn.
        lateral_time: Times the root of a piece's distance and turn, that of the time it takes at
            the highest lateral acceleration.
        slide_cost: Of each unit of length sideways; zero if it may not move so. No word does.
    """

    radius: float
    reverse_cost: float = 0.0
    spin_cost: float = -1.0
    turn_cost: float = 0.0
    cusp_cost: float = 0.0
    bend_cost: float = 0.0
    pace: float = 0.0
    turn_time: float = 0.0
    lateral_time: float = 0.0
    slide_cost: float = 0.0


def wrapped(angle: float) -> float:
    """Into [-pi, pi)."""
    return angle - tau * floor(angle / tau + 0.5)


def piece_cost(
    costs: MotionCosts, distance: float, turn: float, gear: float
) -> tuple[float, float]:
    """What a piece costs after driving in `gear` (1, -1, or 0 at rest), and the gear after it."""
    cost, turning = costs.turn_cost * abs(turn), costs.turn_time * abs(turn)
    if distance == 0:
        return cost + turning + (costs.spin_cost if turn != 0 else 0.0), gear
    cost += costs.bend_cost * turn * turn / abs(distance)
    driving = distance if distance > 0 else -distance * costs.reverse_cost
    turning = max(turning, costs.lateral_time * sqrt(abs(distance * turn)))
    cost += driving + max(turning - costs.pace * driving, 0.0)
    return cost + (costs.cusp_cost if distance * gear < 0 else 0.0), 1.0 if distance > 0 else -1.0


def steer(
    costs: MotionCosts, goal: Pose, gears: tuple[float, float], limit: float, words: Array
) -> float:
    """The cost of the cheapest word to a pose in the robot's own frame, or else `limit`.

    Args:
        gears: Those in which it arrives and drives on, or zero.
        words: (2, 5, 2). The word is left in the first; the second is scratch.
    """
    (x, y, heading), (before, after), best = goal, gears, limit
    facing = cos(heading), sin(heading)
    # First come the spins, then Dubins's words, and then those that may reverse. Of these, the
    # first families hold the ones that need no cusp.
    distance, dubins = sqrt(x * x + y * y), 8 * FORWARD_FAMILIES
    for choice in range(-2, dubins + (8 * FAMILIES if costs.reverse_cost else 0)):
        if choice < 0:
            if costs.spin_cost < 0 or (choice == -1 and costs.reverse_cost == 0):
                continue
            _spin_word(x, y, heading, 1.0 if choice == -2 else -1.0, words)
        elif costs.radius == 0 or (choice >= 2 * dubins and best <= distance + costs.cusp_cost):
            break
        elif not _arc_word(costs, goal, facing, choice, best, words):
            continue
        cost, gear = 0.0, before
        for piece in range(PIECES):
            more, gear = piece_cost(costs, words[1, piece, 0], words[1, piece, 1], gear)
            cost += more
        cost += costs.cusp_cost if gear * after < 0 else 0.0
        if cost < best:
            best = cost
            for piece in range(PIECES):
                words[0, piece, 0], words[0, piece, 1] = words[1, piece, 0], words[1, piece, 1]
    return best


def _spin_word(x: float, y: float, heading: float, gear: float, words: Array) -> None:
    """Turn on the spot, drive straight, and turn again."""
    distance = _unless_rounding(hypot(x, y))
    bearing = _unless_rounding(atan2(gear * y, gear * x)) if distance > 0 else 0.0
    for piece in range(PIECES):
        words[1, piece, 0] = words[1, piece, 1] = 0.0
    words[1, 0, 1], words[1, 1, 0] = bearing, gear * distance
    words[1, 2, 1] = _unless_rounding(wrapped(heading - bearing))


def _arc_word(
    costs: MotionCosts,
    goal: Pose,
    facing: tuple[float, float],
    choice: int,
    best: float,
    words: Array,
) -> bool:
    """Write one word, unless it does not exist or cannot cost less than `best`."""
    family, from_goal, is_mirrored, is_flipped = choice >> 3, choice & 4, choice & 2, choice & 1
    forward_only = family < FORWARD_FAMILIES
    family -= 0 if forward_only else FORWARD_FAMILIES
    if from_goal and family != 5 and family != 6:  # the others read the same from either end
        return False
    if is_flipped and forward_only and family != 2:
        return False
    mirror, flip = -1.0 if is_mirrored else 1.0, -1.0 if is_flipped else 1.0
    (x, y, heading), (c, s) = goal, facing
    if from_goal:
        x, y, heading, s = -x * c - y * s, x * s - y * c, -heading, -s
    last = 1.0 if family == 0 or family == 2 or family == 5 else -1.0  # 1 if it turns left
    # From the first circle's centre to the last one's, in radii.
    apart_x = x / costs.radius - last * s * mirror
    apart_y = y * mirror / costs.radius + last * c - 1
    right, straight, left = _middle(family, sqrt(apart_x * apart_x + apart_y * apart_y))
    if (abs(right) + abs(straight) + abs(left)) * costs.radius >= best:
        return False
    right, straight, left = flip * right, flip * straight, flip * left
    # The same, as the middle pieces lay it out from a heading of zero.
    laid_x, laid_y = straight, last - 1
    if family >= 2:
        laid_x = straight * cos(right) - 2 * sin(right) + (1 - last) * sin(right + left)
        laid_y = straight * sin(right) + 2 * cos(right) - 2 - (1 - last) * cos(right + left)
    first = atan2(apart_y * laid_x - apart_x * laid_y, apart_x * laid_x + apart_y * laid_y)
    rest = mirror * heading - right - left
    # A short straight's heading is ill-conditioned, and one that is a hair behind the start's or
    # beyond the goal's costs a full loop. So it takes theirs where that fits.
    if family < 2:
        for end, end_x, end_y in ((0.0, 1.0, 0.0), (rest, c, mirror * s)):
            ahead = apart_x * end_x + apart_y * end_y
            aside = apart_y * end_x - apart_x * end_y + 1 - last
            if abs(aside) < ROUNDING and flip * ahead > -ROUNDING:
                first, straight = end, ahead
    turns = (first, right, 0.0, left, rest - first)
    sides = (1.0, -1.0, 0.0, 1.0, last)
    for piece in range(PIECES):
        turn = _unless_rounding(wrapped(turns[piece]))
        if forward_only and turn * sides[piece] < 0:
            turn += tau * sides[piece]
        distance = _unless_rounding(straight) if piece == 2 else turn * sides[piece]
        place, sign = (PIECES - 1 - piece, -1.0) if from_goal else (piece, 1.0)
        words[1, place, 0] = sign * distance * costs.radius
        words[1, place, 1] = sign * mirror * turn
    return True


def _middle(family: int, gap: float) -> tuple[float, float, float]:
    """The right arc's turn, the straight and the left arc's turn, for circles `gap` apart.

    In the paper's notation: C an arc, S a straight, | a cusp, and q a quarter turn.
    """
    tangent = sqrt(max(gap * gap - 4, 0.0))  # the length of the circles' inner tangent
    if family == 0:  # CSC, both arcs to one side
        return 0.0, gap, 0.0
    if family == 1 and gap > 2 - ROUNDING:  # CSC, to opposite sides
        return 0.0, tangent, 0.0
    if family == 2 and gap <= 4:  # CCC, with or without cusps
        return 2 * asin(gap / 4), 0.0, 0.0
    if family == 3 and gap <= 2:  # CC|CC
        turn = acos((2 + gap) / 4)
        return turn, 0.0, turn
    if family == 4 and 2 <= gap <= 6:  # C|CC|C
        turn = acos((20 - gap * gap) / 16)
        return turn, 0.0, -turn
    if family == 5 and gap >= 2:  # C|Cq S C, the last arc to the side of the first
        return QUARTER, 2 - tangent, 0.0
    if family == 6:  # the same, to the other side
        return QUARTER, 2 - gap, 0.0
    if family == 7 and gap >= 2:  # C|Cq S Cq|C
        return QUARTER, 4 - tangent, -QUARTER
    return 0.0, inf, 0.0


def _unless_rounding(value: float) -> float:
    return value if abs(value) > ROUNDING else 0.0
