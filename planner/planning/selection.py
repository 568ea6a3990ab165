"""From a pool of candidates to the verified front."""

from functools import cache

import numpy as np

from planner.planning.front import nondominated, spread, worthwhile
from planner.planning.pool import Candidate
from planner.planning.verify import is_valid
from planner.results.plan import Path
from worlds.scenario import Scenario
from worlds.space.obstacles import Obstacles

MAX_PATHS = 20
CURVE_GAIN = 0.01  # a longer curve is offered only if it bends this much less


def verified_front(
    candidates: list[Candidate],
    scenario: Scenario,
    obstacles: Obstacles,
    *,
    is_exact: bool = False,
    is_raw: bool = False,
) -> list[Path]:
    """The non-dominated valid paths, shortest first. Only contenders are put through the check.

    A raw or exact front is kept whole. Others are cut to `max_detour` and thinned.
    """
    is_curve = scenario.smoothness == "bending" and not is_exact
    is_whole = is_exact or is_raw
    valid = cache(lambda c: is_valid(c, scenario, obstacles, is_curve))
    clearance = cache(lambda c: obstacles.clearance(c.points))

    def costs(candidate: Candidate) -> list[float]:
        shape = candidate.shape
        turning = shape.turning if is_exact else shape.turn_cost
        pair = [shape.length, shape.bending if is_curve else turning]
        return [*pair, -(clearance(candidate) or 0.0)] if scenario.maximize_clearance else pair

    F = np.array([costs(candidate) for candidate in candidates])
    alive = np.arange(len(candidates))
    while len(alive):
        gain = CURVE_GAIN if is_curve and not is_whole else 1e-9
        floor = 1e-9 / max(F[alive, 0].min(), 1e-300) if is_curve else 1e-6
        rows = alive[nondominated(F[alive], gain, floor)]
        if not is_whole:
            rows = rows[F[rows, 0] <= scenario.max_detour * F[rows[0], 0]]
        if is_curve and not is_whole:
            is_polished = np.array([candidates[row].origin == "polished" for row in rows])
            rows = rows[worthwhile(F[rows], is_polished)]
            rows = rows[spread(F[rows], MAX_PATHS)]
        failed = [row for row in rows if not valid(candidates[row])]
        if not failed:
            front = [candidates[row] for row in rows]
            return [
                _path(c, clearance(c), is_curve, scenario.encoding == "lines" and not is_exact)
                for c in front
            ]
        alive = np.setdiff1d(alive, failed)
    return []


def _path(candidate: Candidate, clearance: float | None, is_curve: bool, on_lines: bool) -> Path:
    shape = candidate.shape
    return Path(
        points=candidate.points,
        length=shape.length,
        turning=shape.turning,
        sharp_turns=shape.sharp_turns,
        bending=shape.bending if is_curve else None,
        max_curvature=shape.max_curvature if is_curve else None,
        clearance=clearance,
        origin=candidate.origin,
        mean_turn=shape.turn_cost / (len(candidate.points) - 1)
        if on_lines and not is_curve
        else None,
    )
