"""The robot that a Nav2 parameter file describes."""

import os
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from worlds.errors import InputError, warn, within
from worlds.formats import values
from worlds.formats.nav2 import claims
from worlds.formats.nav2.claims import Claim
from worlds.formats.nav2.nodes import Entry, Section, read_entries, section
from worlds.formats.schema import RobotKeys

_COSTMAPS = ("global_costmap", "local_costmap")  # the first is the one that Nav2 plans on
_NODES = (*_COSTMAPS, "planner_server", "controller_server", "velocity_smoother")
_BODY = ("radius", "footprint")
_SPEED_FILTER = {"type": 1, "base": 100, "multiplier": -1}  # how a `speed_map` is read


@dataclass(frozen=True, eq=False)
class Params:
    """What was `taken` from the file `path`, and a sentence for each of the `doubts` about it."""

    path: Path
    taken: tuple[Claim, ...]
    doubts: tuple[str, ...]

    @property
    def robot(self) -> dict[str, Any]:
        """The keys of a scenario's `robot`."""
        return {claim.key: claim.value for claim in self.taken}

    def warn_of_doubts(self) -> None:
        """Issue a warning for each."""
        for doubt in self.doubts:
            warn(f"{self.path}: {doubt}")


def read_params(name: Any) -> Params:
    """Read FILE, or FILE:NAMESPACE where it describes several robots."""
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
        first, *others = (_of_namespace(path, entries, space) for space in spaces or [""])
        if any(other.robot != first.robot for other in others):
            raise InputError(
                f"describes different robots: {', '.join(spaces[:10])}. Choose one, like "
                f"--nav2-params {path}:{spaces[0]}."
            )
        return first


def _of_namespace(path: Path, entries: list[Entry], namespace: str) -> Params:
    found = list(_claims(entries, namespace))
    if not found:
        raise InputError(
            "says nothing of a robot. Give the file that Nav2 takes as params_file, with "
            "`ros__parameters` under global_costmap, controller_server or velocity_smoother."
        )
    taken, doubts = [], list(_speed_filter_doubts(entries, namespace))
    for keys in [_BODY, *((key,) for key in RobotKeys.model_fields if key not in _BODY)]:
        if rivals := [claim for claim in found if claim.key in keys]:
            taken.append(best := _chosen(rivals))
            doubts += [_disagreement(best, other) for other in rivals if other.value != best.value]
    if not any(claim.key in _BODY for claim in taken):
        doubts.append("has no costmap, so no size for the robot. Give --radius or --footprint.")
    controller = _controller(entries, namespace)
    if controller.params and not any(claim.source.startswith(controller.name) for claim in found):
        doubts.append(f"{controller.name} is no controller whose limits can be read. Give flags.")
    if not any(claim.key == "reverse" and claim.value for claim in taken):
        taken = [claim for claim in taken if claim.key != "max_reverse_speed"]
    return Params(path, tuple(taken), tuple(doubts))


def _claims(entries: list[Entry], namespace: str) -> Iterator[Claim]:
    nodes = {node: section(entries, namespace, node) for node in _NODES}
    named = {entry.node for entry in entries if entry.namespace in ("", namespace)}
    for costmap in _COSTMAPS:
        if costmap in named or {"footprint", "robot_radius"} & set(nodes[costmap].params):
            yield from claims.of_costmap(nodes[costmap])
    yield from claims.of_planner(_plugin(nodes["planner_server"], "planner_plugins", "GridBased"))
    yield from claims.of_controller(_controller(entries, namespace))
    yield from claims.of_smoother(nodes["velocity_smoother"])


def _controller(entries: list[Entry], namespace: str) -> Section:
    """The controller's parameters. It is DWB unless another is named."""
    server = section(entries, namespace, "controller_server")
    found = _plugin(server, "controller_plugins", "FollowPath")
    return Section(found.name, found.params and {"plugin": "dwb"} | found.params)


def _plugin(server: Section, list_name: str, usual: str) -> Section:
    """The plugin that Nav2's behaviour trees call by default or, without it, the first listed."""
    listed = server.params.get(list_name) or [usual]
    names = [str(name) for name in (listed if isinstance(listed, list) else [listed])]
    return server.under(usual if usual in names else names[0])


def _chosen(rivals: list[Claim]) -> Claim:
    """The planning costmap's body and padding, and the strictest of any limit."""
    if rivals[0].key in _BODY:
        return min(rivals, key=lambda claim: claim.is_default)
    if rivals[0].key == "margin":
        return rivals[0]
    strictest = max if rivals[0].key == "min_turn_radius" else min
    return strictest(rivals, key=lambda claim: claim.value)


def _disagreement(taken: Claim, other: Claim) -> str:
    key = "the body" if taken.key in _BODY else taken.key
    return (
        f"{key} is {shown(taken)} by {origin(taken)}, but {shown(other)} by {origin(other)}. "
        "The first was taken."
    )


def _speed_filter_doubts(entries: list[Entry], namespace: str) -> Iterator[str]:
    for node in dict.fromkeys(entry.node for entry in entries if entry.name == "multiplier"):
        server = section(entries, namespace, node)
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
    return str(claim.value).lower() if isinstance(claim.value, bool) else f"{claim.value:.4g}"


def origin(claim: Claim) -> str:
    """Where a claim comes from."""
    return f"the default of {claim.source}" if claim.is_default else claim.source
