"""Where on its path a robot is at any time, and when it reaches any place.

A place is the number of one of the path's segments plus a share of that segment, so that places
tell apart the moments of a turn on the spot, which distances do not.
"""

from dataclasses import dataclass

import numpy as np

from planner.results.plan import Path
from worlds.layers import Indices
from worlds.robots.poses import Poses
from worlds.robots.robot import Robot
from worlds.robots.speeds import stops
from worlds.world import Array


@dataclass(frozen=True, eq=False)
class Motion:
    """A path of k points, with a speed and a time at each.

    Attributes:
        has_ramps: Whether speed changes evenly in time from one point to the next. If not, the
            robot has no limit on acceleration, and holds one speed in between.
    """

    poses: Poses
    speeds: Array
    times: Array
    has_ramps: bool

    @classmethod
    def of(cls, path: Path, robot: Robot) -> "Motion | None":
        """None for a path without speeds. A corner that takes time becomes a turn on the spot."""
        if path.speeds is None or path.times is None:
            return None
        poses, speeds, times = path.poses, path.speeds, path.times
        if robot.max_turn_rate_deg and not poses.is_curve and poses.headings is None:
            poses, source = with_spins(poses)
            turning = np.where(poses.directions == 0, np.abs(poses.turns), 0.0)
            waits = np.append(0.0, turning / np.radians(robot.max_turn_rate_deg))
            speeds, times = speeds[source], times[source] + waits
        return cls(poses, speeds, times, bool(robot.max_acceleration))

    def places_at(self, times: Array) -> Array:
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

    def _end_speeds(self, segment: Indices) -> tuple[Array, Array]:
        """In proportion to the speeds at the ends of segments; equal where one speed is held."""
        first, last = self.speeds[segment], self.speeds[segment + 1]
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


def with_spins(polyline: Poses) -> tuple[Poses, Indices]:
    """A polyline with a turn on the spot at each corner, and which of its points each pose is."""
    is_corner = stops(polyline)
    is_corner[[0, -1]] = False
    source = np.repeat(np.arange(len(is_corner)), 1 + is_corner)
    moves = np.diff(source) > 0
    ways = np.arctan2(polyline.steps[:, 1], polyline.steps[:, 0])
    # The first pose at a point faces the way it came, and the second the way on.
    headings = ways[np.append(0, source[1:] - moves)]
    return Poses(polyline.points[source], headings, moves.astype(int), is_curve=False), source
