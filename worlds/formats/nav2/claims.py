"""What each of Nav2's servers and plugins says about the robot.

Each `of_` function reads one section of a parameter file. It yields a `Claim` for each of our keys
that the section sets, or has a default for, and a string for each warning. Sections may disagree:
`params.py` chooses among their claims.
"""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Any

from worlds.errors import InputError
from worlds.formats import values
from worlds.formats.footprint import read_footprint
from worlds.formats.nav2 import lattice
from worlds.formats.nav2.nodes import Section

# What Nav2 uses where a file is silent, in metres.
_ROBOT_RADIUS, _PADDING, _HYBRID_TURN_RADIUS, _ACKERMANN_TURN_RADIUS = 0.1, 0.01, 0.4, 0.2
_INFLATION_RADIUS, _REVERSE_PENALTY = 0.55, 2.0
_TOLERANCES = {"navfn": 0.5, "hybrid": 0.25, "lattice": 0.25, "2d": 0.125}  # by the planner
_PURSUIT_SPEED, _SPOT_TURN_RATE = 0.5, 1.8  # metres and radians a second
_SPOT_TURN_ACCELERATION = 3.2  # radians a second squared
SMOOTHER = {
    "max_velocity": (0.5, 0.0, 2.5),
    "min_velocity": (-0.5, 0.0, -2.5),
    "max_accel": (2.5, 0.0, 3.2),
    "max_decel": (-2.5, 0.0, -3.2),
}

# Each controller's names for its limits, by a word in its plugin's name.
_LIMITS: dict[str, dict[str, tuple[str, ...]]] = {
    "mppi": {
        "max_speed": ("vx_max",),
        "max_acceleration": ("ax_max", "ax_min"),
        "max_turn_rate_deg": ("wz_max",),
        "max_turn_acceleration_deg": ("az_max",),
    },
    "dwb": {
        "max_speed": ("max_vel_x", "max_speed_xy"),
        "max_acceleration": ("acc_lim_x", "decel_lim_x"),
        "max_turn_rate_deg": ("max_vel_theta",),
        "max_turn_acceleration_deg": ("acc_lim_theta", "decel_lim_theta"),
    },
    "dynamic window": {  # of pure pursuit
        "max_acceleration": ("max_linear_accel", "max_linear_decel"),
        "max_turn_rate_deg": ("max_angular_vel",),
        "max_turn_acceleration_deg": ("max_angular_accel", "max_angular_decel"),
    },
    "graceful": {"max_speed": ("v_linear_max",), "max_turn_rate_deg": ("v_angular_max",)},
    "teb": {
        "max_speed": ("max_vel_x",),
        "max_acceleration": ("acc_lim_x",),
        "max_turn_rate_deg": ("max_vel_theta",),
        "max_turn_acceleration_deg": ("acc_lim_theta",),
    },
}


@dataclass(frozen=True)
class Claim:
    """A value for one of our keys, such as `max_speed`, by one of Nav2's parameters.

    Attributes:
        source: That parameter's dotted name.
        is_default: The file does not set it, so the value is Nav2's default.
    """

    key: str
    value: Any
    source: str
    is_default: bool = False


Claims = Iterator[Claim | str]  # a string is a warning
ReadLattice = Callable[[str], lattice.Lattice]


def if_readable(claims: Claims, flag: str) -> Claims:
    """The `claims`, with an error turned into a warning that offers `flag`. For optional keys."""
    try:
        yield from claims
    except InputError as error:
        yield f"{error} It was left out; or give {flag}."


def of_costmap(costmap: Section) -> Claims:
    """The body and its padding. A footprint that is not empty takes the radius's place."""
    if footprint := costmap.get("footprint", read_footprint):
        yield Claim("footprint", footprint, f"{costmap.name}.footprint")
    else:
        yield _stated(costmap, "robot_radius", "radius", _length, _ROBOT_RADIUS)
    yield _stated(costmap, "footprint_padding", "margin", _length, _PADDING)


