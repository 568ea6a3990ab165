"""Tracing one route's trade-off, from nearly taut to sweeping, by raising bending's weight."""

from collections.abc import Callable, Iterator

import numpy as np

from planner.smoothing.constraints import Constraints
from planner.smoothing.merit import LengthAndBending
from planner.smoothing.spline import Spline
from planner.smoothing.sqp import descend, optimize_curve
from worlds.polyline import turns_and_sizes
from worlds.space.vectors import angle_between, direction, distance_along
from worlds.world import Array

TAUT_EXCESS = 0.002  # how much longer than the taut path the tightest curve should be
GROWTH = 2.0  # of the length of the bends, from one curve to the next
WIDE_BEND = 0.05  # as a share of the length: the tightest curve's bends are never wider
SPENT = 0.985  # a wide curve that keeps this share of the last one's bending ends the sweep
GAINS_LEFT = (
    2  # gains shrink from step to step: all that are to come add up to fewer than two like this
)
# No curve bends less than the circular arc that turns as far as its route. Among obstacles, a
# route's smoothest bends three times that, and under 1.5 times on none of 200 routes of real maps.
LEAST_BENDING = 1.4
# A front should have a curve within these shares of the length and bending of any best one.
RESOLUTION = (0.01, 0.1)
SAG = 1.25  # a straight piece of front would be covered by its ends at 1; a real one sags
FINEST = 1.2  # a gap between bends in a smaller ratio is a jump in the front, and cannot be filled
CORNER_PLACES = 50  # corners within the same fiftieth of a path are rounded as one
FAR_TOO_TIGHT = 1.5  # times the curvature limit


def least_bending(constraints: Constraints, points: Array) -> float:
    """About the least that a curve along a (k, 2) route can bend, for the route's length."""
    turns, sizes = turns_and_sizes(points)
    turning = np.abs(turns).sum() + np.abs(turns_to_headings(constraints.headings, points)).sum()
    return float(LEAST_BENDING * turning**2 / sizes.sum())


def corner_weight(constraints: Constraints, points: Array) -> float:
    """The sum of a polyline's squared corner angles; the many small corners of an arc are one.

    Rounding the corners over a length b adds about weight * b / 8 to the path's length, and
    leaves a bending of about weight / (4 b). A turn to meet a heading is rounded on one side
    only, and counts twice.
    """
    along = distance_along(points)
    places = (CORNER_PLACES * along[1:-1] / along[-1]).astype(int)
    corners = np.bincount(places, np.abs(turns_and_sizes(points)[0]))
    return float(
        corners @ corners + 2 * np.square(turns_to_headings(constraints.headings, points)).sum()
    )


def turns_to_headings(headings: tuple[float | None, float | None], points: Array) -> list[float]:
    """The angle from each heading to that end of a polyline; zero where there is none."""
    steps = points[[1, -1]] - points[[0, -2]]
    return [
        0.0 if heading is None else float(angle_between(direction(heading), step))
        for heading, step in zip(headings, steps, strict=True)
    ]


def tightest_bend(constraints: Constraints, points: Array) -> float:
    """The length of bend that makes a taut polyline about `TAUT_EXCESS` longer."""
    share = min(8 * TAUT_EXCESS / max(corner_weight(constraints, points), 1e-9), WIDE_BEND)
    # Below a fraction of the turning radius, the limit shapes the curve and the weight does not.
    return max(share * float(distance_along(points)[-1]), constraints.turn_radius / 8)


def trade_off(
    constraints: Constraints,
    spline: Spline,
    bend: float,
    least_known: Callable[[float], float],
    in_time: Callable[[], bool],
) -> Iterator[Spline]:
    """Yield locally best curves for bends of length `bend`, twice that, and so on.

    `least_known` gives the least bending so far at a length; the sweep ends once it cannot beat it.
    Curves that still turn too tightly are yielded too; they show where the limit bites.
    """
    tightest = bend
    was_drivable = False
    while in_time():
        before = spline
        spline = smooth(constraints, spline, bend)
        to_beat = least_known(spline.length)
        if was_drivable and spline.bending < to_beat:
            yield from _between(constraints, before, spline, bend, GROWTH, in_time)
        yield spline
        if constraints.can_turn(spline):
            if was_drivable:
                kept = min(spline.bending / max(before.bending, 1e-300), 1.0)
                is_spent = kept > SPENT and bend > WIDE_BEND * spline.length
                if is_spent or spline.bending * kept**GAINS_LEFT > to_beat:
                    return
            elif bend > tightest:
                yield from _tighten(constraints, spline, bend, tightest, in_time)
            was_drivable = True
        elif bend > 2 * constraints.widest_radius and not was_drivable:
            return
        if bend > spline.length:
            return
        bend *= GROWTH


def smooth(constraints: Constraints, spline: Spline, bend: float) -> Spline:
    """The best curve near this one, for the weight at which corners round off over `bend`."""
    merit, radius = LengthAndBending(bend**2 / 2), constraints.widest_radius
    # Far beyond the limit, bending opens a turn faster than a price on the excess does.
    is_far_off = bend < radius / 2 and constraints.tightness(spline) > FAR_TOO_TIGHT
    if is_far_off or not (radius or constraints.lanes.strict):
        return descend(constraints, spline, merit, steps=8, firmness=0)
    return optimize_curve(constraints, spline, merit)


def _between(
    constraints: Constraints,
    tight: Spline,
    wide: Spline,
    bend: float,
    ratio: float,
    in_time: Callable[[], bool],
) -> Iterator[Spline]:
    """Curves to fill a gap in the front. `wide` is for `bend`, and `tight` for `bend / ratio`."""
    longer = np.log(wide.length / tight.length) / RESOLUTION[0]
    smoother = np.log(tight.bending / max(wide.bending, 1e-300) + 1e-300) / RESOLUTION[1]
    is_gap = min(longer, smoother) > 0 and 1 / longer + 1 / smoother < SAG
    if is_gap and ratio > FINEST and in_time():
        ratio **= 0.5
        middle = smooth(constraints, tight, bend / ratio)
        yield from _between(constraints, tight, middle, bend / ratio, ratio, in_time)
        yield middle
        yield from _between(constraints, middle, wide, bend, ratio, in_time)


def _tighten(
    constraints: Constraints,
    spline: Spline,
    bend: float,
    tightest: float,
    in_time: Callable[[], bool],
) -> Iterator[Spline]:
    """Go back for the short curves, now that there is a drivable one to start from."""
    while bend > tightest and in_time():
        bend /= GROWTH**2
        spline = smooth(constraints, spline, bend)
        yield spline
