"""The nearest places to a blocked stop at which the robot fits, and which it can drive from."""

import math
from itertools import pairwise, product
from typing import NamedTuple

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from worlds.robots.robot import Robot
from worlds.space.leaving import Leaving
from worlds.space.obstacles import Obstacles
from worlds.space.outline import Outline, areas_of
from worlds.space.vectors import direction
from worlds.space.workspace import Workspace
from worlds.world import Array, Point

ROOM = 0.01  # of the robot's reach: the gap that it is given, so that it can drive off again
HEADINGS_TO_STAY, HEADINGS_TO_MOVE = 360, 24  # how many are tried where the stop has none
RINGS, RAYS, HALVINGS = 12, 24, 4  # of the points that are tried round a cramped stop


class Stop(NamedTuple):
    """A stop as the user gave it, with the positions of the task's `others`.

    `ways` has 1 if the robot must leave it, and -1 if the robot must arrive at it.
    """

    point: Point
    heading_deg: float | None
    ways: list[int]
    others: list[Point]


def nearest_place(
    robot: Robot,
    obstacles: Obstacles,
    space: BaseGeometry,
    point: Point,
    heading_deg: float | None,
    distance: float,
) -> Point | None:
    """The nearest point of `space`, within `distance`, at which the footprint fits; else None."""
    if len(_fitting(robot, obstacles, point, _tried(heading_deg, HEADINGS_TO_STAY))):
        return point
    centre, best = shapely.Point(point), None
    for heading in _tried(heading_deg, HEADINGS_TO_MOVE):
        nearby = space & centre.buffer(distance, cap_style="square")
        if nearby.is_empty:
            break
        places = nearby - _overlapping(robot, obstacles, heading, nearby.envelope)
        if not places.is_empty:
            x, y = shapely.shortest_line(places, centre).coords[0]
            if math.dist((x, y), point) <= distance:
                best, distance = (x, y), math.dist((x, y), point)
    return best


def usable_place(
    robot: Robot, workspace: Workspace, stop: Stop, nearest: Point, distance: float, is_curve: bool
) -> Point | None:
    """The stop's `nearest` free point, if the robot can drive to and from it as it must.

    Otherwise about the nearest such point within `distance`, in the same part of free space.
    """
    is_nimble = stop.heading_deg is None and not robot.min_turn_radius
    is_nimble |= robot.turn_in_place or not is_curve
    if robot.holonomic or (robot.shape is None and is_nimble):
        return nearest
    obstacles, moved = workspace.obstacles, math.dist(stop.point, nearest)
    # Without a limit it turns as tightly as it likes, but anything less would be a hairpin.
    radius = robot.min_turn_radius or robot.reach / 2 or moved / RINGS
    leaving = Leaving(robot, workspace, radius, is_curve)
    headings, ways = _tried(stop.heading_deg, HEADINGS_TO_MOVE), list(stop.ways)

    def is_usable(point: Point) -> bool:
        fitting = _fitting(robot, obstacles, point, headings)
        if stop.heading_deg is None:  # a planner tries only some headings, so a range must fit
            fitting = _fitting(robot, obstacles, point, fitting + headings[1])
        for heading in fitting:
            if leaving.is_possible(point, heading, ways[0], stop.others):
                if all(leaving.is_possible(point, heading, way, stop.others) for way in ways[1:]):
                    return True
                ways.reverse()  # the way that failed will likely fail again, and failing is quick
        return False

    if is_usable(nearest):
        return nearest
    part = min(workspace.parts, key=shapely.Point(nearest).distance)
    outward = math.atan2(nearest[1] - stop.point[1], nearest[0] - stop.point[0])
    angles = sorted(np.linspace(-math.pi, math.pi, RAYS, endpoint=False), key=abs)
    rays = direction(outward + np.array(angles))

    def on_ray(ray: Array, apart: float) -> Point | None:
        x, y = (stop.point + apart * ray).tolist()
        return (x, y) if shapely.intersects_xy(part, x, y) and is_usable((x, y)) else None

    rings = np.linspace(moved, min(distance * (1 - 1e-9), moved + leaving.far), RINGS + 1)
    for (inner, outer), ray in product(pairwise(rings), rays):
        if found := on_ray(ray, outer):
            for _ in range(HALVINGS):
                if nearer := on_ray(ray, middle := (inner + outer) / 2):
                    found, outer = nearer, middle
                else:
                    inner = middle
            return found
    return None


def _tried(heading_deg: float | None, count: int) -> Array:
    return np.radians(np.arange(count) * 360 / count if heading_deg is None else [heading_deg])


def _fitting(robot: Robot, obstacles: Obstacles, point: Point, headings: Array) -> Array:
    """Those of the headings in which the robot can stand at a point."""
    if not obstacles.admits(np.array([point]), robot.clearance):
        return headings[:0]
    return headings[robot.can_stand(obstacles, np.array(point), headings)]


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
