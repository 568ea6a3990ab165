"""The obstacle heuristic: what it costs a disc to reach a stop from each cell, by Dijkstra."""

from math import sqrt

import numpy as np

from planner.manoeuvres.kernels.heap import pop, push
from planner.manoeuvres.kernels.sweep import (
    FENCE,
    KEEP,
    KIND,
    LENGTH,
    TX,
    TY,
    Scene,
    X,
    Y,
    cell_of,
    listed_at,
)
from worlds.world import Array

UNKNOWN, OPEN, SHUT = 0, 1, 2


def flood(
    scene: Scene, x: float, y: float, room: float, states: np.ndarray, costs: Array, heaps: Array
) -> None:
    """Fill `costs`, which are infinite, from a point outward.

    A cell is shut if its middle is within `room` of an obstacle. It gets a cost, but passes none
    on. `states` remembers which cells are.
    """
    rows, columns = costs.shape
    rates = scene.rates
    row, column = cell_of(scene, x, y)
    costs[row, column] = heaps[0, 0, 0] = 0.0
    push(heaps, 0, 0.0, row * columns + column)
    while heaps[0, 0, 0] > 0:
        cost = heaps[0, 1, 0]
        cell = pop(heaps, 0)
        row, column = cell // columns, cell % columns
        if cost > costs[row, column]:
            continue
        if states[row, column] == UNKNOWN:
            x, y = scene.left + (column + 0.5) * scene.cell, scene.bottom + (row + 0.5) * scene.cell
            states[row, column] = OPEN if _has_room(scene, x, y, room) else SHUT
        if states[row, column] == SHUT:
            continue
        for i in range(max(row - 1, 0), min(row + 2, rows)):
            for j in range(max(column - 1, 0), min(column + 2, columns)):
                step = scene.cell * (sqrt(2.0) if i != row and j != column else 1.0)
                reached = cost + step * (1 + (rates[i, j] + rates[row, column]) / 2)
                if reached < costs[i, j] and heaps[0, 0, 0] < heaps.shape[1] - 1:
                    costs[i, j] = reached
                    push(heaps, 0, reached, i * columns + j)


def _has_room(scene: Scene, x: float, y: float, room: float) -> bool:
    edges, listed = scene.edges, scene.listed
    first, last = listed_at(scene, x, y)
    for place in range(first, last):
        edge = listed[place]
        dx, dy, tx, ty = x - edges[edge, X], y - edges[edge, Y], edges[edge, TX], edges[edge, TY]
        along = min(max(dx * tx + dy * ty, 0.0), edges[edge, LENGTH])
        dx, dy, keep = dx - along * tx, dy - along * ty, room + edges[edge, KEEP]
        if dx * dx + dy * dy < keep * keep and edges[edge, KIND] != FENCE:
            return False
    return True
