"""The `waypoints` encoding: free points, joined by taut paths that go round the obstacles.

No row collides, and moving one waypoint can take the path to the other side of an obstacle. A
waypoint inside an obstacle is passed over.
"""

from collections.abc import Iterator
from itertools import pairwise

import numpy as np

from planner.encodings.base import Batch, Encoding
from worlds.polyline import indexes_of, without_repeats
from worlds.robots.poses import Poses
from worlds.routes.funnel import Funnel, coarsened
from worlds.routes.lattice import reach_of
from worlds.routes.taut import TautPath
from worlds.space.region import Region
from worlds.space.vectors import distance_along, norm, points_at
from worlds.world import Array

WAYPOINTS = 8  # in all, with at least one between any two stops
SAMPLES = 101  # evenly spaced points at which a path is scored: 1% apart, like those of a curve
MOST_DRAWN = 3  # random places that a first path is led through
TRIES = 60  # random places drawn for each first path


class WaypointEncoding(Encoding):
    """The variables are x and y of each waypoint. A path longer than `longest` is infeasible."""

    name = "waypoints"

    def __init__(self, region: Region, shortest: TautPath, longest: float, is_curve: bool) -> None:
        self._shortest, self._stops = shortest, shortest.points[shortest.is_stop]
        self._funnel = Funnel(coarsened(region, self._stops))
        self._longest, self._is_curve = longest, is_curve
        self._stop_triangles = self._funnel.nearest_triangles(self._stops)
        legs = np.diff(distance_along(shortest.points)[shortest.is_stop])
        self._counts = np.maximum(np.round(WAYPOINTS * legs / legs.sum()), 1).astype(int)
        self._stop_slots = np.append(0, np.cumsum(self._counts))
        self._box = reach_of(region, self._stops[[0, -1]], longest)
        self.lower, self.upper = np.tile(self._box, self._stop_slots[-1])

    def batches(self, X: Array) -> Iterator[Batch]:
        corners, offsets = self._joined(X)
        paths = Poses(evenly(corners, offsets), is_curve=self._is_curve)
        yield Batch(slice(None), paths, np.maximum(paths.length / self._longest - 1, 0))

    def shapes(self, X: Array) -> list[Array]:
        corners, offsets = self._joined(X)
        return [without_repeats(corners[a:b]) for a, b in pairwise(offsets)]

    def row_for(self, points: Array) -> Array:
        """The row whose waypoints lie evenly along a polyline through the stops."""
        along = distance_along(points)
        legs = zip(pairwise(along[indexes_of(points, self._stops)]), self._counts, strict=True)
        places = np.concatenate([np.linspace(*leg, count + 2)[1:-1] for leg, count in legs])
        return np.clip(points_at(points, along, places).ravel(), self.lower, self.upper)

    def sample(self, rng: np.random.Generator, count: int) -> Array:
        """Paths through a few random places each, visited in the order of the shortest route."""
        places = rng.uniform(self._box[0], self._box[1], (count * TRIES, 2))
        route = self.row_for(self._shortest.points).reshape(-1, 2)
        is_near = norm(places[:, None] - self._stops[[0, -1]]).sum(axis=1) <= self._longest
        places = places[is_near & (self._funnel.triangles(places) >= 0)]
        X = np.full((count, len(route), 2), np.nan)
        for row in X if len(places) else ():
            drawn = places[rng.integers(len(places), size=rng.integers(1, MOST_DRAWN + 1))]
            row[norm(drawn[:, None] - route).argmin(axis=1)] = drawn
        return np.array([self.row_for(points) for points in self.shapes(X)])

    def repair(self, X: Array, previous: Array) -> Array:
        return X

    def _joined(self, X: Array) -> tuple[Array, np.ndarray]:
        points = X.reshape(len(X), -1, 2)
        triangles = self._funnel.triangles(points)
        return self._funnel.through(
            np.insert(points, self._stop_slots, self._stops, axis=1),
            np.insert(triangles, self._stop_slots, self._stop_triangles, axis=1),
        )


def evenly(corners: Array, offsets: np.ndarray) -> Array:
    """(n, SAMPLES, 2) points along n polylines, whose corners begin at the (n + 1,) offsets.

    The sample nearest to a corner is moved onto it, or a chord would cut into what it goes round.
    """
    along = distance_along(corners)
    starts, ends = along[offsets[:-1]], along[offsets[1:] - 1]
    places = np.linspace(starts, ends, SAMPLES, axis=1)
    points = points_at(corners, along, places.ravel()).reshape(-1, SAMPLES, 2)
    line = np.repeat(np.arange(len(starts)), np.diff(offsets))
    share = (along - starts[line]) / np.maximum(ends - starts, 1e-300)[line]
    points[line, np.rint(share * (SAMPLES - 1)).astype(int)] = corners
    points[:, 0], points[:, -1] = corners[offsets[:-1]], corners[offsets[1:] - 1]
    return points