def of_inflation(costmap: Section) -> Claims:
    """Each enabled inflation layer's radius, as `room`. The caller subtracts the robot's size."""
    listed = costmap.names("plugins", "inflation_layer") + costmap.names("filters")
    for name in dict.fromkeys(listed):
        if "inflation" in (_kind(costmap, f"{name}.plugin") or name) and (
            costmap.get(f"{name}.enabled", values.flag) is not False
        ):
            yield _stated(costmap, f"{name}.inflation_radius", "room", _length, _INFLATION_RADIUS)


def of_frame(costmap: Section) -> Claims:
    """The robot's base frame, which the ROS node looks up in tf."""
    yield _stated(costmap, "robot_base_frame", "robot_frame", values.text, "base_link")


def of_unknown(planner: Section, costmap: Section) -> Claims:
    """Unknown cells block only if the planner shuns them and the costmap keeps track of them."""
    claim = _stated(planner, "allow_unknown", "unknown", _free_if, "free")
    if claim.value == "blocked":
        name = "track_unknown_space"
        tracked = _stated(costmap, name, "unknown", lambda v: _free_if(not values.flag(v)), "free")
        claim = claim if tracked.value == "blocked" else tracked
    yield claim


def of_tolerance(planner: Section) -> Claims:
    """How far from a blocked goal a path may end. The planner is NavFn unless another is named."""
    kind = _kind(planner, "plugin").rpartition("planner")
    name = kind[2] or kind[0] or "navfn"  # SmacPlanner2D, NavfnPlanner
    default = next((size for word, size in _TOLERANCES.items() if word in name), 0.0)
    yield _stated(planner, "tolerance", "tolerance", _length, default)


def of_planner(planner: Section, read_lattice: ReadLattice) -> Claims:
    """The turning radius and the reversing of Smac Hybrid or Lattice. Others state neither."""
    kind = _kind(planner, "plugin")
    if "hybrid" in kind:
        name = "minimum_turning_radius"
        yield _stated(planner, name, "min_turn_radius", _length, _HYBRID_TURN_RADIUS)
        yield _stated(planner, "motion_model_for_search", "reverse", _is_reeds_shepp, False)
    elif "lattice" in kind:
        yield _stated(planner, "allow_reverse_expansion", "reverse", values.flag, False)
        yield from _of_lattice(planner, read_lattice)
    else:
        return
    yield _stated(planner, "reverse_penalty", "reverse_penalty", _penalty, _REVERSE_PENALTY)


def _of_lattice(planner: Section, read_lattice: ReadLattice) -> Claims:
    """What the lattice's file says or, if it cannot be read, the name of its folder."""
    name = "lattice_filepath"
    try:
        found = planner.get(name, lambda path: read_lattice(values.text(path))) or lattice.DEFAULT
    except InputError as error:
        if not (named := lattice.by_name(_kind(planner, name))):
            yield f"{error} So the turning radius is not known: give --min-turn-radius."
            return
        yield f"{error} The turning radius was taken from its folder's name."
        found = named
    source, is_default = f"{planner.name}.{name}", found is lattice.DEFAULT
    yield Claim("min_turn_radius", found.turning_radius, source, is_default)
    if found.turns_in_place is not None:
        yield Claim("turn_in_place", found.turns_in_place, source, is_default)
    if found.is_holonomic:
        yield Claim("holonomic", True, source)


