"""What places cost, and how fast they may be driven: zones and raster masks. None of it blocks."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray
from shapely.geometry.base import BaseGeometry

from worlds.world import Point


@dataclass(frozen=True, eq=False)
class Zone:
    """An area with a cost for each unit of length driven in it, a speed limit, or both."""

    shape: BaseGeometry
    cost: float = 0.0
    max_speed: float | None = None


@dataclass(frozen=True, eq=False)
class Mask:
    """A raster laid over the world, with no effect outside its extent.

    Attributes:
        cells: (rows, columns) occupancies from 0 to 100; row 0 is the lowest, as in ROS.
        origin: The outer corner of cell (0, 0).
        yaw: Radians by which the raster is turned about its origin.
    """

    cells: NDArray[np.uint8]
    resolution: float
    origin: Point = (0.0, 0.0)
    yaw: float = 0.0


@dataclass(frozen=True, eq=False)
class Terrain:
    """Where several costs or speed limits overlap, the dearest or the slowest counts.

    Attributes:
        cost_map: A cell of occupancy v costs v / 100.
        keepout_map: Likewise below 100. Its cells of 100 are among the world's obstacles.
        speed_map: A cell limits the speed to (100 - v)% of the robot's; 0 and 100 set no limit.
    """

    zones: tuple[Zone, ...] = ()
    cost_map: Mask | None = None
    keepout_map: Mask | None = None
    speed_map: Mask | None = None
