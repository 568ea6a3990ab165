"""The robot: its shape, and the limits on how it moves."""

from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from worlds.robots.poses import Poses
from worlds.world import Array, Point

if TYPE_CHECKING:
    from worlds.space.obstacles import Obstacles


@dataclass(frozen=True)
class Robot:
    """Lengths are in the world's unit and times in seconds. None, or a zero radius, is no limit.

    Attributes:
        footprint: A polygon round the origin, x forward and y left, in place of `radius`.
        margin: A distance to keep from obstacles, beyond the radius or the footprint.
        reverse: Whether it may drive backward.
        turn_in_place: Whether it may turn on the spot, as a polyline's robot always may.
        max_speed: Turns speeds on. It is also the limit in reverse, unless that has its own.
    """

    radius: float = 0.0
    min_turn_radius: float = 0.0
    margin: float = 0.0
    footprint: tuple[Point, ...] | None = None
    reverse: bool = False
    turn_in_place: bool = False
    max_speed: float | None = None
    max_reverse_speed: float | None = None
    max_acceleration: float | None = None
    max_lateral_acceleration: float | None = None
    max_turn_rate_deg: float | None = None

    @property
    def clearance(self) -> float:
        """The distance that the robot's origin keeps from every obstacle."""
        return self.radius + self.margin

    def is_free(self, obstacles: "Obstacles", path: Poses) -> bool:
        """Whether it stays in bounds and keeps its margin, all along one path."""
        return obstacles.admits(path.points, self.clearance)

    def can_drive(self, path: Poses) -> bool:
        """Whether one path keeps the limits on how it moves."""
        return bool(path.max_curvature * self.min_turn_radius <= 1)

    def too_tight(self, paths: Poses) -> Array:
        """(n,) the share by which each path's tightest turn exceeds the limit."""
        # An optimizer's points are sparser than the exported ones and can miss a peak: 5% more.
        return np.maximum(1.05 * paths.max_curvature * self.min_turn_radius - 1, 0.0)
