"""A survey in words."""

import textwrap
from collections.abc import Iterator

import numpy as np
import shapely

from planner.views.wording import counted, formatted, printable
from worlds.formats.geo import as_typed
from worlds.robots.robot import Robot
from worlds.survey import MaskUse, Stop, Survey
from worlds.terrain import FULL, Zone

_LISTED = 6  # parts; --json has them all
_LIMITS = (
    "margin",
    "min_turn_radius",
    "max_speed",
    "max_reverse_speed",
    "max_sideways_speed",
    "max_acceleration",
    "max_lateral_acceleration",
    "max_turn_rate_deg",
    "max_turn_acceleration_deg",
    "track_width",
    "max_wheel_speed",
)


def lines(found: Survey) -> Iterator[str]:
    """The summary of a map, within 80 columns."""
    world = found.world
    left, bottom, right, top = (formatted(edge, ".7g") for edge in world.bounds)
    unit = f" ({printable(world.unit)})" if world.unit else ""
    yield printable(found.name)
    yield _row(
        "bounds", f"x {left} to {right}, y {bottom} to {top}{unit}" + ", y down" * world.y_down
    )
    if world.crs:
        yield _row("system", world.crs)
    yield _row("obstacles", f"{found.obstacles:,}, with {counted(found.vertices, 'corner')}")
    if found.terrain.zones:
        yield _row("zones", _zones(found.terrain.zones))
    for name, use in found.masks.items():
        yield _row(name, _mask(name, use))
    if found.robot.is_posed or found.robot.max_speed:
        yield _row("robot", _robot(found.robot))
    share = found.free_area / shapely.box(*world.bounds).area
    robot = f"a clearance of {found.clearance:g}{unit}" if found.clearance else "a point robot"
    if found.robot.footprint:
        robot = f"the widest disc in it, of radius {found.clearance:.4g}{unit}"
    yield _row(
        "free", f"{share:.1%} of the bounds for {robot}, in {counted(len(found.parts), 'part')}"
    )
    for order, part in enumerate(found.parts[:_LISTED], start=1):
        share = part.shape.area / found.free_area
        size = f"{share:.1%}" if share >= 0.001 else "<0.1%"
        yield _row(f"part {order}", f"{size:>6} of that, around {as_typed(part.point, world.crs)}")
    if (unlisted := len(found.parts) - _LISTED) > 0:
        yield _row("", f"and {counted(unlisted, 'smaller part')}")
    for stop in found.stops:
        yield _row(stop.name, f"{as_typed(stop.point, world.crs)} is {state(found, stop)}")
    if not found.parts:
        yield "The robot fits nowhere. Check its radius, and the map's scale and colours."
    elif found.connected and found.terrain.lanes.strict:
        yield "The stops are connected. `planner solve` finds out whether the lanes allow a path."
    elif found.connected and found.robot.footprint:
        yield "That disc has a path. `planner solve` finds out whether the footprint has one."
    elif found.connected is not None:
        yield "A path exists." if found.connected else "No path exists: the parts do not join."
    elif not found.stops:
        yield "Pick --start and --goal in the same part."


def _row(label: str, text: str) -> str:
    indent = f"  {label:<11} "
    return textwrap.fill(text, 80, initial_indent=indent, subsequent_indent=" " * len(indent))


def state(found: Survey, stop: Stop) -> str:
    """Whether a stop is free or, if not, why."""
    if stop.state == "out of bounds":
        return "outside the bounds"
    if stop.state == "free":
        return f"free, in part {stop.part}" if stop.part else "free"
    if stop.hits and stop.heading_deg is not None:
        return f"blocked: facing {stop.heading_deg:.6g} degrees, the robot's {stop.hits} hits"
    if stop.hits:
        return "blocked: the footprint fits at no whole degree of heading"
    if not stop.clearance and not found.clearance:
        return "inside an obstacle"
    return f"blocked: it has a clearance of {stop.clearance or 0:.6g} and needs {found.clearance:g}"


def _robot(robot: Robot) -> str:
    words = [f"radius {robot.radius:g}"]
    if robot.footprint:
        length, width = np.ptp(robot.footprint, axis=0)
        words = [f"a footprint of {length:g} x {width:g} with {len(robot.footprint)} corners"]
    words += ["reverses"] * robot.reverse + ["turns on the spot"] * robot.turn_in_place
    words += ["holonomic"] * robot.holonomic
    limits = ((key, getattr(robot, key)) for key in _LIMITS)
    return ", ".join(words + [f"{key} {value:.4g}" for key, value in limits if value])


def _zones(zones: tuple[Zone, ...]) -> str:
    costs = [zone.cost for zone in zones if zone.cost]
    speeds = [zone.max_speed for zone in zones if zone.max_speed]
    kinds = ((costs, "a cost"), (speeds, "a max_speed"))
    said = [f"{len(found):,} with {kind} of {_span(found)}" for found, kind in kinds if found]
    lanes = [zone for zone in zones if zone.direction_deg is not None]
    said += [f"{len(lanes):,} with a direction"] * bool(lanes)
    return ", ".join(said) or f"{len(zones):,} with a cost of 0"


def _mask(name: str, use: MaskUse) -> str:
    values = [*(use.values or ()), *[FULL] * (name == "cost_map" and use.full > 0)]
    effects = [f"{counted(use.full, 'cell')} blocked"] * (name == "keepout_map" and use.full > 0)
    if values and name == "speed_map":
        effects.append(f"limits of {_span([FULL - value for value in values])}% of max_speed")
    elif values:
        effects.append(f"costs of {_span([value / FULL for value in values])}")
    extent = f"{use.size[0]:,} x {use.size[1]:,} cells of {use.resolution:g}"
    if not use.covers:
        return f"{extent}, all outside the bounds. Check its origin."
    return f"{extent}, over {use.covers:.0%} of the bounds: {', '.join(effects) or 'no effect'}"


def _span(values: list[float]) -> str:
    return " to ".join(dict.fromkeys(f"{value:g}" for value in (min(values), max(values))))
