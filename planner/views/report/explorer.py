"""A picture to point at: the page's script lights each item on a layer over the image."""

import json
from collections.abc import Sequence
from dataclasses import asdict, dataclass, field

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from numpy.typing import ArrayLike

from planner.exports import formats
from planner.exports.trajectory import make_trajectory
from planner.results.plan import Plan
from planner.views.report.page import image
from planner.views.summary import columns
from planner.views.wording import safe_name, with_unit

_UNITS = 100  # of the layer, to an inch


@dataclass
class Item:
    """A point of a front. Positions are on the layer, from the top left.

    Attributes:
        figures: Names and values to show for it.
        spots: Where it can be pointed at.
        lines: What lights up with it, such as its path.
        files: The text of each download, by file name.
    """

    title: str
    colour: str
    figures: list[tuple[str, str]]
    spots: list[list[float]] = field(default_factory=list)
    lines: list[list[list[float]]] = field(default_factory=list)
    files: dict[str, str] = field(default_factory=dict)


def on_layer(axes: Axes, points: ArrayLike) -> list[list[float]]:
    """Where (n, 2) data points of `axes` fall on the layer; beyond the axes, on their edge."""
    axes.apply_aspect()
    pixels = np.clip(axes.transData.transform(np.reshape(points, (-1, 2))), *axes.bbox.get_points())
    pixels[:, 1] = axes.figure.bbox.height - pixels[:, 1]
    return (pixels * _UNITS / axes.figure.dpi).round(1).tolist()


def path_items(plan: Plan, titles: Sequence[str], colours: Sequence[str]) -> list[Item]:
    """An item for each path, with its figures and its downloads, verified as an export is."""
    world = plan.scenario.world
    figures = columns(plan)
    items = []
    for index, (path, title, colour) in enumerate(zip(plan.paths, titles, colours, strict=True)):
        trajectory = make_trajectory(plan.scenario, path)
        stem = f"{safe_name(plan.scenario.name)}-{safe_name(plan.algorithm)}-path-{index}"
        files = {
            f"{stem}.csv": formats.to_csv(trajectory, world),
            f"{stem}.geojson": formats.to_geojson(trajectory, plan, index),
        }
        own = [(with_unit(name, unit), cells[index]) for name, unit, cells in figures]
        items.append(Item(title, colour, own, files=files))
    return items


def explorer(figure: Figure, items: Sequence[Item], chosen: int, hint: str, rows: str = "") -> str:
    """The picture, its layer and a card for the item pointed at.

    `rows` is the HTML of a table with a row for each item, if there is one.
    """
    width, height = figure.get_size_inches() * _UNITS
    data = json.dumps({"chosen": chosen, "items": list(map(asdict, items))}, separators=(",", ":"))
    safe = data.replace("<", "\\u003c")  # or a name could close the script element
    return (
        f'<section class="explorer"><div class="stage" style="max-width: {1.2 * width:.0f}px">'
        f"{image(figure, hint)}"
        f'<svg viewBox="0 0 {width:.1f} {height:.1f}" tabindex="0"></svg></div>'
        f'<aside aria-live="polite"><h3></h3><dl></dl><div class="files"></div>'
        f'<p class="note">{hint} Click to choose it, or use the arrow keys.</p></aside>{rows}'
        f'<script type="application/json">{safe}</script></section>'
    )
