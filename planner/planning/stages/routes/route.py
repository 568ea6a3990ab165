"""A route, and the figures that a path along it can be expected to have at best."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from math import pi

import moocore
import numpy as np

from planner.encodings.waypoints import SAMPLES, evenly
from planner.motion import FREE_ENDS, Ends, Headings
from planner.objectives.base import Objective, Objectives
from planner.planning.budget import Budget
from planner.planning.query import Query
from planner.planning.weights import regrets, weightings
from planner.price import Figures, Price
from planner.results.plan import Finder
from planner.smoothing.continuation import turns_to_headings
from planner.smoothing.estimate import beam_bending
from worlds.robots.poses import Poses
from worlds.robots.robot import Robot
from worlds.robots.speeds import travel_time
from worlds.robots.spins import spin_seconds
from worlds.routes.taut import TautPath
from worlds.space.vectors import distance_along, points_at
from worlds.terrain import Terrain
from worlds.world import Array

# The linear theory of a beam overstates large turns, and an estimate that is too high loses a way.
# This discount is a margin of safety and no fit: a lower one only has more routes shaped.
BEAM_SHARE = 0.9
HOPELESS = 1.1  # a gear that costs this many times another's is not looked at closely
NOVEL = 0.01  # in ranges of the objectives


@dataclass(frozen=True, eq=False)
class Route:
    """A free (k, 2) polyline through the stops. It keeps to lanes, but knows no other limit.

    Attributes:
        figures: Optimistic estimates for a path along it, whose ends are free.
        taut: The same polyline, if it bends only at the corners of obstacles.
        bendings: The answers of `bending` so far.
    """

    points: Array
    figures: Figures
    found_by: Finder = "geometry"
    taut: TautPath | None = None
    bendings: dict[Headings, float] = field(default_factory=dict)

    @property
    def length(self) -> float:
        return self.figures["length"]

    @cached_property
    def turning(self) -> float:
        return float(Poses(self.points).turning)

    def bending(self, headings: Headings) -> float:
        """About the least of a curve along it that leaves and arrives in these directions."""
        if headings not in self.bendings:
            self.bendings[headings] = BEAM_SHARE * beam_bending(self.points, headings)
        return self.bendings[headings]


def measured(
    query: Query, budget: Budget, lines: Sequence[Array | TautPath], hidden: Array | None = None
) -> list[Route]:
    """The lines as routes.

    Left out are those that go the wrong way, or that the user's function may not be asked about.
    `hidden` are the (n, h) values of `query.hidden`, where they are known already.
    """
    if not lines:
        return []
    points = [line.points if isinstance(line, TautPath) else line for line in lines]
    known = [] if hidden is None else query.hidden
    skipped = {"time", *known}
    wanted = [t for n, t in query.terms.items() if not (t.is_geometric or n in skipped)]
    terms = Objectives(term for term in wanted if not term.has_density)
    values = np.empty((len(lines), 0))
    if terms:
        samples = evenly(np.vstack(points), np.cumsum([0, *map(len, points)]))
        values = budget.metered(terms, Poses(samples, is_curve=query.motion.is_curve))
        values *= [term.sign for term in terms]
    values = values if hidden is None else np.hstack([values, hidden])
    routes = []
    for line, own, row in zip(lines, points, values, strict=True):
        if np.isnan(row).any() or not query.constraints.lanes.admit(own):
            continue
        figures = geometric_figures(query, own)
        figures |= {term.name: _integral(term, own) for term in wanted if term.has_density}
        figures |= zip((*terms.names, *known), row.tolist(), strict=True)
        routes.append(Route(own, figures, taut=line if isinstance(line, TautPath) else None))
        if query.motion.is_curve and figures["smoothness"]:
            routes[-1].bendings[FREE_ENDS] = figures["smoothness"]
    return routes


def estimates(query: Query, route: Route, price: Price) -> list[tuple[float, Ends]]:
    """The route's estimated price for each way to meet the headings, the least first."""
    found: list[tuple[float, Ends]] = []
    for ends in query.motion.ends(query.space.headings):
        figures = _figures_with(query, route, ends)
        counts = price.roughness_rate or price.weight("smoothness")
        if (
            counts
            and query.motion.is_curve
            and not (found and price(figures) > HOPELESS * found[0][0])
        ):
            figures["smoothness"] = route.bending(ends.headings)
        found.append((price(figures), ends))
    return sorted(found, key=lambda option: option[0])


