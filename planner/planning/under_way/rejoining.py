"""Bending the beginning of the previous path, so that it leaves from where the robot is now.

Each segment up to some later point may turn a little more or less, and stretch. Newton's method
finds the least such change that still arrives at that point's pose, and keeps the limits on
turning. Cusps and turns on the spot stay where they are in the path, and move with it.
"""

from collections.abc import Iterator

import numpy as np

from planner.motion import ARC_SLACK
from planner.planning.query import Query
from planner.smoothing.spline import MAX_SEGMENT
from worlds.polyline import indexes_of, without_repeats
from worlds.robots.poses import Poses
from worlds.robots.robot import MAX_TURN
from worlds.robots.timing import with_points
from worlds.space.vectors import distance_along, principal, ragged_range

# The distances at which to rejoin the path, in the robot's reach or its turning radius. A long one
# changes the steering least, but keeps the robot off the path, and near obstacles, for longer.
HORIZONS = (2.5, 1.0, 6.0)
LEAST_SIZE = 0.05  # of the path's length, for a robot that has no size to speak of
STEPS = 8  # of Newton's method
SPIN_EASE = 10.0  # a turn on the spot changes this many times more readily than all the bends
SPARE = 1.02  # times the radius that the speed allows: chords measure a little tighter


def rejoined(query: Query, rest: Poses) -> Iterator[Poses]:
    """Yield unverified paths from the start that merge into `rest`, a path with headings."""
    scenario, motion = query.scenario, query.motion
    if rest.is_curve != motion.is_curve:
        return
    size = max(scenario.robot.reach, query.constraints.widest_radius)
    size = max(size, LEAST_SIZE * float(rest.length))
    rest = _with_slack(query, rest)
    along = distance_along(rest.points)
    first_stop = indexes_of(rest.points, np.array(scenario.stops))[1]
    joins = np.searchsorted(along, np.multiply(HORIZONS, size), side="right")
    joins += not rest.is_curve  # its straights cannot bend, so it needs the next corner
    tries: list[int | None] = [*dict.fromkeys(joins.clip(1, max(first_stop, 1)).tolist())]
    for join in tries + [None] * (any(scenario.goal_leeway) and not scenario.via):
        if (path := _bent(query, rest, join)) is not None:
            bare = Poses(without_repeats(path.points), is_curve=path.is_curve)
            yield path if motion.has_headings else bare


def _with_slack(query: Query, path: Poses) -> Poses:
    """Split a curve's segments, so that they can turn more and stretch, and still pass `verify`.

    The new points lie on the curve. `Poses.divided` puts them on the chords, which makes kinks.
    """
    if not path.is_curve:
        return path
    counts = np.maximum(
        np.abs(path.turns) / (0.7 * MAX_TURN),
        path.sizes / ((2 if query.motion.has_headings else 0.9) * MAX_SEGMENT * path.length),
    )
    counts = np.where(path.sizes > 0, np.ceil(counts).clip(1), 1).astype(int)
    segment, part = ragged_range(counts)
    return with_points(path, (segment + part / counts[segment])[part > 0], 0.0)


def _bent(query: Query, path: Poses, join: int | None) -> Poses | None:
    """The path from the start, changed only before its point `join`; None if that fails.

    With no `join`, the same steering is driven from the start, so the path ends near the goal.
    """
    assert path.directions is not None
    scenario, motion, heading = query.scenario, query.motion, query.scenario.stop_headings[0]
    count = len(path.sizes) if join is None else join
    spins_first = heading is None or (motion.may_spin and not motion.end_gears[0])
    heading = float(path.facing[0]) if heading is None else heading
    off = float(principal(path.facing[0] - heading))
    # The first two segments are the halves of a turn on the spot, which may be none.
    turns = np.append(np.full(2, off / 2 * spins_first), path.turns[:count])
    sizes, gears = np.append([0, 0], path.sizes[:count]), np.append([0, 0], path.directions[:count])
    chords = (path.steps[:count] @ (1, 1j)) * np.exp(-1j * (path.facing[:count] + turns[2:] / 2))
    ways = np.append([0, 0], chords) / sizes.clip(1e-300)  # as seen from the robot
    length, moves = sizes.sum(), gears != 0
    ease = np.where(moves, motion.is_curve * sizes / length, SPIN_EASE)
    ease[:2] *= spins_first
    ease[moves] *= 1.02 - (np.cumsum(sizes) / length)[moves] ** 2  # the change fades out
    target = (path.points[count] - scenario.start) @ (1, 1j)
    wanted = heading + off + path.turns[:count].sum()
    is_bound = count < len(path.sizes) or scenario.goal_heading_deg is not None

    for _ in range(STEPS):
        driven = np.cumsum(sizes) - sizes
        radii = motion.least_radii(driven, sizes.sum() + path.sizes[count:].sum() - driven - sizes)
        radii = np.where(radii > motion.turn_radius, SPARE * radii, radii / ARC_SLACK)
        most = np.where(moves, np.minimum(sizes / radii.clip(1e-100), 0.99 * MAX_TURN), np.inf)
        ease[np.abs(turns) > most] = 0.0
        turns = turns.clip(-most, most)
        headings = heading + np.cumsum(turns)
        steps = sizes * ways * np.exp(1j * (headings - turns / 2))
        points = np.cumsum(steps)
        miss = (target - points[-1]) / length
        errors = np.array([miss.real, miss.imag, (wanted - headings[-1]) * is_bound])
        if join is None or np.abs(errors).max() < 1e-7:
            break
        # How the last pose moves for a segment's turn, and for its growing at the same curvature.
        swing = 1j * (points[-1] - points + steps / 2) / length
        growth = steps / length + turns * moves * swing
        by_turn = np.array([swing.real, swing.imag, np.full(len(turns), 1.0 * is_bound)])
        by_growth = np.array([growth.real, growth.imag, turns * moves * is_bound])
        give = moves * length / sizes.clip(1e-6 * length)
        normal = (by_turn * ease) @ by_turn.T + (by_growth * give) @ by_growth.T
        pull = np.linalg.lstsq(normal, errors, rcond=1e-12)[0]
        grown = (1 + give * (pull @ by_growth)).clip(0.2, 5)
        sizes, turns = sizes * grown, turns * grown + ease * (pull @ by_turn)
    else:
        return None

    points = scenario.start + np.column_stack([points.real, points.imag])
    if join is not None:
        points[np.cumsum(sizes) == np.cumsum(sizes)[-1]] = path.points[count]
    # With a free heading, the turn on the spot only chooses it.
    first = 2 if scenario.start_heading_deg is None or abs(turns[:2].sum()) < 1e-9 else 0
    return Poses(
        np.vstack([scenario.start, points, path.points[count + 1 :]])[first:],
        principal(np.concatenate([[heading], headings, path.facing[count + 1 :]]))[first:],
        np.append(gears, path.directions[count:])[first:],
        path.is_curve,
    )