def of_controller(controller: Section) -> Claims:
    """The speeds and ways of moving that a controller allows itself."""
    kind = _kind(controller, "plugin")
    family = next((word for word in ("shim", *_LIMITS, "pursuit") if word in kind), "")
    if family in ("shim", "dwb", "graceful"):
        yield Claim("turn_in_place", True, f"{controller.name}.plugin")
    if family in ("pursuit", "graceful"):
        yield Claim("holonomic", False, f"{controller.name}.plugin")
    yield from _of_limits(controller, family)
    if family == "shim":  # it turns on the spot, then hands over to its primary controller
        nested = controller.under("primary_controller")
        primary = {"plugin": controller.params.get("primary_controller")} | nested.params
        if "shim" not in str(primary["plugin"]).lower():
            inner = of_controller(Section(controller.name, controller.params | primary))
            yield from (c for c in inner if isinstance(c, str) or c.key != "turn_in_place")
        yield from _of_spot_turns(controller)
    elif family == "mppi":
        yield from _of_motion_model(controller)
        yield from _backward(controller, "vx_min", controller.get("vx_min", values.number))
    elif family == "pursuit":
        yield from _of_pursuit(controller)
    elif family == "teb":
        yield from _of_elastic_band(controller)
        yield from _sideways(controller, _numbers(controller, "max_vel_y"))
    elif family == "dwb":
        yield from _sideways(controller, _numbers(controller, "max_vel_y", "min_vel_y"))
        yield from _backward(controller, "min_vel_x", controller.get("min_vel_x", values.number))
        if controller.params.get("min_vel_x") is None:
            yield Claim("reverse", False, f"{controller.name}.min_vel_x", True)
    elif family == "graceful":
        yield _stated(controller, "allow_backward", "reverse", values.flag, False)


def _of_limits(controller: Section, family: str) -> Claims:
    for key, names in _LIMITS.get(family, {}).items():
        stated = _numbers(controller, *names)
        if (stated.get("max_speed_xy") or 0) < 0:  # DWB's way to say that there is none
            del stated["max_speed_xy"]
        yield from _least(key, controller, stated)


def _of_pursuit(pursuit: Section) -> Claims:
    speeds = _numbers(pursuit, "desired_linear_vel", "max_linear_vel")
    if all(speed is None for speed in speeds.values()):
        speeds["desired_linear_vel"] = _PURSUIT_SPEED
    yield from _least("max_speed", pursuit, speeds)
    if pursuit.get("use_dynamic_window", values.flag):
        yield from _of_limits(pursuit, "dynamic window")
    reverses = _stated(pursuit, "allow_reversing", "reverse", values.flag, False)
    yield (turns := _stated(pursuit, "use_rotate_to_heading", "turn_in_place", values.flag, True))
    if turns.value:
        yield from _of_spot_turns(pursuit)
    if turns.value and reverses.value:
        reverses = Claim("reverse", False, turns.source, turns.is_default)
        yield (
            f"{pursuit.name} has both allow_reversing and use_rotate_to_heading, so on Humble it "
            "does not reverse. On a later release, give --reverse."
        )
    yield reverses


def _of_spot_turns(controller: Section) -> Claims:
    name = "rotate_to_heading_angular_vel"
    rate = controller.get(name, values.number)
    yield from _least("max_turn_rate_deg", controller, {name: rate or _SPOT_TURN_RATE})
    name = "max_angular_accel"
    acceleration = controller.get(name, values.number) or _SPOT_TURN_ACCELERATION
    yield from _least("max_turn_acceleration_deg", controller, {name: acceleration})


def _of_motion_model(mppi: Section) -> Claims:
    """MPPI's model: Ackermann has a turning radius, the others spin, and Omni goes sideways."""
    model = mppi.get("motion_model", values.text) or "DiffDrive"
    # The model is a word, or the name of a section that holds a plugin.
    settings = mppi.under(model)
    kind = _kind(settings, "plugin") or _kind(mppi, "motion_model") or model.lower()
    is_car = "ackermann" in kind
    if not (is_car or "diff" in kind or "omni" in kind):
        return  # a model of the user's own
    yield _stated(mppi, "motion_model", "turn_in_place", lambda _: not is_car, True)
    yield _stated(mppi, "motion_model", "holonomic", lambda _: "omni" in kind, False)
    if "omni" in kind:
        yield from _least("max_sideways_speed", mppi, _numbers(mppi, "vy_max"))
    if is_car:
        limits = settings if settings.params else mppi.under("AckermannConstraints")
        yield _stated(limits, "min_turning_r", "min_turn_radius", _length, _ACKERMANN_TURN_RADIUS)


