"""From a pool of candidates to the verified front."""

from collections.abc import Sequence
from dataclasses import replace
from functools import cache

import numpy as np

from planner.objectives.base import Objectives
from planner.objectives.registry import OBJECTIVES
from planner.planning.pool import Candidate, Pool
from planner.planning.recommend import Preference, recommend
from planner.planning.thinning import Thinning, distinct, nondominated, spread, worthwhile
from planner.planning.weights import least_regret
from planner.results.plan import Path
from worlds.scenario import Scenario
from worlds.world import Array


class Front:
    """Chooses among a pool's candidates. Only contenders are put through the final check."""

    def __init__(self, pool: Pool, objectives: Objectives) -> None:
        candidates = pool.candidates
        self._candidates, self._objectives = candidates, objectives
        self._scenario, self._obstacles = objectives.scenario, objectives[0].obstacles
        rank = {name: place for place, name in enumerate(OBJECTIVES)}
        order = np.argsort([rank.get(each.name, len(rank)) for each in objectives], kind="stable")
        self._ordered = [objectives[column] for column in order]
        self._F = np.reshape([c.costs for c in candidates], (-1, len(objectives)))[:, order]
        self._lengths = np.array([candidate.path.length for candidate in candidates])
        self._path = cache(lambda row: path_of(candidates[row], objectives))
        self._is_valid = lambda row: pool.is_valid(candidates[row])

    def best(self, thinning: Thinning, prefer: Preference) -> tuple[tuple[Path, ...], int | None]:
        """The valid, non-dominated paths, shortest first, and which of them to recommend."""
        alive = np.arange(len(self._candidates))
        while len(alive):
            rows, chosen = self._thinned(self._contenders(alive, thinning), thinning, prefer)
            if not (failed := [row for row in rows if not self._is_valid(row)]):
                return tuple(map(self._finished, rows)), rows.index(chosen)
            alive = np.setdiff1d(alive, failed)
        return (), None

    def of_optimizer(self, final: Sequence[Path]) -> tuple[tuple[float, ...], ...]:
        """The values of the optimizer's own best paths.

        One that the `final` front does not match would seem a better path withheld, so it is
        checked as those were.
        """
        signs = np.array([objective.sign for objective in self._objectives])
        matched = signs * np.reshape([[*p.objectives.values()] for p in final], (-1, len(signs)))
        own = [
            row
            for row, candidate in enumerate(self._candidates)
            if candidate.origin == "optimizer"
            and self._scenario.robot.can_drive(candidate.path)
            and ((matched <= candidate.costs).all(axis=1).any() or self._is_valid(row))
        ]
        rows = self._nondominated(np.array(own), Thinning().gain).tolist() if own else []
        return tuple(tuple((signs * self._candidates[row].costs).tolist()) for row in rows)

    def _nondominated(self, rows: np.ndarray, gain: float) -> np.ndarray:
        paths = [self._candidates[row].path for row in rows]
        noise: Array = np.array([objective.noise(paths) for objective in self._ordered])
        return rows[nondominated(self._F[rows], gain, noise)]

    def _contenders(self, alive: np.ndarray, thinning: Thinning) -> np.ndarray:
        if not thinning.is_whole:
            # The detour is measured from a path that the robot can drive.
            by_length = alive[np.argsort(self._lengths[alive], kind="stable")].tolist()
            shortest = next(filter(self._is_valid, by_length), by_length[-1])
            ratios = self._lengths[alive] / max(self._lengths[shortest], 1e-300)
            is_near = (ratios >= 1) & (ratios <= self._scenario.max_detour)
            alive = alive[is_near | (alive == shortest)]
        rows = self._nondominated(alive, thinning.gain)
        is_polished = np.array([self._candidates[row].origin == "polished" for row in rows])
        if thinning.by_weights:
            rows = rows[distinct(self._F[rows], is_polished)]
        if thinning.wants_polish:
            rows = rows[worthwhile(self._F[rows], is_polished)]
        return rows[np.argsort(self._lengths[rows], kind="stable")]

    def _thinned(
        self, rows: np.ndarray, thinning: Thinning, prefer: Preference
    ) -> tuple[list[int], int]:
        """At most `max_paths` rows, and the recommended one, which is always among them."""
        best = recommend([self._path(row) for row in rows.tolist()], self._objectives.names, prefer)
        count, chosen = self._scenario.max_paths, int(rows[best])
        if len(rows) > count and not (thinning.is_whole and count == Scenario.max_paths):
            F = self._F[rows]
            first = [best, *F.argmin(axis=0).tolist()]
            first = least_regret(F, count, first) if thinning.by_weights else first
            rows = rows[spread(F, self._ordered, count, first)]
        return rows.tolist(), chosen

    def _finished(self, row: int) -> Path:
        """With the figures that take too long to work out for every contender."""
        path = self._path(row)
        on_lines = self._scenario.encoding == "lines" and path.bending is None
        return replace(
            path,
            clearance=self._scenario.robot.clearance_along(
                self._obstacles, self._candidates[row].path
            ),
            mean_turn=path.roughness / (len(path.points) - 1) if on_lines else None,
        )


def path_of(candidate: Candidate, objectives: Objectives) -> Path:
    """The candidate with its figures, but for those that are slow to work out."""
    path, costs, timing = candidate.path, candidate.costs.tolist(), candidate.timing
    return Path(
        points=path.points,
        length=float(path.length),
        turning=float(path.turning),
        sharp_turns=int(path.sharp_turns),
        bending=float(path.bending) if path.is_curve else None,
        max_curvature=float(path.max_curvature) if path.is_curve else None,
        clearance=None,
        origin=candidate.origin,
        objectives={o.name: o.sign * c for o, c in zip(objectives, costs, strict=True)},
        found_by=candidate.found_by,
        headings=path.headings,
        directions=path.directions,
        cusps=None if path.headings is None else int(path.cusps),
        speeds=None if timing is None else timing.speeds,
        times=None if timing is None else timing.times,
        time=None if timing is None else timing.time,
    )
