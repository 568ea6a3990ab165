"""Tracing one route's trade-off, from nearly taut to sweeping, by raising bending's weight."""

from collections.abc import Callable, Iterator

import numpy as np

from planner.curves.course import Course
from planner.curves.measure import turns_and_sizes
from planner.curves.relax import Objective, relax
from planner.curves.spline import Spline
from worlds.space.vectors import distance_along
from worlds.world import Array

TAUT_EXCESS = 0.002  # how much longer than the taut path the tightest curve should be
GROWTH = 2.0


def corner_weight(points: Array) -> float:
    """The sum of a polyline's squared corner angles; the many small corners of an arc are one.

    Rounding the corners over a length b adds about weight * b / 8 to the path's length, and
    leaves a bending of about weight / (4 b).
    """
    along = distance_along(points)
    places = (50 * along[1:-1] / along[-1]).astype(int)
    corners = np.bincount(places, np.abs(turns_and_sizes(points)[0]))
    return float(corners @ corners)


def tightest_bend(points: Array) -> float:
    """The length of bend that makes a taut polyline about `TAUT_EXCESS` longer."""
    share = min(8 * TAUT_EXCESS / max(corner_weight(points), 1e-9), 0.05)
    return share * float(distance_along(points)[-1])


def sweep(
    course: Course, spline: Spline, bend: float, in_time: Callable[[], bool]
) -> Iterator[Spline]:
    """Yield locally best curves for bends of length `bend`, twice that, and so on.

    Curves that still turn too tightly are yielded too; they show where the limit bites.
    """
    tightest = bend
    was_drivable = False
    while in_time():
        before = spline
        spline = settle(course, spline, bend)
        yield spline
        if course.can_turn(spline):
            if not was_drivable and bend > tightest:
                yield from _tighten(course, spline, bend, tightest, in_time)
            is_spent = was_drivable and spline.bending > 0.985 * before.bending
            if is_spent and bend > 0.05 * spline.length:
                return
            was_drivable = True
        elif bend > 2 * course.turn_radius and not was_drivable:
            return
        if bend > spline.length:
            return
        bend *= GROWTH


def settle(course: Course, spline: Spline, bend: float) -> Spline:
    """The best curve near this one, for the weight at which corners round off over `bend`."""
    weight, radius = bend**2 / 2, course.turn_radius
    # Far beyond the limit, bending opens a turn faster than a price on the excess does.
    if not radius or (bend < radius / 2 and spline.max_curvature * radius > 1.5):
        return relax(course, spline, Objective(weight), steps=8)
    for price in (5, 50):
        objective = Objective(weight, 1 / radius, price * (radius + weight / radius))
        spline = relax(course, spline, objective, steps=16)
        if course.can_turn(spline):
            break
    return spline


def _tighten(
    course: Course, spline: Spline, bend: float, tightest: float, in_time: Callable[[], bool]
) -> Iterator[Spline]:
    """Go back for the short curves, now that there is a drivable one to start from."""
    while bend > max(tightest, course.turn_radius / 8) and in_time():
        bend /= GROWTH**2
        spline = settle(course, spline, bend)
        yield spline
