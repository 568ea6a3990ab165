"""Drawing a world and a task on matplotlib axes."""

from typing import Any

import numpy as np
import shapely
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection, PolyCollection
from matplotlib.patches import Circle, Patch, PathPatch, Polygon
from matplotlib.path import Path as Outline
from matplotlib.ticker import MaxNLocator
from matplotlib.transforms import Affine2D

from planner.views.style import GOAL, INK, OBSTACLE, OUTLINE, START
from planner.views.wording import with_unit
from worlds.robots.poses import Poses
from worlds.robots.robot import Robot
from worlds.scenario import Scenario
from worlds.space.vectors import direction
from worlds.world import Array, Bounds, Point, World

_MARGIN = 0.03  # of the longer side, so that a marker on the bounds shows whole
_MOST_OBLONG = 8  # a view more oblong than this leaves no room for its ticks
_MOST_FOOTPRINTS = 40  # along one path, besides those where it changes direction
_DASH, _GAP = 4.5, 3.0  # points, along a stretch that is driven backward


def outline(shape: shapely.Geometry) -> Outline:
    """All polygons of `shape` as one matplotlib path, wound so that holes stay open."""
    rings = shapely.get_rings(shapely.orient_polygons(shapely.get_parts(shape)))
    vertices, ring = shapely.get_coordinates(rings, return_index=True)
    codes = np.full(len(vertices), Outline.LINETO)
    codes[np.diff(ring, prepend=-1) != 0] = Outline.MOVETO
    codes[np.diff(ring, append=-1) != 0] = Outline.CLOSEPOLY
    return Outline(vertices, codes)


def padded(bounds: Bounds, margin: float = _MARGIN) -> Bounds:
    """A window on `bounds`, wider on each side by `margin` times their longer side."""
    low, high = np.array(bounds[:2]), np.array(bounds[2:])
    longer = (high - low).max() or 1.0
    half = np.maximum(high - low, longer / _MOST_OBLONG) / 2 + margin * longer
    (left, bottom), (right, top) = (low + high) / 2 - half, (low + high) / 2 + half
    return left, bottom, right, top


def draw_obstacles(axes: Axes, world: World, view: Bounds) -> None:
    """Draw what blocks, to scale, and show the window `view`."""
    discs = [
        Outline.unit_circle().transformed(Affine2D().scale(radius).translate(x, y))
        for x, y, radius in world.discs
    ]
    shape = Outline.make_compound_path(outline(world.solid), *discs)
    # The edge keeps a wall thinner than a pixel in sight; on a detailed map it must not clog.
    width = 0.7 if len(shape) < 2000 else 0.35
    # add_patch would walk every segment in Python to find limits that are set below anyway.
    axes.add_artist(
        PathPatch(shape, fc=OBSTACLE, ec=OUTLINE, lw=width, joinstyle="bevel", snap=False)
    )
    left, bottom, right, top = view
    axes.set_xlim(left, right)
    axes.set_ylim((top, bottom) if world.y_down else (bottom, top))
    axes.set_aspect("equal")
    axes.spines[:].set_visible(True)


def draw_world(axes: Axes, world: World, view: Bounds | None = None) -> None:
    """Draw the obstacles with labelled coordinates; `view` defaults to the whole map."""
    view = view or padded(world.bounds)
    draw_obstacles(axes, world, view)
    left, bottom, right, top = view
    longer = max(right - left, top - bottom)
    long_labels = max(abs(left), abs(right)) > 100 * (right - left) or longer < 0.01
    across = (4 if long_labels else 7) * (right - left) / longer
    for axis, ticks in ((axes.xaxis, across), (axes.yaxis, 7 * ((top - bottom) / longer) ** 0.5)):
        axis.set_major_locator(MaxNLocator(max(round(ticks), 2), steps=[1, 2, 5, 10]))
    axes.ticklabel_format(useOffset=False, scilimits=(-5, 9))  # users read positions off these
    axes.set_xlabel(with_unit("x", world.unit))
    axes.set_ylabel(with_unit("y", world.unit))


