"""Steps that shape geometry's guides for travel time.

A guide's corners say little about how fast it can be driven once they are shaped. So guides are
taken in the order of a time that their way cannot beat, and what comes of them are guides too.
"""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np
import shapely

from planner.planning.guides import Guide, curve_near
from planner.planning.pool import Candidate
from planner.planning.search import Search
from planner.smoothing.merit import LengthAndBending, WeightedSum
from planner.smoothing.spline import Spline
from planner.smoothing.sqp import polish
from planner.smoothing.travel_time import TravelTime, lifts
from worlds.robots.poses import Poses
from worlds.robots.robot import Robot
from worlds.robots.speeds import travel_time
from worlds.scenario import Scenario
from worlds.space.vectors import cross, unit
from worlds.terrain import Terrain
from worlds.world import Array

WAYS = 8  # the most guides that are shaped
DISTINCT = 0.01  # guides nearer one another than this share of their length are one way
ROUGH = 1.02  # a guide may be this much slower than the best path of its way
STEPS, MOST_LIFTS = 30, 4
# Bends, as shares of the length. A tight one has short spans and moves slowly, so they start wide.
FIRST_BEND, STIFF_BENDS = 0.03, (0.05, 0.015)
STIFF_WEIGHT, STIFF_STEPS = 0.3, 8  # what stiffness counts beside the time, and for how long
# Toward the short end of the front: what 1% of length is worth, in per cents of time.
LENGTH_WEIGHTS = (0.3, 1.0, 2.0, 4.0, 10.0, 30.0)
NO_SHORTER = 1.002  # a curve this near the shortest route's length ends that sweep


def quickest_curves(search: Search) -> None:
    """The quickest curve of each promising way; then, on the best way, ever shorter ones."""
    scenario, constraints = search.task.scenario, search.task.constraints
    time = TravelTime(scenario.robot, scenario.terrain)
    drivable = []
    for guide in _promising(search):
        for curve in _quickest_near(search, guide, time):
            _keep(search, curve)
            drivable += [curve] * constraints.can_turn(curve)
    wants_one = search.objectives.scenario.max_paths == 1 and search.settings.prefer == {"time": 1}
    search.is_finished = wants_one and bool(drivable) and not scenario.robot.is_posed
    if wants_one or not drivable or "length" not in search.objectives.names:
        return
    best = min(drivable, key=time)
    pace = time(best) / best.length
    for weight in LENGTH_WEIGHTS:
        if search.may_stop() or best.length < NO_SHORTER * search.task.shortest.length:
            return
        merit = WeightedSum((1.0, time), (weight * pace, LengthAndBending(0.0)))
        _keep(search, best := polish(constraints, best, merit, STEPS))


def _quickest_near(search: Search, guide: Guide, time: TravelTime) -> Iterator[Spline]:
    """Two local optima: a stiff curve finds the wide corners, but may stray into a slow area."""
    constraints, length = search.task.constraints, float(Poses(guide.points).length)
    bend = max(FIRST_BEND * length, constraints.turn_radius / 2)
    if (first := curve_near(constraints, guide.points, bend)) is None:
        return
    curve, pace = first, time(first) / length
    for share in STIFF_BENDS:
        stiffness = LengthAndBending((share * length) ** 2 / 2)
        merit = WeightedSum((1.0, time), (STIFF_WEIGHT * pace, stiffness))
        curve = polish(constraints, curve, merit, STIFF_STEPS)
    yield _settled(search, curve, time)
    if time.terrain.has_speed_limits and not search.may_stop():
        yield _settled(search, first, time)