def estimate(query: Query, route: Route, price: Price) -> float:
    """About the least price of any path along the route. It is seldom too high, but is no bound."""
    return estimates(query, route, price)[0][0]


def costs_of(query: Query, routes: Sequence[Route]) -> Array:
    """(n, m) the routes' objectives, negated where more is better."""
    rows = [[o.sign * route.figures.get(o.name, 0.0) for o in query.objectives] for route in routes]
    return np.reshape(rows, (-1, len(query.objectives)))


def nondominated(query: Query, routes: Sequence[Route]) -> list[Route]:
    is_kept = moocore.is_nondominated(costs_of(query, routes)) if routes else []
    return [route for route, keep in zip(routes, is_kept, strict=True) if keep]


def are_novel(query: Query, routes: Sequence[Route], known: Sequence[Route]) -> list[bool]:
    """Which of the routes beat all the known ones clearly, under some weighting."""
    if not (routes and known):
        return [True] * len(routes)
    regret = regrets(costs_of(query, [*routes, *known]), weightings(len(query.objectives)))
    gains = regret[len(routes) :].min(axis=0) - regret[: len(routes)]
    return list(gains.max(axis=1) > NOVEL)


def _integral(term: Objective, points: Array) -> float:
    """A term's integral along a route. Its corners are kept, or chords would cut into a zone."""
    along = distance_along(points)
    finer = points_at(points, along, np.union1d(along, np.linspace(0, along[-1], SAMPLES)))
    return term.sign * float(term.along(finer[:-1], finer[1:]).sum())


def geometric_figures(query: Query, points: Array) -> dict[str, float]:
    """The figures of a (k, 2) route that do not depend on the costs of places."""
    line, robot = Poses(points), query.scenario.robot
    figures = {"length": float(line.length), "smoothness": 0.0}
    if query.previous:
        figures["change"] = query.previous.change(points)
    if not query.motion.is_curve:
        figures["smoothness"] = float(line.turning)
    elif "smoothness" in query.objectives.names and not query.is_geometric:  # to compare routes by
        figures["smoothness"] = BEAM_SHARE * beam_bending(points, FREE_ENDS)
    if top := robot.top_speed:
        # At the speed limits, plus what starting and stopping would add on plain ground.
        steady = Robot(max_speed=robot.max_speed, max_wheel_speed=robot.max_wheel_speed)
        ramped = replace(steady, max_acceleration=robot.max_acceleration)
        seconds = travel_time(line[None], steady, query.scenario.terrain)
        seconds += travel_time(line[None], ramped, Terrain(), query.scenario.end_speeds)
        seconds -= line.length / top
        turning = 0.0 if query.motion.is_curve or query.motion.may_slide else figures["smoothness"]
        figures["time"] = float(seconds[0]) + turning / robot.top_turn_rate
    return figures


def _figures_with(query: Query, route: Route, ends: Ends) -> dict[str, float]:
    figures, robot, motion = dict(route.figures), query.scenario.robot, query.motion
    if route.length == 0:
        return figures
    turns = motion.end_turns(np.abs(turns_to_headings(query.space.headings, route.points)))
    if ends.gear < 0:
        turns = np.where([each is None for each in query.space.headings], 0.0, pi - turns)
    if not motion.is_curve:
        figures["smoothness"] += float(turns.sum())
    if top := robot.max_speed:
        if ends.gear < 0:
            figures["time"] += route.length * (1 / (robot.max_reverse_speed or top) - 1 / top)
        seconds = spin_seconds(turns, robot)
        if ends.headings != FREE_ENDS:  # it makes progress as it turns, and gathers speed
            seconds = (turns - np.sin(np.minimum(turns, pi / 2))) / 2 / robot.top_turn_rate
        figures["time"] += float(seconds.sum())
    if ends.gear < 0:
        figures["reverse"] = top * figures["time"] if top else route.length
    return figures
