"""Where each piece of a path comes nearest to the obstacles, for the smoother to keep off them."""

from math import cos, hypot, sin

import numpy as np

from planner.manoeuvres.kernels.sweep import (
    CORNER,
    FENCE,
    KEEP,
    KIND,
    LENGTH,
    TX,
    TY,
    CollisionModel,
    X,
    Y,
    driven,
    gather,
    is_free,
    parts_of,
)
from worlds.world import Array

# A contact's columns: its gap; when it is, as a share of the piece; the unit normal along which the
# robot would get clear; and the moment of that normal about the origin.
GAP, WHEN, NX, NY, MOMENT = range(5)
# Each row of the body keeps its nearest contact in each of these many slots: of its corner by
# quadrant, and of its edge by quarter; in each third of the piece, and at its end.
SLOTS = 32
REFINEMENTS = 6  # of the time of nearest approach, by false position


def survey(
    model: CollisionModel,
    knots: Array,
    twists: Array,
    within: Array,
    free: np.ndarray,
    contacts: Array,
) -> None:
    """Note which of (n, 3) twists from their knots are free; if all are, find their contacts.

    `contacts` is (n, SLOTS * parts, 5), and comes with `within`, the (n,) gaps that matter, as its
    gaps.
    """
    all_free = True
    for piece in range(len(twists)):
        x, y, heading = knots[piece, 0], knots[piece, 1], knots[piece, 2]
        free[piece] = is_free(
            model, x, y, heading, twists[piece, 0], twists[piece, 1], twists[piece, 2]
        )
        all_free = all_free and free[piece]
    for piece in range(len(contacts) if all_free else 0):
        parts = parts_of(model, 2 * twists[piece, 0], 2 * twists[piece, 1], 2 * twists[piece, 2])
        twist = twists[piece, 0] / parts, twists[piece, 1] / parts, twists[piece, 2] / parts
        x, y, heading = knots[piece, 0], knots[piece, 1], knots[piece, 2]
        for part in range(parts):
            travel = abs(twist[0]) + abs(twist[1]) + model.reach * abs(twist[2])
            count = gather(model, x, y, heading, within[piece] + travel)
            _note(model, count, heading, twist, part, parts, within[piece], contacts, piece)
            x, y, heading = driven(x, y, heading, twist[0], twist[1], twist[2])


def _note(
    model: CollisionModel,
    count: int,
    heading: float,
    twist: tuple[float, float, float],
    done: int,
    parts: int,
    within: float,
    contacts: Array,
    piece: int,
) -> None:
    """The contacts of one part of a piece: the robot's corners with edges, and the reverse."""
    near, body = model.near, model.body
    for edge in range(count):
        first, last = (0, 1) if near[edge, KIND] == FENCE else (model.first_part, len(body))
        for choice in range(2 * first, 2 * last):
            part, is_own = choice // 2, choice % 2 == 0  # whether the corner is the robot's
            other = near[edge, X], near[edge, Y], near[edge, TX], near[edge, TY], near[edge, LENGTH]
            own = body[part, X], body[part, Y], body[part, TX], body[part, TY], body[part, LENGTH]
            corner, line, sign = (own, other, 1.0) if is_own else (other, own, -1.0)
            if (body[part, KIND] if is_own else near[edge, KIND]) != CORNER or not (
                is_own or line[4] > 0
            ):
                continue
            keep = near[edge, KEEP] + body[part, KEEP] + model.pad
            motion = sign * twist[0], sign * twist[1], sign * twist[2]
            point = corner[0], corner[1]
            dx, dy, _, _, _ = _apart(point, motion, 0.0, line)
            speed = hypot(motion[0] - motion[2] * point[1], motion[1] + motion[2] * point[0])
            if hypot(dx, dy) - keep - speed > within:
                continue
            nearest = _nearest_time(point, motion, line)
            for is_end in range(0 if nearest < 1 else 1, 2):
                time = 1.0 if is_end else nearest
                dx, dy, px, py, _ = _apart(point, motion, time, line)
                distance = hypot(dx, dy) + 1e-300
                nx, ny = sign * dx / distance, sign * dy / distance
                if is_own:  # all is in the frame of the part's first pose
                    ox, oy, _ = driven(
                        0.0, 0.0, 0.0, time * twist[0], time * twist[1], time * twist[2]
                    )
                    px, py, frame = px - ox, py - oy, heading
                    slot = (nx > ny) + 2 * (nx > -ny)
                else:  # in the frame of the pose at that time
                    frame = heading + time * twist[2]
                    along = (px - line[0]) * line[2] + (py - line[1]) * line[3]
                    slot = 4 + min(max(int(4 * along / line[4]), 0), 3)
                when = (done + time) / parts
                slot += SLOTS * part + 8 * (3 if is_end else min(int(3 * when), 2))
                if distance - keep < contacts[piece, slot, GAP]:
                    c, s = cos(frame), sin(frame)
                    row = (
                        distance - keep,
                        when,
                        c * nx - s * ny,
                        s * nx + c * ny,
                        px * ny - py * nx,
                    )
                    for column in range(len(row)):
                        contacts[piece, slot, column] = row[column]


def _apart(
    point: tuple[float, float],
    motion: tuple[float, float, float],
    time: float,
    line: tuple[float, float, float, float, float],
) -> tuple[float, float, float, float, float]:
    """For a moving point: the vector to it from an edge, its place, and how fast it draws away."""
    ahead, aside, turn = motion
    x, y = point
    dx, dy, _ = driven(
        0.0, 0.0, 0.0, time * (ahead - turn * y), time * (aside + turn * x), time * turn
    )
    x, y = x + dx, y + dy
    along = min(max((x - line[0]) * line[2] + (y - line[1]) * line[3], 0.0), line[4])
    dx, dy = x - line[0] - along * line[2], y - line[1] - along * line[3]
    return dx, dy, x, y, dx * (ahead - turn * y) + dy * (aside + turn * x)


def _nearest_time(
    point: tuple[float, float],
    motion: tuple[float, float, float],
    line: tuple[float, float, float, float, float],
) -> float:
    """When a point that first nears an edge and then draws away is nearest; otherwise 1."""
    early, late, time = 0.0, 1.0, 1.0
    nearing, leaving = _apart(point, motion, early, line)[4], _apart(point, motion, late, line)[4]
    if nearing >= 0 or leaving <= 0:
        return time
    for _ in range(REFINEMENTS):
        # False position alone stalls where the rate has a kink, so it is kept off the ends.
        time = early + (late - early) * min(max(nearing / (nearing - leaving), 0.1), 0.9)
        rate = _apart(point, motion, time, line)[4]
        if rate < 0:
            early, nearing = time, rate
        else:
            late, leaving = time, rate
    return early + (late - early) * nearing / (nearing - leaving)
