"""Guides: polylines that show a good way, and the paths that follow them."""

from dataclasses import dataclass

import numpy as np
import shapely

from planner.planning.weights import regrets, weightings
from planner.results.plan import Finder
from planner.smoothing.constraints import Constraints
from planner.smoothing.initial import curve_through
from planner.smoothing.spline import MAX_SEGMENT, Spline
from planner.smoothing.walls import Walls
from worlds.polyline import turns_and_sizes, without_repeats
from worlds.space.vectors import distance_along, left_of, norm, unit
from worlds.world import Array

STRAIGHT = 1e-6  # radians
ROOM = 0.2  # wanted beside a guide, in lengths of its bends
FAIR_SHARE = 0.35  # or else this share of the passage's width
HALVINGS = 10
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


def divided(points: Array) -> Array:
    """The same polyline with points as close as a curve's, for a function that reads only them."""
    longest = MAX_SEGMENT * distance_along(points)[-1]
    return shapely.get_coordinates(shapely.segmentize(shapely.linestrings(points), longest))


def curve_near(constraints: Constraints, points: Array, bend: float) -> Spline | None:
    """A free curve along a guide, whose bends are about `bend` long where there is room."""
    region = constraints.region
    points = without_repeats(points, 1e3 * region.tolerance)
    points = shapely.get_coordinates(shapely.segmentize(shapely.linestrings(points), bend))
    is_stop = np.zeros(len(points), dtype=bool)
    is_stop[[0, -1]] = True
    at = 0
    for stop in constraints.stops[1:-1]:
        gaps = norm(points[at + 1 : -1] - stop)
        at += 1 + int((gaps <= gaps.min() + region.tolerance).argmax())
        is_stop[at] = True
    points[is_stop] = constraints.stops
    moves = _off_the_walls(constraints.walls, points, is_stop, ROOM * bend)
    # A straight stretch stays in one piece, which leaves room to turn toward a heading.
    is_corner = np.abs(turns_and_sizes(points + moves)[0]) > STRAIGHT
    kept = is_stop | np.pad(is_corner, 1)
    spacing = np.where(is_stop, np.inf, bend)
    return curve_through(constraints, (points + moves)[kept], is_stop[kept], spacing[kept], bend)


def _off_the_walls(walls: Walls, points: Array, is_fixed: np.ndarray, room: float) -> Array:
    """(k, 2) sideways moves that leave `room` on both sides, or a fair share of a narrow way."""
    ways = unit(np.diff(points, axis=0))
    sideways = np.pad(left_of(unit(ways[:-1] + ways[1:])), ((1, 1), (0, 0)), mode="edge")
    reach = np.full(len(points), room / FAIR_SHARE)
    left, right = (walls.room(points, side * sideways, reach) for side in (1, -1))
    wanted = np.minimum(room, FAIR_SHARE * (left + right))
    offsets = np.clip(0, wanted - right, left - wanted) * ~is_fixed
    for _ in range(HALVINGS):
        blocked = walls.block(points + offsets[:, None] * sideways)
        if not blocked.any():
            break
        offsets[np.append(blocked, False) | np.append(False, blocked)] /= 2
    return offsets[:, None] * sideways
