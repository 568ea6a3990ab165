"""The file of motion primitives that Smac's state lattice planner drives with."""

import re
from pathlib import Path
from typing import NamedTuple

from worlds import limits
from worlds.errors import InputError, within
from worlds.formats import values
from worlds.formats.json_text import parse_json
from worlds.formats.text import locate, read_text


class Lattice(NamedTuple):
    """How the primitives move: the tightest arc in metres, and whether some turn on the spot."""

    turning_radius: float
    turns_in_place: bool | None


DEFAULT = Lattice(0.5, False)  # the Ackermann lattice that Nav2 takes if none is named


def read_lattice(folder: Path, name: str) -> Lattice:
    """The `lattice_metadata` of the file that a parameter file in `folder` names."""
    with within(path := locate(name, folder)):
        data = values.folded(parse_json(read_text(path, limits.LATTICE_BYTES)))
        with within("lattice_metadata"):
            metadata = values.folded(data.get("lattice_metadata"))
            with within("turning_radius"):
                if (radius := values.number(metadata.get("turning_radius"))) < 0:
                    raise InputError(f"is {radius:g}. Give 0 or more.")
            with within("motion_model"):
                model = values.word(metadata.get("motion_model"), ("ackermann", "diff", "omni"))
    return Lattice(radius, model != "ackermann")


def by_name(name: str) -> Lattice | None:
    """What the path of one of Nav2's own lattices says, like 0.5m_turning_radius/diff."""
    found = re.search(
        r"(?<![\d.])(\d{1,9}(?:\.\d+)?)m_turning_radius(/ackermann|/diff|/omni)?", name
    )
    return (
        Lattice(float(found[1]), found[2] != "/ackermann" if found[2] else None) if found else None
    )
