"""The heading between planned points, for a robot whose turn acceleration is limited.

A plan turns at one rate along each segment, and steps to the next rate at each point. Rows that lie
closer together than the points would show those steps as jumps. So they take their headings from
the curve nearest to the plan whose rate changes smoothly, and within the robot's limits.
"""

from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np

from planner.exports.motion import Motion, between, located
from worlds.errors import InputError
from worlds.robots.bends import turn_per_length
from worlds.robots.limits import most_turn_rate
from worlds.robots.poses import Poses
from worlds.robots.robot import TIGHTEST, Robot
from worlds.robots.spins import standstills
from worlds.space.vectors import ragged_range
from worlds.world import Array

if TYPE_CHECKING:
    from scipy.interpolate import PPoly

PARTS = 3  # of each segment's time, with a turn acceleration of its own
SHORTEST_PART = 1e-3  # seconds: a shorter segment is not divided
# Against the mean square of the heading's error in milliradians:
EXCESS_COST = 1e4  # for exceeding the limits by as much again, which must all but never pay
JERKINESS = 0.1  # for the mean square of the turn acceleration, as a share of its limit


@dataclass(frozen=True, eq=False)
class Turning:
    """How the heading of a path changes between its points.

    It changes evenly along each segment, unless there is a `motion` and the robot's turn
    acceleration is limited.
    """

    planned: Poses
    robot: Robot
    motion: Motion | None = None

    def headings_at(self, places: Array) -> Array:
        """In radians, and not wrapped."""
        if self.motion is None or self._curve is None:
            return between(np.unwrap(self.planned.facing), places)
        return self._curve(self.motion.at(places)[0])

    def curvatures_at(self, places: Array) -> Array:
        """The change of heading for a unit of length; zero for a turn on the spot."""
        even = turn_per_length(self.planned)[located(self.planned, places)[0]]
        if self.motion is None or self._curve is None:
            return even
        times, speeds = self.motion.at(places)
        return np.where(speeds > 0, self._curve(times, 1) / speeds.clip(1e-100), even)

    @cached_property
    def _curve(self) -> "PPoly | None":
        turns = np.abs(self.planned.turns).sum() > 1e-9
        if self.motion and self.robot.max_turn_acceleration_deg and turns:
            return _heading_curve(self.motion, self.robot)
        return None


def _heading_curve(motion: Motion, robot: Robot) -> "PPoly":
    """The heading in radians, not wrapped, as a function of time with a continuous derivative.

    It has the planned heading wherever the robot stops, and at both ends.
    """
    from scipy.interpolate import PPoly, make_interp_spline

    path, seconds = motion.poses, np.diff(motion.times)
    counts = np.where(seconds > SHORTEST_PART, PARTS, seconds > 0)
    segment, part = ragged_range(counts)
    times = motion.times[segment] + seconds[segment] * part / counts[segment]
    times = np.append(times, motion.times[-1])
    places = motion.places_at(times)
    speeds, planned = motion.ramped_speeds(places), between(np.unwrap(path.facing), places)
    is_stop = np.isin(times, motion.times[standstills(path, robot.holonomic)])
    is_spinning = (path.sizes == 0)[located(path, places)[0]]
    highest = most_turn_rate(speeds, robot)
    if not robot.holonomic:
        rolling = np.minimum(
            (robot.max_lateral_acceleration or np.inf) / speeds.clip(1e-100),
            TIGHTEST * speeds / robot.min_turn_radius if robot.min_turn_radius else np.inf,
        )
        highest = np.where(is_spinning, highest, np.minimum(highest, rolling))
    highest[is_stop & (speeds == 0)] = 0.0
    rates = _nearest_rates(times, planned, is_stop, highest, robot.turn_acceleration)
    curve = PPoly.from_spline(make_interp_spline(times, rates, k=1)).antiderivative()
    curve.c[-1] += planned[0]
    return curve


def _nearest_rates(
    times: Array, planned: Array, is_pinned: np.ndarray, highest: Array, acceleration: float
) -> Array:
    """(n,) turn rates at these times, and even changes between, that best follow the headings.

    The variables are the n errors of heading in milliradians, the n rates, and one excess over the
    limits. That is there for a plan that uses a limit in full from one stop to the next, which
    rounding could leave with no curve at all.
    """
    import piqp
    from scipy.sparse import block_diag, bmat, diags, identity

    count, seconds = len(times), np.diff(times)
    eye = identity(count, format="csr")
    gains, means = eye[1:] - eye[:-1], (eye[1:] + eye[:-1]) / 2
    shares = diags(1 / (acceleration * seconds)) @ gains
    weights, durations = means.T @ seconds / times[-1], diags(seconds / times[-1])
    hessian = block_diag([diags(weights), JERKINESS * shares.T @ durations @ shares, [[0.0]]])
    gradient = np.append(np.zeros(2 * count), EXCESS_COST)
    per_second = diags(1 / seconds)
    turns = bmat([[-1e-3 * per_second @ gains, means, np.zeros((count - 1, 1))]])
    is_capped = np.isfinite(highest) & (highest > 0)
    capped, scale = eye[is_capped], np.full((is_capped.sum(), 1), highest[is_capped].max(initial=0))
    ones, nothing = np.ones((count - 1, 1)), 0 * gains
    rows = bmat(
        [[nothing, side * shares, -ones] for side in (1, -1)]
        + [[None, side * capped, -scale] for side in (1, -1) if is_capped.any()]
    )
    room = np.concatenate([np.ones(2 * count - 2), *[highest[is_capped]] * 2])
    high = np.concatenate([np.where(is_pinned, 0, np.inf), np.where(highest, np.inf, 0), [np.inf]])
    low = np.append(-high[:-1], 0.0)
    solver = piqp.SparseSolver()
    solver.settings.eps_duality_gap_abs = 1e-3  # of a squared milliradian
    equations = turns.tocsc(), np.diff(planned) / seconds
    limits = rows.tocsc(), np.full(len(room), -np.inf), room, low, high
    solver.setup(2 * hessian.tocsc(), gradient, *equations, *limits)
    if (status := solver.solve()) != piqp.PIQP_SOLVED:
        raise InputError(
            f"no heading between its points keeps max_turn_acceleration_deg ({status.name})."
            " Run `planner solve` again."
        )
    return solver.result.x[count:-1].copy()
