"""Refusing a task that cannot be meant as given, with the reason and the cure."""

import numpy as np

from worlds.errors import InputError
from worlds.formats import geo
from worlds.routes.ordering import MAX_VIA
from worlds.scenario import Scenario, named_stops
from worlds.space.obstacles import Obstacles
from worlds.world import Point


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
    needs, crs = scenario.robot.clearance, scenario.world.crs
    for name, stop in named_stops(scenario.start, scenario.via, scenario.goal).items():
        point = np.array([stop], dtype=float)
        if obstacles.admits(point, needs):
            continue
        if not obstacles.within_bounds(point):
            low, high = np.reshape(scenario.world.bounds, (2, 2))
            fault = f"is outside the bounds, {place(low, crs)} to {place(high, crs)}"
        else:
            has = obstacles.clearance(point) or 0.0
            digits = 4 if needs - has > 1e-3 * needs else 10
            fault = f"is blocked: it has clearance {has:.{digits}g} and needs {needs:.{digits}g}"
            if not has:
                fault = (
                    f"is blocked: {'on or ' * (needs > 0)}inside an obstacle, it has clearance 0"
                )
                fault += f" and needs {needs:g}" if needs else " and needs to be outside"
        raise refusal(
            scenario,
            f"{name} {place(stop, crs)} {fault}. Move it, or give --snap D to use the nearest "
            "free point within D; `planner check` draws the free space.",
        )


def check_polyline_limits(scenario: Scenario, is_exact: bool) -> None:
    """Raise if a task whose paths are polylines has limits that only a curve can keep."""
    if not is_exact and scenario.smoothness != "turning":
        return
    limits = {
        "robot.min_turn_radius": scenario.robot.min_turn_radius or None,
        "start_heading_deg": scenario.start_heading_deg,
        "goal_heading_deg": scenario.goal_heading_deg,
    }
    for field, value in limits.items():
        if value is not None:
            cause = "--algorithm exact" if is_exact else "smoothness `turning`"
            cure = "Choose another algorithm" if is_exact else "Use --smoothness bending"
            raise refusal(
                scenario,
                f"{field}: {cause} gives polylines, which turn on the spot. {cure}, or drop "
                "the limit.",
            )
