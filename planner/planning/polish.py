"""Step 3: local improvement of the routes' and the optimizer's paths."""

from collections.abc import Callable, Iterator

import numpy as np

from planner.manoeuvres.hybrid_astar import Manoeuvre
from planner.planning.pool import Pool
from planner.planning.task import MANOEUVRE_SEARCHES, Task
from planner.smoothing.continuation import corner_weight, smooth, tightest_bend, trade_off
from planner.smoothing.initial import curve_along, first_curve
from planner.smoothing.spline import Spline
from worlds.polyline import RIGHT_ANGLE, measure, turns_and_sizes
from worlds.routes.route import Route
from worlds.space.region import Region
from worlds.space.vectors import unit
from worlds.world import Array

CHAMFER = 0.02  # half the cut across a sharp corner, as a share of its shorter segment
ARC_GAIN = 1.02  # arcs have jumps in curvature, so they must be this much shorter to be offered


def chamfered(region: Region, route: Route) -> Array | None:
    """The route with its sharp corners taken in two turns; None if no corner allows that."""
    points = route.points
    turns, sizes = turns_and_sizes(points)
    sharp = np.flatnonzero((np.abs(turns) >= RIGHT_ANGLE) & ~route.is_stop[1:-1]) + 1
    for index in sharp[::-1]:
        before, corner, after = points[index - 1 : index + 2]
        across = unit(unit(corner - before) + unit(after - corner))
        half = CHAMFER * sizes[index - 1 : index + 1].min()
        for share in (1.0, 0.2, 0.02):
            pair = corner + np.outer([-1, 1], share * half * across)
            if region.covers(np.array([before, pair[0], corner, pair[1], after])):
                points = np.vstack([points[:index], pair, points[index + 1 :]])
                break
    return points if len(points) > len(route.points) else None


class CurvePolisher:
    """Fills a pool with locally best curves, spending little on routes that cannot compete."""

    def __init__(self, task: Task, pool: Pool, in_time: Callable[[], bool]) -> None:
        self._task, self._constraints = task, task.constraints
        self._pool, self._in_time = pool, in_time
        self._done: set[bytes] = set()

    def polish(self, optimized: list[Spline]) -> Iterator[float]:
        """Do the work, yielding the share of it done."""
        routes = self._task.routes
        for done, route in enumerate(routes, 1):
            self.polish_route(route)
            yield done / (len(routes) + 1)
        if optimized and self._in_time():
            self._polish_optimized(optimized)
        if self._constraints.turn_radius:
            self._manoeuvre()

    @property
    def _longest(self) -> float:
        return self._task.scenario.max_detour * self._pool.least_length()

    def polish_route(self, route: Route) -> None:
        """Trace one route's trade-off, unless that is done already or the time is up."""
        if route.points.tobytes() in self._done or not self._in_time():
            return
        self._done.add(route.points.tobytes())
        # No curve on a route turns less than the taut path, nor bends less than a circular arc.
        to_beat = self._pool.least_bending(route.length * 1.002)
        if route.length > self._longest or route.turning**2 / self._longest > to_beat:
            return
        # Skip the tight curves that a shorter route has already beaten.
        worthwhile = corner_weight(self._constraints, route.points) / (6 * max(to_beat, 1e-300))
        bend = max(
            tightest_bend(self._constraints, route.points), min(worthwhile, 0.1 * route.length)
        )
        start = first_curve(self._constraints, route, max(bend, self._constraints.turn_radius / 2))
        if start is not None:
            self._sweep(start, bend)

    def _sweep(self, start: Spline, bend: float) -> None:
        for curve in trade_off(
            self._constraints, start, bend, self._pool.least_bending, self._in_time
        ):
            self._pool.add(curve, "polished")
            if curve.length > self._longest:
                return

    def _polish_optimized(self, curves: list[Spline]) -> None:
        """Settle the optimizer's best compromise, in case it lies in a better valley."""
        bend = 0.1 * min(curve.length for curve in curves)
        ranked = sorted(curves, key=lambda curve: curve.length + bend**2 / 2 * curve.bending)
        best = next(filter(self._constraints.holds, ranked), None)
        if best is not None:
            self._pool.add(smooth(self._constraints, best, bend), "polished")

    def _manoeuvre(self) -> None:
        """Search over arcs where the routes gave no drivable curve, or only a long one."""
        least = self._pool.least_length()
        if least <= 1.05 * self._task.shortest.length:
            return
        searches = 1 if np.isfinite(least) else len(MANOEUVRE_SEARCHES)
        found = self._task.manoeuvre(searches, self._in_time)
        if not isinstance(found, Manoeuvre):
            return
        length = measure(found.points).length
        start = (
            curve_along(self._constraints, found.points, found.is_via)
            if length < 1.1 * least
            else None
        )
        if start is not None:
            self._sweep(start, self._constraints.turn_radius / 4)
        if length * ARC_GAIN < self._pool.least_length():
            self._pool.add(found.points, "graph")
