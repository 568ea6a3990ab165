"""What every curve of one task must satisfy."""

import math
from collections.abc import Callable
from dataclasses import dataclass, field

import numpy as np

from planner.smoothing.spline import MAX_SEGMENT, NODES, Knots, Spline
from planner.smoothing.walls import Walls, walls_of
from worlds.lanes import Lanes
from worlds.robots.footprint import Footprint
from worlds.space.region import Region
from worlds.world import Array


@dataclass(frozen=True, eq=False)
class Constraints:
    """Free space, the stops in it, and the robot's limits.

    Attributes:
        stops: (n, 2) the start, the via points and the goal.
        headings: At the start and the goal, in radians; None for any.
        turn_radius: The least allowed; zero for no limit.
        footprint: One that sticks out of the disc that `region` is for. Optimizing leaves it room
            where it can, but only the final verification checks that.
        least_radii: For a robot that is moving at an end, the radii allowed at distances from the
            start and to the goal. None where `turn_radius` holds all along.
    """

    region: Region
    stops: Array
    headings: tuple[float | None, float | None] = (None, None)
    turn_radius: float = 0.0
    footprint: Footprint | None = None
    least_radii: Callable[[Array, Array], Array] | None = None
    lanes: Lanes = field(default_factory=Lanes)

    @property
    def walls(self) -> Walls:
        return walls_of(self.region)

    @property
    def has_headings(self) -> bool:
        return self.headings != (None, None)

    @property
    def widest_radius(self) -> float:
        """The greatest of `radii` on any curve."""
        at_ends = self.least_radii
        return float(at_ends(np.zeros(1), np.zeros(1))[0]) if at_ends else self.turn_radius

    def radii(self, spline: Spline) -> Array:
        """(spans, nodes) the least radius allowed at each node."""
        if self.least_radii is None:
            return np.full(spline.curvature.shape, self.turn_radius)
        lengths = spline.span_lengths[:, None]
        along = lengths.cumsum(axis=0) - lengths * (1 - NODES)
        # An exported segment has one curvature, which must suit the speed at its faster end.
        early = 0.6 * MAX_SEGMENT * spline.length
        return self.least_radii(along - early, spline.length - along - early)

    def tightness(self, spline: Spline) -> float:
        """The greatest share of the allowed curvature that the curve uses."""
        if self.least_radii is None:
            return spline.max_curvature * self.turn_radius
        return float(np.abs(spline.curvature * self.radii(spline)).max())

    def pinned(self, knots: Knots, control: Array) -> Spline:
        """The spline of these control points, nudged to meet the stops and headings exactly."""
        control = control.copy()
        for end, inner, heading in ((0, 1, self.headings[0]), (-1, -2, self.headings[1])):
            if heading is not None:
                arm = (inner - end) * math.dist(control[inner], control[end])
                x, y = self.stops[end]
                control[inner] = x + arm * math.cos(heading), y + arm * math.sin(heading)
            control[end] = self.stops[end]
        if len(knots.pins):
            weights = np.zeros((len(knots.pins), len(control)))
            np.put_along_axis(
                weights, knots.windows[knots.pins], knots.polynomials[knots.pins, 0], 1
            )
            misses = self.stops[1:-1] - control[0] - weights @ (control - control[0])
            control[2:-2] += np.linalg.lstsq(weights[:, 2:-2], misses, rcond=None)[0]
        return knots.spline(control)

    def holds(self, spline: Spline) -> bool:
        """Whether the curve is collision-free and free of cusps, as it would be exported."""
        return not spline.kinks.any() and self.walls.admit(spline.samples.points)

    def faults(self, spline: Spline) -> np.ndarray:
        """The samples at which `holds` fails."""
        bad = self.walls.block(spline.samples.points)
        bad[1:] |= spline.kinks
        return bad.nonzero()[0]

    def can_turn(self, spline: Spline) -> bool:
        """Whether the curve keeps to the lanes, and the turning radius with room for sampling."""
        return self.tightness(spline) <= 0.999 and (
            not self.lanes.strict or self.lanes.admit(spline.samples.points)
        )

    def admit(self, points: Array) -> bool:
        """Whether a (k, 2) polyline is collision-free, and keeps to the lanes."""
        return self.region.covers(points) and self.lanes.admit(points)
