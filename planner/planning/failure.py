"""Saying which limit no path kept, or which one is missing, and where."""

import math

import numpy as np
import shapely

from planner.manoeuvres.course import Stuck, needs_poses, stop_headings
from planner.planning.budget import OUT_OF_TIME
from planner.planning.checks import place
from planner.planning.search import Search
from planner.planning.task import Task
from worlds.errors import warn
from worlds.polyline import profile
from worlds.robots.poses import Poses
from worlds.scenario import Scenario, named_stops
from worlds.space.outline import SEAL
from worlds.space.vectors import direction

# A hairpin turns this many radians within half the robot's radius; or, for a point, within this
# share of the path's length.
HAIRPIN_TURN, HAIRPIN_SHARE = 1.0, 0.02
_ROUND = direction(np.linspace(0, 2 * np.pi, 360, endpoint=False))


def why_not_found(search: Search) -> str:
    task, budget = search.task, search.budget
    constraints, candidates, crs = task.constraints, search.pool.candidates, task.scenario.world.crs
    if budget.cut_short:
        if search.budget.cut_short != OUT_OF_TIME:
            return f"No path was found. {search.budget.cut_short}"
        return "No path was found within the time limit. Raise --time-limit."
    if needs_poses(task.scenario):
        return search.causes[0] if search.causes else why_stuck(task.scenario, None)
    if task.shortest.length == 0 and not constraints.turn_radius:
        return (
            "The start is the goal but the headings differ. Give --min-turn-radius for a loop, "
            "or --turn-in-place."
        )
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


def why_stuck(scenario: Scenario, stuck: Stuck | None) -> str:
    """For a robot with headings, whose search proves nothing by failing."""
    robot, crs = scenario.robot, scenario.world.crs
    detail = "every manoeuvre failed the final check, since it leaves no room for rounding"
    if stuck is not None and stuck.stop is None:
        detail = f"the search is stuck at {place(stuck.point, crs)}"
    elif stuck is not None and stuck.stop is not None:
        name, stop = list(named_stops(scenario.start, scenario.via, scenario.goal).items())[
            stuck.stop
        ]
        detail = f"the robot has no room to manoeuvre at the {name} {place(stop, crs)}"
    cures = {
        "allow --reverse": not robot.reverse,
        "allow --turn-in-place": not robot.turn_in_place and scenario.smoothness == "bending",
        "lower the turning radius": robot.min_turn_radius > 0,
        "lower the margin": robot.margin > 0,
    }
    advice = "".join(f"{cure}, " for cure in filter(cures.get, cures))
    advice += "or move a stop" if advice else "move a stop, or check the footprint"
    return f"No path was found, though one may exist: {detail}. {advice.capitalize()}."


def warn_of_hairpin(scenario: Scenario, path: Poses) -> None:
    """Warn of a curve that all but turns on the spot, for want of a limit, to meet a stop."""
    robot = scenario.robot
    has_cause = (
        scenario.via or robot.footprint or any(h is not None for h in stop_headings(scenario))
    )
    if not (has_cause and path.is_curve) or robot.min_turn_radius or robot.turn_in_place:
        return
    curvatures = np.abs(path.curvatures)
    is_tight = curvatures * (robot.reach / 2 or HAIRPIN_SHARE * path.length) > 1
    bends = np.cumsum(~is_tight)[is_tight]
    if np.bincount(bends, np.abs(path.turns)[is_tight], minlength=1).max() > HAIRPIN_TURN:
        where = place(path.points[curvatures.argmax() + 1], scenario.world.crs)
        warn(
            f"the recommended path has a hairpin of radius {1 / curvatures.max():.2g} at {where}. "
            "Give --min-turn-radius if the robot steers, or --turn-in-place if it can spin."
        )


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
