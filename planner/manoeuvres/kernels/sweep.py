"""How far a robot gets along a twist before it meets an obstacle: solved for, not sampled.

Two polygons first meet where a corner of one reaches an edge of the other. Seen from either, the
other's corners move on circles. With u = 2 tan(turn * t / 2) / turn in place of the time t, a
circle is a rational curve that becomes a line as the turn vanishes, so each meeting is the root of
a quadratic.
"""

from math import atan, ceil, cos, inf, sin, sqrt, tan
from typing import NamedTuple

import numpy as np

from worlds.world import Array

# The columns of an edge: its first point, unit direction and length, with the solid to its left;
# the distance to keep from it; and its kind. A circle is a corner with no length.
X, Y, TX, TY, LENGTH, KEEP, KIND, GAP = range(8)
PLAIN, CORNER, FENCE = 0.0, 1.0, 2.0  # a corner juts out at its first point; a fence is a bound
WIDEST_TURN = 1.2  # radians in one go; u has a pole at half a circle
HAIR = 1e-7  # what is left to a point that is already as near as it may be


class CollisionModel(NamedTuple):
    """A robot among obstacles, as arrays.

    Attributes:
        edges: (n, 7) the obstacles' edges and circles, and the fences that hold the origin.
        body: (m, 7) the robot's origin, then its footprint's edges.
        first_part: The first row of `body` that obstacles stop.
        box: The middle and the half sides of a box round the body, and the distance it keeps.
        pad: Kept beyond all that, so that the chords of an arc are clear as well.
        listed: Bucket b, a square of side `stride`, lists `listed[starts[b] : starts[b + 1]]`: the
            edges that the robot could meet within `stride` of an origin in it.
        rates: (rows, columns) the extra cost of a unit of length in each cell of a finer grid.
        has_rates: Whether any of those is above zero.
        lanes: (p, 15) the convex parts of one-way lanes, with buckets of their own.
        cost_weight: What a unit of the wrong way's cost is worth, where the lanes allow that way.
        near: (k, 8) scratch for `gather`.
    """

    edges: Array
    body: Array
    first_part: int
    box: tuple[float, float, float, float, float]
    reach: float
    pad: float
    left: float
    bottom: float
    columns: int
    starts: np.ndarray
    listed: np.ndarray
    stride: float
    cell: float
    rates: Array
    has_rates: bool
    lanes: Array
    lane_starts: np.ndarray
    lane_listed: np.ndarray
    cost_weight: float
    near: Array


def driven(
    x: float, y: float, heading: float, ahead: float, aside: float, turn: float
) -> tuple[float, float, float]:
    """The pose after a twist."""
    chord = sin(turn / 2) / (turn / 2) if abs(turn) > 1e-9 else 1.0
    c, s = chord * cos(heading + turn / 2), chord * sin(heading + turn / 2)
    return x + c * ahead - s * aside, y + s * ahead + c * aside, heading + turn


def cell_of(model: CollisionModel, x: float, y: float) -> tuple[int, int]:
    """The row and column of a point in the finer grid."""
    rows, columns = model.rates.shape
    row, column = int((y - model.bottom) / model.cell), int((x - model.left) / model.cell)
    return min(max(row, 0), rows - 1), min(max(column, 0), columns - 1)


def bucket_of(model: CollisionModel, x: float, y: float) -> int:
    """The number of a point's bucket."""
    row, column = int((y - model.bottom) / model.stride), int((x - model.left) / model.stride)
    return min(max(row * model.columns + column, 0), len(model.starts) - 2)


def gather(model: CollisionModel, x: float, y: float, heading: float, within: float) -> int:
    """Put the edges that may be `within` of the robot into `near`, in its frame; count them."""
    edges, near, listed = model.edges, model.near, model.listed
    middle_x, middle_y, half_x, half_y, keep = model.box
    c, s, count = cos(heading), sin(heading), 0
    bucket = bucket_of(model, x, y)
    for place in range(model.starts[bucket], model.starts[bucket + 1]):
        edge = listed[place]
        dx, dy, length = edges[edge, X] - x, edges[edge, Y] - y, edges[edge, LENGTH]
        ax, ay = c * dx + s * dy, c * dy - s * dx
        tx, ty = (
            c * edges[edge, TX] + s * edges[edge, TY],
            c * edges[edge, TY] - s * edges[edge, TX],
        )
        # The gap to the box is at least that along either of its axes, or across the edge.
        off_x, off_y = ax + tx * length / 2 - middle_x, ay + ty * length / 2 - middle_y
        gap = max(
            abs(off_x) - abs(tx) * length / 2 - half_x, abs(off_y) - abs(ty) * length / 2 - half_y
        )
        gap = max(gap, abs(off_x * ty - off_y * tx) - half_x * abs(ty) - half_y * abs(tx))
        gap -= keep + edges[edge, KEEP] + model.pad
        if gap <= within:
            near[count, X], near[count, Y], near[count, TX], near[count, TY] = ax, ay, tx, ty
            near[count, LENGTH], near[count, KEEP] = length, edges[edge, KEEP]
            near[count, KIND], near[count, GAP] = edges[edge, KIND], gap
            count += 1
    return count


