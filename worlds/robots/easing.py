"""Easing the headings of a path where its curvature jumps, as from a straight into an arc.

With a limit on turn acceleration, a robot could follow such a jump exactly only by stopping there.
Instead it begins to turn a little early, and reaches the arc's turn rate a little late. The
headings become their own moving average along the path, and the points stay. An average over a
width w strays from the headings by at most w / 8 times the jump, and never turns more tightly.
"""

from collections.abc import Callable, Iterable
from dataclasses import replace
from itertools import pairwise

import numpy as np

from worlds.robots.bends import padded, stops, turn_per_length
from worlds.robots.poses import Poses
from worlds.robots.robot import Robot
from worlds.robots.subdividing import finely_turned, inserted
from worlds.space.vectors import distance_along, principal
from worlds.world import Array

STRAYS = np.radians([1.0, 0.3])  # how far a heading may move, tried in turn; within MAX_SLIP
WORTH_EASING = 0.01  # the least share of the time that it must save
STEPS = 4  # segments across the width of the average, where a long one has to be cut for it
WIDER = 1.4  # from each width that is tried to the next
LEAST_KINK = 0.02  # radians: a jump in curvature times the longer segment beside it


def eased(
    path: Poses,
    robot: Robot,
    seconds: Callable[[Poses], float],
    admits: Callable[[Poses], bool] | None,
) -> Poses:
    """One path with eased headings, if it then takes fewer `seconds` and `admits` accepts it.

    Otherwise it is the same motion as before, with a point beside each jump that needs one.
    """
    holonomic = robot.holonomic
    plain = inserted(path, _beside_jumps(path, holonomic), robot, may_bend=False)
    to_beat = (1 - WORTH_EASING) * seconds(plain)
    for stray in STRAYS:
        places = _ramp_places(path, _widths(path, stray, holonomic), holonomic)
        cut = inserted(path, places, robot, may_bend=False)
        gentle = finely_turned(_averaged(cut, _widths(cut, stray, holonomic), holonomic), robot)
        if seconds(gentle) > to_beat:
            break
        if admits is None or admits(gentle):
            return gentle
    return plain


def _widths(path: Poses, stray: float, is_holonomic: bool) -> Array:
    """(k - 1,) for each segment, the widest average that strays by at most `stray` radians.

    It is the same from one stop to the next, and zero where the heading turns evenly all the way.
    """
    headings, along, turning = (
        np.unwrap(path.facing),
        distance_along(path.points),
        turn_per_length(path),
    )
    found = np.zeros(len(turning))
    for first, last in _runs(path, is_holonomic):
        x, y = along[first : last + 1], headings[first : last + 1]
        length, spread = x[-1] - x[0], np.ptp(turning[first:last])
        if spread * length < 1e-6:
            continue
        width = min(8 * stray / spread, length)  # enough even if all the spread were one jump
        while (wider := WIDER * width) < length:
            if np.abs(_moving_average(x, y, wider) - y).max() > stray:
                break
            width = wider
        found[first:last] = width
    return found


def _ramp_places(path: Poses, width: Array, is_holonomic: bool) -> Array:
    """Where long segments need points, to show the turn changing within `width` of their ends.

    Each place is the number of a segment plus a share of it.
    """
    jumps = padded(np.abs(np.diff(turn_per_length(path))), 0.0) * ~stops(path, is_holonomic)
    is_jump = jumps > jumps.max() / 20  # a far smaller one slows nothing
    step = (width / STEPS / path.sizes.clip(1e-300))[:, None]
    shares = step * np.arange(1, STEPS)
    has_room = (shares > 0) & (shares < 0.5 - step / 4)
    segment = np.arange(len(step))[:, None]
    after = (segment + shares)[has_room & is_jump[:-1, None]]
    return np.append(after, (segment + 1 - shares)[has_room & is_jump[1:, None]])


def _beside_jumps(path: Poses, is_holonomic: bool) -> Array:
    """Places that cut each segment beside a jump down to the length of that on its other side.

    Without eased headings, a jump is spread from the middle of one segment to the middle of the
    next. The middle of a long straight would be too far off.
    """
    sizes, jumps = path.sizes, np.abs(np.diff(turn_per_length(path)))
    is_jump = ~stops(path, is_holonomic)[1:-1] & (
        jumps * np.maximum(sizes[:-1], sizes[1:]) > LEAST_KINK
    )
    point = np.flatnonzero(is_jump) + 1
    # Segments that are nearly alike need no cut.
    ratio = sizes[point - 1] / sizes[point]
    return np.append((point + ratio)[ratio < 0.4], (point - 1 / ratio)[1 / ratio < 0.4])


def _averaged(path: Poses, width: Array, is_holonomic: bool) -> Poses:
    """Each heading averaged over the (k - 1,) `width` round it. Those at stops stay."""
    headings, along = np.unwrap(path.facing), distance_along(path.points)
    for first, last in _runs(path, is_holonomic):
        if width[first]:
            run = slice(first, last + 1)
            headings[run] = _moving_average(along[run], headings[run], width[first])
    return replace(path, headings=principal(headings))


def _runs(path: Poses, is_holonomic: bool) -> Iterable[tuple[int, int]]:
    """The first and the last point of each drive from one stop to the next."""
    return pairwise(np.flatnonzero(stops(path, is_holonomic)).tolist())


def _moving_average(along: Array, values: Array, width: float) -> Array:
    """(n,) means, over `width` round each sample, of the function that is linear between them.

    The function is continued by mirroring it through each end, so the ends keep their values.
    """
    x, y = (
        np.concatenate([2 * each[0] - each[:0:-1], each, 2 * each[-1] - each[-2::-1]])
        for each in (along - along[0], values - values[0])
    )
    areas = np.append(0.0, np.cumsum(np.diff(x) * (y[:-1] + y[1:]) / 2))
    edges = along - along[0] + np.array([[-width], [width]]) / 2
    below = np.searchsorted(x[1:-1], edges)
    low, high = areas[below] + (edges - x[below]) * (y[below] + np.interp(edges, x, y)) / 2
    means = values[0] + (high - low) / width
    means[[0, -1]] = values[[0, -1]]
    return means
