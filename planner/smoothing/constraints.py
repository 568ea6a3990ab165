"""What every curve of one task must satisfy."""

from dataclasses import dataclass

import numpy as np

from planner.smoothing.spline import MAX_TURN, Spline
from planner.smoothing.walls import Walls, walls_of
from worlds.polyline import turns_and_sizes
from worlds.robots.robot import Robot
from worlds.space.region import Region
from worlds.space.vectors import direction, norm
from worlds.world import Array


@dataclass(frozen=True, eq=False)
class Constraints:
    """Free space, the stops in it, and the robot's limits.

    Attributes:
        stops: (n, 2) the start, the via points and the goal.
        headings: At the start and the goal, in radians; None for any.
        turn_radius: The least allowed; zero for no limit.
    """

    region: Region
    stops: Array
    headings: tuple[float | None, float | None] = (None, None)
    turn_radius: float = 0.0

    @classmethod
    def of(
        cls, robot: Robot, region: Region, stops: Array, headings: tuple[float | None, float | None]
    ) -> "Constraints":
        """For a robot whose origin moves freely in `region`."""
        return cls(region, stops, headings, robot.min_turn_radius)

    @property
    def walls(self) -> Walls:
        return walls_of(self.region)

    @property
    def has_headings(self) -> bool:
        return self.headings != (None, None)

    def pinned(self, spline: Spline) -> Spline:
        """The spline nudged so that it meets the stops and the headings exactly."""
        knots, control = spline.knots, spline.control.copy()
        for end, inner, heading, sign in (
            (0, 1, self.headings[0], 1),
            (-1, -2, self.headings[1], -1),
        ):
            arm = norm(control[inner] - control[end])
            control[end] = self.stops[end]
            if heading is not None:
                control[inner] = control[end] + sign * arm * direction(heading)
        if len(knots.pins):
            weights = np.zeros((len(knots.pins), len(control)))
            np.put_along_axis(
                weights, knots.windows[knots.pins], knots.polynomials[knots.pins, 0], 1
            )
            misses = self.stops[1:-1] - control[0] - weights @ (control - control[0])
            control[2:-2] += np.linalg.lstsq(weights[:, 2:-2], misses, rcond=None)[0]
        return Spline(knots, control)

    def holds(self, spline: Spline) -> bool:
        """Whether the curve is collision-free and free of cusps, as it would be exported."""
        points = spline.samples.points
        return self.walls.admit(points) and not self._kinks(points).any()

    def faults(self, spline: Spline) -> np.ndarray:
        """The samples at which `holds` fails."""
        points = spline.samples.points
        bad = np.append(self.walls.block(points), False)
        bad[1:-1] |= self._kinks(points)
        return np.flatnonzero(bad)

    def can_turn(self, spline: Spline) -> bool:
        """Whether the curve keeps the turning radius, with room for the error of sampling."""
        return spline.max_curvature * self.turn_radius <= 0.999

    @staticmethod
    def _kinks(points: Array) -> np.ndarray:
        return np.abs(turns_and_sizes(points)[0]) > MAX_TURN
