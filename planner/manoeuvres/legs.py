"""From a search for one leg to a path through all the stops, with a heading chosen at each."""

from itertools import pairwise
from math import cos, inf, sin

import numpy as np

from planner.manoeuvres.arc_path import ArcPath
from planner.manoeuvres.course import Course, Stuck
from planner.manoeuvres.search import Effort, Searcher
from planner.manoeuvres.styles import Style
from worlds.robots.robot import EXACT_FITS
from worlds.robots.steering import PIECES, Rules, steer
from worlds.space.vectors import distance_along
from worlds.world import Array

VIA_HEADINGS = 8  # that are tried at a via point without one; the smoother then turns it freely
FAILURES = 6  # of legs, for each via point, before the search gives up
SPIN_STEPS = 32  # to a full circle
EXACT_FIT_SAVING = 0.004  # the share of its cost that a tighter arc must save


def through_stops(searcher: Searcher, style: Style, effort: Effort) -> ArcPath | Stuck:
    """A path along the chain of headings that looks cheapest, tried until one has every leg."""
    course = searcher.course
    inner = [each[:: -(-len(each) // VIA_HEADINGS)] for each in course.choices[1:-1]]
    first, last = _ends(searcher, style, 0), _ends(searcher, style, -1)
    # Each option is the (k, 2) headings and costs that one search may choose among.
    options = [[first], *([np.array([[h, 0.0]]) for h in each] for each in inner), [last]]
    guesses = [_guesses(course, leg, options, style.rules) for leg in range(len(options) - 1)]
    found: dict[tuple[int, int, int], ArcPath | Stuck] = {}
    stuck = Stuck(course.origin)
    for _ in range(1 + FAILURES * len(inner)):
        chain, legs = _cheapest_chain(guesses), []
        for leg, (a, b) in enumerate(pairwise(chain)):
            if (leg, a, b) not in found:
                ends = options[leg][a], options[leg + 1][b]
                found[leg, a, b] = _leg(searcher, leg, *ends, style.rules, effort)
            if isinstance(path := found[leg, a, b], Stuck):
                # A pose that cannot be left or reached rules out every leg that shares it.
                rows = slice(None) if path.stop == leg + 1 else a
                guesses[leg][rows, slice(None) if path.stop == leg else b] = inf
                stuck = path
                break
            legs.append(path)
        if chain and len(legs) == len(guesses):
            return (
                _with_end_spins(course, ArcPath.joined(legs), first, last)
                if style.spins_at_ends
                else ArcPath.joined(legs)
            )
        if not chain or not searcher.in_time():
            break
    return stuck


def _leg(
    searcher: Searcher, leg: int, starts: Array, goals: Array, rules: Rules, effort: Effort
) -> ArcPath | Stuck:
    """The search's path, unless the stop is on the turning circle, which its wider arcs miss."""
    course = searcher.course
    if len(starts) == len(goals) == 1 and rules.radius and course.robot.min_turn_radius:
        start, goal = (
            np.append(course.stops[leg], starts[0, 0]),
            np.append(course.stops[leg + 1], goals[0, 0]),
        )
        usual = _steered(rules, start, goal)[0]
        for share in EXACT_FITS:
            radius = share * course.robot.min_turn_radius / course.unit
            cost, word = _steered(rules._replace(radius=radius), start, goal)
            path = ArcPath.driven(start, word, goal)
            is_usual = rules.radius < 1.01 * radius
            if (
                is_usual
                and cost < (1 - EXACT_FIT_SAVING) * usual
                and path.surveyed(searcher.scene)[0].all()
            ):
                return path
    return searcher.leg(leg, starts, goals, rules, effort)


def _steered(rules: Rules, start: Array, goal: Array) -> tuple[float, Array]:
    (dx, dy, turn), words = (goal - start).tolist(), np.zeros((2, PIECES, 2))
    c, s = cos(start[2]), sin(start[2])
    return steer(rules, (c * dx + s * dy, c * dy - s * dx, turn), (0.0, 0.0), inf, words), words[0]


def _ends(searcher: Searcher, style: Style, end: int) -> Array:
    """(k, 2) the headings in which the robot may set off or arrive, and what each costs."""
    course = searcher.course
    given = course.headings[end]
    if given is None or not style.spins_at_ends:
        return np.column_stack([course.choices[end], np.zeros(len(course.choices[end]))])
    bearing = course.bearings(end)[end]
    turns = np.append(
        (bearing - given) % (2 * np.pi), np.arange(1, SPIN_STEPS) * 2 * np.pi / SPIN_STEPS
    )
    turns = np.column_stack([turns, turns - 2 * np.pi])  # to each heading, either way round
    is_free = np.zeros(turns.shape, dtype=bool)
    for way in (0, 1):
        order = np.argsort(np.abs(turns[:, way]))
        knots = np.column_stack(
            [
                np.tile(course.stops[end], (len(order) + 1, 1)),
                given + np.append(0, turns[order, way]),
            ]
        )
        spin = ArcPath(knots, np.zeros(len(order), dtype=int), np.array([0, len(order)]))
        is_free[order, way] = np.logical_and.accumulate(spin.surveyed(searcher.scene)[0])
    least = turns[np.arange(len(turns)), np.where(is_free, np.abs(turns), inf).argmin(axis=1)]
    least = np.append(least[is_free.any(axis=1)], 0.0)
    return np.column_stack([given + least, 1e-6 * np.abs(least)])


def _with_end_spins(course: Course, path: ArcPath, first: Array, last: Array) -> ArcPath:
    """With a spin from the start's heading and one to the goal's, however small: they may grow."""
    knots, gears, stops = path.knots, path.gears, path.stops.copy()
    for end, options in ((0, first), (-1, last)):
        if (given := course.headings[end]) is None:
            continue
        chosen = options[np.cos(options[:, 0] - knots[end, 2]).argmax(), 0]
        place = len(gears) if end else 0
        knots = np.insert(knots, place - end, knots[end] + (0, 0, given - chosen), axis=0)
        gears = np.insert(gears, place, 0)
        stops[end or 1 :] += 1
    return ArcPath(knots, gears, stops)


def _guesses(course: Course, leg: int, options: list[list[Array]], rules: Rules) -> Array:
    """(a, b) what the leg might cost between each two options, were its way pulled straight."""
    starts, goals = options[leg], options[leg + 1]
    if len(starts) == len(goals) == 1:
        return np.zeros((1, 1))
    leaving, arriving = course.bearings(leg)
    length = distance_along(course.legs[leg])[-1]

    def guess(start: Array, goal: Array) -> float:
        return min(
            _steered(rules, np.array([0, 0, a - leaving]), np.array([length, 0, b - arriving]))[0]
            for a in start[:: 1 + len(start) // 5, 0]
            for b in goal[:: 1 + len(goal) // 5, 0]
        )

    return np.array([[guess(start, goal) for goal in goals] for start in starts])


def _cheapest_chain(guesses: list[Array]) -> list[int]:
    """The option at each stop, by Viterbi's algorithm; empty if every chain is ruled out."""
    costs, origins = np.zeros(1), []
    for guess in guesses:
        origins.append((costs[:, None] + guess).argmin(axis=0))
        costs = (costs[:, None] + guess).min(axis=0)
    chain = [0]
    for origin in reversed(origins):
        chain.append(int(origin[chain[-1]]))
    return chain[::-1] if costs[0] < inf else []
