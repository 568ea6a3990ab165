"""Turning the stretches of a manoeuvre that are driven in one gear into splines."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import pairwise

import numpy as np

from planner.planning.query import Query
from planner.planning.stages.routes.route import Route
from planner.planning.stages.shape.curves import CurveOptimizer
from planner.price import Price
from planner.smoothing.constraints import Constraints
from planner.smoothing.initial import curve_along
from planner.smoothing.spline import Spline
from worlds.polyline import indexes_of
from worlds.robots.poses import Poses
from worlds.world import Array

SHORTEST_RUN = 0.15  # of the whole path; a shorter one has too little to gain


def curve_of(constraints: Constraints, points: Array) -> Spline | None:
    """A free spline that follows a path of arcs through the stops."""
    at = indexes_of(points, constraints.stops)
    points = points.copy()
    points[at] = constraints.stops
    return curve_along(constraints, points, np.isin(np.arange(len(points)), at[1:-1]))


def with_curved_runs(
    query: Query, curves: CurveOptimizer, path: Poses, route: Route, price: Price
) -> Iterator[Poses]:
    """The path with each long run optimized for the price. The poses between the runs stay."""
    assert path.headings is not None and path.directions is not None
    scenario = query.scenario
    stops = indexes_of(path.points, np.array(scenario.stops, float))
    has_heading = np.array([heading is not None for heading in scenario.stop_headings])
    cuts = np.union1d(
        np.flatnonzero(np.diff(path.directions)) + 1, [0, *stops[has_heading], stops[-1]]
    )
    runs = []
    for first, last in pairwise(cuts.tolist()):
        rows, gear = slice(first, last + 1), int(path.directions[first])
        run = Poses(path.points[rows], path.headings[rows], path.directions[first:last])
        is_whole = run.length > 0.999 * path.length  # a hidden function must see the whole path
        if run.length > SHORTEST_RUN * path.length and (is_whole or not query.hidden):
            via = np.unique(stops[(stops > first) & (stops < last)])
            ends = path.points[[first, *via, last]]
            start, goal = (
                None
                if index == stops[end] and not has_heading[end]
                else float(path.headings[index])
                for end, index in ((0, first), (-1, last))
            )
            ways = [
                None if heading is None else heading + np.pi * (gear < 0)
                for heading in (start, goal)
            ]
            constraints = replace(query.constraints, stops=ends, headings=(ways[0], ways[1]))
            if curve := curve_of(constraints, run.points):
                line = Poses(curves.improved(constraints, curve, route, price).samples.points)
                curved = query.motion.with_headings(
                    line, ends, [start, *[None] * len(via), goal], gear
                )
                if query.motion.can_drive(curved) and scenario.robot.is_free(
                    query.obstacles, curved
                ):
                    runs.append((curved, True))
                    continue
        runs.append((run, False))
    if any(is_new for _, is_new in runs):
        yield Poses.joined([run for run, _ in runs])
