"""What a search may spend, in time and in evaluations, and how far it has come."""

from collections.abc import Callable
from time import perf_counter

import numpy as np

from planner.objectives.base import Objectives
from worlds.robots.poses import Poses
from worlds.world import Array

FINISHING = 0.08  # the share of a time limit that is kept back for verifying
LOOK_UP = 0.05  # seconds of the user's function between two looks at the clock
OUT_OF_TIME = "The time limit ended the search."


class Budget:
    """The work is a row of stages, each with a share of the time left and of the progress shown.

    Attributes:
        spent: Evaluations so far.
        cut_short: Why the front may be incomplete; empty if it is not.
    """

    def __init__(
        self, evaluations: int, time_limit: float, progress: Callable[[float], None] | None = None
    ) -> None:
        self.spent, self.cut_short = 0, ""
        self._evaluations, self._progress = evaluations, progress
        self._began = self._reported = perf_counter()
        self._deadline = self._stage_end = self._began + (1 - FINISHING) * time_limit
        self._done = self._share = self._fraction = 0.0
        self._held_back = 0  # evaluations
        self._in_function = 1e-9  # seconds

    @property
    def seconds(self) -> float:
        return perf_counter() - self._began

    def seconds_left(self) -> float:
        return self._deadline - perf_counter()

    @property
    def left(self) -> int:
        """How many evaluations the present search may still spend."""
        return self._evaluations - self.spent - self._held_back

    def share_evaluations(self, searches: int) -> None:
        """Leave the next of so many searches its share of the evaluations that are left."""
        left = self._evaluations - self.spent
        self._held_back = left - -(-left // searches)

    @property
    def stage_seconds(self) -> float:
        """What is left of the present stage's time."""
        return max(self._stage_end - perf_counter(), 1e-6)

    def affordable(self) -> int:
        """The evaluations left, or those of the user's function that the time left will hold."""
        in_time = (self._deadline - perf_counter()) * max(self.spent, 1) / self._in_function
        if in_time < self.left:
            self.cut_short = OUT_OF_TIME
        return int(max(min(self.left, in_time), 0))

    def in_time(self) -> bool:
        """Whether there is time left. It also gives `progress` a chance to end a long step."""
        if (now := perf_counter()) > self._reported + LOOK_UP:
            self.report(self._fraction)
        if now < self._deadline:
            return True
        self.cut_short = OUT_OF_TIME
        return False

    def extend(self, seconds: float) -> None:
        """Leave so many seconds out of the time limit."""
        self._deadline += seconds
        self._stage_end += seconds

    def begin(self, share: float) -> None:
        """Start a stage that is this share of the whole work."""
        self._done, self._share, self._fraction = self._done + self._share, share, 0.0
        now = perf_counter()
        self._stage_end = now + (self._deadline - now) * share / max(1 - self._done, share)

    def report(self, fraction: float) -> None:
        """Say how much of the present stage is done."""
        self._fraction, self._reported = fraction, perf_counter()
        if self._progress is not None:
            self._progress(min(self._done + fraction * self._share, 1.0))

    def metered(self, objectives: Objectives, paths: Poses) -> Array:
        """(n, m) costs. Each path that the user's function sees is an evaluation.

        Paths beyond the budget get NaN. The very first is scored however late it is, so that a
        slow function still leaves a result.
        """
        if not objectives.is_opaque:
            return objectives(paths)
        F = np.full((len(paths.points), len(objectives)), np.nan)
        done = 0
        while done < len(F) and self.left > 0 and (not self.spent or self.in_time()):
            chunk = int(LOOK_UP * self.spent / self._in_function) + 1
            end = min(done + min(chunk, self.left), len(F))
            began = perf_counter()
            self.spent += end - done
            F[done:end] = objectives(paths[done:end])
            self._in_function += perf_counter() - began
            done = end
        return F
