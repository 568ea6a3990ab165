"""From a search for one leg to a path through all the stops, with a heading chosen at each."""

from math import inf

import numpy as np

from planner.manoeuvres.arc_path import ArcPath
from planner.manoeuvres.kernels.expansions import cost_table, unobstructed
from planner.manoeuvres.pricing import CostProfile
from planner.manoeuvres.query import PoseQuery, Stuck
from planner.manoeuvres.search import SearchBudget, Searcher
from worlds.compiling import compiled
from worlds.robots.robot import EXACT_FITS
from worlds.robots.steering import PIECES, MotionCosts
from worlds.space.vectors import distance_along
from worlds.world import Array

FAILURES = 6  # of legs, for each via point, before the search gives up
BANNED_ARC = np.pi / 8  # radians to each side of a heading at a via point that led nowhere
SURPRISE = 1.05  # a path that costs this many times its estimate is also sought from the goal
SPIN_STEPS = 32  # to a full circle
SPIN_AT_REST = 1.2  # times its time: a robot that turns as it sets off gathers speed meanwhile
EXACT_FIT_SAVING = 0.004  # the share of its cost that a tighter arc must save


def through_stops(
    searcher: Searcher, profile: CostProfile, budget: SearchBudget
) -> ArcPath | Stuck:
    """A cheap path through all the stops, or the place where the search is stuck."""
    query, costs = searcher.query, profile.costs
    first, last = _end_options(searcher, costs, 0), _end_options(searcher, costs, -1)
    options = [first, *(np.column_stack([each, 0 * each]) for each in query.choices[1:-1]), last]
    if len(options) == 2:
        found = _leg(searcher, 0, first, last, costs, budget)
    else:
        chain = _Chain(searcher, options, costs, budget)
        found = chain.search(1)
        if isinstance(found, Stuck) or profile.cost_of(query, found) > SURPRISE * chain.estimate:
            paths = [each for each in (found, chain.search(-1)) if isinstance(each, ArcPath)]
            found = min(paths, key=lambda path: profile.cost_of(query, path), default=found)
    if isinstance(found, ArcPath) and query.spins_at_ends and costs.spin_cost >= 0:
        return _with_end_spins(query, found, first, last)
    return found


def leg_costs(costs: MotionCosts, length: float, leaving: Array, arriving: Array) -> Array:
    """(a, b) what a leg would cost if its route were pulled straight and nothing were beside it.

    `leaving` and `arriving` are (a,) and (b,) headings, less the route's own at those ends.
    """
    table, words = np.empty((len(leaving), len(arriving))), np.zeros((2, PIECES, 2))
    compiled(cost_table, is_bare=True)(costs, float(length), leaving, arriving, table, words)
    return table


class _Chain:
    """Searches leg after leg. Each ends in the heading that is best for it and for those to come.

    `options` has, for each stop, the (k, 2) headings that the robot may have there and their costs.

    Attributes:
        estimate: The least cost of the whole path, by `leg_costs`.
    """

    def __init__(
        self, searcher: Searcher, options: list[Array], costs: MotionCosts, budget: SearchBudget
    ) -> None:
        self._searcher, self._options, self._costs, self._budget = searcher, options, costs, budget
        query, self._tables = searcher.query, []
        for leg, way in enumerate(query.legs):
            ends = (options[leg + k][:, 0] - query.bearings(leg)[k] for k in (0, 1))
            self._tables.append(leg_costs(costs, distance_along(way)[-1], *ends))
        self._penalties = [each[:, 1].copy() for each in options]
        self.estimate = float(self._onward(0, 1).min())

    def search(self, step: int) -> ArcPath | Stuck:
        """Search the legs from the start on if `step` is 1, or from the goal back if it is -1."""
        stops = range(len(self._options))[::step]
        self._penalties = [each[:, 1].copy() for each in self._options]
        legs: list[ArcPath] = []
        failures, stuck = 0, Stuck(self._searcher.query.origin)
        while len(legs) < len(stops) - 1:
            here, there = stops[len(legs)], stops[len(legs) + 1]
            ahead = np.column_stack([self._options[there][:, 0], self._onward(there, step)])
            ahead, behind, gear = ahead[np.isfinite(ahead[:, 1])], self._options[here], 0
            if legs:
                joint = -1 if step > 0 else 0
                behind, gear = np.array([[legs[-1].knots[joint, 2], 0.0]]), legs[-1].gears[joint]
            found: ArcPath | Stuck = stuck
            if len(ahead):
                ahead[:, 1] -= ahead[:, 1].min()
                ends, gears = (behind, ahead)[::step], (float(gear), 0.0)[::step]
                given = self._costs, self._budget, gears
                found = _leg(self._searcher, min(here, there), ends[0], ends[1], *given)
            if isinstance(found, ArcPath):
                legs.append(found)
                continue
            stuck, failures = found, failures + 1
            is_spent = failures > FAILURES * (len(stops) - 2) or not self._searcher.in_time()
            if not legs or stuck.stop == there or is_spent:
                return stuck
            is_like = np.cos(self._options[here][:, 0] - behind[0, 0]) >= np.cos(BANNED_ARC)
            self._penalties[here][is_like] = inf
            legs.pop()
        return ArcPath.joined(legs[::step])

    def _onward(self, stop: int, step: int) -> Array:
        """For each of a stop's headings, the estimate on to the end that `step` leads to."""
        if stop == (len(self._tables) if step > 0 else 0):
            return self._penalties[stop]
        table = self._tables[stop] if step > 0 else self._tables[stop - 1].T
        return self._penalties[stop] + (table + self._onward(stop + step, step)).min(axis=1)


