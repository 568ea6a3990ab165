"""Joining a smooth guide to the headings at its ends, by one link each.

On a long course the guide is most of the answer, and this takes a fraction of a search's time.
"""

from collections.abc import Iterator
from itertools import product
from typing import NamedTuple

import numpy as np

from planner.manoeuvres.arc_path import ArcPath
from planner.manoeuvres.course import Course
from planner.manoeuvres.kernels.links import dock
from planner.manoeuvres.kernels.sweep import Scene
from planner.manoeuvres.styles import KNEE, Style, price
from worlds.compiling import compiled
from worlds.robots.poses import Poses
from worlds.robots.steering import PIECES, Rules
from worlds.world import Array

EVERY = 2  # of the guide's points is a knot
WIDENING = 1.7  # from one radius of links to the next
WIDEST = 0.3  # of the guide's length


class _Link(NamedTuple):
    """(k, 2) distances and turns between a stop and a knot of the guide."""

    knot: int
    pieces: Array
    figures: Array  # what it adds to the guide's length and bending, and its cusps


def docked(course: Course, scene: Scene, style: Style, guide: Array) -> ArcPath | None:
    """The free path of least price that joins a (k, 2) curve and leaves it again, if any does."""
    poses = np.column_stack([course.local(guide), np.unwrap(Poses(guide).facing)])
    poses = np.vstack([poses[:-EVERY:EVERY], poses[-1]])
    found = []
    for gear in (1, -1) if style.rules.reverse_cost else (1,):
        knots, count = np.add(poses, (0, 0, np.pi * (gear < 0))), len(poses) - 1
        way = ArcPath(knots, np.full(count, gear), np.array([0, count]))
        whole = np.array([way.length, way.bendings.sum(), 0])
        for first, last in product(*(_links(course, scene, style, way, end) for end in (0, -1))):
            length, bending, cusps = whole + first.figures + last.figures
            if first.knot < last.knot:
                slowness = style.rules.reverse_cost if gear < 0 else 1
                found.append((price(slowness * length, length * bending, cusps), way, first, last))
    if not found:
        return None
    _, way, first, last = min(found, key=lambda option: option[0])
    path = _joined(course, way, first, last)
    return path if path.surveyed(scene)[0].all() else None


def _links(course: Course, scene: Scene, style: Style, way: ArcPath, end: int) -> Iterator[_Link]:
    """The best link of each radius at the start, `end` 0, or at the goal, -1."""
    heading, count, gear = course.headings[end], len(way.knots), float(way.gears[0])
    if heading is None:
        yield _Link(end % count, np.empty((0, 2)), np.zeros(3))
        return
    sums = np.vstack([(0, 0), np.column_stack([way.sizes, way.bendings]).cumsum(axis=0)])
    skipped = sums[-1] - sums if end else sums  # (n + 1, 2) by a link at each knot
    stop, words = (*course.stops[end].tolist(), heading), np.zeros((2, PIECES, 2))

    def best(rules: Rules, knots: np.ndarray) -> Iterator[_Link]:
        rest, hopes = -skipped[knots] @ (1, rules.bend_cost), np.empty(len(knots))
        given = stop, end == 0, gear, way.knots[knots], rest, hopes, words
        if (found := compiled(dock, is_bare=True)(scene, rules, *given)) >= 0:
            pieces = words[0].copy()
            distances, turns = pieces[pieces[:, 0] != 0].T
            gears = np.sign(np.append(gear, distances) if end else np.append(distances, gear))
            own = np.array([np.abs(distances).sum(), (turns**2 / np.abs(distances)).sum()])
            figures = np.append(own - skipped[knots[found]], np.count_nonzero(np.diff(gears)))
            yield _Link(int(knots[found]), pieces, figures)

    if style.spins_at_ends:
        yield from best(Rules(0.0, spin_cost=0.0), np.array([end % count]))
        return
    radius, nearer_half = style.rules.radius, np.flatnonzero(skipped[:, 0] <= way.length / 2)
    while radius == style.rules.radius or radius < WIDEST * way.length:
        # The price of bending falls as there is more of it. A link turns about three radians.
        bend_cost = KNEE * way.length / (sums[-1, 1] + 1 / way.length + 3 / radius)
        rules = style.rules._replace(radius=radius, bend_cost=float(bend_cost), turn_cost=0.0)
        yield from best(rules, nearer_half)
        radius *= WIDENING


def _joined(course: Course, way: ArcPath, first: _Link, last: _Link) -> ArcPath:
    knots, gears = way.knots[first.knot : last.knot + 1], way.gears[first.knot : last.knot]
    parts = [ArcPath(knots, gears, np.array([0, len(gears)]))]
    if first.pieces.any():
        start = np.append(course.stops[0], course.headings[0])  # type: ignore[arg-type]
        parts.insert(0, ArcPath.driven(start, first.pieces, knots[0]))
    if last.pieces.any():
        parts.append(ArcPath.driven(knots[-1], last.pieces, course.stops[-1]))
    whole = ArcPath.joined(parts)
    return ArcPath(whole.knots, whole.gears, whole.stops[[0, -1]])
