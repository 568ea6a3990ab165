"""Guides: polylines that show a good way, and the paths that follow them."""

from dataclasses import dataclass

import numpy as np
import shapely

from planner.planning.weights import regrets, weightings
from planner.results.plan import Finder
from planner.smoothing.constraints import Constraints
from planner.smoothing.initial import first_curve
from planner.smoothing.spline import MAX_SEGMENT, Spline
from worlds.polyline import turns_and_sizes, without_repeats
from worlds.routes.route import Route
from worlds.space.vectors import distance_along, norm, points_at, unit
from worlds.world import Array

STRAIGHT = 1e-6  # radians
NOVEL = 0.01  # in ranges of the costs


@dataclass(frozen=True, eq=False)
class Guide:
    """A free (k, 2) polyline through the stops, with its (m,) costs. It knows no turning limit."""

    points: Array
    costs: Array
    found_by: Finder
    is_shaped: bool = False  # whether it is a pooled path, which needs no more polish


def novel(guides: list[Guide], known: list[Guide]) -> np.ndarray:
    """Which of the guides beat all the known ones clearly, under some weighting."""
    if not (guides and known):
        return np.ones(len(guides), dtype=bool)
    F = np.array([guide.costs for guide in [*guides, *known]])
    regret = regrets(F, weightings(F.shape[1]))
    return (regret[len(guides) :].min(axis=0) - regret[: len(guides)]).max(axis=1) > NOVEL


def evenly(points: Array, count: int) -> Array:
    """(count, 2) points at equal distances along a polyline."""
    along = distance_along(points)
    return points_at(points, along, np.linspace(0, along[-1], count))


def divided(points: Array) -> Array:
    """The same polyline with points as close as a curve's, for a function that reads only them."""
    longest = MAX_SEGMENT * distance_along(points)[-1]
    return shapely.get_coordinates(shapely.segmentize(shapely.linestrings(points), longest))


def curve_near(constraints: Constraints, points: Array, bend: float) -> Spline | None:
    """A free curve along a guide, whose bends are about `bend` long where there is room."""
    points = without_repeats(points, 1e3 * constraints.region.tolerance)
    is_stop = np.zeros(len(points), dtype=bool)
    at = 0
    for stop in constraints.stops[1:-1]:
        gaps = norm(points[at + 1 :] - stop)
        at += 1 + int((gaps <= gaps.min() + constraints.region.tolerance).argmax())
        is_stop[at] = True
    is_stop[[0, -1]] = True
    kept = is_stop | np.pad(np.abs(turns_and_sizes(points)[0]) > STRAIGHT, 1)
    points, is_stop = points[kept], is_stop[kept]
    ways = unit(np.diff(points, axis=0))
    outward = np.pad(unit(ways[:-1] - ways[1:]), ((1, 1), (0, 0)))  # away from the turn's centre
    points[is_stop], outward[is_stop] = constraints.stops, 0.0
    return first_curve(constraints, Route(points, outward), bend)
