"""The paths that the steps have come up with, none of them verified yet."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from math import inf

import numpy as np

from planner.objectives.registry import names_of
from planner.planning.verify import is_valid
from planner.results.plan import Finder, Origin
from planner.smoothing.spline import Spline
from worlds.polyline import without_hairs
from worlds.robots.poses import Poses
from worlds.robots.timing import Timing, fastest
from worlds.scenario import Scenario
from worlds.space.obstacles import Obstacles
from worlds.space.outline import SEAL
from worlds.world import Array


@dataclass(frozen=True, eq=False)
class Candidate:
    """A path as it would be exported, with its (m,) costs, in which less is always better."""

    path: Poses
    costs: Array
    origin: Origin
    found_by: Finder = "geometry"
    timing: Timing | None = None


class Pool:
    """Every source of paths adds to it, so whatever ends a search finds the best so far there."""

    def __init__(
        self,
        scenario: Scenario,
        score: Callable[[Poses], Array],
        obstacles: Obstacles,
        is_curve: bool,
    ) -> None:
        self.candidates: list[Candidate] = []
        self.is_curve = is_curve
        # Set where paths need headings: it turns a disc's path into the robot's, if it can.
        self.follow: Callable[[Poses], Poses | None] | None = None
        self._scenario, self._score, self._obstacles = scenario, score, obstacles
        self._hair = 4 * SEAL * obstacles.tolerance
        if scenario.robot.clearance > obstacles.tolerance:  # a tiny robot's arcs must stay
            self._hair = min(self._hair, 1e-3 * scenario.robot.clearance)
        self._rivals: list[Poses] = []
        self._verdicts: dict[Candidate, bool] = {}

    def add(
        self, shape: Array | Spline | Poses, origin: Origin, found_by: Finder = "geometry"
    ) -> Candidate | None:
        """Score a path and keep it; None if it cannot be followed, or no evaluation is left."""
        path = shape if isinstance(shape, Poses) else self._poses(shape)
        if self.follow is not None and path.headings is None:
            if (followed := self.follow(path)) is None:
                return None
            path = followed
        if timing := self._timed(path):
            path = timing.poses
        costs = self._score(path[None])[0]
        if np.isnan(costs).any():
            return None
        if timing and "time" in (names := names_of(self._scenario)):
            costs[names.index("time")] = timing.time  # to the last digit, as exported
        self.candidates.append(Candidate(path, costs, origin, found_by, timing))
        if self._scenario.robot.can_drive(path):
            self._rivals.append(path)
        return self.candidates[-1]

    def is_valid(self, candidate: Candidate) -> bool:
        """The final check, made once for each candidate."""
        if candidate not in self._verdicts:
            self._verdicts[candidate] = is_valid(candidate.path, self._scenario, self._obstacles)
        return self._verdicts[candidate]

    def least_length(self) -> float:
        """Of the candidates that the robot can drive."""
        return min((float(path.length) for path in self._rivals), default=inf)

    def least_bending(self, length: float) -> float:
        """Of the candidates that the robot can drive and that are no longer than this."""
        return min((float(p.bending) for p in self._rivals if p.length <= length), default=inf)

    def forget_rivals(self) -> None:
        """Leave the candidates so far out of the two figures above."""
        self._rivals = []

    def _timed(self, path: Poses) -> Timing | None:
        scenario = self._scenario
        if scenario.robot.max_speed is None:
            return None
        admits = partial(is_valid, scenario=scenario, obstacles=self._obstacles)
        return fastest(path, scenario.robot, scenario.terrain, admits)

    def _poses(self, shape: Array | Spline) -> Poses:
        """From the scenario's own start to its own goal."""
        if isinstance(shape, Spline):
            points = shape.samples.points.copy()
        else:
            admits = partial(self._obstacles.admits, clearance=self._scenario.robot.clearance)
            points = without_hairs(shape, self._hair, admits)
        points[[0, -1]] = self._scenario.start, self._scenario.goal
        return Poses(points, is_curve=self.is_curve)
