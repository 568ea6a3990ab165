"""Placing a map and its side panels by arithmetic, which is quicker than a layout engine."""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from planner.views.map import padded
from planner.views.style import literal
from planner.views.wording import number, shortened
from worlds.scenario import Scenario
from worlds.world import Array, Bounds

Box = tuple[float, float, float, float]  # left, bottom, width and height, in inches

HEADER = 0.8  # inches above the axes, for a title and a legend
_FOOT, _EDGE, _GUTTER = 0.55, 0.25, 0.85
_WIDE = 1.9  # a map this many times wider than tall goes above its panels
_SMALL_PART = 0.3  # of the map's longer side: paths within this get a close-up


@dataclass(frozen=True)
class Layout:
    """A page, in inches, and the boxes on it."""

    size: tuple[float, float]
    map: Box
    panels: list[Box]


def add_axes(figure: Figure, box: Box) -> Axes:
    """Add axes at `box`."""
    left, bottom, width, height = box / np.tile(figure.get_size_inches(), 2)
    return figure.add_axes((left, bottom, width, height))


def close_up(scenario: Scenario, lines: Iterable[Array]) -> Bounds | None:
    """A square window on the (n, 2) `lines`, where they would be lost on the whole map."""
    points = np.vstack([scenario.stops, *lines])
    low, high = points.min(axis=0), points.max(axis=0)
    reach = (high - low).max() + 2 * (scenario.robot.reach + scenario.robot.margin)
    corners = np.reshape(padded(scenario.world.bounds), (2, 2))
    extent = corners[1] - corners[0]
    if not (high - low).any() or reach > _SMALL_PART * extent.max():
        return None
    half = np.maximum(np.minimum(0.7 * reach, extent / 2), (high - low) / 2)
    centre = np.clip((low + high) / 2, corners[0] + half, corners[1] - half)
    (left, bottom), (right, top) = centre - half, centre + half
    return left, bottom, right, top


def label_room(view: Bounds) -> float:
    """Inches that the y axis of a map needs for its ticks and label."""
    digits = max(len(number(y, 1)) for y in (view[1], view[3], (view[3] - view[1]) / 10))
    return 0.55 + 0.07 * digits


def arrange(view: Bounds, panels: int, footer: float = 0.0) -> Layout:
    """Put `panels` charts beside a map of `view`, or below it if it is wide.

    `footer` inches stay free at the bottom of the page.
    """
    aspect = (view[2] - view[0]) / (view[3] - view[1])
    left, foot = label_room(view), _FOOT + footer
    if aspect > _WIDE:
        width, panel_height = 8.6, 2.3
        each = (width + _GUTTER) / max(panels, 2) - _GUTTER
        left = max(left, _GUTTER)
        boxes = [
            (left + index * (each + _GUTTER), foot, each, panel_height) for index in range(panels)
        ]
        bottom = foot + (panel_height + _FOOT + 0.1) * bool(panels)
        size = (left + width + _EDGE, bottom + width / aspect + HEADER)
        return Layout(size, (left, bottom, width, width / aspect), boxes)

    height = max(min(4.6 / aspect**0.5, 6.4), 1.9 * panels)
    width, panel_width = height * aspect, 3.5
    each = min((height + _FOOT) / max(panels, 1) - _FOOT, 1.35 * panel_width)
    boxes = [
        (left + width + _GUTTER, foot + height - each - index * (each + _FOOT), panel_width, each)
        for index in range(panels)
    ]
    across = left + width + (_GUTTER + panel_width) * bool(panels) + _EDGE
    return Layout((max(across, 6.0), foot + height + HEADER), (left, foot, width, height), boxes)


def grid(view: Bounds, maps: int) -> tuple[tuple[float, float], list[Box], Box]:
    """A page's size, boxes in rows for `maps` maps of `view`, and one after them for a chart."""
    aspect = (view[2] - view[0]) / (view[3] - view[1])
    across = 2 if maps in (1, 3) or aspect > _WIDE else 3
    rows = maps // across + 1
    width = 4.4 if across == 2 else 3.5
    height = float(np.clip(width / aspect, 2.2, 4.8))
    map_width = min(width, height * aspect)
    left = max(label_room(view), _GUTTER)
    step = height + _FOOT + 0.3
    corners = [
        (left + index % across * (width + left), _FOOT + (rows - 1 - index // across) * step)
        for index in range(maps + 1)
    ]
    boxes = [(x, y, map_width, height) for x, y in corners[:-1]]
    size = across * (left + width) + _EDGE, rows * step + HEADER
    return size, boxes, (*corners[-1], width, height)


def draw_title(figure: Figure, title: str, left: float) -> None:
    """Write the title and, below it, a legend of everything labelled on the figure."""
    inches, top = figure.dpi_scale_trans, figure.get_figheight()
    fitted = shortened(title, int((figure.get_figwidth() - left) * 11))
    figure.text(left, top - 0.33, literal(fitted), size=11, weight="bold", transform=inches)
    entries = {
        label: handle
        for axes in figure.axes
        for handle, label in zip(*axes.get_legend_handles_labels(), strict=True)
    }
    needed = sum(0.38 + 0.062 * len(label) for label in entries)  # inches, in one row
    rows = 1 if needed < figure.get_figwidth() - left else 2
    figure.legend(
        entries.values(),
        entries.keys(),
        loc="center left",
        bbox_to_anchor=(left / figure.get_figwidth(), 1 - 0.58 / top),
        ncols=-(-len(entries) // rows),
        labelspacing=0.25,
        borderpad=0,
        borderaxespad=0,
        handletextpad=0.4,
        handlelength=1.5,
        columnspacing=1.4,
    )
