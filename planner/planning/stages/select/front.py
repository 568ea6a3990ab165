"""From the candidates to the verified front, and the path to recommend."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from planner.objectives.registry import OBJECTIVES, kind
from planner.planning.pool import Candidate
from planner.planning.query import Query
from planner.planning.settings import EXACT
from planner.planning.stages.select import thinning
from planner.planning.weights import least_regret
from planner.price import CHANGE_RATE, Price, under_way
from planner.results.plan import Path
from worlds.scenario import is_given
from worlds.world import Array

AS_SAFE = 0.02  # clearances within this share of the greatest are no different to a robot
AS_CHEAP = 0.001  # a path must save this share of the price to be added to the front for that
CURVE_GAIN = 0.01  # the share by which a longer curve must be better in some other way


class Front:
    """Chooses among candidates. Only those that it would return are verified."""

    def __init__(self, query: Query, candidates: Sequence[Candidate], price: Price) -> None:
        self._query, self._candidates, self._price = query, candidates, price
        objectives = query.objectives
        rank = {name: place for place, name in enumerate(OBJECTIVES)}
        order = np.argsort([rank.get(each.name, len(rank)) for each in objectives], kind="stable")
        self._ordered = [objectives[column] for column in order]
        self._F = np.reshape([c.costs for c in candidates], (-1, len(objectives)))[:, order]
        self._lengths = np.array([candidate.figures["length"] for candidate in candidates])
        # An optimizer's own front, and the exact one, are shown whole.
        self._is_whole = query.settings.raw or query.settings.algorithm == EXACT
        self._is_of_curves = query.is_geometric and query.motion.is_curve and not self._is_whole

    def best(self) -> tuple[tuple[Path, ...], int | None]:
        """The paths, shortest first, and which of them is recommended.

        They are valid and non-dominated. The recommended one alone may be dominated, by a path
        that is dearer in what the objectives leave out: reversing, time or room.
        """
        alive = np.arange(len(self._candidates))
        while len(alive):
            near = self._within_detour(alive)
            rows = self._contenders(near)
            chosen = self._recommended(rows, alive if self._query.settings.waives_detour else near)
            kept = self._thinned(rows, chosen)
            if not (failed := [row for row in kept if not self._candidates[row].is_valid]):
                return tuple(map(self._path, kept)), kept.index(chosen)
            alive = np.setdiff1d(alive, failed)
        return (), None

    def of_optimizer(self, final: Sequence[Path]) -> tuple[tuple[float, ...], ...]:
        """The values of the optimizer's own best paths.

        One that the `final` front does not match would seem a better path withheld, so it is
        verified as those were.
        """
        signs = np.array([objective.sign for objective in self._query.objectives])
        matched = signs * np.reshape([[*p.objectives.values()] for p in final], (-1, len(signs)))
        own = [
            row
            for row, candidate in enumerate(self._candidates)
            if candidate.origin == "optimizer"
            and self._query.motion.can_drive(candidate.path)
            and ((matched <= candidate.costs).all(axis=1).any() or candidate.is_valid)
        ]
        rows = self._nondominated(np.array(own)).tolist() if own else []
        return tuple(tuple((signs * self._candidates[row].costs).tolist()) for row in rows)

    def _nondominated(self, rows: np.ndarray, gain: float = 1e-9) -> np.ndarray:
        paths = [self._candidates[row].path for row in rows]
        noise: Array = np.array([objective.noise(paths) for objective in self._ordered])
        return rows[thinning.nondominated(self._F[rows], gain, noise)]

    def _within_detour(self, alive: np.ndarray) -> np.ndarray:
        if self._is_whole:
            return alive
        # The detour is measured from a path that the robot can drive.
        by_length = alive[np.argsort(self._lengths[alive], kind="stable")].tolist()
        shortest = next((r for r in by_length if self._candidates[r].is_valid), by_length[-1])
        ratios = self._lengths[alive] / max(self._lengths[shortest], 1e-300)
        is_near = (ratios >= 1) & (ratios <= self._query.scenario.max_detour)
        return alive[is_near | (alive == shortest)]

    def _contenders(self, near: np.ndarray) -> np.ndarray:
        rows = (
            self._nondominated(near, CURVE_GAIN) if self._is_of_curves else self._nondominated(near)
        )
        is_polished = np.array([self._candidates[row].origin == "polished" for row in rows])
        if self._is_of_curves:
            return rows[thinning.worthwhile(self._F[rows], is_polished)]
        if self._query.is_geometric or self._is_whole:
            return rows
        return rows[thinning.distinct(self._F[rows], is_polished)]

    def _recommended(self, rows: np.ndarray, allowed: np.ndarray) -> int:
        """The best of the front's `rows`, unless another of those `allowed` is clearly better."""
        prefer, settings = self._query.settings.prefer, self._query.settings
        figures = [candidate.figures for candidate in self._candidates]
        prices = np.array([self._price(each) for each in figures])
        if isinstance(prefer, float):
            costs = np.array([self._candidates[row].costs[:2] for row in rows])
            scores = thinning.scaled(costs) @ (1 - prefer, prefer)
            scores += [CHANGE_RATE * figures[row].get("change", 0.0) for row in rows]
            return int(rows[np.lexsort([prices[rows], scores])[0]])
        if prefer == "safest":
            clearance = np.array([figures[row]["clearance"] for row in rows])
            safe, price = (
                rows[clearance >= (1 - AS_SAFE) * clearance.max()],
                replace(self._price, clearance_rate=0.0),
            )
            return int(min(safe, key=lambda row: price(figures[row])))
        scores = prices
        if isinstance(prefer, dict):
            weights = Price({name: kind(name).sign * weight for name, weight in prefer.items()})
            weights = under_way(weights, self._query.scenario)
            scores = np.array([weights(each) for each in figures])
        turning = np.array([candidate.path.turning for candidate in self._candidates])
        on_front, of_all = (
            own[np.lexsort([turning[own], prices[own], scores[own]])[0]] for own in (rows, allowed)
        )
        is_better = scores[of_all] < scores[on_front] - AS_CHEAP * abs(scores[on_front])
        is_twin = (self._F[of_all] <= self._F[on_front]).all()  # it was left out as a repeat
        return int(of_all if is_better or is_twin or not settings.wants_front else on_front)

    def _thinned(self, rows: np.ndarray, chosen: int) -> list[int]:
        """At most `max_paths` rows, shortest first, with the chosen one among them."""
        is_beaten = (self._F[chosen] <= self._F[rows]).all(axis=1)
        rows, count = np.append(chosen, rows[~is_beaten]), self._query.scenario.max_paths
        if len(rows) > count and (is_given(count) or not self._is_whole):
            F = self._F[rows]
            first = [0, *F.argmin(axis=0).tolist()]
            if not (self._query.is_geometric or self._is_whole):
                first = least_regret(F, count, first)
            rows = rows[thinning.spread(F, self._ordered, count, first)]
        return rows[np.lexsort([*self._F[rows].T[::-1], self._lengths[rows]])].tolist()

    def _path(self, row: int) -> Path:
        candidate, query = self._candidates[row], self._query
        path, timing = candidate.path, candidate.timing
        roughness = float(path.turning + path.sharp_turns * np.pi / 2)
        on_lines = query.scenario.encoding == "lines" and not path.is_curve
        return Path(
            points=path.points,
            length=float(path.length),
            turning=float(path.turning),
            sharp_turns=int(path.sharp_turns),
            bending=float(path.bending) if path.is_curve else None,
            max_curvature=float(path.max_curvature) if path.is_curve else None,
            clearance=query.scenario.robot.clearance_along(query.obstacles, path),
            origin=candidate.origin,
            mean_turn=roughness / (len(path.points) - 1) if on_lines else None,
            objectives={name: candidate.figures[name] for name in query.objectives.names},
            found_by=candidate.found_by,
            headings=path.headings,
            directions=path.directions,
            cusps=None if path.headings is None else int(path.cusps),
            speeds=None if timing is None else timing.speeds,
            times=None if timing is None else timing.times,
            time=None if timing is None else timing.time,
            holonomic=path.is_holonomic or None,
        )
