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
    """What the primitives can do.

    Attributes:
        turning_radius: Of their tightest arc, in metres.
        turns_in_place: Whether some turn on the spot; None if that is not known.
        is_holonomic: Whether some go sideways.
    """

    turning_radius: float
    turns_in_place: bool | None
    is_holonomic: bool = False


DEFAULT = Lattice(0.5, False)  # the Ackermann lattice that Nav2 takes if none is named
_SAMPLE_FOLDER = re.compile(
    r"(?<![\d.])(\d{1,9}(?:\.\d+)?)m_turning_radius(?:/(ackermann|diff|omni))?"
)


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
    return Lattice(radius, model != "ackermann", model == "omni")


def by_name(name: str) -> Lattice | None:
    """The lattice that a path like `0.5m_turning_radius/diff/output.json` stands for, or None.

    Nav2 names the folders of its sample lattices so, which helps where the file is not at hand.
    """
    if not (found := _SAMPLE_FOLDER.search(name)):
        return None
    return Lattice(
        float(found[1]), found[2] != "ackermann" if found[2] else None, found[2] == "omni"
    )
