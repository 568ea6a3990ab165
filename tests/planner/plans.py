"""Plans built by geometry rather than by the planner, so that their figures are known."""

from dataclasses import replace

import numpy as np
import shapely

from planner.results.plan import Path, Plan
from worlds.robots.timing import fastest
from worlds.scenario import Robot, Scenario
from worlds.world import World

PEAK = shapely.Polygon([(4, -3), (6, -3), (5, 2)])
BOX = ((0.6, 0.3), (-0.2, 0.3), (-0.2, -0.3), (0.6, -0.3))
WORLD = World(PEAK, (-1.0, -4.0, 11.0, 5.0), unit="m")


def path_along(points, curved=False, solid=PEAK):
    points = np.array(points, dtype=float)
    steps = np.diff(points, axis=0)
    sizes = np.hypot(*steps.T)
    turns = abs(np.diff(np.unwrap(np.arctan2(steps[:, 1], steps[:, 0]))))
    curvature = turns / ((sizes[1:] + sizes[:-1]) / 2)
    return Path(
        points,
        length=float(sizes.sum()),
        turning=float(turns.sum()),
        sharp_turns=int((turns >= np.pi / 2).sum()),
        bending=float(turns @ curvature) if curved else None,
        max_curvature=float(curvature.max(initial=0)) if curved else None,
        clearance=solid.distance(shapely.LineString(points)),
        origin="polished" if curved else "graph",
    )


def over_the_peak(radius, gap=0.0):
    """From (0, 0) to (10, 0): a straight, an arc whose top is `gap` above the peak, a straight."""
    centre = np.array([5, 2 + gap * 1.001 - radius])
    slope = np.arctan2(centre[1], 5) + np.arcsin(radius / np.hypot(*centre))
    steps = int(max(slope / np.radians(2.9), slope * radius / 0.1)) + 1
    angles = np.linspace(slope, 0, steps + 1)
    arc = centre + radius * np.column_stack([-np.sin(angles), np.cos(angles)])
    straight = np.linspace((0, 0), arc[0], int(np.hypot(*arc[0]) / 0.1) + 2)[:-1]
    half = np.vstack([straight, arc])
    return path_along(np.vstack([half, (10, 0) + half[-2::-1] * (-1, 1)]), curved=True)


def plan_of(paths, recommended=0, world=WORLD, **settings):
    start, goal = (tuple(point) for point in paths[0].points[[0, -1]].tolist())
    scenario = Scenario(world, start, goal, **{"name": "peak"} | settings)
    return Plan(
        scenario, "solved", "nsga2", 1, 5000, 0.25, paths[0].length, tuple(paths), recommended
    )


def polylines():
    """Over the peak, 2 sqrt(29) long, and under it, 12 long."""
    over, under = [(0, 0), (5, 2), (10, 0)], [(0, 0), (4, -3), (6, -3), (10, 0)]
    return plan_of([path_along(over), path_along(under)], smoothness="turning")


def curves(count=3, robot=None, **settings):
    robot = robot or Robot(radius=0.3)
    radii = np.geomspace(robot.min_turn_radius or 0.5, 6, count)
    paths = [over_the_peak(radius, robot.clearance) for radius in radii]
    return plan_of(paths, count // 2, robot=robot, **settings)


def standing_still():
    return plan_of([path_along([(1, 1), (1, 1)], curved=True)])


def timed(plan):
    """The plan with speeds on its paths."""
    robot, terrain = plan.scenario.robot, plan.scenario.terrain
    paths = []
    for path in plan.paths:
        timing = fastest(path.poses, robot, terrain)
        poses = {name: getattr(timing.poses, name) for name in ("points", "headings", "directions")}
        times = {"speeds": timing.speeds, "times": timing.times, "time": timing.time}
        paths.append(replace(path, **poses, **times))
    return replace(plan, paths=tuple(paths))


def straight_run():
    """2 s speeding up, 8 s at full speed and 2 s braking."""
    robot = Robot(max_speed=1, max_acceleration=0.5)
    return plan_of([path_along([(0, 3), (10, 3)])], robot=robot, smoothness="turning")


def shunt():
    """From (0, 4) ahead to (4, 4), then back round a quarter circle to (2, 6), facing south."""
    angles = np.linspace(0, np.pi / 2, 32)
    arc = (4, 6) - 2 * np.column_stack([np.sin(angles), np.cos(angles)])
    path = replace(
        path_along([(0, 4), *arc], curved=True),
        headings=np.append(0, -angles),
        directions=np.array([1] + [-1] * 31),
        cusps=1,
        objectives={"length": 4 + np.pi, "smoothness": np.pi / 4, "cusps": 1},
    )
    limits = {"max_speed": 1, "max_reverse_speed": 0.5, "max_acceleration": 0.5}
    robot = Robot(min_turn_radius=1.9, footprint=BOX, reverse=True, **limits)
    world = replace(WORLD, bounds=(-1.0, -4.0, 11.0, 8.0))
    return plan_of([path], world=world, robot=robot, start_heading_deg=0, goal_heading_deg=-90)


def unsolved(status="no_path", message="A wall parts the start from the goal."):
    nothing = {"paths": (), "recommended": None, "shortest_length": None}
    return replace(polylines(), status=status, message=message, **nothing)
