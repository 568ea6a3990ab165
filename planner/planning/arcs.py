"""Hybrid A* for a disc that drives forward, at ever finer steps."""

from collections.abc import Callable

from planner.manoeuvres.hybrid_astar import Manoeuvre, Stuck, find_manoeuvre
from planner.smoothing.constraints import Constraints

SEARCHES = ((0.5, 6_000), (0.25, 20_000), (0.1, 20_000))  # (step in turning radii, poses)


class ArcSearches:
    """Keeps the outcome of each search that the time limit did not cut short."""

    def __init__(self, constraints: Constraints) -> None:
        self._constraints = constraints
        self._found: dict[int, Manoeuvre | Stuck] = {}

    def first(self, searches: int, in_time: Callable[[], bool]) -> Manoeuvre | Stuck:
        """A path of arcs within the turning radius, by the first of so many searches to succeed."""
        constraints = self._constraints
        for index, (step, poses) in enumerate(SEARCHES[:searches]):
            if index in self._found:
                found = self._found[index]
            else:
                found = find_manoeuvre(constraints, step * constraints.turn_radius, poses, in_time)
                if in_time():
                    self._found[index] = found
            if isinstance(found, Manoeuvre):
                break
        return found
