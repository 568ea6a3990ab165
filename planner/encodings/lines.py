"""The `lines` encoding of Wang Yan's dissertation (2011, chapter 7).

Parallel lines run through every obstacle vertex between start and goal, and a path has one
waypoint on each.

Departures:
- Under `bending` the waypoints are a spline's control points.
- The text closes by suggesting extra lines where vertices are sparse. Its experiments have none,
  and nor has this, but for one midway if no vertex lies between the ends. The shortest path
  bends only at vertices and needs none, but a curve stays stiff over a long gap.
"""

from collections.abc import Iterator

import numpy as np

from planner.encodings.base import Batch, Encoding
from planner.encodings.trapezoids import Trapezoids, line_positions
from planner.smoothing.constraints import Constraints
from planner.smoothing.spline import Knots, Spline
from worlds.errors import InputError
from worlds.robots.poses import Poses
from worlds.space.vectors import points_at, unit
from worlds.world import Array

MAX_LINES = 1000
CURE = 'Use --encoding route, or "encoding": "route" in the scenario.'


class LinesEncoding(Encoding):
    """The variables are the waypoints' positions along their lines.

    Attributes:
        axis: The unit direction across the lines: the nearer of x and y to the direction of the
            goal, as in the dissertation's examples, or that direction itself if only it works.
    """

    name = "lines"

    def __init__(self, constraints: Constraints, is_curved: bool) -> None:
        self._constraints, self._is_curved = constraints, is_curved
        self._space = space = _trapezoids(constraints)
        self.axis: Array = space.frame[0]
        if is_curved:
            self._prepare_curves()
        self.lower = np.maximum(space.low[1, :, :-1].min(axis=0), space.low[0, :, 1:].min(axis=0))
        self.upper = np.minimum(space.high[1, :, :-1].max(axis=0), space.high[0, :, 1:].max(axis=0))

    def shapes(self, X: Array) -> list[Array] | list[Spline]:
        lines = self._lines(self._across(X))
        if self._is_curved:
            return [Spline(self._knots, self._to_control @ line) for line in lines]
        return list(lines)

    def with_waypoints(self, points: Array) -> Array:
        """A polyline that never runs backward, with a point wherever it crosses a line."""
        along, lines = (points - self._space.origin) @ self.axis, self._space.along
        gap = 1e3 * self._constraints.region.tolerance
        missing = lines[np.abs(lines[:, None] - along).min(axis=1) > gap]
        added = points_at(points, along, missing)
        return np.insert(points, np.searchsorted(along, missing), added, axis=0)

    def _across(self, X: Array) -> Array:
        across = np.empty((len(X), X.shape[1] + 2))
        across[:, 0], across[:, 1:-1], across[:, -1] = 0.0, X, self._space.goal_across
        return across

    def _lines(self, across: Array) -> Array:
        space = self._space
        lines = space.origin + space.along[:, None] * self.axis + across[..., None] * space.frame[1]
        lines[:, [0, -1]] = self._constraints.stops
        return lines

    def batches(self, X: Array) -> Iterator[Batch]:
        across = self._across(X)
        lines, violation = self._lines(across), self._space.violation(across)
        if self._is_curved:
            lines = self._to_curve @ lines
            collides = ~self._constraints.region.covers_each(lines)
            violation = collides * (1 + violation / self._space.along[-1])
        yield Batch(slice(None), Poses(lines, is_curve=self._is_curved), violation)

    def sample(self, rng: np.random.Generator, count: int) -> Array:
        low, high = self._space.gates(self._space.random_chains(rng, count))
        return np.clip(rng.uniform(low, high), self.lower, self.upper)

    def repair(self, X: Array, previous: Array) -> Array:
        """A waypoint that leaves the free stretch of its line stops at the end (6.14, 6.15)."""
        low, high = self._space.gates(self._space.chains_of(self._across(previous)))
        return np.minimum(np.maximum(X, low), high)

    def _prepare_curves(self) -> None:
        count = len(self._space.along)
        # A cubic needs four control points; one waypoint serves as the middle two.
        self._to_control = np.eye(count)[[0, 1, 1, 2] if count == 3 else slice(None)]
        along = self._to_control @ self._space.along
        inner = (along[1:-3] + along[2:-2] + along[3:-1]) / 3
        self._knots = Knots(np.concatenate([[0], inner, along[-1:]]), np.empty(0, dtype=int))
        spans = len(self._knots.widths)
        places = np.linspace(0, spans, max(6 * spans, 60) + 1)
        span = np.minimum(places.astype(int), spans - 1)
        basis = np.zeros((len(span), len(along)))
        np.put_along_axis(
            basis, self._knots.windows[span], self._knots.basis(span, places - span), 1
        )
        self._to_curve = basis @ self._to_control


def _trapezoids(constraints: Constraints) -> Trapezoids:
    if len(constraints.stops) > 2 or constraints.has_headings:
        raise InputError(f"encoding: `lines` cannot express via points or headings. {CURE}")
    start, goal = constraints.stops
    nearest = np.eye(2)[np.abs(goal - start).argmax()] * np.sign(goal - start)
    for axis in (nearest, unit(goal - start)):
        count = len(line_positions(constraints.region, start, goal, axis)) - 2
        if count > MAX_LINES:
            raise InputError(
                f"encoding: `lines` needs {count:,} lines here and takes {MAX_LINES:,}. {CURE}"
            )
        space = Trapezoids(constraints.region, start, goal, axis)
        if space.has_path:
            return space
    raise InputError(
        "encoding: `lines` has no path here, since every way to the goal doubles back or runs "
        f"along one of the lines. {CURE}"
    )