def _settled(search: Search, curve: Spline, time: TravelTime) -> Spline:
    """Polished, and again each time that it can be lifted off a slow area which it clips.

    Polish alone cannot see that gain: the robot brakes for the least part of a slow area.
    """
    constraints = search.task.constraints
    curve = polish(constraints, curve, time, STEPS)
    for _ in range(MOST_LIFTS):
        if search.may_stop() or not time.terrain.has_speed_limits:
            break
        lifted = [constraints.pinned(curve.knots, each.control) for each in lifts(curve, time)]
        if (free := next(filter(constraints.holds, sorted(lifted, key=time)), None)) is None:
            break
        better = polish(constraints, free, time, STEPS)
        if time(better) >= time(curve) or not constraints.can_turn(better):
            break
        curve = better
    return curve


def quickest_polylines(search: Search) -> None:
    """The robot stops at every corner, so each guide loses the corners that it can do without."""
    for guide in _promising(search):
        points = guide.points
        _keep(search, points)
        while not search.may_stop() and (fewer := _with_fewer_corners(search, points)) is not None:
            points = fewer
        if points is not guide.points:
            _keep(search, points)


def _with_fewer_corners(search: Search, points: Array) -> Array | None:
    """The quickest free polyline with one corner less, if that is any quicker than this one."""
    scenario, constraints = search.task.scenario, search.task.constraints
    is_free = ~(points[:, None] == constraints.stops).all(axis=2).any(axis=1)
    lines = [np.delete(points, corner, axis=0) for corner in np.flatnonzero(is_free)]
    steps = np.diff(points, axis=0)
    hair = 1e3 * constraints.region.tolerance  # outward, since those segments graze obstacles
    for corner in np.flatnonzero(is_free[:-1] & is_free[1:]):
        # Two corners become one, where the segments on either side of them meet.
        before, between, after = steps[corner - 1 : corner + 2]
        if cross(before, after) * cross(between, after) > 0:
            lines.append(np.delete(points, corner + 1, axis=0))
            lines[-1][corner] += before * cross(between, after) / cross(before, after)
            lines[-1][corner] += hair * unit(unit(before) - unit(after))
    if not lines:
        return None
    now, times = (
        travel_time(Poses(np.array(batch), is_curve=False), scenario.robot, scenario.terrain)
        for batch in ([points], lines)
    )
    quicker = (lines[row] for row in np.argsort(times) if times[row] < now[0] * (1 - 1e-9))
    return next(filter(constraints.region.covers, quicker), None)


def _promising(search: Search) -> Iterator[Guide]:
    """Distinct guides that might beat the best time so far, the most hopeful first."""
    column, guides = search.objectives.names.index("time"), list(search.guides)
    hopes = [_hope(search.task.scenario, guide.points) for guide in guides]
    taken: list[shapely.Geometry] = []
    for row in np.argsort(hopes, kind="stable"):
        best = min((each.costs[column] for each in _drivable(search)), default=np.inf)
        if search.may_stop() or len(taken) == WAYS or (taken and hopes[row] > ROUGH * best):
            return
        line = shapely.LineString(guides[row].points)
        if all(line.hausdorff_distance(other) > DISTINCT * line.length for other in taken):
            taken.append(line)
            yield guides[row]


def _hope(scenario: Scenario, points: Array) -> float:
    """Seconds at the speed limits, and what starting and stopping would add on plain ground."""
    top, path = scenario.robot.max_speed, Poses(points[None])
    assert top is not None
    steady, ramped = Robot(max_speed=top), scenario.robot.max_acceleration
    plain = travel_time(path, replace(steady, max_acceleration=ramped), Terrain())
    return float((travel_time(path, steady, scenario.terrain) + plain - path.length / top)[0])


def _drivable(search: Search) -> Iterator[Candidate]:
    can_drive = search.task.scenario.robot.can_drive
    return (each for each in search.pool.candidates if can_drive(each.path))


def _keep(search: Search, shape: Spline | Array) -> None:
    """Pool a path, and offer it as a guide that needs no more polish."""
    kept = search.pool.add(shape, "polished" if isinstance(shape, Spline) else "graph")
    if kept is not None and search.task.scenario.robot.can_drive(kept.path):
        search.guides.append(Guide(kept.path.points, kept.costs, "geometry", is_shaped=True))
