"""What places cost, and how fast and which way they may be driven: zones and raster masks."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import shapely
from numpy.typing import NDArray
from shapely.geometry.base import BaseGeometry

from worlds.lanes import Lane, Lanes
from worlds.layers import Areas, Layer, Layers, Pieces, Raster
from worlds.space.vectors import norm
from worlds.world import Array, Point

FULL = 100  # the occupancy of a cell that is certainly occupied
BATCH = 8192  # segments cut at a time, so that the pieces stay in the processor's cache


@dataclass(frozen=True, eq=False)
class Zone:
    """An area with a cost for each unit of length driven in it, a speed limit, or a direction.

    Attributes:
        direction_deg: Makes it a one-way lane: inside it, the robot's origin never moves against
            this direction, which is in degrees from +x toward +y.
        wrong_way_cost: Allows that after all, at this cost for each unit of progress against it.
    """

    shape: BaseGeometry
    cost: float = 0.0
    max_speed: float | None = None
    direction_deg: float | None = None
    wrong_way_cost: float | None = None


@dataclass(frozen=True, eq=False)
class Mask:
    """A raster laid over the world, with no effect outside its extent.

    Attributes:
        cells: (rows, columns) occupancies from 0 to 100; row 0 is the lowest, as in ROS.
        origin: The outer corner of cell (0, 0).
        yaw: Radians by which the raster is turned about its origin.
        source: The file that it was read from; empty for a mask made in code.
    """

    cells: NDArray[np.uint8]
    resolution: float
    origin: Point = (0.0, 0.0)
    yaw: float = 0.0
    source: str = ""

    def layer(self, values: Array) -> list[Layer]:
        """A layer of `values[v]` for a cell of occupancy v, or none if all its cells are zero."""
        legend = np.pad(values, (0, 256 - len(values)))
        cells = np.where(legend, np.arange(256), 0).astype(np.uint8)[self.cells]
        if not cells.any():
            return []
        return [Raster(cells, self.resolution, self.origin, self.yaw, legend)]


@dataclass(frozen=True, eq=False)
class Terrain:
    """Where several costs or speed limits overlap, the dearest or the slowest counts.

    A zone includes its border. Points are (..., 2) arrays, and answers are (...) arrays.

    Attributes:
        cost_map: A cell of occupancy v costs v / 100.
        keepout_map: Likewise below 100. Its cells of 100 are among the world's obstacles.
        speed_map: A cell limits the speed to (100 - v)% of the robot's; 0 and 100 set no limit.
    """

    zones: tuple[Zone, ...] = ()
    cost_map: Mask | None = None
    keepout_map: Mask | None = None
    speed_map: Mask | None = None

    @property
    def has_costs(self) -> bool:
        return bool(self._costs) or self.lanes.has_costs

    @property
    def has_speed_limits(self) -> bool:
        return bool(self._zone_paces or self._mask_paces)

    def cost_at(self, points: Array) -> Array:
        """The cost of a unit of length driven at each point."""
        return self._costs.at(np.asarray(points, dtype=float))

    def cost_along(self, tails: Array, heads: Array) -> Array:
        """The exact integral of the cost along each segment, with that of the wrong way."""
        cost = _integral(self._costs, tails, heads)
        return cost + self.lanes.cost_along(tails, heads) if self.lanes.has_costs else cost

    def speed_limit_at(self, points: Array, max_speed: float) -> Array:
        """How fast a robot whose own limit is `max_speed` may drive at each point."""
        paces = self._paces(max_speed).at(np.asarray(points, dtype=float))
        return np.minimum(_limit(paces), max_speed)

    def seconds_along(self, tails: Array, heads: Array, max_speed: float) -> Array:
        """The time that each segment takes at its speed limits."""
        return _integral(self._paces(max_speed), tails, heads, least=1 / max_speed)

    def speed_limits_along(self, tails: Array, heads: Array, max_speed: float) -> Pieces:
        """Cut (n, 2) segments into pieces of one speed limit each, which is infinite for none."""
        pieces = self._paces(max_speed).cut(tails, heads)
        return pieces._replace(value=_limit(pieces.value))

    @cached_property
    def lanes(self) -> Lanes:
        """The zones that have a direction."""
        return Lanes(
            [
                Lane(part, np.radians(zone.direction_deg), zone.wrong_way_cost or np.inf)
                for zone in self.zones
                if zone.direction_deg is not None and zone.wrong_way_cost != 0
                for part in shapely.get_parts(zone.shape)
                if part.area
            ]
        )

    @cached_property
    def _costs(self) -> Layers:
        layers = _areas([(zone.shape, zone.cost) for zone in self.zones])
        costs = np.arange(FULL + 1) / FULL
        if self.cost_map is not None:
            layers += self.cost_map.layer(costs)
        if self.keepout_map is not None:
            layers += self.keepout_map.layer(costs[:FULL])
        return Layers(layers)

    # Limits are kept as paces, in seconds for a unit of length: as with costs, the greatest
    # counts, and zero is no effect.

    def _paces(self, max_speed: float) -> Layers:
        masks = [_Scaled(layer, 1 / max_speed) for layer in self._mask_paces]
        return Layers([*self._zone_paces, *masks])

    @cached_property
    def _zone_paces(self) -> list[Layer]:
        return _areas([(zone.shape, 1 / zone.max_speed) for zone in self.zones if zone.max_speed])

    @cached_property
    def _mask_paces(self) -> list[Layer]:
        """For a robot whose own limit is 1."""
        paces = np.append(0.0, FULL / (FULL - np.arange(1, FULL)))
        return [] if self.speed_map is None else self.speed_map.layer(paces)


class _Scaled:
    """A layer's values times a factor."""

    def __init__(self, layer: Layer, factor: float) -> None:
        self._layer, self._factor = layer, factor

    def at(self, points: Array) -> Array:
        return self._layer.at(points) * self._factor

    def crossings(self, tails: Array, heads: Array) -> tuple[NDArray[np.intp], Array]:
        return self._layer.crossings(tails, heads)


def _areas(areas: list[tuple[BaseGeometry, float]]) -> list[Layer]:
    kept = [(shape, value) for shape, value in areas if value > 0 and shape.area > 0]
    return [Areas(*zip(*kept, strict=True))] if kept else []


def _limit(paces: Array) -> Array:
    with np.errstate(divide="ignore"):
        return 1 / paces


def _integral(layers: Layers, tails: Array, heads: Array, least: float = 0.0) -> Array:
    tails, heads = np.broadcast_arrays(np.asarray(tails, float), np.asarray(heads, float))
    lengths = norm(heads - tails)
    tails, heads, means = tails.reshape(-1, 2), heads.reshape(-1, 2), np.full(lengths.size, least)
    for first in range(0, lengths.size if layers else 0, BATCH):
        rows = slice(first, first + BATCH)
        segment, start, end, value = layers.cut(tails[rows], heads[rows])
        means[rows] = np.bincount(segment, np.maximum(value, least) * (end - start))
    return lengths * means.reshape(lengths.shape)
