"""Paths for a robot that faces some way: search, cut corners, then smooth."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from math import inf

import numpy as np

from planner.manoeuvres.arc_path import ArcPath
from planner.manoeuvres.course import Cost, Course, Stuck
from planner.manoeuvres.docking import docked
from planner.manoeuvres.guides import as_driven, tether
from planner.manoeuvres.legs import through_stops
from planner.manoeuvres.scene import scene_of, with_cost
from planner.manoeuvres.search import Effort, Searcher
from planner.manoeuvres.smoother import Smoother
from planner.manoeuvres.styles import KNEE, Style, cramped, other_styles, price, usual_style
from worlds.robots.poses import Poses
from worlds.scenario import Scenario
from worlds.space.obstacles import Obstacles
from worlds.world import Array

QUICK = Effort(step=0.25, greed=1.3, poses=40_000, patience=5_000)
THOROUGH = Effort(step=0.2, greed=1.1, poses=25_000, patience=4_000)
FOLLOWING = Effort(step=0.25, greed=1.3, poses=10_000, patience=1_000)
LAST = Effort(step=0.15, greed=2.5, poses=200_000, patience=2_000, depth=4)
DETOUR = 0.4  # the share of the route's length by which the first searches may stray from it
BAND = 0.5  # of that, the share by which a way may be longer and still have a heuristic
FINER = 2.5  # the last search's cells
# The smoother's weights on roughness: for the shortest path, and the rest.
TAUT, GENTLE = 0.0001, 0.015
LADDER = (0.004, GENTLE, 0.04, KNEE, 0.17, 0.35)
POLYLINE_WEIGHT = 5.0  # times those, since turning varies far less than bending
SAME = 1e-3  # two paths whose lengths are within this share, with equal gears, are one
OTHER_WAYS = 3
SPARE_CUSPS = 2  # nobody would take more than these beyond the fewest for smoothness's sake


@dataclass(frozen=True, eq=False)
class Draft:
    """A path, with the style that it was found in and the scene that it lies in."""

    path: ArcPath
    style: Style
    searcher: Searcher

    def shortened(self) -> "Draft":
        return replace(self, path=self.searcher.shortened(self.path, self.style))

    def rounded(self, weight: float) -> "Draft":
        return replace(self, path=self.searcher.rounded(self.path, self.style, weight))

    @property
    def price(self) -> float:
        path = self.path
        if self.style.rules.radius:
            return price(path.length, path.length * path.bendings.sum(), path.cusps)
        turning = float(np.abs(path.twists[:, 2]).sum())
        return price(path.length, turning, path.cusps, POLYLINE_WEIGHT * KNEE)

    def is_like(self, other: "Draft") -> bool:
        paths = self.path, other.path
        mine, others = (p.gears[np.append(True, np.diff(p.gears) != 0)].tolist() for p in paths)
        return mine == others and abs(paths[0].length - paths[1].length) <= SAME * paths[0].length


class Driver:
    """Finds the paths of one scenario. None of them is verified.

    Args:
        route: (k, 2) the shortest way through the stops of the disc that fits inside the robot.

    Attributes:
        stuck: Where the search ended, if it found nothing.
    """

    def __init__(
        self, scenario: Scenario, obstacles: Obstacles, route: Array, in_time: Callable[[], bool]
    ) -> None:
        self.course = Course(scenario, obstacles, route)
        self.stuck: Stuck | None = None
        self._route, self._in_time = route, in_time
        self._style = usual_style(self.course)

    def paths(
        self, cost: Cost | None = None, ways: Sequence[Array] = (), insist: bool = True
    ) -> Iterator[Poses]:
        """First about the path to recommend, then the rest of the front, while there is time.

        Args:
            ways: (k, 2) other routes of the disc that are worth a look, the best first.
            insist: Whether a long search follows where a quick one finds nothing.
        """
        course, direct = self.course, self.as_driven(self._route)
        if len(self._route) <= 2 and cost is None and (straight := next(direct, None)):
            yield straight
            if not course.robot.max_speed:  # only in time can a straight line be beaten
                return
        if (first := self._first(cost, insist)) is None:
            yield from direct
            return
        drafts = [first, *filter(None, map(self._along, ways[:1]))]
        knee = min((draft.rounded(KNEE) for draft in drafts), key=lambda draft: draft.price)
        knee = self._smoothed(knee, KNEE, 12, cost)
        yield knee.path.poses(course)
        yield from direct
        drafts += filter(None, map(self._along, ways[1:OTHER_WAYS]))
        others = (self._search(first.searcher, style, THOROUGH) for style in other_styles(course))
        for draft in self._front([*drafts, *filter(None, others)], cost):
            yield draft.path.poses(course)

    def as_driven(self, guide: Array) -> Iterator[Poses]:
        """A (k, 2) guide through the stops, with headings, if the robot can drive it as it is."""
        return as_driven(self.course, guide)

    @property
    def can_dock(self) -> bool:
        """Whether the manoeuvres at the ends are a small part of one long curve."""
        return self.course.is_curve and self.course.is_long and not self.course.scenario.via

    def docked(self, guide: Array) -> Draft | None:
        """A (k, 2) curve from start to goal, joined to their headings."""
        path = docked(self.course, self._nearby.scene, self._style, guide)
        return None if path is None else Draft(path, self._style, self._nearby)

    def blended(self, draft: Draft) -> Poses:
        """A docked path, with its links smoothed into the curve."""
        is_linked = not self._style.spins_at_ends and self.course.headings != [None, None]
        return (self._smoothed(draft, KNEE, 8, None) if is_linked else draft).path.poses(
            self.course
        )

    def follow(self, guide: Array) -> Poses | None:
        """A path near a (k, 2) guide through the stops: itself, if the robot can drive it."""
        if direct := next(self.as_driven(guide), None):
            return direct
        if (draft := self._along(guide)) is None:
            return None
        return self._smoothed(draft, GENTLE, 10, tether(self.course, guide)).path.poses(self.course)

    @cached_property
    def _nearby(self) -> Searcher:
        return self._searcher(self.course, DETOUR)

    def _searcher(self, course: Course, detour: float, fineness: float = 1.0) -> Searcher:
        """Round the route, with room to turn and for a detour of this share of its length."""
        to_turn = 4 + 4 * self._style.rules.radius
        room = to_turn + detour * course.length
        window = np.array([course.route.min(axis=0) - room, course.route.max(axis=0) + room])
        scene, slack = scene_of(course, window, fineness), (BAND * detour, 2 * to_turn)
        return Searcher(course, scene, slack, self._in_time)

    def _first(self, cost: Cost | None, insist: bool) -> Draft | None:
        """A quick search near the route; failing that, a long one over the whole map."""
        found = self._search(_at_cost(self._nearby, cost), self._style, QUICK)
        if found or not insist or not self._in_time():
            return found
        everywhere = _at_cost(self._searcher(self.course, inf, FINER), cost)
        return self._search(everywhere, cramped(self._style), LAST)

    def _along(self, guide: Array) -> Draft | None:
        """A path that was searched for near a guide, and is then free to leave it."""
        if not self._in_time():
            return None
        searcher = self._searcher(self.course.along(guide), 0.05)
        found = self._search(_at_cost(searcher, tether(self.course, guide)), self._style, FOLLOWING)
        return found and replace(found, searcher=searcher)

    def _search(self, searcher: Searcher, style: Style, effort: Effort) -> Draft | None:
        if not (self._in_time() and all(len(each) for each in searcher.course.choices)):
            return None
        found = through_stops(searcher, style, effort)
        if isinstance(found, Stuck):
            self.stuck = found
            return None
        return Draft(found, style, searcher).shortened().shortened()

    def _smoothed(self, draft: Draft, weight: float, steps: int, cost: Cost | None) -> Draft:
        radius = min(draft.style.rules.radius, self._style.rules.radius)
        weight *= 1 if self.course.is_curve else POLYLINE_WEIGHT
        smoother = Smoother(self.course, draft.searcher.scene, radius, cost, self._in_time)
        return replace(draft, path=smoother.smoothed(draft.path, weight, steps))

    def _front(self, drafts: list[Draft], cost: Cost | None) -> Iterator[Draft]:
        """Pull each draft taut; then trade length for smoothness on those that may compete."""
        taut: list[Draft] = []
        for index, draft in enumerate(drafts):
            if any(map(draft.is_like, drafts[:index])):
                continue
            yield draft
            # Room that the smoother has made may let a shortcut do without a cusp or a corner.
            draft = self._smoothed(draft, TAUT, 12, cost).shortened()
            yield (draft := self._smoothed(draft, TAUT, 12, cost))
            if not any(map(draft.is_like, taut)) and (
                draft.style.rules.radius or not self.course.is_curve
            ):
                taut.append(draft)
        longest = self.course.scenario.max_detour * min(each.path.length for each in drafts)
        for draft in _contenders(taut):
            for weight in LADDER:
                if draft.path.length > longest or not self._in_time():
                    break
                if weight < KNEE:
                    draft = draft.rounded(weight)
                yield (draft := self._smoothed(draft, weight, 8, cost))


def _at_cost(searcher: Searcher, cost: Cost | None) -> Searcher:
    if cost is None:
        return searcher
    scene = with_cost(searcher.course, searcher.scene, cost)
    return Searcher(searcher.course, scene, searcher.slack, searcher.in_time)


def _contenders(drafts: list[Draft]) -> Iterator[Draft]:
    """Those than which none is shorter, with no more cusps and hardly more turning."""
    rows = [(d.path.length, d.path.cusps, np.abs(d.path.twists[:, 2]).sum()) for d in drafts]
    fewest = min((draft.path.cusps for draft in drafts), default=0)
    for draft, (length, cusps, turning) in zip(drafts, rows, strict=True):
        if cusps <= fewest + SPARE_CUSPS and not any(
            a < length and b <= cusps and c < 1.1 * turning for a, b, c in rows
        ):
            yield draft
