"""Which way a holonomic robot faces, as it follows a given line."""

from collections.abc import Iterable, Iterator, Mapping
from itertools import pairwise

import numpy as np

from worlds.robots.poses import Poses
from worlds.robots.robot import MAX_TURN, Robot
from worlds.robots.speeds import travel_time
from worlds.space.obstacles import Obstacles
from worlds.space.vectors import (
    cross,
    distance_along,
    graded,
    points_at,
    principal,
    ragged_range,
    unit,
)
from worlds.terrain import Terrain
from worlds.world import Array

TURN_LENGTH = 1.0  # times the robot's reach: how far it drives while it turns by a radian
LEAST_REACH = 0.01  # as a share of the path's length; it stands in for that of a smaller robot
WORTH_TURNING = 0.7  # of the way: if turning to face along it and back takes more, it does not
RATES = (3.0, 1.0, 0.4)  # with speeds it also tries these times the sharpest turn at full speed
EASING = 0.6  # radians of a turn over which its rate rises, or falls
CLEARLY = 1.002  # another way to face must be so many times quicker
PLACES, CHECKED = 2000, 400  # along the line: where headings are worked out, and checked for room


def facings(
    line: Poses,
    given: Mapping[int, float],
    spinning: Poses,
    robot: Robot,
    obstacles: Obstacles | None,
) -> Iterator[Poses]:
    """The line with headings that change as the robot moves, in a few ways, the best first.

    It faces along the line, unless that takes longer or the line is too short to turn for. In the
    last ways, it turns its narrowest side forward wherever it is too wide for the `obstacles`.
    `given` has the headings that it must have, by the numbers of the line's points. `spinning`
    meets them by turns on the spot, which may be quicker for a robot that is slow sideways.
    """
    along = distance_along(line.points)
    places = np.union1d(along, np.linspace(0, along[-1], PLACES))
    chords = np.unwrap(np.arctan2(line.steps[:, 1], line.steps[:, 0]))
    course = chords[np.searchsorted(along[1:-1], places)]
    rate = 1 / (TURN_LENGTH * max(robot.reach, LEAST_REACH * along[-1]))  # radians a unit of length
    tangents = _gradual(places, course, rate)
    if line.is_curve:
        course = tangents = np.interp(places, along, np.unwrap(line.facing))
    pins = {int(np.searchsorted(places, along[index])): given[index] for index in sorted(given)}
    found = [_through(places, tangents, pins, rate)]
    if robot.top_speed:
        sharpest = min(robot.top_turn_rate / robot.top_speed, rate)
        rates = [min(rate, share * sharpest) for share in RATES]
        found += [
            _through(places, _gradual(places, course, k), pins, k) for k in dict.fromkeys(rates)
        ]
    if pins:  # turning no more than it must
        found.append(np.interp(places, places[[*pins]], np.unwrap([*pins.values()])))
    paths = (_sampled(line, places, headings) for headings in found)
    yield from _quickest_first([*paths, spinning], robot) if robot.top_speed else paths
    if obstacles is None or robot.shape is None:
        return
    some = slice(None, None, PLACES // CHECKED)
    poses = np.column_stack([points_at(line.points, along, places[some]), tangents[some]])
    is_tight = ~robot.shape.stands_clear(obstacles, poses, robot.margin)
    if is_tight.any():
        to_tight = np.abs(places[:, None] - places[some][is_tight]).min(axis=1)
        for angle in _narrowest(robot.shape.corners):
            offsets = (abs(angle) - rate * (to_tight - robot.reach / 2)).clip(0, abs(angle))
            yield _sampled(
                line, places, _through(places, tangents + np.sign(angle) * offsets, pins, rate)
            )


def _quickest_first(paths: Iterable[Poses], robot: Robot) -> list[Poses]:
    """By their times from rest to rest, unless those differ too little to upset the order."""
    timed = [
        (float(travel_time(path[None], robot, Terrain())[0]) * CLEARLY**order, path)
        for order, path in enumerate(paths)
    ]
    return [path for _, path in sorted(timed, key=lambda pair: pair[0])]


def _narrowest(corners: Array) -> tuple[float, float]:
    """The two turns off its course with which a (v, 2) footprint sweeps the narrowest strip."""
    ways = unit(np.roll(corners, -1, axis=0) - corners)
    x, y = ways[np.ptp(cross(ways[:, None], corners), axis=1).argmin()]
    angle = float(np.arctan2(-y, x) + np.pi / 2) % np.pi - np.pi / 2
    return angle, angle - np.copysign(np.pi, angle)


def _gradual(places: Array, angles: Array, rate: float) -> Array:
    """Like the angles, but changing by at most `rate` in a unit of length."""
    return (graded(places, angles, rate) - graded(places, -angles, rate)) / 2


def _through(places: Array, wanted: Array, pins: dict[int, float], rate: float) -> Array:
    """Headings through the pinned ones, which turn to those `wanted` at no more than `rate`."""
    headings = wanted.copy()
    for first, last in pairwise(sorted({0, *pins, len(places) - 1})):
        at, own = places[first : last + 1], wanted[first : last + 1]
        ends = {k: pins[index] for k, index in ((0, first), (-1, last)) if index in pins}
        ends = {k: own[k] + float(principal(heading - own[k])) for k, heading in ends.items()}
        to_turn = sum(abs(heading - own[k]) for k, heading in ends.items())
        is_short = to_turn > WORTH_TURNING * rate * np.ptp(at)
        if len(ends) == 2 and (is_short or abs(ends[0] - ends[-1]) > rate * np.ptp(at)):
            own = np.interp(at, at[[0, -1]], np.unwrap([ends[0], ends[-1]]))
        else:
            for k, heading in ends.items():
                leeway = rate * np.abs(at - at[k])
                own = own.clip(heading - leeway, heading + leeway)
            own = wanted[first : last + 1] + _eased(
                at, own - wanted[first : last + 1], EASING / rate
            )
        headings[first : last + 1] = own
    return np.unwrap(headings)


def _eased(places: Array, values: Array, width: float) -> Array:
    """A moving average over this width, which narrows toward the ends so that they stay."""
    half = np.minimum(np.minimum(places - places[0], places[-1] - places), width / 2)
    area = np.append(0, np.cumsum(np.diff(places) * (values[1:] + values[:-1]) / 2))
    total = np.interp(places + half, places, area) - np.interp(places - half, places, area)
    return np.where(half > np.diff(places).max(), total / np.maximum(2 * half, 1e-300), values)


def _sampled(line: Poses, places: Array, headings: Array) -> Poses:
    """The line's own points, and more wherever the robot turns by over `MAX_TURN` between two."""
    along = distance_along(line.points)
    rates = np.abs(np.diff(headings)) / np.maximum(np.diff(places), 1e-9 * along[-1])
    turns = line.sizes * np.maximum.reduceat(rates, np.searchsorted(places, along[:-1]))
    counts = (turns / (0.98 * MAX_TURN)).astype(int) + 1
    segment, part = ragged_range(counts)
    at = np.append(along[segment] + line.sizes[segment] * part / counts[segment], along[-1])
    points = points_at(line.points, along, at)
    if line.is_curve and counts.max() > 1:  # points on the chords would make it a polygon
        from scipy.interpolate import CubicSpline

        is_new = np.append(part > 0, False)
        points[is_new] = points[0] + CubicSpline(along, line.points - points[0])(at[is_new])
    faced, gears = principal(np.interp(at, places, headings)), np.ones(len(segment), dtype=int)
    return Poses(points, faced, gears, line.is_curve, is_holonomic=True)
