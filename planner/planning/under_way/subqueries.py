"""Subqueries: the same task from the end of a braking curve, or to another pose near the goal."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from math import degrees, sqrt
from typing import Any

import numpy as np
import shapely

from planner.objectives.base import Objectives
from planner.objectives.time import Time
from planner.planning.budget import Budget
from planner.planning.pool import Pool
from planner.planning.prepared import space_for
from planner.planning.query import Query
from planner.planning.under_way.braking import braking_curves
from planner.planning.under_way.estimates import least_price
from planner.planning.under_way.tolerances import other_goals
from planner.results.plan import Finder, Origin
from worlds.robots.poses import Poses
from worlds.scenario import Scenario
from worlds.space.vectors import norm

PART_WAY = 0.5  # of the braking distance: a robot that has slowed so far may not need to stop
FULL_STOPS = 3  # braking curves that are tried at most


@dataclass(frozen=True, eq=False)
class Subquery:
    """A query whose paths are driven between `before` and `after`, which cost `own_price`."""

    query: Query
    before: tuple[Poses, ...] = ()
    after: tuple[Poses, ...] = ()
    own_price: float = 0.0

    @cached_property
    def estimate(self) -> float:
        """About the least price of a whole path."""
        return self.own_price + least_price(self.query)

    def whole(self, path: Poses) -> Poses:
        if not (self.before or self.after):
            return path
        is_idle = not (path.length or path.turning)
        return Poses.joined([*self.before, *[path] * (not is_idle), *self.after])


class Relay(Pool):
    """A subquery's pool. It also adds each path, completed, to the pool of the whole query."""

    def __init__(self, subquery: Subquery, whole: Pool, budget: Budget) -> None:
        super().__init__(subquery.query, budget)
        self._subquery, self._whole = subquery, whole

    def add(
        self, path: Poses, origin: Origin, found_by: Finder = "geometry", is_previous: bool = False
    ) -> None:
        path = self._tidied(path)
        self._whole.add(self._subquery.whole(path), origin, found_by)
        super().add(path, origin, found_by)


def beyond_braking(query: Query, end: int, must_stop: bool = False) -> Iterator[Subquery]:
    """Yield subqueries from the ends of braking curves (`end` 0), or to run-ups (`end` -1).

    The best curve that only slows the robot down comes first, then those that bring it to rest.
    """
    speed, name = query.motion.end_speeds[end], "goal" if end else "start"
    must_stop |= not query.motion.is_curve  # a polyline cannot turn until it has stopped
    for share, count in ((PART_WAY, 1), (1.0, FULL_STOPS))[must_stop:] if speed else ():
        found = []
        for curve in braking_curves(query, end, share):
            keys: dict[str, Any] = {
                name: tuple(curve.points[-1 - end].tolist()),
                f"{name}_heading_deg": degrees(curve.facing[-1 - end]),
                f"{name}_speed": speed * sqrt(1 - share),
            }
            keys |= {"goal_tolerance": 0.0, "goal_heading_tolerance_deg": 0.0} if end else {}
            if moved := _moved(query, replace(query.scenario, **keys)):
                seconds = 2 * curve.length / abs(speed + keys[f"{name}_speed"])
                figures = {"length": float(curve.length), "time": float(seconds)}
                before, after = ((), (curve,)) if end else ((curve,), ())
                found.append(Subquery(moved, before, after, query.settings.goal(figures)))
        yield from sorted(found, key=lambda each: each.estimate)[:count]


def within_tolerances(query: Query) -> Iterator[Subquery]:
    """Yield subqueries to two other goals: that of the least estimate, then of most clearance."""
    goals = other_goals(query) if any(query.scenario.goal_leeway) else []
    found = [Subquery(moved) for goal in goals if (moved := _moved(query, goal))]
    found.sort(key=lambda each: each.estimate)
    gaps = [query.obstacles.clearance(np.array([each.query.scenario.goal])) for each in found]
    if found:
        yield from dict.fromkeys([found[0], found[int(np.argmax([gap or 0.0 for gap in gaps]))]])


def _moved(query: Query, scenario: Scenario) -> Query | None:
    """The query with the stops of `scenario`; None if one of them is outside its free space."""
    space, stops = query.space, np.array(scenario.stops, float)
    is_new = norm(stops - query.scenario.stops) > 0
    if not shapely.contains_xy(space.visibility.region.polygon, *stops[is_new].T).all():
        return None
    stops[~is_new] = space.stops[norm(stops[~is_new, None] - space.stops).argmin(axis=1)]
    motion, speeds = query.motion, (scenario.start_speed, scenario.goal_speed)
    return replace(
        query,
        scenario=scenario,
        space=space_for(scenario, space.visibility, stops, space.extra_margin),
        motion=replace(motion, end_speeds=speeds) if any(motion.end_speeds) else motion,
        objectives=Objectives(
            Time(scenario, query.obstacles) if isinstance(each, Time) else each
            for each in query.objectives
        ),
    )
