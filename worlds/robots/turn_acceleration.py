"""The fastest speeds along one path when the turn rate may change only so fast.

A segment's turn rate is its change of heading over its time, and counts at the middle of that
time. From one middle to the next it changes by at most the turn acceleration times the time
between them. At a stop it is zero.

That limit ties three speeds together, and slowing one of them can break it, so no pass forward and
backward finds the optimum. But each limit has the form |linear in the speeds| <= limit x time, and
time is convex in the speeds. With its tangent in its place, the limits become linear and only
stricter. So each of a sequence of quadratic programs gives speeds that keep every limit: this is
the convex-concave procedure.
"""

from dataclasses import replace
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import NDArray

from worlds.robots.bends import padded, turn_per_length
from worlds.robots.poses import Poses
from worlds.robots.speeds import Stretches
from worlds.world import Array

if TYPE_CHECKING:
    from scipy.sparse import csr_matrix

MOST_STEPS = 12
SETTLED = 1e-4  # a step that changes the time by a smaller share of it is the last
LEAST_SHARE = 0.05  # of a speed, that one step may lower it to
# Time and turn rates depend only on the mean of two speeds, so the speeds themselves could zigzag.
# Two things stop that. Speed times curvature must keep the limit from point to point as well, with
# leeway for the unevenness of a sampled curvature. And a segment costs more, by STEADINESS times
# the square of its relative change of speed, unless that is well above a RIPPLE.
LEEWAY, STEADINESS, RIPPLE = 1.1, 5.0, 0.1
END_REWARD = 100.0  # for the whole of a given speed at an end, in times of the whole path


def turn_accelerations(path: Poses, times: Array, rests: NDArray[np.bool_]) -> Array:
    """(k,) the least turn acceleration that the times of a path with headings need at each point.

    The turn rate is zero at the `rests`. At an end that is not among them, it may be anything.
    """
    seconds = np.diff(times)
    # A turn of a few roundings, in a time of a few roundings, has no rate to speak of.
    rates = np.where(np.abs(path.turns) > 1e-9, path.turns / seconds.clip(1e-300), 0.0)
    halves = seconds.clip(1e-300) / 2
    passing = padded(np.abs(np.diff(rates)) / (halves[:-1] + halves[1:]), 0.0)
    from_rest = padded(np.abs(rates) / halves, 0.0)
    return np.where(rests, np.maximum(from_rest[:-1], from_rest[1:]), passing)


def steered_speeds(path: Poses, stretches: Stretches, turn_acceleration: float) -> Array | None:
    """(k,) the fastest speeds at the points of a path, whose segments the `stretches` are.

    No segment may lead from rest to rest. None if the speeds given at the ends cannot be kept.
    """
    unsteered = replace(stretches, steering=None, in_bends=None)
    times = np.append(0.0, np.cumsum(unsteered.even_seconds))
    moving = replace(path, headings=np.append(0.0, np.cumsum(turn_per_length(path) * path.sizes)))
    if (turn_accelerations(moving, times, unsteered.speeds == 0) <= turn_acceleration).all():
        return unsteered.speeds  # the limit costs nothing
    program = _Program(path, stretches, turn_acceleration)
    speeds, seconds = stretches.speeds, np.inf
    for _ in range(MOST_STEPS):
        if (better := program.improved(speeds)) is None:
            break
        now, ends = program.seconds(better).sum(), (speeds[[0, -1]], better[[0, -1]])
        is_settled = abs(now - seconds) < SETTLED * now and np.allclose(*ends, rtol=1e-6, atol=0)
        speeds, seconds = better, now
        if is_settled:
            break
    return speeds if seconds < np.inf and program.meets_ends(speeds) else None


