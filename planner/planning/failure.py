"""Saying which limit no path kept, and where."""

import math

import numpy as np
import shapely

from planner.manoeuvres.hybrid_astar import Stuck
from planner.planning.budget import OUT_OF_TIME
from planner.planning.checks import place
from planner.planning.search import Search
from planner.planning.task import Task
from worlds.polyline import profile
from worlds.space.outline import SEAL
from worlds.space.vectors import direction

_ROUND = direction(np.linspace(0, 2 * np.pi, 360, endpoint=False))


def why_not_found(search: Search) -> str:
    task, budget = search.task, search.budget
    constraints, candidates, crs = task.constraints, search.pool.candidates, task.scenario.world.crs
    if task.shortest.length == 0 and not constraints.turn_radius:
        return "The start is the goal but the headings differ. Give --min-turn-radius for a loop."
    if budget.cut_short:
        if search.budget.cut_short != OUT_OF_TIME:
            return f"No path was found. {search.budget.cut_short}"
        return "No path was found within the time limit. Raise --time-limit."
    if search.settings.raw and budget.spent:
        return (
            f"{search.settings.algorithm} found no path within the limits in "
            f"{budget.spent:,} evaluations. Raise --evaluations, or drop --raw."
        )
    if not constraints.turn_radius:
        return (
            "No smooth curve was found, though a polyline exists: a stop or a gap leaves no room "
            "to bend. Move it off the wall, or use --smoothness turning."
        )
    if search.settings.raw:
        return "No route gave the optimizer a curve to start from. Drop --raw."
    lead = f"No path was found that keeps min_turn_radius {constraints.turn_radius:g}"
    lead += " and the headings" if constraints.has_headings else ""
    if candidates:
        nearest = min((each.path for each in candidates), key=lambda p: float(p.max_curvature))
        where = nearest.points[np.abs(profile(nearest.points)[2]).argmax()]
        radius = 1 / max(float(nearest.max_curvature), 1e-300)
        detail = f"the best curve needs a radius of {radius:.3g} at {place(where, crs)}"
    else:
        stuck = task.arcs.first(1, budget.in_time)
        where = stuck.point if isinstance(stuck, Stuck) else constraints.stops[0]
        detail = f"driving forward is stuck at {place(where, crs)}"
    return f"{lead}: {detail}. Lower the turning radius or the robot's radius, or move a stop."


def impossible_stop(task: Task) -> str | None:
    """Why no curve at all can meet one of the stops, whatever the budget and the radius."""
    constraints, scenario = task.constraints, task.scenario
    region, crs = constraints.region, scenario.world.crs
    if task.shortest.length == 0:
        return None
    reach = np.array([1e3 * SEAL * region.tolerance])
    ends = (("start_heading_deg", 0, 1), ("goal_heading_deg", -1, -1))
    for (field, end, sign), heading in zip(ends, constraints.headings, strict=True):
        stop = constraints.stops[[end]]
        if (
            heading is not None
            and region.room(stop, sign * direction(heading)[None], reach) < reach
        ):
            return (
                f"No path was found that keeps {field}: there is no room at "
                f"{place(scenario.stops[end], crs)}. Change the heading, or move off the wall."
            )
    for via in constraints.stops[1:-1]:
        # A curve needs half of all directions to pass through a point.
        if shapely.intersects_xy(region.polygon, *(via + reach * _ROUND).T).mean() < 0.49:
            typed = min(scenario.via, key=lambda given: math.dist(given, via))
            return (
                f"No curve can pass the via point {place(typed, crs)}: it lies in a corner of "
                "free space. Move it out, or use --smoothness turning."
            )
    return None
