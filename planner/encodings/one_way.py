"""The `waypoints` encoding among one-way lanes."""

from collections.abc import Iterator

from planner.encodings.base import Batch
from planner.encodings.waypoints import WaypointEncoding
from worlds.lanes import Lanes
from worlds.routes.taut import TautPath
from worlds.space.region import Region
from worlds.world import Array


class OneWayEncoding(WaypointEncoding):
    """A path is infeasible too by the share of `longest` that it goes the wrong way."""

    def __init__(
        self, region: Region, shortest: TautPath, longest: float, is_curve: bool, lanes: Lanes
    ) -> None:
        super().__init__(region, shortest, longest, is_curve)
        self._lanes = lanes

    def batches(self, X: Array) -> Iterator[Batch]:
        for rows, paths, violation in super().batches(X):
            yield Batch(rows, paths, violation + self._lanes.excess(paths.points) / self._longest)
