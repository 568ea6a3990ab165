"""The steps in order, for one task: routes, optimize, polish."""

from collections.abc import Callable
from itertools import pairwise
from math import inf
from time import perf_counter

import numpy as np

from optimizers import Progress, minimize
from planner.planning.polish import CurvePolisher, chamfered
from planner.planning.pool import Pool
from planner.planning.prepared import CLEARANCE_LEVELS, PreparedMap
from planner.planning.settings import EXACT, Settings
from planner.planning.task import ROOMY_BEND, Task
from planner.results.plan import Origin
from planner.smoothing.initial import first_curve
from planner.smoothing.spline import MAX_SEGMENT, Spline
from worlds.errors import warn
from worlds.space.vectors import angle_between, direction, distance_along, points_at
from worlds.world import Array

OPTIMIZER_SHARE = 0.4  # of the time left and of the progress shown, where curves are polished next
FINISHING = 0.08  # the share of a time limit that is kept back for verifying
OUT_OF_TIME = "The time limit ended the search."


class Search:
    """Gathers candidates in a pool, so that whatever ends it early finds the best so far there.

    Attributes:
        evaluations: How many the optimizer has spent.
        cut_short: Why the front may be incomplete; empty if it is not.
    """

    def __init__(
        self,
        settings: Settings,
        began: float,
        pool: Pool,
        callback: Callable[[Progress], object] | None,
        progress: Callable[[float], None] | None,
    ) -> None:
        self.settings, self.pool = settings, pool
        self.evaluations = 0
        self.cut_short = ""
        self._callback, self._progress = callback, progress
        self._deadline = began + (1 - FINISHING) * settings.time_limit
        self._done, self._tasks = 0, 1

    def run(self, task: Task) -> None:
        is_exact = self.settings.algorithm == EXACT
        straight = _straight_line(task)
        if straight is not None and (task.shortest.length == 0 or not self.settings.raw):
            if is_exact or not task.is_curved:
                self._add_polyline(task, task.shortest.points, "graph")
            else:
                self.pool.add(straight, "graph")
        elif is_exact:
            self._exact(task)
        elif self.settings.raw:
            self._optimize(task, 1.0)
        elif task.is_curved:
            self._curves(task)
        else:
            self._polylines(task)

    def run_widening(self, task: Task, prepared: PreparedMap) -> None:
        """Make clearance an objective, by searching again with the obstacles grown further."""
        widest = prepared.widest(task.scenario)
        if widest is None or widest <= 1.04 * task.scenario.robot.clearance:
            if widest is not None:
                warn(
                    "a stop lies against an obstacle, so no path can have more clearance. "
                    "Move it away, or give --margin with --snap."
                )
            return self.run(task)
        self._tasks = 1 + CLEARANCE_LEVELS
        self.run(task)
        for wider in prepared.wider_tasks(task.scenario, self.in_time):
            self._done += 1
            self.pool.forget_rivals()
            if self.in_time():
                self.run(wider)

    def in_time(self) -> bool:
        if perf_counter() < self._deadline:
            return True
        self.cut_short = OUT_OF_TIME
        return False

    def _report(self, share: float) -> None:
        if self._progress is not None:
            self._progress((self._done + share) / self._tasks)

    def _curves(self, task: Task) -> None:
        polisher = CurvePolisher(task, self.pool, self.in_time)
        # The shortest route goes first, so that a time limit or Ctrl-C finds good curves there.
        if task.lines is None and task.shortest.length > 0:
            first = first_curve(task.constraints, task.shortest, ROOMY_BEND * task.shortest.length)
            if first is not None:
                self.pool.add(first, "graph")
            polisher.polish_route(task.shortest)
        if self._may_stop():
            return
        for curve in task.base_curves:
            self.pool.add(curve, "graph")
        optimized = self._optimize(task, OPTIMIZER_SHARE)
        for done in polisher.polish(optimized):
            self._report(OPTIMIZER_SHARE + (1 - OPTIMIZER_SHARE) * done)

    def _polylines(self, task: Task) -> None:
        if task.lines is None:
            self.pool.add(task.shortest.points, "graph")
        if self._may_stop():
            return
        for route in task.front:
            self._add_polyline(task, route.points, "graph")
            if (cut := chamfered(task.constraints.region, route)) is not None:
                self._add_polyline(task, cut, "polished")
        self._optimize(task, 1.0)

    def _may_stop(self) -> bool:
        """Whether the time is up and there is something to show for it."""
        return bool(self.pool.candidates) and not self.in_time()

    def _add_polyline(self, task: Task, points: Array, origin: Origin) -> None:
        is_encoded = self.settings.algorithm != EXACT and task.shortest.length > 0
        if is_encoded and task.lines is not None:
            points = task.lines.with_waypoints(points)
        self.pool.add(points, origin)

    def _exact(self, task: Task) -> None:
        self.pool.add(task.shortest.points, "graph")
        if self.in_time():
            routes, is_partial = task.exact_front()
            for route in routes:
                self.pool.add(route.points, "graph")
            if is_partial:
                self.cut_short = "The map is so large that the search for the front was capped."

    def _optimize(self, task: Task, share: float) -> list[Spline]:
        """Step 2, in a share of this task's time. Pools the front and returns its curves."""
        if self._may_stop():
            return []
        encoded = task.encoded_alone(self.in_time) if self.settings.raw else task.encoded
        if encoded is None:
            return []

        def on_generation(progress: Progress) -> None:
            self._report(share * progress.fraction)
            if self._callback is not None:
                self._callback(progress)

        settings, tasks_left = self.settings, self._tasks - self._done
        seconds = share * max(self._deadline - perf_counter(), 1e-6) / tasks_left
        evaluations = -(-(settings.evaluations - self.evaluations) // tasks_left)
        if evaluations == 0:
            return []
        result = minimize(
            encoded.problem,
            settings.algorithm,
            evaluations=evaluations,
            time_limit=None if seconds == inf else seconds,
            seed=settings.seed,
            params=settings.params,
            callback=on_generation,
        )
        self.evaluations += result.evaluations
        shapes = encoded.shapes(result.X[result.CV == 0])
        for shape in shapes:
            self.pool.add(shape, "optimizer")
        if result.status == "interrupted":
            raise KeyboardInterrupt
        if result.status != "stopped" and result.evaluations < evaluations:
            self.cut_short = OUT_OF_TIME
        return [shape for shape in shapes if isinstance(shape, Spline)]


def _straight_line(task: Task) -> Array | None:
    """The shortest path, sampled as a curve, if it is straight and meets the headings.

    Nothing is shorter or smoother, so there is nothing left to optimize.
    """
    route = task.shortest
    headings = task.scenario.start_heading_deg, task.scenario.goal_heading_deg
    ways = [direction(np.radians(heading)) for heading in headings if heading is not None]
    if route.length > 0:
        ways.append(route.points[-1] - route.points[0])
    if route.turning > 1e-6 or any(abs(angle_between(ways[0], way)) > 1e-6 for way in ways):
        return None
    if route.length == 0:
        return route.points
    along = distance_along(route.points)
    stops, step = along[route.is_stop], 0.99 * MAX_SEGMENT * route.length
    legs = [np.linspace(a, b, int((b - a) / step) + 2)[1:] for a, b in pairwise(stops)]
    return points_at(route.points, along, np.concatenate([[0], *legs]))
