"""The obstacles as given, whatever file they came from."""

from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import NDArray
from shapely import MultiPolygon, Polygon

Array = NDArray[np.float64]
Point = tuple[float, float]
Bounds = tuple[float, float, float, float]


@dataclass(frozen=True, eq=False)
class World:
    """Everything that blocks, before any growth by the robot's radius.

    Attributes:
        solid: The valid union of all straight-edged obstacles; may be empty. It includes
            whatever lies outside a map or a boundary, up to a little beyond `bounds`.
        bounds: (xmin, ymin, xmax, ymax) for the robot's centre. They are no wall.
        discs: (n, 3) circles as x, y, radius, kept apart so that they stay exact.
        y_down: Whether pictures draw y downward, as in a Moving AI map.
        unit: The unit of length for labels: "m", "cells", or "" where unknown.
        crs: The projected system that the coordinates are in, where the map has a place on
            Earth; anything that pyproj reads.
        enclosed: Whether everything beyond `bounds` blocks, as round a raster map.
        reference: The scenario keys that load this world again from its file; empty for a world
            made in code.
        contents: The box that `bounds` were fitted round, so that they may widen for other
            stops; None where they are fixed.
    """

    solid: Polygon | MultiPolygon
    bounds: Bounds
    discs: Array = field(default_factory=lambda: np.empty((0, 3)))
    y_down: bool = False
    unit: str = ""
    crs: str | None = None
    enclosed: bool = False
    reference: dict[str, Any] = field(default_factory=dict)
    contents: Bounds | None = None
