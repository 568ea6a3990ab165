"""The robots that move whichever way they face, such as those on mecanum wheels."""

from collections.abc import Sequence
from dataclasses import replace
from math import inf, pi
from typing import ClassVar

import numpy as np

from planner.motion.base import Ends, Headings, MotionModel, has_regular_steps, pinned
from worlds.robots.facing import facings
from worlds.robots.poses import Poses
from worlds.robots.steering import MotionCosts
from worlds.scenario import Scenario
from worlds.space.obstacles import Obstacles
from worlds.world import Array


class Holonomic(MotionModel):
    """It moves in any direction, whatever it faces, and turns as it goes."""

    may_spin = may_slide = True
    shapers: ClassVar[tuple[str, ...]] = ("spline", "polyline", "pose")

    @classmethod
    def suits(cls, scenario: Scenario) -> bool:
        return scenario.robot.holonomic

    @property
    def turn_radius(self) -> float:
        return 0.0

    @property
    def may_reverse(self) -> bool:
        return False  # it has no gears

    @property
    def manoeuvres(self) -> bool:
        return self.robot.shape is not None

    @property
    def cruising_radius(self) -> float:
        """Its rate of turn counts only if it has a reason to face along the bend."""
        robot, top = self.robot, self.robot.top_speed or 0.0
        if robot.shape or (robot.max_sideways_speed or inf) < top:
            return super().cruising_radius
        return top**2 / (robot.max_lateral_acceleration or inf)

    def can_drive(self, path: Poses) -> bool:
        return has_regular_steps(path)

    def labelled(self, path: Poses) -> Poses:
        if path.directions is None or path.is_holonomic:
            return path
        return replace(path, directions=np.abs(path.directions), is_holonomic=True)

    def end_turns(self, turns: Array) -> Array:
        return 0 * turns

    def steering(self, unit: float) -> MotionCosts:
        return super().steering(unit)._replace(reverse_cost=1.0, slide_cost=1.0)

    def binding(self, headings: Headings) -> Headings:
        start, goal = (
            None if heading is None or not gear else heading + pi * (gear < 0)
            for heading, gear in zip(headings, self.end_gears, strict=True)
        )
        return start, goal

    def ends(self, headings: Headings) -> list[Ends]:
        ways = [self.binding(headings)]
        if self.is_curve and self.robot.max_sideways_speed and not any(self.end_gears):
            ways.append(headings)  # to set off and arrive straight ahead may be quicker
        return [Ends(way) for way in dict.fromkeys(ways)]

    def with_headings(
        self,
        line: Poses,
        stops: Array,
        headings: Sequence[float | None],
        gear: int = 1,
        obstacles: Obstacles | None = None,
    ) -> Poses:
        """The line with headings that turn as it goes or, if that leaves no room, on the spot."""
        points, at = pinned(line, stops)
        plain = Poses(points, is_curve=line.is_curve)
        given = {int(k): each for k, each in zip(at, headings, strict=True) if each is not None}
        has_spin = len(given) < sum(each is not None for each in headings) or not plain.length
        has_spin |= self.is_curve and not line.is_curve  # at the corners, it stops anyway
        for end, gear_there in zip((0, -1), self.end_gears, strict=True):
            if gear_there and not has_spin:
                given.setdefault(int(at[end]), plain.facing[end] + pi * (gear_there < 0))
        spinning = self.labelled(super().with_headings(line, stops, headings, gear))
        for path in () if has_spin else facings(plain, given, spinning, self.robot, obstacles):
            if path is spinning and any(self.end_gears):
                continue
            if not (obstacles and self.robot.shape) or self.robot.is_free(obstacles, path):
                return path
        return spinning


class HolonomicPolyline(Holonomic):
    """A holonomic robot whose paths are polylines."""

    is_curve, shapers = False, ("polyline", "pose")

    @classmethod
    def suits(cls, scenario: Scenario) -> bool:
        return scenario.robot.holonomic and scenario.smoothness == "turning"
