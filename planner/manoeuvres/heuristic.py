"""What it costs the disc inside a robot to reach the stops, from each cell of a model."""

from functools import cached_property
from math import inf

import numpy as np

from planner.manoeuvres.kernels.heuristic import flood, shut
from planner.manoeuvres.kernels.sweep import CollisionModel
from planner.manoeuvres.query import PoseQuery
from worlds.compiling import compiled
from worlds.space.vectors import distance_along, points_at
from worlds.world import Array

STAIRS = 1.09  # a way by a grid's eight neighbours is at most this much longer than a straight one


class Heuristic:
    """Known where a detour of the share `detour`, and of `room` more, can lead; else infinite."""

    def __init__(self, query: PoseQuery, model: CollisionModel, detour: float, room: float) -> None:
        self._query, self._model, self._detour, self._room = query, model, detour, room
        self._known: dict[int, Array] = {}

    def of_leg(self, leg: int) -> Array:
        """(2, rows, columns) the costs to the leg's goal, and to its start."""
        if leg not in self._known:
            model, way = self._model, self._query.legs[leg]
            rate = 1 + model.rates[self._cells(way)].mean()
            length = max(distance_along(way)[-1], model.cell)
            rate += model.cost_weight * self._query.lane_cost(way[:-1], way[1:]).sum() / length
            dearest = rate * ((STAIRS + self._detour) * length + self._room)
            start, goal = map(tuple, self._query.stops[leg : leg + 2].tolist())
            rows, columns = (model.cell * (np.arange(n) + 0.5) for n in model.rates.shape)
            xs, ys = columns + model.left - start[0], rows + model.bottom - start[1]
            costs, heaps = (
                np.full((2, *model.rates.shape), inf),
                np.empty((1, 3 * xs.size * ys.size + 9, 2)),
            )
            # What the first flood finds keeps the second to the cells that lie on short ways.
            onward = np.sqrt(xs**2 + ys[:, None] ** 2), costs[0] if dearest < inf else model.rates
            run = compiled(flood, is_bare=True)
            for stop, ahead, sense, own in zip(
                (goal, start), onward, (-1.0, 1.0), costs, strict=True
            ):
                run(model, stop, self._is_shut, ahead, float(dearest), sense, own, heaps)
            self._known[leg] = costs
        return self._known[leg]

    @cached_property
    def _is_shut(self) -> np.ndarray:
        """The cells that have no place for the disc, or else those that a wall may cross."""
        model, query = self._model, self._query
        half_diagonal = model.cell / np.sqrt(2)
        room = max(query.robot.clearance / query.unit - half_diagonal, half_diagonal)
        is_shut = np.zeros(model.rates.shape, dtype=bool)
        compiled(shut, is_bare=True)(model, float(room), is_shut)
        # The disc's own way is open, however narrow: a cell may be wider than a door.
        is_shut[self._cells(query.route)] = False
        return is_shut

    def _cells(self, way: Array) -> tuple[np.ndarray, np.ndarray]:
        """The rows and columns that a (k, 2) polyline passes, at even steps."""
        model, along = self._model, distance_along(way)
        points = points_at(
            way, along, np.append(np.arange(0, along[-1], model.cell / 2), along[-1])
        )
        cells = ((points - (model.left, model.bottom)) // model.cell).astype(int)[:, ::-1]
        rows, columns = np.clip(cells, 0, np.array(model.rates.shape) - 1).T
        return rows, columns
