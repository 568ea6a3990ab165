"""Map files, the free space in them, and routes through it."""

from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from worlds.formats.loading import load, load_world

__all__ = ["load", "load_world"]


def __getattr__(name: str) -> Any:
    # Imported on first use, so that `worlds.errors` alone costs no NumPy.
    if name not in __all__:
        raise AttributeError(f"module 'worlds' has no attribute {name!r}")
    from worlds.formats import loading

    return getattr(loading, name)
