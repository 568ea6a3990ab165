"""The picture of a survey: the map, with each part of free space in its own colour."""

import os

import numpy as np
import shapely
from matplotlib.axes import Axes
from matplotlib.colors import to_rgb
from matplotlib.patches import PathPatch

from planner.views.layout import Layout, add_axes, arrange, draw_title
from planner.views.map import draw_robot, draw_world, outline, padded
from planner.views.style import GOAL, INK, MUTED, START, drawing, series_colours
from planner.views.terrain import draw_terrain
from planner.views.wording import counted
from worlds.formats import geo
from worlds.survey import Survey
from worlds.world import Bounds

_COLOURED = 6  # the largest parts, which get a number and a colour of their own
_SMALL_PARTS = "#8a6fd1"
_MARKERS = {"start": ("o", START), "goal": ("s", GOAL)}
_DEGREE_LABELS = (0.8, 0.45)  # inches for them, on the right and above


def save_picture(survey: Survey, path: str | os.PathLike[str]) -> None:
    """Draw the map with a grid to read positions from, as PNG, PDF or SVG."""
    world = survey.world
    view = padded(world.bounds)
    page = arrange(view, panels=0)
    if world.crs:
        right, top = _DEGREE_LABELS
        page = Layout((page.size[0] + right, page.size[1] + top), page.map, [])
    with drawing(path, page.size, layout=None) as figure:
        axes = add_axes(figure, page.map)
        _draw_parts(axes, survey)
        draw_world(axes, world, view)
        marks = [stop.point for stop in survey.stops] + [p.point for p in survey.parts[:_COLOURED]]
        draw_terrain(axes, survey.terrain, world, marks)
        axes.set_axisbelow(False)
        axes.minorticks_on()
        axes.grid(color=MUTED, alpha=0.25, lw=0.5)
        _draw_stops(axes, survey)
        if world.crs:
            _label_degrees(axes, world.crs, view)
        title = f"{survey.name}: {counted(len(survey.parts), 'free part')}"
        draw_title(figure, title, page.map[0])


def _draw_parts(axes: Axes, survey: Survey) -> None:
    large, small = survey.parts[:_COLOURED], survey.parts[_COLOURED:]
    terrain = survey.terrain
    has_terrain = terrain.has_costs or terrain.has_speed_limits or bool(terrain.lanes)
    # Fainter under zones and masks, and not in their blue and orange.
    strength, first = (0.12, 2) if has_terrain else (0.28, 0)
    colours = np.roll(series_colours(_COLOURED), -first)[: len(large)].tolist()
    for order, (part, colour) in enumerate(zip(large, colours, strict=True), start=1):
        _fill(axes, part.shape, colour, strength, "free" if order == 1 else "")
        badge = {"boxstyle": "circle,pad=0.2", "fc": colour, "ec": "white", "lw": 0.6}
        axes.text(*part.point, str(order), c="white", size=7, ha="center", va="center", bbox=badge)
    if small:
        rest = shapely.MultiPolygon([part.shape for part in small])
        _fill(axes, rest, _SMALL_PARTS, strength, "small parts")
    if survey.clearance or not large:
        near = f"within {survey.clearance:.4g} {survey.world.unit}".strip()
        axes.plot([], [], "s", color="white", mec=MUTED, mew=0.5, ms=7, label=near)


def _fill(axes: Axes, shape: shapely.Geometry, colour: str, strength: float, label: str) -> None:
    tint = tuple(1 - strength * (1 - np.array(to_rgb(colour))))
    axes.add_artist(PathPatch(outline(shape), fc=tint, lw=0, zorder=0))
    axes.plot([], [], "s", color=tint, ms=7, label=label)


def _draw_stops(axes: Axes, survey: Survey) -> None:
    for stop in survey.stops:
        marker, colour = _MARKERS.get(stop.name, ("D", INK))
        label = stop.name.split()[0]
        axes.plot(*stop.point, marker, color=colour, mec="white", ms=7, zorder=6, label=label)
        if survey.robot.footprint:
            draw_robot(axes, survey.robot, stop.point, stop.facing, colour)
        if stop.state != "free":
            axes.plot(*stop.point, "x", color=INK, ms=11, zorder=7, label="blocked")


def _label_degrees(axes: Axes, crs: str, view: Bounds) -> None:
    """Add longitude along the top edge and latitude along the right, each true on that edge."""
    left, bottom, right, top = view
    corners = geo.to_lonlat(crs, [(left, top), (right, top), (right, bottom)])
    west, east = np.unwrap(corners[:2, 0], period=360)
    across, up = axes.inset_axes((0, 1, 1, 0)), axes.inset_axes((1, 0, 0, 1))
    across.set(xlim=(west, east), yticks=[], xlabel="longitude")
    across.xaxis.tick_top()
    across.xaxis.set_label_position("top")
    up.set(ylim=(corners[2, 1], corners[1, 1]), xticks=[], ylabel="latitude")
    up.yaxis.tick_right()
    up.yaxis.set_label_position("right")
    across.locator_params(axis="x", nbins=4)
    up.locator_params(axis="y", nbins=6)
