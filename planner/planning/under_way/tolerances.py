"""Ending near the goal, within `goal_tolerance` and `goal_heading_tolerance_deg`."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from itertools import product
from math import atan2, degrees, dist, pi

import numpy as np

from planner.motion import ARC_SLACK
from planner.planning.checks import check_stops
from planner.planning.query import Query
from planner.smoothing.spline import MAX_SEGMENT
from worlds.errors import warn
from worlds.robots.poses import Poses
from worlds.robots.robot import MAX_SLIP, MAX_TURN
from worlds.scenario import Scenario
from worlds.snapping import BlockedStopError, snapped_end
from worlds.space.vectors import direction, principal
from worlds.space.workspace import Workspace
from worlds.world import Array

USED = 0.9  # of a tolerance, where there is a choice: the rest is for the controller's error
NEAR = 4  # turning radii or sizes of the robot: from further off, the goal itself is in easy reach
STEERING = np.array([0, 0.1, -0.1, 0.3, -0.3, 0.6, -0.6, 1, -1])  # shares of the tightest turn
LENGTHS, BEARINGS, MOST_APPROACHES = 10, 8, 4
OFF_CENTRE, TURNING = 0.25, 0.5  # weights in an approach's score: of its miss, and of its turning


def with_free_goal(scenario: Scenario, workspace: Workspace) -> Scenario:
    """Turn or move a blocked goal within its tolerances, and reduce them by what that uses."""
    distance, angle = scenario.goal_leeway
    if not (distance or angle) or _is_free(scenario, workspace):
        return scenario
    for turn in degrees(angle) * USED * np.array([0.5, -0.5, 1, -1] if angle else []):
        turned = replace(
            scenario,
            goal_heading_deg=scenario.goal_heading_deg + turn,
            goal_heading_tolerance_deg=degrees(angle) - abs(turn),
        )
        if _is_free(turned, workspace):
            warn(f"the goal is blocked, so it was turned to {turned.goal_heading_deg:.4g} degrees.")
            return turned
    with suppress(BlockedStopError):  # `snap` may reach further; if not, `check_stops` refuses it
        goal = snapped_end(scenario, "goal", distance, workspace)
        left = max(distance - dist(goal, scenario.goal), 0.0)
        return replace(scenario, goal=goal, goal_tolerance=left)
    return scenario


def other_goals(query: Query) -> list[Scenario]:
    """Copies of the scenario with exact goals, spread over the free part of its tolerances."""
    scenario, (distance, angle) = query.scenario, query.scenario.goal_leeway
    ring = USED * distance * direction(np.arange(BEARINGS if distance else 0) * 2 * pi / BEARINGS)
    places = np.add(scenario.goal, np.vstack([(0.0, 0.0), ring]))
    headings = [given := scenario.goal_heading_deg]
    if given is not None and angle:
        way = Poses(query.space.shortest.points).facing[-1] - np.radians(given)
        turns = np.clip([principal(way), -pi, pi], -USED * angle, USED * angle)
        headings = [*dict.fromkeys(given + degrees(turn) for turn in turns)]
    exact = replace(scenario, goal_tolerance=0.0, goal_heading_tolerance_deg=0.0)
    return [
        replace(exact, goal=(x, y), goal_heading_deg=heading)
        for (x, y), heading in product(places.tolist(), headings)
        if heading is None
        or scenario.robot.can_stand(query.obstacles, np.array([x, y]), np.radians([heading]))[0]
    ]


def approaches(query: Query) -> Iterator[Poses]:
    """Yield short, unverified paths that end within the tolerances of a near goal, the best first.

    Each is two arcs of equal length. A car can reach very few poses by a short path, so sampling
    its steering finds them where sampling goals would not.
    """
    scenario, motion, (distance, _) = query.scenario, query.motion, query.scenario.goal_leeway
    (x, y), radius = np.subtract(scenario.goal, scenario.start), query.constraints.widest_radius
    apart, size = float(np.hypot(x, y)), max(scenario.robot.reach, radius, distance)
    least = ARC_SLACK * (motion.braking_distance(0) - motion.braking_distance(-1))
    if not any(scenario.goal_leeway) or scenario.via or apart > NEAR * size + abs(least):
        return
    start, goal = scenario.stop_headings
    start = start if start is not None else atan2(y, x) if goal is None else goal
    target = complex(x, y) * np.exp(-1j * start)  # as the robot sees it
    gears = [g for g in (1, -1)[: 1 + motion.may_reverse] if -g not in motion.end_gears]
    # One arc leads through the goal itself.
    through = 2 * target.imag / max(apart**2, 1e-300)
    around = apart / max(np.sinc(np.arcsin(np.clip(through * apart / 2, -1, 1)) / pi), 1e-9)
    lengths = np.linspace(apart - USED * distance, around + USED * distance, LENGTHS)
    lengths = np.unique(np.append(lengths, [around, 0.0]).clip(abs(least)))
    tightest = motion.is_curve / max(1.01 * radius, apart / 2, distance, 1e-100)
    bends = np.unique(np.append(tightest * STEERING, np.clip(through, -tightest, tightest)))
    half, first, second = map(np.ravel, np.meshgrid(np.outer(gears, lengths / 2), bends, bends))
    first, second = first * half, second * half
    reached = _chord(half, first) + np.exp(1j * first) * _chord(half, second)
    misses = np.abs(reached - target)
    spins = askew = np.zeros(len(half))
    is_in = misses <= max(0.999 * distance, 1e-9 * apart)
    if goal is not None:
        askew = principal(goal - start - first - second)
        spins = askew * (np.abs(askew) > max(0.999 * scenario.goal_leeway[1], MAX_SLIP / 2))
        is_in &= (spins == 0) | (motion.may_spin and not motion.end_gears[1])
    turning = np.abs([first, second, spins]).sum(axis=0)
    scores = 2 * np.abs(half) + OFF_CENTRE * misses + size * (TURNING * turning + np.abs(askew))
    scores += distance * (misses > (1 + USED) / 2 * distance) * (half != 0)
    rows = np.flatnonzero(is_in)
    rows = rows[np.unique(scores[rows], return_index=True)[1]]
    for row in rows[:MOST_APPROACHES]:
        path = _two_arcs(query, start, half[row], np.array([first[row], second[row]]), spins[row])
        yield path if motion.has_headings else Poses(path.points, is_curve=path.is_curve)


def _chord(distances: Array, turns: Array) -> np.ndarray:
    """Where arcs end, as complex numbers in the frame of their first pose."""
    return distances * np.sinc(turns / (2 * pi)) * np.exp(0.5j * turns)


def _two_arcs(query: Query, heading: float, half: float, turns: Array, spin: float) -> Poses:
    """From the start: arcs of the signed length `half` with (2,) turns, then a turn on the spot."""
    start, is_curve = query.scenario.start, query.motion.is_curve
    if not (half or spin):
        return Poses.standing(np.array(start), heading, is_curve)
    count = int(max(0.6 / MAX_SEGMENT, np.abs(turns).max() / MAX_TURN + 2)) if is_curve else 1
    turns = np.repeat(turns / count, count * bool(half))
    spins = np.full(2 * bool(spin), spin / 2)
    distances = np.append(half / count * np.sinc(turns / (2 * pi)), 0 * spins)
    return Poses.driven((*start, heading), distances, np.append(turns, spins), is_curve)


def _is_free(scenario: Scenario, workspace: Workspace) -> bool:
    """Whether the robot can stand at the goal."""
    there = replace(scenario, start=scenario.goal, start_heading_deg=scenario.goal_heading_deg)
    try:
        check_stops(replace(there, via=(), via_heading_deg=()), workspace.obstacles)
    except BlockedStopError:
        return False
    return True