class _Program:
    """The limits on the m segments that move, as matrices that act on the k speeds.

    Attributes:
        means, gains: (m, k) give each segment's mean speed, and the speed that it gains.
        changes, spans: (r, k) and (r, m). The limits are |changes @ speeds| <= spans @ seconds.
    """

    def __init__(self, path: Poses, stretches: Stretches, turn_acceleration: float) -> None:
        from scipy.sparse import diags, identity, vstack

        assert stretches.acceleration
        moves, count = np.flatnonzero(path.sizes > 0), len(path.points)
        self.sizes, self.highest, self.ends = path.sizes[moves], stretches.allowed, stretches.ends
        points = identity(count, format="csr")
        tails, heads = points[moves], points[moves + 1]
        self.means, self.gains = (tails + heads) / 2, heads - tails
        turning = turn_per_length(path)[moves]
        rates = diags(turning) @ self.means
        # Each row picks the segments beside one point: both if it is passed, or one at a rest.
        is_passed, is_rest = padded(self.highest[1:-1] > 0, False), self.highest == 0
        before, after = heads.T.tocsr(), tails.T.tocsr()
        beside = vstack([(after - before)[is_passed], before[is_rest], after[is_rest]]).tocsr()
        beside = beside[beside.getnnz(axis=1) > 0]
        # Along each segment too, between the turn rates at its ends, by the curvature at each.
        at_points = abs(before + after) @ diags(1 / self.sizes)
        shares = diags(1 / (at_points @ np.ones(len(moves))).clip(1e-300)) @ at_points
        along = self.gains @ diags(shares @ turning)
        self.changes = vstack([beside @ rates, along, self.gains]).tocsr()
        each = identity(len(moves))
        spans = turn_acceleration / 2 * abs(beside), LEEWAY * turn_acceleration * each
        self.spans = vstack([*spans, stretches.acceleration * each]).tocsr()

    def seconds(self, speeds: Array) -> Array:
        """(m,) the time of each segment."""
        return self.sizes / (self.means @ speeds)

    def meets_ends(self, speeds: Array) -> bool:
        return np.allclose(speeds[[0, -1]], self.ends, rtol=1e-7, atol=0)

    def improved(self, speeds: Array) -> Array | None:
        """The best speeds that the tangents at these allow. None if the solver finds none.

        The variables are the new speeds as shares of these. A given speed at an end is only well
        rewarded, so that slow enough speeds are always allowed.
        """
        from scipy.sparse import diags, vstack

        is_free = speeds > 0
        scale = diags(speeds, format="csc")[:, is_free]
        seconds, per_mean = self.seconds(speeds), diags(1 / (self.means @ speeds))
        means, gains = per_mean @ self.means @ scale, per_mean @ self.gains @ scale
        # At a share y of its mean speed, a segment takes 1 / y of its time, which is 2 - y or more.
        per_room = diags(1 / (self.spans @ seconds))
        changes = per_room @ self.changes @ scale
        hurry = per_room @ self.spans @ diags(seconds) @ means
        # To second order it is 3 - 3 y + y ** 2.
        weights = seconds / seconds.mean()
        calming = STEADINESS * weights / (1 + (gains @ np.ones(is_free.sum()) / RIPPLE) ** 2)
        hessian = means.T @ diags(weights) @ means + gains.T @ diags(calming) @ gains
        reward = padded(np.zeros(len(speeds) - 2), END_REWARD * len(seconds))[is_free]
        high = np.minimum(self.highest[is_free] / speeds[is_free], 1 / LEAST_SHARE)
        gradient, rows = -3 * means.T @ weights - reward, vstack([hurry + changes, hurry - changes])
        if (shares := _solved(2 * hessian, gradient, rows, high)) is None:
            return None
        return np.minimum(scale @ shares, self.highest)


def _solved(
    hessian: "csr_matrix", gradient: Array, rows: "csr_matrix", high: Array
) -> Array | None:
    """The x of least gradient @ x + x @ hessian @ x / 2, with rows @ x <= 2 and x <= high."""
    import piqp

    solver, count = piqp.SparseSolver(), rows.shape[0]
    limits = np.full(count, -np.inf), np.full(count, 2.0), np.full(len(high), LEAST_SHARE), high
    # PIQP misreads a matrix whose entries are out of order, as those of a product may be.
    solver.setup(hessian.tocsc().sorted_indices(), gradient, None, None, rows.tocsc(), *limits)
    return solver.result.x.copy() if solver.solve() == piqp.PIQP_SOLVED else None
