"""The chart of speed along each path."""

from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes

from planner.exports.motion import Motion, between
from planner.results.plan import Plan
from planner.views.style import MUTED
from planner.views.wording import with_unit
from worlds.space.vectors import distance_along
from worlds.world import Array

_MOMENTS = 400  # evenly in time, so that they crowd where the robot starts and stops
_JUST = 1e-9  # of a segment: beside a point, where a speed without ramps jumps


def draw_speeds(axes: Axes, plan: Plan, colours: Sequence[str], bold: int) -> None:
    """Plot speed against distance, with path `bold` on top. Reverse is drawn below zero."""
    robot, unit = plan.scenario.robot, plan.scenario.world.unit
    lowest = highest = 0.0
    for index, (path, colour) in enumerate(zip(plan.paths, colours, strict=True)):
        if (motion := Motion.of(path, robot)) is None:
            continue
        distance, speed = speed_profile(motion)
        width, alpha, order = (1.8, 1.0, 3) if index == bold else (0.7, 0.35, 2)
        gid = f"speeds-{index}"
        axes.plot(distance, speed, color=colour, lw=width, alpha=alpha, zorder=order, gid=gid)
        lowest, highest = min(lowest, speed.min()), max(highest, speed.max())
    if lowest < 0:
        axes.axhline(0, color=MUTED, lw=0.6)
    spare = 0.08 * (highest - lowest) or 1.0
    axes.set_xlim(0, max(path.length for path in plan.paths) or 1.0)
    axes.set_ylim(lowest and lowest - spare, highest + spare)
    axes.set_xlabel(with_unit("distance along the path", unit))
    axes.set_ylabel(with_unit("speed, reverse < 0" if lowest else "speed", unit and f"{unit}/s"))
    axes.grid(True)
    axes.locator_params(nbins=5, steps=[1, 2, 5, 10])


def speed_profile(motion: Motion) -> tuple[Array, Array]:
    """Distances from the start, and the speed at each: negative in reverse."""
    poses, points = motion.poses, np.arange(len(motion.times))
    moments = motion.places_at(np.linspace(0, motion.times[-1], _MOMENTS))
    jumps = [] if motion.has_ramps else [points[:-1] + _JUST, points[1:] - _JUST]
    places = np.unique(np.concatenate([points, moments, *jumps])).astype(float)
    speed = motion.at(places)[1]
    if poses.directions is not None:
        speed *= poses.directions[places.astype(int).clip(max=len(points) - 2)]
    return between(distance_along(poses.points), places), speed
