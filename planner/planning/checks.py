"""Refusing a task that cannot be meant as given, with the reason and the cure."""

from dataclasses import replace

import numpy as np

from planner.manoeuvres.query import standing_headings
from planner.objectives.registry import is_geometric
from worlds.errors import InputError
from worlds.formats import geo
from worlds.robots.poses import Poses
from worlds.routes.ordering import MAX_VIA
from worlds.scenario import Scenario, named_stops
from worlds.snapping import BlockedStopError
from worlds.space.obstacles import Obstacles
from worlds.world import Array, Point


def place(point: Point | np.ndarray, crs: str | None) -> str:
    """A point for a message, with digits enough for far-off maps; with a `crs`, in both forms."""
    text = "({:.10g}, {:.10g})".format(
        *(float(f"{v:.{6 if abs(v) < 1e3 else 10}g}") for v in point)
    )
    if crs is None:
        return text
    longitude, latitude = geo.to_lonlat(crs, point)[0]
    return f"({longitude:.7f}, {latitude:.7f}) = {text}"


def refusal(scenario: Scenario, message: str) -> InputError:
    return InputError(f"{scenario.source or scenario.name}: {message}")


def check_stops(scenario: Scenario, obstacles: Obstacles) -> None:
    """Raise unless the robot can stand at the start, the goal and every via point."""
    if scenario.any_order and len(scenario.via) > MAX_VIA:
        count = f"orders at most {MAX_VIA} via points, not {len(scenario.via)}"
        raise refusal(scenario, f"any_order: {count}. Split the tour, or give the order.")
    stops = named_stops(scenario.start, scenario.via, scenario.goal).items()
    for (name, stop), heading in zip(stops, scenario.stop_headings, strict=True):
        point = np.array(stop, dtype=float)
        fault = _outside(scenario, obstacles, point) or _hits(scenario, obstacles, point, heading)
        if fault:
            cure = "Move or turn it" if scenario.robot.footprint else "Move it"
            raise BlockedStopError(
                name,
                f"{scenario.source or scenario.name}: "
                f"{name} {place(stop, scenario.world.crs)} {fault}. {cure}, or give --snap D to "
                "use the nearest free point within D; `planner check` draws the free space.",
            )


def _outside(scenario: Scenario, obstacles: Obstacles, point: Array) -> str | None:
    if obstacles.within_bounds(point):
        return None
    low, high = (place(p, scenario.world.crs) for p in np.reshape(scenario.world.bounds, (2, 2)))
    return f"is outside the bounds, {low} to {high}"


def _hits(
    scenario: Scenario, obstacles: Obstacles, point: Array, heading: float | None
) -> str | None:
    """How the robot is blocked at a point, if it is."""
    robot = scenario.robot
    if robot.shape and heading is not None:
        if not robot.can_stand(obstacles, point, np.array([heading]))[0]:
            side = robot.shape.side_that_hits(obstacles, np.append(point, heading), robot.margin)
            how = "hits an obstacle"
            if replace(robot, margin=0.0).can_stand(obstacles, point, np.array([heading]))[0]:
                has = robot.clearance_along(obstacles, Poses.standing(point, heading))
                how = f"is {has:.4g} from an obstacle, within its margin of {robot.margin:g}"
            return f"is blocked: facing {np.degrees(heading):g} degrees, the robot's {side} {how}"
    elif robot.shape and not len(standing_headings(scenario, obstacles, point, 0.0)):
        side = robot.shape.side_that_hits(obstacles, np.append(point, 0.0), robot.margin)
        return f"is blocked: the robot fits in no heading; facing 0 degrees, its {side} hits"
    needs = robot.clearance
    if obstacles.admits(point[None], needs):
        return None
    if has := obstacles.clearance(point[None]):
        digits = 4 if needs - has > 1e-3 * needs else 10
        return f"is blocked: it has clearance {has:.{digits}g} and needs {needs:.{digits}g}"
    fault = f"is blocked: {'on or ' * (needs > 0)}inside an obstacle, it has clearance 0"
    return fault + (f" and needs {needs:g}" if needs else " and needs to be outside")


def check_settings(scenario: Scenario, is_exact: bool) -> None:
    """Raise if the scenario asks for what its kind of path, or `exact`, cannot give."""
    _check_end_speeds(scenario)
    _check_polyline_limits(scenario, is_exact)
    _check_exact_robot(scenario, is_exact)
    if is_exact and scenario.terrain.lanes.strict:
        raise refusal(
            scenario, "zones: --algorithm exact knows no one-way lanes. Choose another algorithm."
        )
    if is_exact and not is_geometric(scenario):
        raise refusal(
            scenario,
            "minimize: --algorithm exact knows only length and smoothness. Choose an optimizer.",
        )


def _check_end_speeds(scenario: Scenario) -> None:
    robot = scenario.robot
    for field, speed in (
        ("start_speed", scenario.start_speed),
        ("goal_speed", scenario.goal_speed),
    ):
        if speed and robot.max_speed is None:
            raise refusal(scenario, f"{field}: needs a robot with speeds. Give --max-speed too.")
        if speed < 0 and not (robot.reverse or robot.holonomic):
            cure = "Give --reverse, or a speed of 0 or more"
            raise refusal(scenario, f"{field}: is {speed:g}, but the robot cannot reverse. {cure}.")
    if robot.max_speed and (speed := scenario.goal_speed):
        own = (speed < 0 and robot.max_reverse_speed) or robot.max_speed
        there = scenario.terrain.speed_limit_at(np.array([scenario.goal], float), robot.max_speed)
        if abs(speed) > (limit := min(own, robot.max_wheel_speed or own, float(there[0]))):
            fault = f"is {speed:g}, but the limit at the goal is {limit:g}"
            raise refusal(scenario, f"goal_speed: {fault}. Lower it, or raise the limit.")


def _check_polyline_limits(scenario: Scenario, is_exact: bool) -> None:
    """Raise if a task whose paths are polylines has limits that they cannot keep."""
    robot = scenario.robot
    limits: dict[str, float | None] = {}
    if is_exact or (
        scenario.smoothness == "turning" and not (robot.turn_in_place or robot.holonomic)
    ):
        limits["robot.min_turn_radius"] = robot.min_turn_radius or None
    if is_exact:
        limits["start_heading_deg"] = scenario.start_heading_deg
        limits["goal_heading_deg"] = scenario.goal_heading_deg
        limits["start_speed"] = scenario.start_speed or None
        limits["goal_speed"] = scenario.goal_speed or None
    for field, value in limits.items():
        if value is not None:
            cause = "--algorithm exact" if is_exact else "smoothness `turning`"
            cure = "Choose another algorithm" if is_exact else "Use --smoothness bending"
            raise refusal(
                scenario,
                f"{field}: {cause} gives polylines, which turn on the spot. {cure}, or drop "
                "the limit.",
            )


def _check_exact_robot(scenario: Scenario, is_exact: bool) -> None:
    """Raise if a task needs headings along its paths, and the settings know only discs."""
    if not (scenario.needs_headings and is_exact):
        return
    keys = [
        f"robot.{key}"
        for key in ("footprint", "reverse", "turn_in_place", "holonomic")
        if getattr(scenario.robot, key)
    ]
    field = keys[0] if keys else "headings"
    raise refusal(
        scenario,
        f"{field}: --algorithm exact plans for a disc that faces the way it goes. Choose another "
        "algorithm, or plan for such a disc with --radius.",
    )
