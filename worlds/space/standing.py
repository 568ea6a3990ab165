"""Where a robot with a footprint can stand, near a point at which it cannot."""

import math

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from worlds.robots.poses import Poses
from worlds.robots.robot import Robot
from worlds.space.obstacles import Obstacles
from worlds.space.outline import Outline, areas_of
from worlds.world import Point

ROOM = 0.01  # of the robot's reach: the gap that it is given, so that it can drive off again
HEADINGS_TO_STAY, HEADINGS_TO_MOVE = 360, 24  # how many are tried where the stop has none


def nearest_place(
    robot: Robot,
    obstacles: Obstacles,
    space: BaseGeometry,
    point: Point,
    heading_deg: float | None,
    distance: float,
) -> Point | None:
    """The point if the robot fits there, else the nearest such in `space` within `distance`."""

    def tried(count: int) -> np.ndarray:
        return np.radians(np.arange(count) * 360 / count if heading_deg is None else [heading_deg])

    points, on_the_spot = np.array([point, point]), np.zeros(1, dtype=int)
    poses = (Poses(points, np.full(2, facing), on_the_spot) for facing in tried(HEADINGS_TO_STAY))
    if any(robot.is_free(obstacles, pose) for pose in poses):
        return point
    centre, best = shapely.Point(point), None
    for heading in tried(HEADINGS_TO_MOVE):
        nearby = space & centre.buffer(distance, cap_style="square")
        if nearby.is_empty:
            break
        places = nearby - _overlapping(robot, obstacles, heading, nearby.envelope)
        if not places.is_empty:
            x, y = shapely.shortest_line(places, centre).coords[0]
            if math.dist((x, y), point) <= distance:
                best, distance = (x, y), math.dist((x, y), point)
    return best


def _overlapping(
    robot: Robot, obstacles: Obstacles, heading: float, window: BaseGeometry
) -> BaseGeometry:
    """The places in a window at which the footprint is too near an obstacle: a Minkowski sum."""
    world, gap = obstacles.world, robot.margin + ROOM * robot.reach
    mirrored = shapely.Polygon(-robot.outlines(np.zeros(2), np.array(heading)))
    triangles = shapely.get_parts(shapely.constrained_delaunay_triangles(mirrored))
    pieces = shapely.get_coordinates(triangles).reshape(-1, 4, 2)
    window = window.buffer(robot.reach + 2 * gap, join_style="mitre")

    sums = []
    if not (solid := areas_of(world.solid & window)).is_empty:
        walls = Outline(solid)
        ends = np.stack([walls.points, walls.points[walls.after]], axis=1)
        swept = (ends[:, None, :, None] + pieces[None, :, None]).reshape(-1, 8, 2)
        sums += [*shapely.convex_hull(shapely.linestrings(swept))]
        sums.append(shapely.transform(solid, lambda xy: xy + pieces[0, 0]))  # wholly inside
    for x, y, radius in world.discs:
        if window.distance(shapely.Point(x, y)) <= radius:
            placed = shapely.Polygon(shapely.get_coordinates(mirrored) + np.array([x, y]))
            sums.append(placed.buffer(radius * 1.001, quad_segs=32))  # chords cut in by less
    return shapely.union_all(sums).buffer(gap, quad_segs=32)
