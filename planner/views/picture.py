"""The picture of a plan: the map with its paths beside the front, in matching colours."""

import os
import textwrap
from collections.abc import Callable, Sequence
from functools import partial

from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patches import Rectangle

from planner.results.plan import Plan
from planner.views.charts import bends, charted, draw_curvature, draw_front
from planner.views.layout import add_axes, arrange, close_up, draw_title
from planner.views.map import (
    draw_footprints,
    draw_obstacles,
    draw_path,
    draw_stops,
    draw_world,
    padded,
)
from planner.views.parallel import draw_parallel
from planner.views.speed_chart import draw_speeds
from planner.views.style import GOAL, INK, MUTED, drawing, front_colours, literal
from planner.views.summary import headline
from planner.views.terrain import draw_terrain
from worlds.world import Bounds, World

MOST_PAIRED = 3  # objectives that are each plotted against the first


def save_picture(plan: Plan, path: str | os.PathLike[str]) -> None:
    """Draw `plan` to a PNG, PDF or SVG file."""
    with drawing(path, (1, 1), layout=None) as figure:
        draw_plan(figure, plan)


def draw_plan(figure: Figure, plan: Plan, title: bool = True) -> None:
    """Size `figure` to suit the map, and draw `plan` on it.

    The lines and points of path N have gids that end in `-N`, by which a report finds them.
    """
    scenario, colours = plan.scenario, front_colours(len(plan.paths))
    window = close_up(scenario, [path.points for path in plan.paths]) if plan.paths else None
    panels = _charts(plan, colours)
    if window:
        panels.append(partial(_draw_overview, world=scenario.world, window=window))
    view = window or padded(scenario.world.bounds)
    reason = [] if plan.paths else textwrap.wrap(literal(plan.message), 76, max_lines=6)
    layout = arrange(view, len(panels), footer=0.18 * len(reason))
    figure.set_size_inches(layout.size)

    axes = add_axes(figure, layout.map)
    draw_world(axes, scenario.world, view)
    draw_terrain(
        axes, scenario.terrain, scenario.world, scenario.stops, [path.points for path in plan.paths]
    )
    _draw_paths(axes, plan, colours)
    draw_stops(axes, scenario)
    for draw, box in zip(panels, layout.panels, strict=True):
        draw(add_axes(figure, box))
    if reason:
        figure.text(layout.map[0] / layout.size[0], 0.02, "\n".join(reason), color=MUTED)
    draw_title(figure, headline(plan) if title else "", layout.map[0])


def _charts(plan: Plan, colours: Sequence[str]) -> list[Callable[[Axes], None]]:
    if not plan.paths or not plan.best.length:
        return []
    shown = charted(plan)
    charts: list[Callable[[Axes], None]] = [
        partial(draw_front, plan=plan, colours=colours, pair=[shown[0], up]) for up in shown[1:]
    ]
    if len(shown) > MOST_PAIRED:
        charts[1:] = [partial(draw_parallel, plan=plan, colours=colours)]
    if plan.best.bending is not None and any(map(bends, plan.paths)):
        charts.append(
            partial(draw_curvature, plan=plan, colours=colours, bold=plan.recommended or 0)
        )
    if plan.best.speeds is not None:
        charts.append(partial(draw_speeds, plan=plan, colours=colours, bold=plan.recommended or 0))
    return charts


def _draw_paths(axes: Axes, plan: Plan, colours: Sequence[str]) -> None:
    thin = 1.4 if len(plan.paths) < 8 else 0.9
    for index, (path, colour) in enumerate(zip(plan.paths, colours, strict=True)):
        width, order = (2.0, 4) if path is plan.best else (thin, 3)
        draw_path(axes, path.poses, colour, lw=width, zorder=order, gid=f"path-{index}")
    if plan.paths:  # outlined in ink, as its point on the front is
        draw_path(axes, plan.best.poses, INK, lw=3.4, zorder=3.5)
        draw_footprints(axes, plan.scenario.robot, plan.best.poses, colours[plan.recommended or 0])


def _draw_overview(axes: Axes, world: World, window: Bounds) -> None:
    draw_obstacles(axes, world, padded(world.bounds))
    left, bottom, right, top = window
    axes.add_artist(
        Rectangle((left, bottom), right - left, top - bottom, fill=False, ec=GOAL, lw=1.4)
    )
    axes.set(xticks=[], yticks=[], xlabel="the whole map")