def _leg(
    searcher: Searcher,
    leg: int,
    starts: Array,
    goals: Array,
    costs: MotionCosts,
    budget: SearchBudget,
    gears: tuple[float, ...] = (0.0, 0.0),
) -> ArcPath | Stuck:
    """The search's path, unless the stop is on the turning circle, which its wider arcs miss."""
    query = searcher.query
    limit = query.motion.turn_radius / query.unit
    if len(starts) == len(goals) == 1 and 0 < costs.radius < 1.01 * limit:
        start, goal = (
            np.append(query.stops[leg + k], e[0, 0]) for k, e in enumerate((starts, goals))
        )
        words = np.zeros((2, PIECES, 2))
        given = tuple(start.tolist()), tuple(goal.tolist()), (0.0, 0.0), inf, words
        usual = unobstructed(costs, *given)
        for share in EXACT_FITS:
            cost = unobstructed(costs._replace(radius=share * limit), *given)
            if cost < (1 - EXACT_FIT_SAVING) * usual:
                path = ArcPath.driven(start, words[0], goal)
                if path.surveyed(searcher.model)[0].all():
                    return path
    return searcher.leg(leg, (starts, goals), gears, costs, budget)


def _end_options(searcher: Searcher, costs: MotionCosts, end: int) -> Array:
    """(k, 2) the headings in which the robot may set off or arrive, and what each costs."""
    query = searcher.query
    given = query.headings[end]
    if given is None or not query.spins_at_ends or costs.spin_cost < 0:
        return np.column_stack([query.choices[end], np.zeros(len(query.choices[end]))])
    bearing = query.bearings(end)[end]
    turns = np.append(
        (bearing - given) % (2 * np.pi), np.arange(1, SPIN_STEPS) * 2 * np.pi / SPIN_STEPS
    )
    turns = np.column_stack([turns, turns - 2 * np.pi])  # to each heading, either way round
    is_free = np.zeros(turns.shape, dtype=bool)
    for way in (0, 1):
        order = np.argsort(np.abs(turns[:, way]))
        headings = given + np.append(0, turns[order, way])
        knots = np.column_stack([np.tile(query.stops[end], (len(headings), 1)), headings])
        spin = ArcPath(knots, np.zeros(len(order), dtype=int), np.array([0, len(order)]))
        is_free[order, way] = np.logical_and.accumulate(spin.surveyed(searcher.model)[0])
    least = turns[np.arange(len(turns)), np.where(is_free, np.abs(turns), inf).argmin(axis=1)]
    least = np.append(least[is_free.any(axis=1)], 0.0)
    return np.column_stack([given + least, (1e-6 + SPIN_AT_REST * costs.turn_time) * np.abs(least)])


def _with_end_spins(query: PoseQuery, path: ArcPath, first: Array, last: Array) -> ArcPath:
    """The path with a spin at each end, however small, so that the smoother can enlarge it."""
    knots, gears, stops = path.knots, path.gears, path.stops.copy()
    for end, options in ((0, first), (-1, last)):
        if (given := query.headings[end]) is None:
            continue
        chosen = options[np.cos(options[:, 0] - knots[end, 2]).argmax(), 0]
        place = len(gears) if end else 0
        knots = np.insert(knots, place - end, knots[end] + (0, 0, given - chosen), axis=0)
        gears = np.insert(gears, place, 0)
        stops[end or 1 :] += 1
    return ArcPath(knots, gears, stops)
