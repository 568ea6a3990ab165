"""The paths found so far. Each is timed and scored at once, and verified when it matters."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property, partial
from math import inf

import numpy as np

from planner.objectives.base import Objectives
from planner.planning.budget import Budget
from planner.planning.query import Query
from planner.planning.stages.time import in_reverse, with_speeds
from planner.planning.stages.verify import is_valid, misses_goal
from planner.price import Figures, miss_charge
from planner.results.plan import Finder, Origin
from planner.smoothing.spline import SAMPLE_SEGMENT
from worlds.polyline import without_hairs
from worlds.robots.poses import Poses
from worlds.robots.timing import Timing
from worlds.space.outline import SEAL
from worlds.world import Array


@dataclass(frozen=True, eq=False)
class Candidate:
    """A path as it would be exported."""

    query: Query
    path: Poses
    timing: Timing | None
    figures: Figures
    origin: Origin
    found_by: Finder

    @cached_property
    def costs(self) -> Array:
        """(m,) its objectives, negated where more is better."""
        return np.array([each.sign * self.figures[each.name] for each in self.query.objectives])

    @cached_property
    def is_valid(self) -> bool:
        return is_valid(self.query, self.path, self.timing)


class Pool:
    """Every source of paths adds to it, so whatever ends a search finds the best so far there."""

    def __init__(self, query: Query, budget: Budget) -> None:
        self.candidates: list[Candidate] = []
        self._query, self._budget = query, budget
        self._scored = Objectives(term for name, term in query.terms.items() if name != "time")

    def add(
        self, path: Poses, origin: Origin, found_by: Finder = "geometry", is_previous: bool = False
    ) -> None:
        """Time, score and keep a path, unless the user's function may not be called again.

        `is_previous` says that it is the previous path itself, driven on from the start.
        """
        path = self._tidied(path)
        if timing := with_speeds(self._query, path):
            path = timing.poses
        costs = self._budget.metered(self._scored, path[None])[0]
        if np.isnan(costs).any():
            return
        scored = zip(self._scored, costs.tolist(), strict=True)
        figures = {"cusps": 0.0} | {term.name: term.sign * cost for term, cost in scored}
        figures |= self._charges(path, timing, is_previous)
        if misses_goal(self._query, path):
            figures["miss"] = miss_charge(self._query.scenario, float(path.length))
        figures |= {"time": timing.time} if timing else {}
        self.candidates.append(Candidate(self._query, path, timing, figures, origin, found_by))

    def appraised(self, path: Poses) -> Figures:
        """Nearly the figures that a path would have in the pool, but for the user's functions."""
        terms = [term for term in self._query.terms.values() if not term.is_opaque]
        path = self._query.motion.labelled(path)
        figures = {term.name: float(term(path[None])[0]) for term in terms}
        return figures | self._charges(path, None)

    def best(self, key: Callable[[Figures], float]) -> Candidate | None:
        """The valid candidate with the least finite key."""
        keys = [key(candidate.figures) for candidate in self.candidates]
        ranked = (
            self.candidates[row] for row in np.argsort(keys, kind="stable") if keys[row] < inf
        )
        return next((candidate for candidate in ranked if candidate.is_valid), None)

    def least(self, key: Callable[[Figures], float]) -> float:
        """That key; infinite if there is no such candidate."""
        best = self.best(key)
        return inf if best is None else key(best.figures)

    def has_valid(self, first: int = 0) -> bool:
        """Whether any candidate is valid, from this one on."""
        return any(each.is_valid for each in self.candidates[first:])

    def may_stop(self) -> bool:
        """Whether the time is up, and there is something to show for it."""
        return not self._budget.in_time() and self.has_valid()

    def _charges(
        self, path: Poses, timing: Timing | None, is_previous: bool = False
    ) -> dict[str, float]:
        """The figures `reverse` and `change`, which only the price counts."""
        query = self._query
        figures = {"reverse": in_reverse(query, path, timing)}
        if query.previous and not is_previous:
            figures["change"] = query.previous.change(path.points)
        return figures

    def _tidied(self, path: Poses) -> Poses:
        """From the scenario's own start to its own goal, with as many points as it needs."""
        query, path = self._query, self._query.motion.labelled(path)
        if path.headings is None:
            points, clearance = path.points.copy(), query.scenario.robot.clearance
            hair = 4 * SEAL * query.obstacles.tolerance
            if not path.is_curve:
                # A tiny robot's arcs must stay.
                hair = (
                    min(hair, 1e-3 * clearance) if clearance > query.obstacles.tolerance else hair
                )
                points = without_hairs(
                    points, hair, partial(query.obstacles.admits, clearance=clearance)
                )
            points[0] = query.scenario.start
            points[-1] = points[-1] if misses_goal(query, path) else query.scenario.goal
            path = Poses(points, is_curve=path.is_curve)
        # The user's function sees only points, so a straight needs them as a curve has them.
        if query.objectives.is_opaque and path.sizes.max() > 0.01 * path.length:
            path = path.divided(SAMPLE_SEGMENT * float(path.length))
        return path
