"""Saying which limit no path kept, or which one is missing, and where."""

import math
from collections.abc import Sequence

import numpy as np
import shapely

from planner.manoeuvres.query import Stuck
from planner.planning.budget import OUT_OF_TIME, Budget
from planner.planning.checks import place
from planner.planning.pool import Candidate
from planner.planning.query import Query
from planner.planning.stages.verify import segment_limits
from planner.planning.under_way import braking
from planner.results.plan import Path
from worlds.errors import warn
from worlds.polyline import profile
from worlds.robots.poses import Poses
from worlds.scenario import Scenario, named_stops
from worlds.space.outline import SEAL
from worlds.space.vectors import direction, norm

# A hairpin turns this many radians within half the robot's radius; or, for a point, within this
# share of the path's length.
HAIRPIN_TURN, HAIRPIN_SHARE = 1.0, 0.02
AGAINST = 0.3  # the share of a stop's motion that is against a lane, beyond which no search is made
_ROUND = direction(np.linspace(0, 2 * np.pi, 360, endpoint=False))


def why_not_found(
    query: Query, budget: Budget, candidates: Sequence[Candidate], stuck: Stuck | None
) -> str:
    """`candidates` are those that failed, and `stuck` is where the search over poses ended."""
    constraints, crs = query.constraints, query.scenario.world.crs
    if budget.cut_short:
        if budget.cut_short != OUT_OF_TIME:
            return f"No path was found. {budget.cut_short}"
        return "No path was found within the time limit. Raise --time-limit."
    if cause := braking.lack_of_room(query):
        return f"No path was found: {cause}"
    if query.motion.has_headings:
        return _why_stuck(query.scenario, stuck)
    if query.space.shortest.length == 0 and not constraints.turn_radius:
        return (
            "The start is the goal but the headings differ. Give --min-turn-radius for a loop, "
            "or --turn-in-place."
        )
    if query.settings.raw and budget.spent:
        return (
            f"{query.settings.algorithm} found no path within the limits in "
            f"{budget.spent:,} evaluations. Raise --evaluations, or drop --raw."
        )
    if not constraints.turn_radius:
        what = "a stop, a gap or a lane" if constraints.lanes.strict else "a stop or a gap"
        return (
            f"No smooth curve was found, though a polyline exists: {what} leaves no room "
            "to bend. Move it off the wall, or use --smoothness turning."
        )
    if query.settings.raw:
        return "No route gave the optimizer a curve to start from. Drop --raw."
    lead = f"No path was found that keeps min_turn_radius {constraints.turn_radius:g}"
    lead += " and the headings" if constraints.has_headings else ""
    lead += " and the lanes" if constraints.lanes.strict else ""
    if candidates:
        nearest = min((each.path for each in candidates), key=lambda p: float(p.max_curvature))
        where = nearest.points[np.abs(profile(nearest.points)[2]).argmax()]
        radius = 1 / max(float(nearest.max_curvature), 1e-300)
        detail = f"the best curve needs a radius of {radius:.3g} at {place(where, crs)}"
    else:
        where = stuck.point if stuck else constraints.stops[0]
        detail = f"driving forward is stuck at {place(where, crs)}"
    return f"{lead}: {detail}. Lower the turning radius or the robot's radius, or move a stop."


def _why_stuck(scenario: Scenario, stuck: Stuck | None) -> str:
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
    if stuck is None and any(scenario.end_speeds):
        detail = "no manoeuvre suits the speeds at the start and the goal"
    cures = {
        "lower the start speed": bool(scenario.start_speed),
        "lower the goal speed": bool(scenario.goal_speed),
        "allow --reverse": not (robot.reverse or robot.holonomic),
        "allow --turn-in-place": not (robot.turn_in_place or robot.holonomic)
        and scenario.smoothness == "bending",
        "lower the turning radius": robot.min_turn_radius > 0,
        "give the lanes a wrong_way_cost": bool(scenario.terrain.lanes.strict),
        "lower the margin": robot.margin > 0,
    }
    advice = "".join(f"{cure}, " for cure in filter(cures.get, cures))
    advice += "or move a stop" if advice else "move a stop, or check the footprint"
    return f"No path was found, though one may exist: {detail}. {advice.capitalize()}."


def warn_of_hairpin(query: Query, path: Poses) -> None:
    """Warn of a curve that all but turns on the spot, for want of a limit, to meet a stop."""
    scenario, motion, robot = query.scenario, query.motion, query.scenario.robot
    has_cause = (
        scenario.via or robot.footprint or any(h is not None for h in scenario.stop_headings)
    )
    if not (has_cause and path.is_curve) or motion.turn_radius or motion.may_spin:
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


def warn_of_speeding(query: Query, path: Path) -> None:
    """Warn if the robot starts too fast to keep a limit on speed."""
    if path.speeds is None or not query.scenario.start_speed:
        return
    limits = segment_limits(query, path.poses)
    if len(over := np.flatnonzero(path.speeds[:-1] > limits)):
        where = place(path.points[over[-1] + 1], query.scenario.world.crs)
        warn(
            f"start_speed {query.scenario.start_speed:g} is too fast for the limit of "
            f"{limits[over[-1]]:.4g}. The robot brakes as hard as it may, as far as {where}."
        )


def lane_in_the_way(query: Query) -> str | None:
    """Which stop faces against a lane, or where even the best route goes the wrong way."""
    scenario, motion, route = query.scenario, query.motion, query.space.route
    lanes, crs = scenario.terrain.lanes, scenario.world.crs
    if not (lanes.strict and query.space.length):
        return None
    cure = "give that zone a wrong_way_cost"
    for name, end, sign in [("start", 0, 1), ("goal", -1, -1)][: 2 - any(scenario.goal_leeway)]:
        heading, stop = scenario.stop_headings[end], np.array(scenario.stops[end], float)
        gear = motion.end_gears[end] or int(not (motion.may_spin or motion.may_reverse))
        step = gear * 1e-4 * query.space.length * direction(heading or 0.0)
        ends = (stop, stop + step) if sign > 0 else (stop - step, stop)
        if heading is not None and lanes.wrong_way(*ends) > AGAINST * norm(step):
            return (
                f"No path was found: at the {name} {place(stop, crs)} the robot would drive "
                f"against a one-way lane. Change the {name}'s heading, or {cure}."
            )
    if lanes.admit(route):
        return None
    worst = lanes.wrong_way(route[:-1], route[1:]).argmax()
    where = place(route[worst : worst + 2].mean(axis=0), crs)
    return (
        "No path was found that keeps to the one-way lanes: the best goes the wrong way near "
        f"{where}. Check direction_deg there, or {cure}."
    )


def impossible_stop(query: Query) -> str | None:
    """Why no curve at all can meet one of the stops, whatever the budget and the radius."""
    constraints, scenario = query.constraints, query.scenario
    region, crs = constraints.region, scenario.world.crs
    if query.space.shortest.length == 0 or query.motion.has_headings or not query.motion.is_curve:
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
