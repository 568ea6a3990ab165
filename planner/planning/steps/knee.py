"""A step for `max_paths=1`: the knee of a disc's front, without the rest of it."""

from math import inf

import numpy as np

from planner.planning.guided_knee import guided_knee
from planner.planning.knees import KNEE, Race
from planner.planning.search import Search
from planner.planning.steps.manoeuvring import driver_for
from planner.planning.steps.polish import polish_arcs
from planner.smoothing.continuation import turns_to_headings
from planner.smoothing.initial import curve_along
from planner.smoothing.spline import Spline

CLOSE = 10  # turning radii: between nearer stops, a path of arcs may beat every taut route
ASIDE = 1.0  # radians; a heading that is further off the route may call for a loop


def polish_knee(search: Search) -> None:
    """Polish the routes that could hold the knee. If none gives a curve, later steps take over."""
    task = search.task
    if task.shortest.length == 0:  # a turn from one heading to another, which no route leads to
        return
    race, constraints = _Pooling(search), task.constraints
    is_aside = max(map(abs, turns_to_headings(constraints, task.shortest.points))) > ASIDE
    if is_aside and constraints.turn_radius and constraints.walls.is_compiled:
        race.enter(_looping(search))
    is_awkward = task.shortest.length < CLOSE * constraints.turn_radius
    if race.cost == inf:
        # The shortest route goes first: its cost limits the search for the others.
        race.enter_route(task.shortest)
        is_awkward |= race.cost == inf
        race.enter_rivals()
    if race.cost < inf and is_awkward:
        polish_arcs(search)
    search.is_finished = race.cost < inf


class _Pooling(Race):
    def __init__(self, search: Search) -> None:
        super().__init__(search.task, search.task.constraints, search.may_stop)
        self._pool = search.pool

    def judge(self, curve: Spline) -> float:
        found = self._pool.add(curve, "polished")
        return KNEE(curve) if found and self._pool.is_valid(found) else inf


def _looping(search: Search) -> Spline | None:
    """A curve that meets the headings by wide arcs. Polish is slow to open a tight loop."""
    driver = driver_for(search)
    if (draft := guided_knee(search.task, driver, search.may_stop)) is None:
        return None
    points = draft.path.poses(driver.course).points
    return curve_along(search.task.constraints, points, np.zeros(len(points), dtype=bool))