def free_share(model: CollisionModel, count: int, ahead: float, aside: float, turn: float) -> float:
    """The share of a short twist that is free, from the pose that `gather` was given."""
    near, body, pad = model.near, model.body, model.pad
    travel = abs(ahead) + abs(aside) + model.reach * abs(turn)
    whole = 2 * tan(turn / 2) / turn if abs(turn) > 1e-9 else 1.0
    u = whole
    for edge in range(count):
        if near[edge, GAP] > travel * u:
            continue
        ex, ey, kind = near[edge, X], near[edge, Y], near[edge, KIND]
        first, last = (0, 1) if kind == FENCE else (model.first_part, len(body))
        for part in range(first, last):
            px, py, keep = body[part, X], body[part, Y], near[edge, KEEP] + body[part, KEEP] + pad
            if body[part, KIND] == CORNER:
                vx, vy = ahead - turn * py, aside + turn * px
                line = near[edge, TX], near[edge, TY], near[edge, LENGTH]
                u = min(u, _meets_edge(px - ex, py - ey, vx, vy, turn, line, keep, pad))
                if kind == CORNER:
                    u = min(u, _meets_circle(px - ex, py - ey, vx, vy, turn, keep))
            if kind == CORNER:
                vx, vy = turn * ey - ahead, -turn * ex - aside
                line = body[part, TX], body[part, TY], body[part, LENGTH]
                u = min(u, _meets_edge(ex - px, ey - py, vx, vy, -turn, line, keep, pad))
    if u >= whole:
        return 1.0
    return 2 * atan(turn * u / 2) / turn if abs(turn) > 1e-9 else u


def is_free(
    model: CollisionModel,
    x: float,
    y: float,
    heading: float,
    ahead: float,
    aside: float,
    turn: float,
) -> bool:
    """Whether a twist of any size is free, from a free pose."""
    parts = parts_of(model, ahead, aside, turn)
    ahead, aside, turn = ahead / parts, aside / parts, turn / parts
    for _ in range(parts):
        count = gather(model, x, y, heading, abs(ahead) + abs(aside) + model.reach * abs(turn))
        if free_share(model, count, ahead, aside, turn) < 1:
            return False
        x, y, heading = driven(x, y, heading, ahead, aside, turn)
    return True


def parts_of(model: CollisionModel, ahead: float, aside: float, turn: float) -> int:
    """Into how many short twists a twist must be cut."""
    return ceil(max((abs(ahead) + abs(aside)) / model.stride, abs(turn) / WIDEST_TURN) + 1e-12)


def _meets_edge(
    x: float,
    y: float,
    vx: float,
    vy: float,
    turn: float,
    line: tuple[float, float, float],
    keep: float,
    pad: float,
) -> float:
    """The u at which a point, given from an edge's first point, comes within `keep` of it."""
    tx, ty, length = line
    if length == 0:
        return inf
    gap, along = x * ty - y * tx - keep, x * tx + y * ty
    if -2 * pad < gap < HAIR and 0 <= along <= length:  # a stop may touch: it comes no nearer
        gap = HAIR
    outward, onward = vx * ty - vy * tx, vx * tx + vy * ty
    u = _first_root(turn * (gap * turn / 4 - onward / 2), outward, gap)
    if u == inf:
        return inf
    along += u * (onward + u * turn * outward / 2) / (1 + (turn * u) ** 2 / 4)
    return u if -HAIR <= along <= length + HAIR else inf


def _meets_circle(x: float, y: float, vx: float, vy: float, turn: float, radius: float) -> float:
    """The u at which a point, given from a circle's centre, enters it."""
    power = max(x * x + y * y - radius * radius, HAIR * radius)
    bend = power * turn * turn / 4 + turn * (y * vx - x * vy) + vx * vx + vy * vy
    return _first_root(bend, 2 * (x * vx + y * vy), power)


def _first_root(a: float, b: float, c: float) -> float:
    """The u >= 0 at which a u^2 + b u + c falls through zero."""
    square = b * b - 4 * a * c
    if square < 0:
        return inf
    if b < 0:  # each form is free of cancellation on its side
        return 2 * c / (sqrt(square) - b) if c >= 0 else inf
    return -(b + sqrt(square)) / (2 * a) if a < 0 else inf