def _of_elastic_band(teb: Section) -> Claims:
    turn = _stated(teb, "min_turning_radius", "min_turn_radius", _length, 0.0)
    yield Claim("turn_in_place", not turn.value, turn.source, turn.is_default)
    if turn.value:
        yield turn
    if (speed := teb.get("max_vel_x_backwards", values.number)) is not None:
        yield from _backward(teb, "max_vel_x_backwards", -abs(speed))


def of_smoother(smoother: Section) -> Claims:
    """The velocity smoother's limits: lists with x first, y second and the turn about z last."""
    lists = {name: smoother.get(name, _axes) or usual for name, usual in SMOOTHER.items()}

    def entries(axis: int, *names: str) -> dict[str, float | None]:
        return {name: lists[name][axis] for name in names}

    yield from _least("max_speed", smoother, entries(0, "max_velocity"))
    yield from _least("max_acceleration", smoother, entries(0, "max_accel", "max_decel"))
    yield from _least("max_turn_rate_deg", smoother, entries(-1, "max_velocity", "min_velocity"))
    yield from _least("max_turn_acceleration_deg", smoother, entries(-1, "max_accel", "max_decel"))
    yield from _sideways(smoother, entries(1, "max_velocity", "min_velocity"))
    if smoother.params.get("min_velocity") is None:  # by itself, that makes no robot reverse
        yield from _least("max_reverse_speed", smoother, entries(0, "min_velocity"))
    else:
        yield from _backward(smoother, "min_velocity", lists["min_velocity"][0])


def _stated(
    section: Section, name: str, key: str, read: Callable[[Any], Any], default: Any
) -> Claim:
    """The parameter `name` as a claim to `key`, with Nav2's `default` if it is not set."""
    value = section.get(name, read)
    return Claim(key, default if value is None else value, f"{section.name}.{name}", value is None)


def _least(key: str, section: Section, stated: dict[str, float | None]) -> Claims:
    """A claim to the limit `key`: the least in size of the `stated` parameters.

    Zero and None are no limit. Radians are converted to degrees.
    """
    if sizes := [(abs(value), name) for name, value in stated.items() if value]:
        size, name = min(sizes, key=lambda pair: pair[0])
        limit = math.degrees(size) if key.endswith("_deg") else size
        yield Claim(key, limit, f"{section.name}.{name}", section.params.get(name) is None)


def _backward(section: Section, name: str, least_velocity: float | None) -> Claims:
    """A least velocity below zero allows reversing, at up to that speed."""
    if least_velocity is not None:
        yield Claim("reverse", least_velocity < 0, f"{section.name}.{name}")
        if least_velocity < 0:
            yield Claim("max_reverse_speed", -least_velocity, f"{section.name}.{name}")


def _sideways(section: Section, stated: dict[str, float | None]) -> Claims:
    """A speed across the heading makes a robot holonomic. Nav2's default for it is zero."""
    name = max(stated, key=lambda name: abs(stated[name] or 0))
    is_default = section.params.get(name) is None
    yield Claim("holonomic", bool(stated[name]), f"{section.name}.{name}", is_default)
    yield from _least("max_sideways_speed", section, stated)


def _numbers(section: Section, *names: str) -> dict[str, float | None]:
    return {name: section.get(name, values.number) for name in names}


def _kind(section: Section, name: str) -> str:
    """A plugin's class, or another word, in lower case to search in; empty if it is not set."""
    return values.tidy(str(section.params.get(name) or "")).lower()


def _length(value: Any) -> float:
    return max(values.number(value), 0.0)  # a negative padding shrinks; no margin can


def _penalty(value: Any) -> float:
    return max(values.number(value), 1.0)  # less would favour reversing


def _free_if(value: Any) -> str:
    return "free" if values.flag(value) else "blocked"


def _is_reeds_shepp(model: Any) -> bool:
    return values.word(model, ("dubin", "dubins", "reeds_shepp")) == "reeds_shepp"


def _axes(value: Any) -> tuple[float, ...]:
    if not isinstance(value, list) or len(value) not in (3, 6):
        raise InputError(f"expected [x, y, theta], but found {values.shown(value)}.")
    return tuple(map(values.number, value))
