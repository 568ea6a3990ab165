"""Laying out a query's robot and obstacles as the arrays that the kernels read."""

import numpy as np
import shapely

from planner.manoeuvres.kernels.sweep import (
    CORNER,
    FENCE,
    KEEP,
    LENGTH,
    PLAIN,
    TX,
    TY,
    CollisionModel,
)
from planner.manoeuvres.query import Cost, PoseQuery
from worlds.space.outline import Outline
from worlds.space.vectors import cross, norm, ragged_range
from worlds.world import Array

FINEST_CELL = 0.2  # of the heuristic's grid, in units
MOST_CELLS = 60_000
STRIDES = 60  # along the side of a large window


def collision_model(query: PoseQuery, window: Array, fineness: float = 1.0) -> CollisionModel:
    """The model for origins within a (2, 2) window, which is cut to the bounds.

    `fineness` divides the side of a cell.
    """
    low, high = np.maximum(window[0], query.bounds[0]), np.minimum(window[1], query.bounds[1])
    sides = np.maximum(high - low, FINEST_CELL)
    cell = max(FINEST_CELL, float(np.sqrt(sides.prod() / MOST_CELLS))) / fineness
    stride = max(1.0, float(np.sqrt(sides.prod())) / STRIDES, 3 * cell)
    body, first_part = _body(query)
    keep, reach = float(body[:, KEEP].max()), float(norm(body[:, :2]).max())
    least, most = body[:, :2].min(axis=0), body[:, :2].max(axis=0)
    middle_x, middle_y, half_x, half_y = (np.append(most + least, most - least) / 2).tolist()

    fences = _edges(Outline(shapely.box(*low, *high)))
    fences[:, :2] += fences[:, [TX, TY]] * fences[:, [LENGTH]]  # turned round: the solid is outside
    fences[:, [TX, TY]] *= -1
    fences[:, KEEP:] = -body[0, KEEP], FENCE
    spread = reach + keep + stride + query.pad
    edges = np.vstack([fences, _obstacles(query, low - spread, high + spread)])
    columns, starts, listed = _buckets(_boxes(edges), low, sides, stride, spread)
    lanes, boxes = _lanes(query, low, high)
    _, lane_starts, lane_listed = _buckets(boxes, low, sides, stride, stride)
    return CollisionModel(
        edges=edges,
        body=body,
        first_part=first_part,
        box=(middle_x, middle_y, half_x, half_y, keep),
        reach=reach,
        pad=float(query.pad),
        left=float(low[0]),
        bottom=float(low[1]),
        columns=columns,
        starts=starts,
        listed=listed,
        stride=stride,
        cell=cell,
        rates=np.zeros((sides[::-1] // cell + 1).astype(int)),
        has_rates=False,
        lanes=lanes,
        lane_starts=lane_starts,
        lane_listed=lane_listed,
        cost_weight=0.0,
        near=np.empty((np.diff(starts).max() + 1, 8)),
    )


def with_cost(query: PoseQuery, model: CollisionModel, cost: Cost) -> CollisionModel:
    """The model with the cost at the middle of each cell."""
    rows, columns = np.indices(model.rates.shape).reshape(2, -1)
    middles = (model.left, model.bottom) + model.cell * (np.column_stack([columns, rows]) + 0.5)
    rates = np.asarray(cost(query.in_world(middles)), dtype=float)
    return model._replace(rates=rates.reshape(model.rates.shape).copy(), has_rates=True)


def _body(query: PoseQuery) -> tuple[Array, int]:
    """The origin and the footprint's edges; and the first of them that obstacles stop."""
    robot = query.robot
    origin = np.array([[0, 0, 1, 0, 0, robot.clearance / query.unit, CORNER]])
    if robot.shape is None:
        return origin, 0
    edges = _edges(Outline(shapely.Polygon(robot.shape.corners / query.unit)))
    edges[:, KEEP] = robot.margin / query.unit
    origin[0, KEEP] = 0.0
    # A path is the origin's, and stays out of obstacles even where the footprint is elsewhere.
    return np.vstack([origin, edges]), int(robot.shape.depth >= 0)


def _obstacles(query: PoseQuery, low: Array, high: Array) -> Array:
    """The edges and circles that may reach into a box."""
    world = query.scenario.world
    circles = np.zeros((len(world.discs), 7))
    circles[:, :2], circles[:, TX] = query.local(world.discs[:, :2]), 1.0
    circles[:, KEEP], circles[:, -1] = world.discs[:, 2] / query.unit, CORNER
    edges = circles
    if not world.solid.is_empty:
        walls = _edges(query.obstacles.outline)
        walls[:, :2], walls[:, LENGTH] = query.local(walls[:, :2]), walls[:, LENGTH] / query.unit
        edges = np.vstack([walls, circles])
    least, most = _boxes(edges)
    return edges[((most >= low) & (least <= high)).all(axis=1)]


def _lanes(query: PoseQuery, low: Array, high: Array) -> tuple[Array, tuple[Array, Array]]:
    """The parts of lanes that may reach into a box, and the corners of their own boxes."""
    lanes = query.lanes
    sides, (least, most) = lanes.sides.copy(), query.local(lanes.boxes).swapaxes(0, 1)
    sides[..., 2] = (sides[..., 2] - sides[..., :2] @ query.origin) / query.unit
    rows = np.column_stack([sides.reshape(-1, 12), lanes.directions, lanes.costs])
    is_near = ((most >= low) & (least <= high)).all(axis=1)
    return rows[is_near], (least[is_near], most[is_near])


def _edges(outline: Outline) -> Array:
    kinds = np.where(cross(outline.arriving, outline.leaving) > 0, CORNER, PLAIN)
    lengths = norm(outline.steps)
    return np.column_stack([outline.points, outline.leaving, lengths, 0 * lengths, kinds])


def _boxes(edges: Array) -> tuple[Array, Array]:
    ends = edges[:, :2] + edges[:, [TX, TY]] * edges[:, [LENGTH]]
    radii = np.maximum(edges[:, [KEEP]], 0)
    return np.minimum(edges[:, :2], ends) - radii, np.maximum(edges[:, :2], ends) + radii


def _buckets(
    boxes: tuple[Array, Array], low: Array, sides: Array, size: float, spread: float
) -> tuple[int, np.ndarray, np.ndarray]:
    """The grid's columns, and each bucket's list of the boxes that come within `spread`."""
    counts = (sides // size + 1).astype(np.int64)
    least, most = boxes
    first = np.clip((least - spread - low) // size, 0, counts - 1).astype(np.int64)
    spans = np.clip((most + spread - low) // size, 0, counts - 1).astype(np.int64) - first + 1
    edge, nth = ragged_range(spans.prod(axis=1))
    row, column = np.divmod(nth, spans[edge, 0])
    bucket = (first[edge, 1] + row) * counts[0] + first[edge, 0] + column
    starts = np.append(0, np.cumsum(np.bincount(bucket, minlength=counts.prod())))
    listed = np.sort(bucket << 32 | edge) & 0xFFFFFFFF  # the edges, by their buckets
    return int(counts[0]), starts.astype(np.int64), listed
