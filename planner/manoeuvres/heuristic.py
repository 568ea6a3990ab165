"""What it costs the disc inside a robot to reach the stops, from each cell of a scene."""

from functools import cached_property
from math import inf

import numpy as np

from planner.manoeuvres.course import Course
from planner.manoeuvres.kernels.heuristic import flood, shut
from planner.manoeuvres.kernels.sweep import Scene
from worlds.compiling import compiled
from worlds.space.vectors import distance_along, points_at
from worlds.world import Array

STAIRS = 1.09  # a way by a grid's eight neighbours is at most this much longer than a straight one


class Heuristic:
    """Known where a detour of the share `detour`, and of `room` more, can lead; else infinite."""

    def __init__(self, course: Course, scene: Scene, detour: float, room: float) -> None:
        self._course, self._scene, self._detour, self._room = course, scene, detour, room
        self._known: dict[int, Array] = {}

    def of_leg(self, leg: int) -> Array:
        """(2, rows, columns) the costs to the leg's goal, and to its start."""
        if leg not in self._known:
            scene, way = self._scene, self._course.legs[leg]
            rate = 1 + scene.rates[self._cells(way)].mean()
            dearest = (STAIRS + self._detour) * rate * distance_along(way)[-1] + self._room
            start, goal = map(tuple, self._course.stops[leg : leg + 2].tolist())
            rows, columns = (scene.cell * (np.arange(n) + 0.5) for n in scene.rates.shape)
            xs, ys = columns + scene.left - start[0], rows + scene.bottom - start[1]
            costs, heaps = (
                np.full((2, *scene.rates.shape), inf),
                np.empty((1, 3 * xs.size * ys.size + 9, 2)),
            )
            # What the first flood finds keeps the second to the cells that lie on short ways.
            onward = np.sqrt(xs**2 + ys[:, None] ** 2), costs[0] if dearest < inf else scene.rates
            for stop, ahead, own in zip((goal, start), onward, costs, strict=True):
                run = compiled(flood, is_bare=True)
                run(scene, stop, self._is_shut, ahead, float(dearest), own, heaps)
            self._known[leg] = costs
        return self._known[leg]

    @cached_property
    def _is_shut(self) -> np.ndarray:
        """The cells that have no place for the disc, or else those that a wall may cross."""
        scene, course = self._scene, self._course
        half_diagonal = scene.cell / np.sqrt(2)
        room = max(course.robot.clearance / course.unit - half_diagonal, half_diagonal)
        is_shut = np.zeros(scene.rates.shape, dtype=bool)
        compiled(shut, is_bare=True)(scene, float(room), is_shut)
        # The disc's own way is open, however narrow: a cell may be wider than a door.
        is_shut[self._cells(course.route)] = False
        return is_shut

    def _cells(self, way: Array) -> tuple[np.ndarray, np.ndarray]:
        """The rows and columns that a (k, 2) polyline passes, at even steps."""
        scene, along = self._scene, distance_along(way)
        points = points_at(
            way, along, np.append(np.arange(0, along[-1], scene.cell / 2), along[-1])
        )
        cells = ((points - (scene.left, scene.bottom)) // scene.cell).astype(int)[:, ::-1]
        rows, columns = np.clip(cells, 0, np.array(scene.rates.shape) - 1).T
        return rows, columns