def draw_stops(axes: Axes, scenario: Scenario) -> None:
    """Mark the start, via points and goal, with the headings and the robot at its size.

    The markers are labelled for a legend.
    """
    ends = (
        (scenario.start, scenario.start_heading_deg, START, "o", "start"),
        (scenario.goal, scenario.goal_heading_deg, GOAL, "s", "goal"),
    )
    for point, heading, colour, marker, label in ends:
        # The goal is the smaller, so that both show where they coincide.
        size = 10 if label == "start" else 6.5
        axes.plot(*point, marker, color=colour, ms=size, mec="white", zorder=6, label=label)
        if scenario.robot.radius:
            axes.add_artist(
                Circle(point, scenario.robot.radius, fc=(colour, 0.18), ec=colour, lw=0.7, zorder=5)
            )
        if heading is not None:
            _draw_heading(axes, point, -heading if scenario.world.y_down else heading)
            if scenario.robot.footprint:
                draw_robot(axes, scenario.robot, point, np.radians(heading), colour)
    if scenario.goal_tolerance:
        axes.add_artist(Circle(scenario.goal, scenario.goal_tolerance, fc="none", ec=GOAL, ls=":"))
    for point, heading in zip(scenario.via, scenario.via_heading_deg, strict=False):
        if heading is not None:
            _draw_heading(axes, point, -heading if scenario.world.y_down else heading)
    if scenario.via:
        x, y = np.transpose(scenario.via)
        axes.plot(x, y, "D", color="white", ms=5.5, mec=INK, zorder=6, label="via")
    if len(scenario.via) > 1:
        for place, point in enumerate(scenario.via):
            order = 1 + (scenario.via_order[place] if scenario.via_order else place)
            axes.annotate(str(order), point, (5, 5), textcoords="offset points", size=8, zorder=6)


def draw_robot(axes: Axes, robot: Robot, point: Point, heading: float, colour: str) -> Patch:
    """The robot's outline at one pose. `set_xy(robot.outlines(point, heading))` moves it."""
    corners = robot.outlines(np.array(point), np.array(heading))
    body = Polygon(corners, fc=(colour, 0.18), ec=colour, lw=0.9, zorder=5)
    axes.add_artist(body)
    return body


def draw_path(axes: Axes, path: Poses, colour: str, lw: float, **style: Any) -> None:
    """Draw one path, dashed where it reverses. `style` is for matplotlib's `plot`."""
    (whole,) = axes.plot(*path.points.T, color=colour, lw=lw, **style)
    if path.directions is not None and (path.directions < 0).any():
        whole.set_visible(False)  # it keeps the gid, by which a report lights all of the path
        style |= {"color": colour, "lw": lw, "gid": None}
        axes.plot(*_only(path, path.directions > 0).T, **style)
        # matplotlib scales dashes by the width, and an outline's would then fill the gaps.
        axes.plot(*_only(path, path.directions < 0).T, dashes=(_DASH / lw, _GAP / lw), **style)
        axes.plot([], [], color=INK, lw=1.5, dashes=(2, 1), label="reverse")


def draw_footprints(axes: Axes, robot: Robot, path: Poses, colour: str) -> None:
    """Draw the robot along a path that has headings, and mark where it stops to turn or shift."""
    if path.headings is None or path.directions is None:
        return
    changes = np.flatnonzero(np.diff(path.directions)) + 1
    if robot.footprint or (robot.holonomic and robot.radius):
        travel = np.append(0, np.cumsum(path.sizes + robot.reach * np.abs(path.turns) / 2))
        count = int(min(travel[-1] / (0.6 * robot.reach), _MOST_FOOTPRINTS)) + 2
        at = np.union1d(np.linspace(0, travel[-1], count), travel[changes])
        x, y, heading = (
            np.interp(at, travel, v) for v in (*path.points.T, np.unwrap(path.headings))
        )
        corners = robot.outlines(np.column_stack([x, y]), heading)
        bodies = PolyCollection(
            list(corners), fc=(colour, 0.05), ec=(colour, 0.55), lw=0.5, zorder=2
        )
        axes.add_collection(bodies, autolim=False)
        if robot.holonomic:  # the path does not show which way it faces
            origins, nose = (
                np.column_stack([x, y]),
                robot.outlines(np.zeros(2), np.zeros(()))[:, 0].max(),
            )
            noses = np.stack([origins, origins + nose * direction(heading)], axis=1)
            axes.add_collection(LineCollection(list(noses), color=INK, lw=0.5), autolim=False)
            axes.plot([], [], color=INK, lw=0.5, label="heading")
    spins = np.flatnonzero(path.directions == 0)
    cusps = changes[path.directions[changes] * path.directions[changes - 1] < 0]
    marks = (spins, "o", 4.0, "turn on the spot"), (cusps, "X", 5.5, "cusp")
    for places, marker, size, label in marks:
        if len(places):
            x, y = path.points[places].T
            axes.plot(x, y, marker, ms=size, mfc="white", mec=INK, mew=0.7, zorder=5, label=label)


def _only(path: Poses, segments: np.ndarray) -> Array:
    """The path's points, with gaps that leave only these segments to be drawn."""
    points = np.where(
        (np.append(segments, False) | np.append(False, segments))[:, None], path.points, np.nan
    )
    return np.insert(points, np.flatnonzero(~segments) + 1, np.nan, axis=0)


def _draw_heading(axes: Axes, point: Point, degrees_on_page: float) -> None:
    angle = np.radians(degrees_on_page)
    axes.annotate(
        "",
        point,
        (26 * np.cos(angle), 26 * np.sin(angle)),
        textcoords="offset points",
        arrowprops={"arrowstyle": "<|-", "color": INK, "lw": 1.1, "shrinkA": 0, "shrinkB": 0},
        zorder=5,
    )
