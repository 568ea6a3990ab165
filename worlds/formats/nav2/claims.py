"""What each of Nav2's servers and plugins says about the robot."""

import math
import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Any

from worlds.errors import InputError
from worlds.formats import values
from worlds.formats.footprint import read_footprint
from worlds.formats.nav2.nodes import Section

# What Nav2 uses where a file is silent, in metres.
_ROBOT_RADIUS, _PADDING, _HYBRID_TURN_RADIUS, _ACKERMANN_TURN_RADIUS = 0.1, 0.01, 0.4, 0.2

# Each controller's names for its limits, by a word in its plugin's name.
_LIMITS: dict[str, dict[str, tuple[str, ...]]] = {
    "mppi": {
        "max_speed": ("vx_max",),
        "max_acceleration": ("ax_max", "ax_min"),
        "max_turn_rate_deg": ("wz_max",),
    },
    "dwb": {
        "max_speed": ("max_vel_x", "max_speed_xy"),
        "max_acceleration": ("acc_lim_x", "decel_lim_x"),
        "max_turn_rate_deg": ("max_vel_theta",),
    },
    "pursuit": {
        "max_speed": ("desired_linear_vel", "max_linear_vel"),
        "max_acceleration": ("max_linear_accel", "max_linear_decel"),
        "max_turn_rate_deg": ("max_angular_vel",),
    },
    "graceful": {"max_speed": ("v_linear_max",), "max_turn_rate_deg": ("v_angular_max",)},
    "teb": {
        "max_speed": ("max_vel_x",),
        "max_acceleration": ("acc_lim_x",),
        "max_turn_rate_deg": ("max_vel_theta",),
    },
}


@dataclass(frozen=True)
class Claim:
    """A value for a key of the robot, and the parameter that it comes from."""

    key: str
    value: Any
    source: str
    is_default: bool = False


Claims = Iterator[Claim]


def of_costmap(costmap: Section) -> Claims:
    """The body and its padding. A footprint that is not empty takes the radius's place."""
    if footprint := costmap.get("footprint", read_footprint):
        yield Claim("footprint", footprint, f"{costmap.name}.footprint")
    else:
        yield _stated(costmap, "robot_radius", "radius", _length, _ROBOT_RADIUS)
    yield _stated(costmap, "footprint_padding", "margin", _length, _PADDING)


def of_planner(planner: Section) -> Claims:
    """Only the Smac planners that search poses know how the robot moves."""
    kind = _kind(planner, "plugin")
    if "hybrid" in kind:
        name = "minimum_turning_radius"
        yield _stated(planner, name, "min_turn_radius", _length, _HYBRID_TURN_RADIUS)
        yield _stated(planner, "motion_model_for_search", "reverse", _is_reeds_shepp, False)
    elif "lattice" in kind:
        yield _stated(planner, "allow_reverse_expansion", "reverse", values.flag, False)
        # Nav2's own lattices lie in folders like 0.5m_turning_radius.
        if named := re.search(r"(\d+(\.\d+)?)m_turning_radius", _kind(planner, "lattice_filepath")):
            yield Claim("min_turn_radius", float(named[1]), f"{planner.name}.lattice_filepath")


def of_controller(controller: Section) -> Claims:
    """The speeds and ways of moving that a controller allows itself."""
    kind = _kind(controller, "plugin")
    if "shim" in kind:  # it turns on the spot, then hands over to its primary controller
        nested = controller.under("primary_controller")
        primary = {"plugin": controller.params.get("primary_controller")} | nested.params
        if "shim" not in str(primary["plugin"]).lower():
            inner = of_controller(Section(controller.name, controller.params | primary))
            yield from (claim for claim in inner if claim.key != "turn_in_place")
        yield Claim("turn_in_place", True, f"{controller.name}.plugin")
        return
    family = next((word for word in _LIMITS if word in kind), "")
    for key, names in _LIMITS.get(family, {}).items():
        stated = {name: controller.get(name, values.number) for name in names}
        yield from _least(key, controller, stated)
    if family == "mppi":
        yield from _of_motion_model(controller)
        yield from _backward(controller, "vx_min", controller.get("vx_min", values.number))
    elif family == "pursuit":
        yield _stated(controller, "allow_reversing", "reverse", values.flag, False)
        yield _stated(controller, "use_rotate_to_heading", "turn_in_place", values.flag, True)
    elif family == "teb":
        yield from _of_elastic_band(controller)
    elif family == "dwb":
        yield Claim("turn_in_place", True, f"{controller.name}.plugin")
        yield from _backward(controller, "min_vel_x", controller.get("min_vel_x", values.number))
    elif family == "graceful":
        yield Claim("turn_in_place", True, f"{controller.name}.plugin")
        yield _stated(controller, "allow_backward", "reverse", values.flag, False)


def _of_motion_model(mppi: Section) -> Claims:
    model = mppi.get("motion_model", values.text) or "DiffDrive"
    # The model is a word, or the name of a section that holds a plugin.
    settings = mppi.under(model)
    kind = _kind(settings, "plugin") or _kind(mppi, "motion_model") or model.lower()
    is_car = "ackermann" in kind
    if not (is_car or "diff" in kind or "omni" in kind):
        return  # a model of the user's own
    yield _stated(mppi, "motion_model", "turn_in_place", lambda _: not is_car, True)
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
    """The velocity smoother's limits: lists with x first and the turn about z last."""
    names = ("max_velocity", "min_velocity", "max_accel", "max_decel")
    lists = {name: found for name in names if (found := smoother.get(name, _axes))}

    def entries(axis: int, *names: str) -> dict[str, float | None]:
        return {name: lists[name][axis] for name in names if name in lists}

    yield from _least("max_speed", smoother, entries(0, "max_velocity"))
    yield from _least("max_acceleration", smoother, entries(0, "max_accel", "max_decel"))
    yield from _least("max_turn_rate_deg", smoother, entries(-1, "max_velocity", "min_velocity"))
    if "min_velocity" in lists:
        yield from _backward(smoother, "min_velocity", lists["min_velocity"][0])


def _stated(
    section: Section, name: str, key: str, read: Callable[[Any], Any], default: Any
) -> Claim:
    value = section.get(name, read)
    return Claim(key, default if value is None else value, f"{section.name}.{name}", value is None)


def _least(key: str, section: Section, stated: dict[str, float | None]) -> Claims:
    """The least of a section's limits of one kind, whatever their signs. Zero is no limit."""
    if sizes := [(abs(value), name) for name, value in stated.items() if value]:
        size, name = min(sizes, key=lambda pair: pair[0])
        limit = math.degrees(size) if key.endswith("_deg") else size
        yield Claim(key, limit, f"{section.name}.{name}")


def _backward(section: Section, name: str, least_velocity: float | None) -> Claims:
    if least_velocity is not None:
        yield Claim("reverse", least_velocity < 0, f"{section.name}.{name}")
        if least_velocity < 0:
            yield Claim("max_reverse_speed", -least_velocity, f"{section.name}.{name}")


def _kind(section: Section, name: str) -> str:
    return values.tidy(str(section.params.get(name) or "")).lower()


def _length(value: Any) -> float:
    return max(values.number(value), 0.0)  # a negative padding shrinks; no margin can


def _is_reeds_shepp(model: Any) -> bool:
    return values.word(model, ("dubin", "dubins", "reeds_shepp")) == "reeds_shepp"


def _axes(value: Any) -> tuple[float, ...]:
    if not isinstance(value, list) or len(value) not in (3, 6):
        raise InputError(f"expected [x, y, theta], but found {values.shown(value)}.")
    return tuple(map(values.number, value))
