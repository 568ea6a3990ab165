"""Paths for a robot that faces some way: search, cut corners, then smooth."""

from collections.abc import Callable, Iterator
from functools import cached_property

import numpy as np

from planner.manoeuvres.arc_path import ArcPath
from planner.manoeuvres.course import Cost, Course, Stuck
from planner.manoeuvres.guides import as_driven, tether
from planner.manoeuvres.kernels.sweep import Scene
from planner.manoeuvres.legs import through_stops
from planner.manoeuvres.scene import scene_of, with_cost
from planner.manoeuvres.search import Effort, Searcher
from planner.manoeuvres.smoother import Smoother
from planner.manoeuvres.styles import Style, other_styles, usual_style
from worlds.robots.poses import Poses
from worlds.scenario import Scenario
from worlds.space.obstacles import Obstacles
from worlds.world import Array

QUICK = Effort(step=0.25, greed=1.3, poses=40_000, patience=5_000)
THOROUGH = Effort(step=0.2, greed=1.1, poses=25_000, patience=4_000)
FOLLOWING = Effort(step=0.25, greed=1.3, poses=10_000, patience=1_000)
LAST = Effort(step=0.15, greed=1.6, poses=250_000, patience=2_000)
# The smoother's weights on roughness: for the shortest path, the one to recommend, and the rest.
TAUT, KNEE = 0.0001, 0.04
LADDER = (0.004, 0.015, KNEE, 0.1, 0.2, 0.4)
SAME = 1e-3  # two paths whose lengths are within this share, with equal gears, are one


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

    def paths(self, cost: Cost | None = None, insist: bool = True) -> Iterator[Poses]:
        """First about the path to recommend, then the rest of the front, while there is time.

        Without `insist` it gives up after one quick search.
        """
        course = self.course
        direct = list(as_driven(course, self._route))
        if direct and len(self._route) <= 2 and cost is None:
            yield direct.pop()
            if not course.robot.max_speed:  # only in time can a straight line be beaten
                return
        searcher, found = self._first(cost, insist)
        if found is not None:
            yield (
                self._smoother(searcher, self._style, cost).smoothed(found, KNEE, 12).poses(course)
            )
        yield from direct
        if found is None:
            return
        seeds = [(self._style, found)]
        for style in other_styles(course):
            if self._in_time() and (other := self._search(searcher, style, THOROUGH)) is not None:
                seeds.append((style, other))
        yield from self._fronts(searcher, seeds, cost)

    def as_driven(self, guide: Array) -> Iterator[Poses]:
        """A (k, 2) guide through the stops, with headings, if the robot can drive it as it is."""
        return as_driven(self.course, guide)

    def follow(self, guide: Array) -> Poses | None:
        """A path near a (k, 2) guide through the stops: itself, if the robot can drive it."""
        if (direct := next(self.as_driven(guide), None)) or not self._in_time():
            return direct
        course = Course(self.course.scenario, self.course.obstacles, guide)
        near = tether(course, guide)
        scene = with_cost(course, scene_of(course, self._window(course, 0.0)), near)
        searcher = Searcher(course, scene, self._in_time)
        if (found := self._search(searcher, self._style, FOLLOWING)) is None:
            return None
        smoother = self._smoother(searcher, self._style, near)
        return smoother.smoothed(found, LADDER[1], 10).poses(course)

    @cached_property
    def _nearby(self) -> Scene:
        return scene_of(self.course, self._window(self.course, 0.4))

    def _window(self, course: Course, detour: float) -> Array:
        """Round the route, with room to turn and for a detour of this share of its length."""
        room = 4 + 4 * self._style.rules.radius + detour * course.length
        return np.array([course.route.min(axis=0) - room, course.route.max(axis=0) + room])

    def _first(self, cost: Cost | None, insist: bool) -> tuple[Searcher, ArcPath | None]:
        """A quick search near the route; failing that, a long one over the whole map."""
        course = self.course
        for effort in (QUICK, LAST) if insist else (QUICK,):
            scene = (
                self._nearby
                if effort is QUICK
                else scene_of(course, np.inf * np.array([[-1, -1], [1, 1]]), 1.5)
            )
            searcher = Searcher(
                course, with_cost(course, scene, cost) if cost else scene, self._in_time
            )
            # Many cusps may be the only way, and a dear cusp would put off finding it.
            style = (
                self._style if effort is QUICK else self._style.but(cusp_cost=0.1, turn_cost=0.0)
            )
            found = self._search(searcher, style, effort)
            if found is not None or not self._in_time():
                break
        return searcher, found

    def _search(self, searcher: Searcher, style: Style, effort: Effort) -> ArcPath | None:
        if not all(len(choices) for choices in searcher.course.choices):
            return None
        found = through_stops(searcher, style, effort)
        if isinstance(found, Stuck):
            self.stuck = found
            return None
        return searcher.shortened(searcher.shortened(found, style), style)

    def _smoother(self, searcher: Searcher, style: Style, cost: Cost | None) -> Smoother:
        radius = min(style.rules.radius, self._style.rules.radius)
        return Smoother(searcher.course, searcher.scene, radius, cost, self._in_time)

    def _fronts(
        self, searcher: Searcher, seeds: list[tuple[Style, ArcPath]], cost: Cost | None
    ) -> Iterator[Poses]:
        """Pull each seed taut; then trade length for smoothness on those that might compete."""
        taut: list[tuple[Smoother, ArcPath]] = []
        for index, (style, path) in enumerate(seeds):
            if any(_is_same(path, earlier) for _, earlier in seeds[:index]):
                continue
            yield path.poses(self.course)
            smoother = self._smoother(searcher, style, cost)
            path = smoother.smoothed(path, TAUT, 12)
            # Room that the smoother has made may let a shortcut do without a cusp or a corner.
            path = smoother.smoothed(searcher.shortened(path, style), TAUT, 12)
            yield path.poses(self.course)
            if not any(_is_same(path, earlier) for _, earlier in taut):
                taut.append((smoother, path))
        longest = self.course.scenario.max_detour * min(path.length for _, path in taut)
        for smoother, path in taut:
            if any(
                _outdoes(other, path) for rival, other in taut if rival.radius == smoother.radius
            ):
                continue
            for weight in LADDER if smoother.radius or not self.course.is_curve else ():
                if path.length > longest or not self._in_time():
                    break
                path = smoother.smoothed(path, weight, 8)
                yield path.poses(self.course)


def _is_same(path: ArcPath, other: ArcPath) -> bool:
    def gears(each: ArcPath) -> list[int]:
        return each.gears[np.append(True, np.diff(each.gears) != 0)].tolist()

    return abs(path.length - other.length) <= SAME * path.length and gears(path) == gears(other)


def _outdoes(path: ArcPath, other: ArcPath) -> bool:
    """Whether it is shorter, with no more cusps and hardly more turning."""
    turning, others = (np.abs(each.twists[:, 2]).sum() for each in (path, other))
    return path.length < other.length and path.cusps <= other.cusps and turning < 1.1 * others
