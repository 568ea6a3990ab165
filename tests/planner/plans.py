"""Plans built by geometry rather than by the planner, so that their figures are known."""

from dataclasses import replace

import numpy as np
import shapely

from planner.results.plan import Path, Plan
from worlds.scenario import Robot, Scenario
from worlds.world import World

PEAK = shapely.Polygon([(4, -3), (6, -3), (5, 2)])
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


def unsolved(status="no_path", message="A wall parts the start from the goal."):
    nothing = {"paths": (), "recommended": None, "shortest_length": None}
    return replace(polylines(), status=status, message=message, **nothing)
