"""A map whose answers are known by hand: two rooms of 5 x 6 m, joined by two doors of 1 m."""

import numpy as np
import shapely
from scipy.ndimage import distance_transform_edt

RESOLUTION, RADIUS = 0.05, 0.2
START, GOAL = (1.0, 1.5), (9.0, 1.5)
WALL = 4.9, 5.1  # x
DOORS = {"near": (1.0, 2.0), "far": (4.0, 5.0)}  # y


def rooms(*shut):
    cells = np.zeros((120, 200), np.int8)
    wall = slice(*(round(x / RESOLUTION) for x in WALL))
    cells[:, wall] = 100
    for name, (low, high) in DOORS.items():
        if name not in shut:
            cells[round(low / RESOLUTION) : round(high / RESOLUTION), wall] = 0
    return cells


def inflated(cells, inscribed, reach=1.0):
    """The costmap that Nav2's inflation layer makes, as it is published."""
    distance = distance_transform_edt(cells != 100) * RESOLUTION
    cost = np.where(distance <= reach, 98 * np.exp(-3 * (distance - inscribed)), 0)
    return np.select([cells == 100, distance <= inscribed], [100, 99], cost).astype(np.int8)


def door_of(points):
    crossing = shapely.LineString(points) & shapely.LineString([(5, 0), (5, 6)])
    return next(name for name, (low, high) in DOORS.items() if low < crossing.y < high)


def gap(shape, cells):
    """From a shape to the nearest lethal cell."""
    y, x = np.argwhere(cells == 100).T * RESOLUTION
    return shapely.distance(shape, shapely.box(x, y, x + RESOLUTION, y + RESOLUTION)).min()
