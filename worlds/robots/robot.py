"""The robot: its shape, and the limits on how it moves."""

from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np

from worlds.robots.footprint import Footprint, placed
from worlds.robots.poses import Poses
from worlds.space.vectors import direction
from worlds.world import Array, Point

if TYPE_CHECKING:
    from worlds.space.obstacles import Obstacles

# The greatest curvature, as a multiple of the limit. Chords read as slightly tighter than their
# arc, and a goal typed to three decimals on the turning circle must not cost a whole loop.
TIGHTEST = 1.001
EXACT_FITS = (1.0, 0.9993)  # the shares of the turning radius that such a goal is tried with
MAX_TURN = np.radians(3.0)  # at a curve's point, or from one pose to the next while it moves
MAX_SLIP = np.radians(1.6)  # between the way it faces and the way it goes: over half of MAX_TURN
MOMENT = 0.002  # seconds: too short to matter to a travel time
_CIRCLE = direction(np.arange(48) * np.pi / 24)


@dataclass(frozen=True)
class Robot:
    """Lengths are in the world's unit and times in seconds. None, or a zero radius, is no limit.

    Attributes:
        footprint: A polygon round the origin, x forward and y left, in place of `radius`.
        margin: A distance to keep from obstacles, beyond the radius or the footprint.
        reverse: Whether it may drive backward.
        turn_in_place: Whether it may turn on the spot, as a polyline's robot always may.
        max_speed: Turns speeds on. It is also the limit in reverse, unless that has its own.
        reverse_penalty: How many times a stretch in reverse counts, in the path to recommend.
        room: A gap beyond the margin, which that path keeps wherever it is cheap to.
        holonomic: Whether it may move in any direction, whatever it faces, and turn as it goes.
        max_sideways_speed: A holonomic robot's limit across its heading; None for `max_speed`.
        track_width: The distance between the left and the right wheels.
        max_wheel_speed: The limit on speed + turn rate x `track_width` / 2.
        max_turn_acceleration_deg: How fast the turn rate may change, moving or on the spot.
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
    reverse_penalty: float = 2.0
    room: float = 0.0
    holonomic: bool = False
    max_sideways_speed: float | None = None
    track_width: float | None = None
    max_wheel_speed: float | None = None
    max_turn_acceleration_deg: float | None = None

    @cached_property
    def shape(self) -> Footprint | None:
        """The footprint's geometry; None for a disc."""
        return Footprint(self.footprint) if self.footprint else None

    @property
    def is_posed(self) -> bool:
        """Whether its paths must say which way it faces."""
        return bool(self.footprint or self.reverse or self.turn_in_place or self.holonomic)

    @property
    def top_speed(self) -> float | None:
        """Straight ahead, by `max_speed` and the wheels. None if speeds are off."""
        return self.max_speed and min(self.max_speed, self.max_wheel_speed or np.inf)

    @property
    def top_turn_rate(self) -> float:
        """On the spot, in radians a second, by its limit and the wheels'. It may be infinite."""
        rate = float(np.radians(self.max_turn_rate_deg or np.inf))
        if self.max_wheel_speed and self.track_width:
            return min(rate, 2 * self.max_wheel_speed / self.track_width)
        return rate

    @property
    def half_track(self) -> float:
        """From the origin to a wheel; zero if that is not known."""
        return (self.track_width or 0.0) / 2

    @property
    def turn_acceleration(self) -> float:
        """In radians a second squared. It may be infinite."""
        return float(np.radians(self.max_turn_acceleration_deg or np.inf))

    @property
    def has_drive_limits(self) -> bool:
        """Whether its wheels or its turn acceleration are limited. Timing then adds headings."""
        return bool(self.max_speed and (self.max_wheel_speed or self.max_turn_acceleration_deg))

    @property
    def acceleration(self) -> float | None:
        """How fast timing lets its speed change; None for at once.

        In a bend, a jump in speed would be a jump in turn rate. So if the turn acceleration is
        limited, even a robot without `max_acceleration` takes a moment.
        """
        if self.max_acceleration or not (self.max_turn_acceleration_deg and self.top_speed):
            return self.max_acceleration
        return self.top_speed / MOMENT

    @property
    def clearance(self) -> float:
        """The distance that the robot's origin keeps from every obstacle, however it faces.

        Where a disc of this radius has no path, the robot has none.
        """
        return max((self.shape.depth if self.shape else self.radius) + self.margin, 0.0)

    @property
    def reach(self) -> float:
        """The radius of the circle round the origin that holds the robot, without its margin."""
        return self.shape.reach if self.shape else self.radius

    @property
    def width(self) -> float:
        """Across it, from side to side, without its margin."""
        return float(np.ptp(self.shape.corners[:, 1])) if self.shape else 2 * self.radius

    def outlines(self, points: Array, headings: Array) -> Array:
        """(..., v, 2) its corners at (..., 2) points; for a disc, those of a fine polygon."""
        corners = self.shape.corners if self.shape else self.radius * _CIRCLE
        return placed(corners, np.asarray(points, float), np.asarray(headings, float))

    def clearance_along(self, obstacles: "Obstacles", path: Poses) -> float | None:
        """The least distance to an obstacle from a disc's centre, or from a footprint's outline.

        None if the world has no obstacle.
        """
        if self.shape is None:
            return obstacles.clearance(path.points)
        gap = self.shape.least_gap(obstacles, path)
        return None if gap == np.inf else gap

    def can_stand(self, obstacles: "Obstacles", point: Array, headings: Array) -> np.ndarray:
        """Whether it fits in each of (n,) headings, at a point that has its `clearance`."""
        if self.shape is None:
            return np.ones(len(headings), dtype=bool)
        poses = np.column_stack([np.tile(point, (len(headings), 1)), headings])
        return self.shape.stands_clear(obstacles, poses, self.margin)

    def is_free(self, obstacles: "Obstacles", path: Poses) -> bool:
        """Whether it stays in bounds and keeps its margin, all along one path."""
        return obstacles.admits(path.points, self.clearance) and (
            self.shape is None or self.shape.sweeps_clear(obstacles, path, self.margin)
        )
