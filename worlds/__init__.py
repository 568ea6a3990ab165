"""Map files, the free space in them, and routes through it."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from worlds.formats.loading import load, load_world
    from worlds.formats.memory import (
        from_costmap,
        from_occupancy,
        from_shapes,
        make_mask,
        make_scenario,
    )

__all__ = [
    "from_costmap",
    "from_occupancy",
    "from_shapes",
    "load",
    "load_world",
    "make_mask",
    "make_scenario",
]


def __getattr__(name: str) -> Any:
    # Imported on first use, so that `worlds.errors` alone costs no NumPy.
    if name not in __all__:
        raise AttributeError(f"module 'worlds' has no attribute {name!r}")
    home = "loading" if name.startswith("load") else "memory"
    return getattr(import_module(f"worlds.formats.{home}"), name)
