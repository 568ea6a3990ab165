"""Connecting a smooth curve to the poses at its ends, by one analytic expansion each.

On a long way the curve is most of the answer, and this takes a fraction of a search's time.
"""

from collections.abc import Iterator
from itertools import product
from typing import NamedTuple

import numpy as np

from planner.manoeuvres.arc_path import ArcPath
from planner.manoeuvres.kernels.expansions import best_connection
from planner.manoeuvres.kernels.sweep import CollisionModel
from planner.manoeuvres.pricing import CostProfile
from planner.manoeuvres.query import PoseQuery
from worlds.compiling import compiled
from worlds.robots.poses import Poses
from worlds.robots.steering import PIECES, MotionCosts, piece_cost
from worlds.world import Array

EVERY = 2  # of the curve's points is a knot
WIDENING = 1.7  # from one radius of connections to the next
WIDEST = 0.3  # of the curve's length


class _Connection(NamedTuple):
    """(k, 2) distances and turns between a stop and a knot of the curve."""

    knot: int
    pieces: Array
    figures: Array  # what it adds to the curve's cost, length and bending


def connected(
    query: PoseQuery, model: CollisionModel, profile: CostProfile, curve: Array
) -> ArcPath | None:
    """The free path of least price that joins a (k, 2) curve and leaves it again, if any does."""
    poses = np.column_stack([query.local(curve), np.unwrap(Poses(curve).facing)])
    poses = np.vstack([poses[:-EVERY:EVERY], poses[-1]])
    found: list[tuple[float, ArcPath, _Connection, _Connection]] = []
    for gear in (1, -1) if profile.costs.reverse_cost else (1,):
        knots, count = np.add(poses, (0, 0, np.pi * (gear < 0))), len(poses) - 1
        way = ArcPath(knots, np.full(count, gear), np.array([0, count]))
        rate = profile.costs.reverse_cost if gear < 0 else 1.0
        pieces = np.column_stack([rate * way.sizes, way.sizes, way.bendings])
        sums = np.vstack([(0, 0, 0), pieces.cumsum(axis=0)])
        if found and profile.total(*sums[-1]) > min(option[0] for option in found):
            continue
        ends = (_connections(query, model, profile, way, sums, end) for end in (0, -1))
        for first, last in product(*ends):
            if first.knot < last.knot:
                price = profile.total(*(sums[-1] + first.figures + last.figures))
                found.append((price, way, first, last))
    if not found:
        return None
    _, way, first, last = min(found, key=lambda option: option[0])
    path = _joined(query, way, first, last)
    return path if path.surveyed(model)[0].all() and path.is_lawful(query) else None


def _connections(
    query: PoseQuery,
    model: CollisionModel,
    profile: CostProfile,
    way: ArcPath,
    sums: Array,
    end: int,
) -> Iterator[_Connection]:
    """The best connection of each radius at the start, `end` 0, or at the goal, -1.

    `sums` are the (n + 1, 3) cost, length and bending of the curve up to each knot.
    """
    heading, count, gear = query.headings[end], len(way.knots), float(way.gears[0])
    if heading is None:
        yield _Connection(end % count, np.empty((0, 2)), np.zeros(3))
        return
    skipped = sums[-1] - sums if end else sums  # by a connection at each knot
    stop, words = (*query.stops[end].tolist(), heading), np.zeros((2, PIECES, 2))

    def best(costs: MotionCosts, knots: np.ndarray) -> Iterator[_Connection]:
        rest, scratch = -skipped[knots] @ (1, 0, costs.bend_cost), np.empty(len(knots))
        given = stop, end == 0, gear, way.knots[knots], rest, scratch, words
        if (found := compiled(best_connection, is_bare=True)(model, costs, *given)) < 0:
            return
        pieces, own, last = words[0].copy(), np.zeros(3), gear if end else 0.0
        for distance, turn in pieces.tolist():
            cost, last = piece_cost(costs._replace(bend_cost=0.0), distance, turn, last)
            own += cost, abs(distance), turn**2 / abs(distance) if distance else 0.0
        own[0] += costs.cusp_cost * (not end and last * gear < 0)
        yield _Connection(int(knots[found]), pieces, own - skipped[knots[found]])

    costs = profile.costs._replace(turn_cost=0.0)
    if query.spins_at_ends:
        yield from best(costs._replace(radius=0.0, spin_cost=0.0), np.array([end % count]))
        if not costs.turn_time:  # then nothing is cheaper
            return
    radius, nearer_half = costs.radius, np.flatnonzero(skipped[:, 1] <= way.length / 2)
    while radius == costs.radius or radius < WIDEST * way.length:
        # The price of bending falls as there is more of it. A connection turns about three radians.
        price = profile.roughness_price(sums[-1, 0], sums[-1, 2] + 1 / way.length + 3 / radius)
        found = list(best(costs._replace(radius=radius, bend_cost=float(price)), nearer_half))
        yield from found
        if not found or (not profile.roughness_rate and radius**2 >= profile.roughness_weight):
            return
        radius *= WIDENING


def _joined(query: PoseQuery, way: ArcPath, first: _Connection, last: _Connection) -> ArcPath:
    knots, gears = way.knots[first.knot : last.knot + 1], way.gears[first.knot : last.knot]
    parts = [ArcPath(knots, gears, np.array([0, len(gears)]))]
    if first.pieces.any():
        start = np.append(query.stops[0], query.headings[0])  # type: ignore[arg-type]
        parts.insert(0, ArcPath.driven(start, first.pieces, knots[0]))
    if last.pieces.any():
        parts.append(ArcPath.driven(knots[-1], last.pieces, query.stops[-1]))
    whole = ArcPath.joined(parts)
    return ArcPath(whole.knots, whole.gears, whole.stops[[0, -1]])
