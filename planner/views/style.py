"""The look that all pictures share, and the one way they are saved."""

import os
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any, Literal

import matplotlib
import numpy as np
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.colors import LinearSegmentedColormap, to_hex
from matplotlib.figure import Figure
from matplotlib.rcsetup import cycler

from optimizers.files import replacing
from planner.views.lettering import LetteredFigure
from planner.views.wording import printable
from worlds.errors import InputError

INK, MUTED, GRID = "#1f2430", "#667085", "#e7e9ee"
OBSTACLE, OUTLINE = "#c5cad3", "#6b7280"
START, GOAL = "#12805c", "#c0262d"
DPI = 150
LOG_RANGE = 30  # values that span more than this factor get a logarithmic axis
PICTURE_SUFFIXES = (".png", ".pdf", ".svg")

# Okabe and Ito's colours, which colour-blind readers can tell apart, less the faint yellow.
_SERIES = ("#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#000000")
_RAMP = LinearSegmentedColormap.from_list(
    "front", ["#27348b", "#1680c4", "#12a594", "#8ab42a", "#f0a202", "#e4502a", "#b5176b"]
)
_SETTINGS: Any = {
    "font.size": 9,
    "text.color": INK,
    "text.usetex": False,
    "text.parse_math": False,  # names and units are the user's, and may hold a `$`
    "axes.formatter.use_mathtext": False,
    "axes.unicode_minus": False,  # as in the labels that `wording.formatted` writes
    "axes.titlesize": 10,
    "axes.titlelocation": "left",
    "axes.edgecolor": MUTED,
    "axes.labelcolor": INK,
    "axes.linewidth": 0.7,
    "axes.axisbelow": True,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.formatter.useoffset": False,
    "axes.formatter.limits": (-5, 9),
    "axes.prop_cycle": cycler(color=_SERIES),
    "grid.color": GRID,
    "xtick.color": MUTED,
    "ytick.color": MUTED,
    "xtick.labelsize": 8,
    "ytick.labelsize": 8,
    "legend.frameon": False,
    "legend.fontsize": 8,
    "lines.solid_capstyle": "round",
    "pdf.fonttype": 42,  # journals refuse Type 3 fonts
}


def front_colours(count: int) -> list[str]:
    """Colours for the paths of a front, from the shortest to the longest."""
    return [to_hex(colour) for colour in _RAMP(np.linspace(0, min(0.42 * (count - 1), 1), count))]


def series_colours(count: int) -> list[str]:
    """Colours for things with no order, such as algorithms."""
    return list(_SERIES[:count]) if count <= len(_SERIES) else front_colours(count)


def literal(name: str) -> str:
    """A name that a user typed, on one line. The figure sees to the rest of any text."""
    return printable(name)


@contextmanager
def styled() -> Iterator[None]:
    """Apply the shared look. Ticks are made late, so draw or save inside the block too."""
    with matplotlib.rc_context(_SETTINGS), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing from")  # the figure says it once
        yield


def new_figure(
    size: tuple[float, float] = (1, 1), layout: Literal["constrained"] | None = "constrained"
) -> Figure:
    """A figure of `size` inches that needs no screen."""
    return FigureCanvasAgg(LetteredFigure(figsize=size, dpi=DPI, layout=layout)).figure


@contextmanager
def drawing(
    path: str | os.PathLike[str],
    size: tuple[float, float],
    layout: Literal["constrained"] | None = "constrained",
) -> Iterator[Figure]:
    """Yield a figure of `size` inches in the shared look, then save it as PNG, PDF or SVG.

    With `layout=None` the caller places the axes, which halves the time to draw.
    """
    suffix = Path(path).suffix.lower()
    if suffix not in PICTURE_SUFFIXES:
        raise InputError(f"{path}: a picture's name must end in {', '.join(PICTURE_SUFFIXES)}.")
    with styled():
        figure = new_figure(size, layout)
        yield figure
        with replacing(path) as scratch:
            if suffix == ".png":  # savefig would lay the figure out once more
                FigureCanvasAgg(figure).print_png(scratch, pil_kwargs={"compress_level": 2})
            else:
                figure.savefig(scratch)
