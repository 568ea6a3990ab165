"""The obstacle heuristic: what it costs a disc to reach a stop from each cell, by Dijkstra."""

from math import ceil, floor, sqrt

import numpy as np

from planner.manoeuvres.kernels.heap import pop, push
from planner.manoeuvres.kernels.lanes import against_lanes
from planner.manoeuvres.kernels.sweep import (
    FENCE,
    KEEP,
    KIND,
    LENGTH,
    TX,
    TY,
    CollisionModel,
    X,
    Y,
    cell_of,
)
from worlds.world import Array

WRONG_WAY = 50.0  # times its length: a cell is too coarse to rule the wrong way out
HAIR = 1e-4


def shut(model: CollisionModel, room: float, is_shut: np.ndarray) -> None:
    """Mark the cells whose middles are within `room` of an edge or a circle."""
    edges, (rows, columns) = model.edges, is_shut.shape
    for edge in range(len(edges)):
        if edges[edge, KIND] == FENCE:
            continue
        # In cells, from the middle of the first.
        x = (edges[edge, X] - model.left) / model.cell - 0.5
        y = (edges[edge, Y] - model.bottom) / model.cell - 0.5
        tx, ty, length = edges[edge, TX], edges[edge, TY], edges[edge, LENGTH] / model.cell
        keep = (room + edges[edge, KEEP]) / model.cell
        low, high = y + min(length * ty, 0.0) - keep, y + max(length * ty, 0.0) + keep
        left, right = x + min(length * tx, 0.0) - keep, x + max(length * tx, 0.0) + keep
        for row in range(ceil(max(low, 0.0)), floor(min(high, rows - 1.0)) + 1):
            # A row can meet the edge's band only so far from where it meets its line.
            middle, half = x + (row - y) * tx / (ty + 1e-30), keep / (abs(ty) + 1e-30)
            first, last = max(left, middle - half, 0.0), min(right, middle + half, columns - 1.0)
            for column in range(ceil(min(first, columns)), floor(max(last, -1.0)) + 1):
                dx, dy = column - x, row - y
                along = min(max(dx * tx + dy * ty, 0.0), length)
                dx, dy = dx - along * tx, dy - along * ty
                is_shut[row, column] |= dx * dx + dy * dy < keep * keep


def flood(
    model: CollisionModel,
    start: tuple[float, float],
    is_shut: np.ndarray,
    onward: Array,
    dearest: float,
    sense: float,
    costs: Array,
    heaps: Array,
) -> None:
    """Fill `costs`, which are infinite, from a point outward.

    A cell that is shut gets a cost, but passes none on. Nor does one whose cost and `onward` cost
    are over `dearest` together. `sense` is 1 for the ways from the point, and -1 for those to it.
    """
    rows, columns = costs.shape
    rates = model.rates
    row, column = cell_of(model, start[0], start[1])
    costs[row, column] = heaps[0, 0, 0] = 0.0
    push(heaps, 0, 0.0, row * columns + column)
    while heaps[0, 0, 0] > 0:
        cost = heaps[0, 1, 0]
        row, column = divmod(pop(heaps, 0), columns)
        if cost > costs[row, column]:
            continue
        for i in range(max(row - 1, 0), min(row + 2, rows)):
            for j in range(max(column - 1, 0), min(column + 2, columns)):
                step = model.cell * (sqrt(2.0) if i != row and j != column else 1.0)
                reached = cost + step * (1 + (rates[i, j] + rates[row, column]) / 2)
                if len(model.lanes) and reached < costs[i, j]:
                    # By the middle of the cell alone, since no step fits a slanting border.
                    x = model.left + model.cell * (column + 0.5)
                    y = model.bottom + model.cell * (row + 0.5)
                    dx, dy = HAIR * (j - column), HAIR * (i - row)
                    forbidden, cost_against = against_lanes(model, x, y, dx, dy, sense)
                    reached += model.cell * (WRONG_WAY * forbidden + cost_against) / HAIR
                if reached < costs[i, j] and heaps[0, 0, 0] < heaps.shape[1] - 1:
                    costs[i, j] = reached
                    if not is_shut[i, j] and reached + onward[i, j] <= dearest:
                        push(heaps, 0, reached, i * columns + j)
