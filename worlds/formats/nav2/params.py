"""The robot that a Nav2 parameter file describes."""

import os
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cache, partial
from pathlib import Path
from typing import Any

from worlds import limits
from worlds.errors import InputError, warn, within
from worlds.formats import values
from worlds.formats.nav2 import claims
from worlds.formats.nav2.claims import Claim, Claims, ReadLattice, if_readable
from worlds.formats.nav2.lattice import read_lattice
from worlds.formats.nav2.nodes import Entry, Section, read_entries, section
from worlds.formats.schema import RobotKeys
from worlds.robots.robot import Robot

_COSTMAPS = ("global_costmap", "local_costmap")  # the first is the one that Nav2 plans on
_NODES = (*_COSTMAPS, "planner_server", "controller_server", "velocity_smoother")
_BODY = ("radius", "footprint")
_PLANNING = ("unknown", "robot_frame", "tolerance")  # what is taken besides the robot
_SPEED_FILTER = {"type": 1, "base": 100, "multiplier": -1}  # how a `speed_map` is read


@dataclass(frozen=True, eq=False)
class Params:
    """What a Nav2 parameter file says about the robot and about planning.

    Attributes:
        taken: For each key, the value that counts and the parameter that it comes from.
        doubts: Warnings for the user, such as that two of Nav2's servers disagree.
    """

    path: Path
    taken: tuple[Claim, ...]
    doubts: tuple[str, ...]

    @property
    def robot(self) -> dict[str, Any]:
        """The keys of a scenario's `robot`."""
        return {claim.key: claim.value for claim in self.taken if claim.key not in _PLANNING}

    def get(self, key: str) -> Any:
        """The value taken for a key, such as `unknown`, `robot_frame` or `tolerance`, or None."""
        return next((claim.value for claim in self.taken if claim.key == key), None)

    def warn_of_doubts(self) -> None:
        """Issue each of the `doubts` as a `MapWarning` that names the file."""
        for doubt in self.doubts:
            warn(f"{self.path}: {doubt}")


def read_params(name: Any) -> Params:
    """Read the parameter file that `name` gives as FILE, or as FILE:NAMESPACE.

    Without a namespace, all those in the file must describe the same robot.
    """
    with within("nav2_params"):
        text = os.path.expanduser(values.text(name))
    file, _, chosen = text.rpartition(":")
    if os.path.exists(text) or not os.path.isfile(file):
        file, chosen = text, ""
    with within(path := Path(file)):
        entries = read_entries(path)
        spaces = sorted({entry.namespace for entry in entries if entry.node in _NODES} - {""})
        if chosen := chosen.strip("/"):
            if chosen not in spaces:
                offer = values.suggestion(chosen, spaces) if spaces else "Leave it out."
                raise InputError(f"has no namespace {values.shown(chosen)}. {offer}")
            spaces = [chosen]
        choose = f"Choose one, like --nav2-params {path}:{spaces[0] if spaces else ''}."
        limits.check(len(spaces), limits.NAMESPACES, "namespaces", choose)
        if len(spaces) > 1:
            shared = len(spaces) * sum(not entry.namespace for entry in entries)
            limits.check(shared, limits.SHARED_PARAMETERS, "shared parameters in all", choose)
        lattices = cache(partial(read_lattice, path.parent))
        first, *others = (
            _of_namespace(path, [e for e in entries if e.namespace in ("", space)], lattices)
            for space in spaces or [""]
        )
        if any(other.robot != first.robot for other in others):
            raise InputError(f"describes different robots: {', '.join(spaces[:10])}. {choose}")
        for key in _PLANNING:
            if any(other.get(key) != first.get(key) for other in others):
                doubt = f"{key} differs by namespace, and is that of {spaces[0]}. {choose}"
                first = replace(first, doubts=(*first.doubts, doubt))
        return first


def _of_namespace(path: Path, entries: list[Entry], lattices: ReadLattice) -> Params:
    """The robot in one namespace's `entries`: of all claims to a key, one is taken."""
    nodes = {node: section(entries, node) for node in _NODES}
    controller = _plugin(nodes["controller_server"], "controller_plugins", "FollowPath")
    if controller.params:  # it is DWB unless another is named
        controller = Section(controller.name, {"plugin": "dwb"} | controller.params)
    said = list(_claims(nodes, {entry.node for entry in entries}, controller, lattices))
    found = [claim for claim in said if isinstance(claim, Claim)]
    if all(claim.key in _PLANNING for claim in found):
        raise InputError(
            "says nothing of a robot. Give the file that Nav2 takes as params_file, with "
            "`ros__parameters` under global_costmap, controller_server or velocity_smoother."
        )
    doubts = [*_speed_filter_doubts(entries), *(s for s in said if isinstance(s, str))]
    taken = []
    others = (key for key in (*RobotKeys.model_fields, *_PLANNING) if key not in _BODY)
    for keys in [_BODY, *((key,) for key in others)]:  # a radius competes with a footprint
        if candidates := [claim for claim in found if claim.key in keys]:
            taken.append(best := _chosen(candidates))
            doubts += [_disagreement(best, claim) for claim in candidates if _disagree(best, claim)]
    if not any(claim.key in _BODY for claim in taken):
        doubts.append("has no costmap, so no size for the robot. Give --radius or --footprint.")
    if controller.params and not any(claim.source.startswith(controller.name) for claim in found):
        doubts.append(f"{controller.name} is no controller whose limits can be read. Give flags.")
    if not any(claim.key in ("reverse", "holonomic") and claim.value for claim in taken):
        taken = [c for c in taken if c.key not in ("max_reverse_speed", "reverse_penalty")]
    taken = _by_drive(taken, any(claim.key == "holonomic" and claim.value for claim in found))
    # Nav2 measures the inflation from the robot's centre, but `room` begins at its margin.
    inscribed = Robot(**{c.key: c.value for c in taken if c.key in (*_BODY, "margin")}).clearance
    for index, claim in enumerate(taken):
        if claim.key == "room":
            taken[index] = replace(claim, value=round(max(claim.value - inscribed, 0.0), 9))
    return Params(path, tuple(taken), tuple(doubts))


