"""A film of the robot, at its size, driving one path."""

from collections.abc import Sequence
from functools import partial

import numpy as np
from matplotlib.artist import Artist
from matplotlib.figure import Figure
from matplotlib.patches import Circle, Polygon

from planner.exports.trajectory import make_trajectory
from planner.results.plan import Plan
from planner.views.charts import draw_curvature
from planner.views.film import FPS, Film, Pose
from planner.views.layout import add_axes, arrange, close_up, draw_title
from planner.views.map import draw_stops, draw_world, padded
from planner.views.style import INK, front_colours
from planner.views.wording import column
from worlds.space.vectors import direction, distance_along
from worlds.world import Array

_SPIN = 0.04  # turning one radian on the spot takes as long as this share of the path
_SMALLEST_ARROW = 0.014  # of the view's longer side, so that a point robot still shows
_ARROW = np.array([0.0, 2.5, np.pi, -2.5]), np.array([0.9, 0.8, 0.3, 0.8])  # angles and radii


def drive_film(plan: Plan, number: int, seconds: float) -> Film:
    """The robot driving path `number` at an even speed."""
    poses = drive(plan, number, max(round(seconds * FPS), 2))
    return Film(len(poses), partial(_stage, plan=plan, number=number, poses=poses))


def drive(plan: Plan, number: int, frames: int) -> Array:
    """(frames, 4) x, y, heading and distance. At a polyline's corner the robot stops to turn."""
    path = plan.paths[number]
    trajectory = make_trajectory(plan.scenario, path)
    poses = np.column_stack([trajectory.points, np.unwrap(trajectory.heading), trajectory.distance])
    time = trajectory.distance
    if path.bending is None:
        poses = np.repeat(poses, 2, axis=0)  # arriving at each point, then leaving it
        poses[2::2, 2] = poses[1:-1:2, 2]
        turned = np.cumsum(abs(np.diff(poses[:, 2], prepend=poses[0, 2])))
        time = poses[:, 3] + turned * path.length * min(_SPIN, 0.3 / (turned[-1] or 1))
    moments = np.linspace(0, time[-1], frames)
    return np.column_stack([np.interp(moments, time, values) for values in poses.T])


def _stage(figure: Figure, plan: Plan, number: int, poses: Array) -> Pose:
    scenario, path = plan.scenario, plan.paths[number]
    colours = front_colours(len(plan.paths))
    colour, radius = colours[number], scenario.robot.radius
    view = close_up(scenario, [path.points]) or padded(scenario.world.bounds)
    layout = arrange(view, panels=int(path.bending is not None and path.length > 0))
    figure.set_size_inches(layout.size)

    axes = add_axes(figure, layout.map)
    draw_world(axes, scenario.world, view)
    axes.plot(*path.points.T, color=colour, lw=1, ls=(0, (3, 2)))
    draw_stops(axes, scenario)
    (trail,) = axes.plot([], [], color=colour, lw=2.4, zorder=7)
    body = axes.add_artist(Circle((0, 0), radius, fc=(colour, 0.45), ec=INK, lw=0.9, zorder=8))
    arrow = axes.add_artist(Polygon([(0, 0)], fc=INK, ec="white", lw=0.5, zorder=9))
    odometer = axes.text(1, 1.015, "", ha="right", va="bottom", transform=axes.transAxes)
    cursors = []
    for box in layout.panels:
        chart = add_axes(figure, box)
        draw_curvature(chart, plan, colours, number)
        cursors.append(chart.axvline(0, color=INK, lw=1))
    draw_title(figure, f"{scenario.name}: driving path {number}", layout.map[0])

    size = max(radius, _SMALLEST_ARROW * max(view[2] - view[0], view[3] - view[1]))
    along = distance_along(path.points)
    readings = column(poses[:, 3], 3)

    def pose(frame: int) -> Sequence[Artist]:
        x, y, heading, distance = poses[frame]
        trail.set_data(*np.vstack([path.points[along <= distance], (x, y)]).T)
        body.set(center=(x, y))
        arrow.set(xy=(x, y) + size * _ARROW[1][:, None] * direction(heading + _ARROW[0]))
        odometer.set_text(f"{readings[frame]} of {readings[-1]} {scenario.world.unit}".strip())
        for cursor in cursors:
            cursor.set_xdata([distance, distance])
        return [trail, body, arrow, odometer, *cursors]

    return pose
