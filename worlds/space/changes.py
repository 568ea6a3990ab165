"""Carrying free space over from one map to another that differs in a few places."""

from collections.abc import Callable

import numpy as np
import shapely
from shapely import MultiPolygon

from worlds.space import windows
from worlds.space.growth import SPARE
from worlds.space.outline import areas_of
from worlds.space.splicing import spliced
from worlds.world import Array, World

# In clearances: how far a change alters free space, and how far round a place its growth looks.
EFFECT, CONTEXT = 1.2, 1.5
# Of the map's size, added to both. It is no round number, so that no vertex falls on a side.
PADDING = np.pi * 1e-4
# Beyond either of these, starting again is as quick.
MAX_BOXES, MAX_WINDOWS = 2000, 200


class Change:
    """The difference between two worlds of the same bounds, for a robot that keeps `clearance`.

    Attributes:
        windows: (k, 4) boxes, outside of which free space is the same in both.
    """

    def __init__(self, old: World, new: World, clearance: float, boxes: Array | None) -> None:
        self._world, self._clearance = new, clearance
        self._padding = PADDING * float(np.ptp(np.reshape(new.bounds, (2, 2)), axis=0).max())
        boxes = windows.differences(old, new) if boxes is None else boxes
        self.windows = windows.widened(boxes, EFFECT * clearance + self._padding)
        if len(boxes) <= MAX_BOXES:
            self.windows = windows.merged(self.windows)

    def applied(
        self,
        free: MultiPolygon,
        free_among: Callable[[MultiPolygon, Array], MultiPolygon],
        tolerance: float,
    ) -> MultiPolygon | None:
        """The new world's free space from the old one's; None if it must be worked out whole.

        `free_among` gives the free space that some polygons and circles leave.
        """
        if len(self.windows) == 0:
            return free
        if len(self.windows) > MAX_WINDOWS:
            return None
        context = windows.widened(self.windows, CONTEXT * self._clearance + self._padding)
        context, discs = windows.merged(context), self._world.discs
        pieces = shapely.get_parts(self._world.solid)
        near = areas_of(pieces[windows.meet(shapely.bounds(pieces), context)])
        solid = areas_of(shapely.intersection(near, shapely.box(*context.T)))
        local = free_among(solid, discs[windows.meet(windows.disc_boxes(discs), context)])
        return spliced(free, local, self.windows, tolerance + SPARE / 2 * self._clearance)
