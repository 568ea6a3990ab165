"""Drawing one-way lanes: a tint, and arrows along each."""

from collections.abc import Sequence

import numpy as np
import shapely
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.patches import PathPatch

from planner.views.map import outline
from worlds.space.vectors import direction, left_of
from worlds.terrain import Zone
from worlds.world import Array

ONE_WAY = "#4d8b63"
_ARROW = np.array([[-0.5, 0], [0.5, 0], [0.2, 0.2], [0.5, 0], [0.2, -0.2]])  # of length one
_LONGEST, _SPACING = 0.03, 3.0  # an arrow's length as a share of the view, and lengths between two
_MOST_ARROWS = 60  # along a lane, and across it


def draw_lanes(axes: Axes, zones: Sequence[Zone], zorder: float) -> None:
    """Within the view that is already set. Where the wrong way has a cost, arrows are dashed."""
    size = _LONGEST * max(np.ptp(axes.get_xlim()), np.ptp(axes.get_ylim()))
    lanes = [zone for zone in zones if zone.direction_deg is not None]
    for lane in lanes:
        tint = {"fc": (ONE_WAY, 0.08), "ec": (ONE_WAY, 0.45), "lw": 0.5}
        axes.add_artist(PathPatch(outline(lane.shape), zorder=zorder, **tint))
    for is_strict, style, label in ((True, "-", "one way"), (False, (0, (2, 1)), "preferred way")):
        own = [lane for lane in lanes if (lane.wrong_way_cost is None) == is_strict]
        if own:
            arrows = [arrow for lane in own for arrow in _arrows(lane, size)]
            shafts = LineCollection(
                [a[:2] for a in arrows], colors=ONE_WAY, lw=0.9, linestyles=style
            )
            heads = LineCollection([a[2:] for a in arrows], colors=ONE_WAY, lw=0.9)
            for lines in (shafts, heads):
                axes.add_collection(lines, autolim=False).set_zorder(zorder)
            axes.plot([], [], color=ONE_WAY, lw=0.9, ls=style, marker="4", ms=9, label=label)


def _arrows(lane: Zone, longest: float) -> Array:
    """(n, 5, 2) arrows on a grid that is lined up with the lane; at least one."""
    ahead = direction(np.radians(lane.direction_deg or 0.0))
    frame = np.array([ahead, left_of(ahead)])
    corners = shapely.get_coordinates(lane.shape) @ frame.T
    low, sides = corners.min(axis=0), np.ptp(corners, axis=0)
    length = min(longest, 0.7 * sides[0], 1.5 * sides[1])
    counts = (sides / (_SPACING * longest)).round().clip(1, _MOST_ARROWS).astype(int)
    middles = (low + sides * (np.indices(counts).reshape(2, -1).T + 0.5) / counts) @ frame
    middles = middles[shapely.contains_xy(lane.shape, *middles.T)]
    if len(middles) == 0:
        middles = shapely.get_coordinates(lane.shape.point_on_surface())
    return middles[:, None] + length * _ARROW @ frame
