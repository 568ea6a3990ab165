"""Paths that were found for a disc: driven just as they are, or kept near."""

from collections.abc import Iterator

import numpy as np

from planner.manoeuvres.arc_path import ArcPath
from planner.manoeuvres.course import Cost, Course
from worlds.polyline import without_repeats
from worlds.robots.poses import Poses
from worlds.robots.robot import MAX_SLIP, MAX_TURN
from worlds.robots.steering import wrapped
from worlds.space.vectors import distance_along, norm, points_at, principal
from worlds.world import Array

GUIDE_POINTS = 1000
REVERSE_RADIANS = 0.3  # of turning on the spot, that a unit of length in reverse must save
STRAY_COST = 4.0  # the most that a unit of length costs extra, far from the guide


def as_driven(course: Course, guide: Array) -> Iterator[Poses]:
    """The guide with headings, forward or in reverse, if the robot can drive it so."""
    robot, points = course.robot, without_repeats(guide, course.obstacles.tolerance)
    is_smooth = len(points) > 2 and np.abs(Poses(points).turns).max() <= MAX_TURN
    build = _curve if is_smooth and course.is_curve else _polyline
    paths = [build(course, points, gear) for gear in ((1, -1) if robot.reverse else (1,))]
    # Reversing is taken where it saves turning. A curve's end spins cost no bending, so there it
    # must save enough to be worth driving blind.
    reluctance = REVERSE_RADIANS * course.is_curve * course.length + 1e-6
    if paths[-1].turning + reluctance < paths[0].turning:
        paths.reverse()
    for path in paths:
        if robot.can_drive(path) and robot.is_free(course.obstacles, path):
            yield path
            return


def tether(course: Course, guide: Array) -> Cost:
    """A cost that grows with the distance from the guide."""
    from scipy.spatial import KDTree

    along = distance_along(guide)
    tree = KDTree(points_at(guide, along, np.linspace(0, along[-1], GUIDE_POINTS)))
    width = max(course.unit, along[-1] / 100)
    # Most of a scene is out of reach, which a coarse grid tells far sooner than the tree.
    reach = width * np.sqrt(STRAY_COST)
    low = tree.mins - 2 * reach
    is_near = np.zeros(((tree.maxes - low) / reach).astype(int) + 3, dtype=bool)
    cells = ((tree.data - low) / reach).astype(int) + np.mgrid[-1:2, -1:2].T.reshape(-1, 1, 2)
    is_near[cells[..., 0], cells[..., 1]] = True

    def cost(points: Array) -> Array:
        apart, cells = np.full(len(points), np.inf), ((points - low) / reach).astype(int)
        rows = np.flatnonzero(is_near[tuple(cells.T.clip(0, np.array(is_near.shape)[:, None] - 1))])
        apart[rows] = tree.query(points[rows], distance_upper_bound=reach)[0]
        return np.minimum((apart / width) ** 2, STRAY_COST)

    return cost


def _polyline(course: Course, points: Array, gear: int) -> Poses:
    """With a spin at every corner, and to every heading that a stop has."""
    legs, heading = [], course.headings[0]
    for leg, way in enumerate(course.legs_of(course.local(points))):
        steps = np.diff(way, axis=0)
        steps = steps[steps.any(axis=1)]
        bearings, goal = (
            np.arctan2(gear * steps[:, 1], gear * steps[:, 0]).tolist(),
            course.headings[leg + 1],
        )
        if heading is None:
            heading = bearings[0] if bearings else goal or 0.0
        start, pieces = np.append(course.stops[leg], heading), []
        for bearing, size in (*zip(bearings, norm(steps), strict=True), (goal, 0.0)):
            turn = 0.0 if bearing is None else wrapped(bearing - heading)
            pieces += [(0.0, turn), (gear * size, 0.0)]
            heading += turn
        legs.append(ArcPath.driven(start, np.array(pieces), course.stops[leg + 1]))
    return ArcPath.joined(legs).poses(course)


def _curve(course: Course, points: Array, gear: int) -> Poses:
    """Facing along its tangent, with a spin at any stop whose heading is another."""
    headings = Poses(points).facing + np.pi * (gear < 0)
    stops = np.cumsum([0] + [len(way) - 1 for way in course.legs_of(course.local(points))])
    points, gears = points.copy(), np.full(len(points) - 1, gear)
    points[stops] = course.scenario.stops
    for order in reversed(range(len(stops))):
        at, given = stops[order], course.headings[order]
        if given is None or abs(wrapped(given - headings[at])) <= MAX_SLIP:
            continue
        faced = [headings[at]] * (order > 0) + [given] + [headings[at]] * (order < len(stops) - 1)
        headings = np.concatenate([headings[:at], faced, headings[at + 1 :]])
        points = np.insert(points, [at] * (len(faced) - 1), points[at], axis=0)
        gears = np.insert(gears, [at] * (len(faced) - 1), 0)
    return Poses(points, principal(headings), gears)