def _by_drive(taken: list[Claim], is_disputed: bool) -> list[Claim]:
    """Without the claims that mean nothing for a holonomic robot, or for one that is not.

    That a robot is not holonomic goes without saying, unless a section says that it is.
    """
    if any(claim.key == "holonomic" and claim.value for claim in taken):
        return [claim for claim in taken if claim.key != "min_turn_radius"]
    idle = ("max_sideways_speed",) if is_disputed else ("max_sideways_speed", "holonomic")
    return [claim for claim in taken if claim.key not in idle]


def _claims(
    nodes: dict[str, Section], named: set[str], controller: Section, lattices: ReadLattice
) -> Claims:
    """All that the `nodes` say, the global costmap first. `named` are the nodes in the file."""

    def present(node: str, *typical: str) -> bool:
        """Whether the file names the node, or gives it a `typical` parameter by a wildcard."""
        return node in named or not nodes[node].params.keys().isdisjoint(typical)

    costmaps = [nodes[name] for name in _COSTMAPS if present(name, "footprint", "robot_radius")]
    planner = _plugin(nodes["planner_server"], "planner_plugins", "GridBased")
    for costmap in costmaps:
        yield from claims.of_costmap(costmap)
    if costmaps:
        yield from if_readable(claims.of_inflation(costmaps[0]), "--room")
        yield from if_readable(claims.of_frame(costmaps[0]), "the node --robot-frame")
    yield from if_readable(claims.of_unknown(planner, nodes["global_costmap"]), "--unknown")
    yield from if_readable(claims.of_tolerance(planner), "--snap")
    yield from claims.of_planner(planner, lattices)
    yield from claims.of_controller(controller)
    if present("velocity_smoother", *claims.SMOOTHER):
        yield from claims.of_smoother(nodes["velocity_smoother"])


def _plugin(server: Section, list_name: str, usual: str) -> Section:
    """The server's plugin `usual`, which behaviour trees call by default, or else its first."""
    names = server.names(list_name) or [usual]
    return server.under(usual if usual in names else names[0])


def _chosen(candidates: list[Claim]) -> Claim:
    """Which of the claims to one key counts.

    The body and the margin are the global costmap's, though a stated body beats a default one.
    Of any other key, the strictest value counts.
    """
    if candidates[0].key in _BODY:
        return min(candidates, key=lambda claim: claim.is_default)
    if candidates[0].key == "margin":
        return candidates[0]
    strictest = max if candidates[0].key in ("min_turn_radius", "room") else min
    return strictest(candidates, key=lambda claim: claim.value)


def _disagree(taken: Claim, other: Claim) -> bool:
    """Whether to warn that `other` was passed over.

    It is usual for a default limit to be looser, and for a second inflation layer to be narrower.
    """
    is_usual = other.key == "room" or (other.is_default and other.key.startswith("max_"))
    return other.value != taken.value and not is_usual


def _disagreement(taken: Claim, other: Claim) -> str:
    key = "the body" if taken.key in _BODY else taken.key
    return (
        f"{key} is {shown(taken)} by {origin(taken)}, but {shown(other)} by {origin(other)}. "
        "The first was taken."
    )


def _speed_filter_doubts(entries: list[Entry]) -> Iterator[str]:
    """A warning for each filter info server that scales a speed mask unlike `speed_map`."""
    servers: dict[str, dict[str, Any]] = {}
    for entry in entries:
        if entry.name in _SPEED_FILTER:
            servers.setdefault(entry.node, {})[entry.name] = entry.value
    for node, own in servers.items():
        server = Section(node, servers.get("", {}) | own)
        if "multiplier" not in own:
            continue
        stated = {name: server.get(name, values.number) for name in _SPEED_FILTER}
        if stated["type"] in (1, 2) and stated != _SPEED_FILTER:
            yield (
                f"{node} scales a speed mask in its own way, but a speed_map is read with type 1, "
                "base 100 and multiplier -1. Redraw the mask, or give the limits as zones."
            )


def shown(claim: Claim) -> str:
    """A claim's value as a scenario file has it."""
    if claim.key == "footprint":
        return "[" + ", ".join(f"[{x:g}, {y:g}]" for x, y in claim.value) + "]"
    if isinstance(claim.value, str):
        return claim.value
    return str(claim.value).lower() if isinstance(claim.value, bool) else f"{claim.value:.4g}"


def origin(claim: Claim) -> str:
    """The parameter that a claim comes from, for a message."""
    return f"the default of {claim.source}" if claim.is_default else claim.source
