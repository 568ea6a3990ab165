"""Saying which limit no path kept, and where."""

import numpy as np

from planner.curves.manoeuvre import Stuck
from planner.curves.measure import profile
from planner.planning.checks import place
from planner.planning.search import Search
from planner.planning.task import Task
from worlds.space.vectors import direction


def why_not_found(task: Task, search: Search) -> str:
    course, candidates = task.course, search.pool.candidates
    if search.cut_short:
        return "No path was found within the time limit. Raise --time-limit."
    if search.settings.raw:
        return (
            f"{search.settings.algorithm} found no path within the limits in "
            f"{search.evaluations:,} evaluations. Raise --evaluations, or drop --raw."
        )
    if not course.turn_radius:
        return _no_curve(task)
    lead = f"No path was found that keeps min_turn_radius {course.turn_radius:g}"
    lead += " and the headings" if course.has_headings else ""
    if candidates:
        nearest = min(candidates, key=lambda candidate: candidate.shape.max_curvature)
        where = nearest.points[np.abs(profile(nearest.points)[2]).argmax()]
        radius = 1 / max(nearest.shape.max_curvature, 1e-300)
        detail = f"the best curve needs a radius of {radius:.3g} at {place(where)}"
    else:
        stuck = task.manoeuvre(1, search.in_time)
        where = stuck.point if isinstance(stuck, Stuck) else course.stops[0]
        detail = f"driving forward is stuck at {place(where)}"
    return f"{lead}: {detail}. Lower the turning radius or the robot's radius, or move a stop."


def _no_curve(task: Task) -> str:
    """Why not even a curve that may turn as tightly as it likes was found."""
    course = task.course
    if task.shortest.length == 0:
        return "The start is the goal but the headings differ. Give --min-turn-radius for a loop."
    reach = np.array([1e-3 * task.shortest.length])
    ends = (("start_heading_deg", 0, 1), ("goal_heading_deg", -1, -1))
    for (field, end, sign), heading in zip(ends, course.headings, strict=True):
        stop = course.stops[[end]]
        if (
            heading is not None
            and course.region.room(stop, sign * direction(heading)[None], reach) < reach
        ):
            return f"No path was found that keeps {field}: there is no room at {place(stop[0])}."
    return (
        "No smooth curve was found, though a polyline exists: a stop or a gap leaves no room "
        "to bend. Move it off the wall, or use --smoothness turning."
    )
