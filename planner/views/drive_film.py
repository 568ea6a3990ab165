"""A film of the robot, at its size, driving one path."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import NamedTuple

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patches import Circle, Polygon

from planner.exports.motion import Motion, between, located, with_spins
from planner.exports.trajectory import make_trajectory
from planner.results.plan import Plan
from planner.views.charts import draw_curvature
from planner.views.film import FPS, LONGEST, USUAL_SECONDS, Film, Pose
from planner.views.layout import add_axes, arrange, close_up, draw_title
from planner.views.map import draw_path, draw_stops, draw_world, padded
from planner.views.speed_chart import draw_speeds
from planner.views.style import GOAL, INK, front_colours
from planner.views.terrain import draw_terrain
from planner.views.wording import column
from worlds.robots.poses import Poses
from worlds.robots.robot import Robot
from worlds.space.vectors import direction, distance_along
from worlds.world import Array

_SPIN = 0.04  # without speeds, one radian on the spot takes as long as this share of the path
_SMALLEST_ARROW = 0.014  # of the view's longer side, so that a point robot still shows
_ARROW = np.array([0.0, 2.5, np.pi, -2.5]), np.array([0.9, 0.8, 0.3, 0.8])  # angles and radii


class Drive(NamedTuple):
    """The robot in each frame. Without speeds, `time` and `speed` are in no unit."""

    points: Array
    heading: Array
    distance: Array
    time: Array
    speed: Array
    is_reversing: np.ndarray


def drive_film(plan: Plan, number: int, seconds: float | None = None) -> Film:
    """The robot driving path `number`, at its speeds if it has any.

    Unless the film is to last `seconds`, that is in real time, or a whole number of times faster.
    """
    make_trajectory(plan.scenario, plan.paths[number])  # refuses a path that is not fit to drive
    if seconds is None:
        time = plan.paths[number].time
        seconds = time / np.ceil(time / LONGEST) if time else USUAL_SECONDS
    frames = drive(plan, number, max(round(seconds * FPS), 2))
    return Film(len(frames.time), partial(_stage, plan=plan, number=number, frames=frames))


def drive(plan: Plan, number: int, frames: int) -> Drive:
    """The robot at even steps in time."""
    path = plan.paths[number]
    motion = Motion.of(path, plan.scenario.robot)
    if motion is None or not path.time:
        motion = _even_motion(path.poses)
    poses, time = motion.poses, np.linspace(0, motion.times[-1], frames)
    places = motion.places_at(time)
    places[[0, -1]] = 0, len(poses.sizes)
    segment, _ = located(poses, places)
    if poses.headings is None and not poses.is_curve:  # its corners take no time
        heading = np.arctan2(poses.steps[segment, 1], poses.steps[segment, 0])
    else:
        heading = between(np.unwrap(poses.facing), places)
    gears = np.ones(frames) if poses.directions is None else poses.directions[segment]
    points, distance = between(poses.points, places), between(distance_along(poses.points), places)
    return Drive(points, heading, distance, time, motion.at(places)[1], gears < 0)


def _even_motion(poses: Poses) -> Motion:
    """One speed all along, with stops to turn on the spot."""
    if poses.headings is None and not poses.is_curve:
        poses, _ = with_spins(poses)
    seconds = poses.sizes / (poses.length or 1.0)
    if poses.directions is not None:
        spins = np.where(poses.directions == 0, np.abs(poses.turns), 0.0)
        seconds = seconds + spins * min(_SPIN, 0.3 / (spins.sum() or 1))
    times = np.append(0.0, np.cumsum(seconds))
    return Motion(poses, np.ones(len(times)), times, has_ramps=False)


def _stage(figure: Figure, plan: Plan, number: int, frames: Drive) -> Pose:
    scenario, path = plan.scenario, plan.paths[number]
    colours = front_colours(len(plan.paths))
    view = close_up(scenario, [path.points]) or padded(scenario.world.bounds)
    charts = [draw_speeds] * (path.speeds is not None) + [draw_curvature] * path.poses.is_curve
    charts = charts if path.length else []
    layout = arrange(view, panels=len(charts))
    figure.set_size_inches(layout.size)

    axes = add_axes(figure, layout.map)
    draw_world(axes, scenario.world, view)
    draw_terrain(axes, scenario.terrain, scenario.world, scenario.stops, [path.points])
    draw_path(axes, path.poses, colours[number], lw=1)
    draw_stops(axes, scenario)
    (trail,) = axes.plot([], [], color=colours[number], lw=2.4, zorder=7)
    place_robot = _robot(
        axes, scenario.robot, colours[number], max(np.subtract(view[2:], view[:2]))
    )
    dashboard = axes.text(0.985, 0.985, "", ha="right", va="top", transform=axes.transAxes)
    dashboard.set_bbox({"facecolor": "white", "alpha": 0.85, "edgecolor": "none"})
    cursors = []
    for draw, box in zip(charts, layout.panels, strict=True):
        chart = add_axes(figure, box)
        draw(chart, plan, colours, number)
        cursors.append(chart.axvline(0, color=INK, lw=1))
    title = f"{scenario.name}: driving path {number}{_pace(path.time, len(frames.time) / FPS)}"
    draw_title(figure, title, layout.map[0])
    along = distance_along(path.points)
    readings = _readings(frames, scenario.world.unit, has_speeds=bool(path.time))

    def pose(frame: int) -> Sequence[Artist]:
        point, distance = frames.points[frame], frames.distance[frame]
        trail.set_data(*np.vstack([path.points[along <= distance], point]).T)
        dashboard.set_text(readings[frame])
        for cursor in cursors:
            cursor.set_xdata([distance, distance])
        robot = place_robot(point, frames.heading[frame], frames.is_reversing[frame])
        return [trail, *robot, dashboard, *cursors]

    return pose


def _robot(
    axes: Axes, robot: Robot, colour: str, view_size: float
) -> Callable[[Array, Array, bool], Sequence[Artist]]:
    """Draw the robot, and return what moves it. Its arrow faces forward, and is red in reverse."""
    body = Polygon([(0, 0)]) if robot.footprint else Circle((0, 0), robot.radius)
    body.set(facecolor=(colour, 0.45), edgecolor=INK, linewidth=0.9, zorder=8)
    axes.add_artist(body)
    arrow = axes.add_artist(Polygon([(0, 0)], ec="white", lw=0.5, zorder=9))
    size = max(robot.clearance - robot.margin, _SMALLEST_ARROW * view_size)

    def place(point: Array, heading: Array, is_reversing: bool) -> Sequence[Artist]:
        if isinstance(body, Circle):
            body.set(center=tuple(point))
        else:
            body.set(xy=robot.outlines(point, heading))
        corners = point + size * _ARROW[1][:, None] * direction(heading + _ARROW[0])
        arrow.set(xy=corners, facecolor=GOAL if is_reversing else INK)
        return body, arrow

    return place


def _pace(time: float | None, seconds: float) -> str:
    """How the film's clock runs, for its title."""
    if not time:
        return ""
    rate = time / seconds
    return (
        " in real time" if abs(rate - 1) < 0.05 else f" at {float(f'{rate:.2g}'):g} times its speed"
    )


def _readings(frames: Drive, unit: str, has_speeds: bool) -> list[str]:
    """What the dashboard shows in each frame."""
    distances = column(frames.distance, 3)
    readings = [f"{distance} of {distances[-1]} {unit}".strip() for distance in distances]
    if has_speeds:
        clock = zip(column(frames.speed, 3), column(frames.time, 3), readings, strict=True)
        readings = [f"{speed} {unit}/s    {time} s    {rest}" for speed, time, rest in clock]
    gears = np.where(frames.is_reversing, "reversing    ", "")
    return [gear + reading for gear, reading in zip(gears, readings, strict=True)]
