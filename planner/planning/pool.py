"""The paths that the steps have come up with, none of them verified yet."""

from dataclasses import dataclass
from math import inf

from planner.results.plan import Origin
from planner.smoothing.spline import Spline
from worlds.polyline import Shape, measure, without_repeats
from worlds.scenario import Scenario
from worlds.space.outline import SEAL
from worlds.world import Array


@dataclass(frozen=True, eq=False)
class Candidate:
    points: Array
    shape: Shape
    origin: Origin


class Pool:
    """Candidates as they would be exported, from the scenario's own start to its own goal."""

    def __init__(self, scenario: Scenario, tolerance: float) -> None:
        self.candidates: list[Candidate] = []
        self._scenario, self._hair = scenario, 4 * SEAL * tolerance
        if scenario.robot.clearance > tolerance:  # the arcs round a tiny robot's corners must stay
            self._hair = min(self._hair, 1e-3 * scenario.robot.clearance)
        self._rivals: list[Shape] = []

    def add(self, path: Array | Spline, origin: Origin) -> None:
        if isinstance(path, Spline):
            points = path.samples.points.copy()
        else:  # a taut path may run round the corners of a seal, which are no turns to speak of
            points = without_repeats(path, self._hair)
        points[[0, -1]] = self._scenario.start, self._scenario.goal
        shape = measure(points)
        self.candidates.append(Candidate(points, shape, origin))
        if shape.max_curvature * self._scenario.robot.min_turn_radius <= 1:
            self._rivals.append(shape)

    def least_length(self) -> float:
        """Of the candidates that keep the turning radius."""
        return min((shape.length for shape in self._rivals), default=inf)

    def least_bending(self, length: float) -> float:
        """Of the candidates that keep the turning radius and are no longer than this."""
        return min((s.bending for s in self._rivals if s.length <= length), default=inf)

    def forget_rivals(self) -> None:
        """Leave the candidates so far out of the two figures above."""
        self._rivals = []
