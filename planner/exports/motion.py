"""Where on its path a robot is at any time, and when it reaches any place.

A place is the number of one of the path's segments plus a share of that segment, so that places
tell apart the moments of a turn on the spot, which distances do not.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from planner.results.plan import Path
from worlds.layers import Indices
from worlds.robots.bends import padded, with_spins
from worlds.robots.poses import Poses
from worlds.robots.robot import Robot
from worlds.robots.spins import spin_rates, spin_seconds
from worlds.world import Array


@dataclass(frozen=True, eq=False)
class Motion:
    """A path of k points, with a speed and a time at each.

    Attributes:
        has_ramps: Whether speed changes evenly in time from one point to the next. If not, the
            robot has no limit on acceleration, and holds one speed in between.
        leaps_at_ends: Whether the speeds given at the start and the goal last no time, and the
            ramps beside them are from and to rest.
        spin_rates: (k,) where the turn rate ramps on the spot, its size at each point.
    """

    poses: Poses
    speeds: Array
    times: Array
    has_ramps: bool
    leaps_at_ends: bool = False
    spin_rates: Array | None = None

    @classmethod
    def of(cls, path: Path, robot: Robot) -> "Motion | None":
        """None for a path without speeds. A corner that takes time becomes a turn on the spot."""
        if path.speeds is None or path.times is None:
            return None
        poses, speeds, times = path.poses, path.speeds, path.times
        if robot.max_turn_rate_deg and not poses.is_curve and poses.headings is None:
            poses, source = with_spins(poses)
            turning = np.where(poses.directions == 0, np.abs(poses.turns), 0.0)
            waits = np.append(0.0, spin_seconds(turning, robot))
            speeds, times = speeds[source], times[source] + waits
        if not robot.max_turn_acceleration_deg or poses.headings is None:
            return cls(poses, speeds, times, bool(robot.max_acceleration))
        return cls(poses, speeds, times, True, not robot.max_acceleration, spin_rates(poses, robot))

    def places_at(self, times: Array) -> Array:
        """Where the robot is at each of these times."""
        segment = np.searchsorted(self.times[1:-1], times, side="right")
        passed = (times - self.times[segment]) / np.diff(self.times)[segment].clip(1e-300)
        passed, (first, last) = passed.clip(0, 1), self._end_speeds(segment)
        return segment + passed * (2 * first + passed * (last - first)) / (first + last)

    def at(self, places: Array) -> tuple[Array, Array]:
        """The time and the speed at each place."""
        segment, share = located(self.poses, places)
        first, last = self._end_speeds(segment)
        ramped = np.sqrt(first**2 + share * (last**2 - first**2))
        seconds = np.diff(self.times)[segment]
        passed = share * (first + last) / (first + ramped).clip(1e-300)
        mean = self.poses.sizes[segment] / seconds.clip(1e-300)
        speeds = mean * ramped * 2 / (first + last)
        point = np.rint(places).astype(np.intp)
        return (
            np.where(places == point, self.times[point], self.times[segment] + passed * seconds),
            np.where(places == point, self.speeds[point], speeds),
        )

    def ramped_speeds(self, places: Array) -> Array:
        """The speeds that `at` gives, but zero at the start and the goal if it `leaps_at_ends`."""
        is_leap = self.leaps_at_ends & ((places == 0) | (places == len(self.times) - 1))
        return np.where(is_leap, 0.0, self.at(places)[1])

    @cached_property
    def _paces(self) -> Array:
        """(k,) how fast the place changes: by the speed or, on the spot, by the turn rate."""
        speeds = padded(self.speeds[1:-1], 0.0) if self.leaps_at_ends else self.speeds
        return speeds if self.spin_rates is None else speeds + self.spin_rates

    def _end_speeds(self, segment: Indices) -> tuple[Array, Array]:
        """In proportion to the paces at the ends of segments; equal where one pace is held."""
        first, last = self._paces[segment], self._paces[segment + 1]
        is_ramp = (first + last > 0) & self.has_ramps
        return np.where(is_ramp, first, 1.0), np.where(is_ramp, last, 1.0)


def located(path: Poses, places: Array) -> tuple[Indices, Array]:
    """The segment of each place, and the share of it."""
    segment = np.minimum(places.astype(np.intp), len(path.sizes) - 1)
    return segment, places - segment


def between(values: Array, places: Array) -> Array:
    """(k,) or (k, 2) values at a path's points, interpolated at places."""
    if values.ndim > 1:
        return np.column_stack([between(column, places) for column in values.T])
    return np.interp(places, np.arange(len(values)), values)
