"""Drawing zones and masks under a map's paths."""

import numpy as np
import shapely
from matplotlib.axes import Axes
from matplotlib.colors import to_rgb
from matplotlib.image import AxesImage
from matplotlib.patches import PathPatch
from matplotlib.transforms import Affine2D

from planner.views.map import outline
from worlds.terrain import FULL, Mask, Terrain, Zone
from worlds.world import Array

COSTLY, SLOW = "#b3682a", "#3a86b8"
_FAINTEST, _DARKEST = 0.1, 0.5  # opacities; paths must stay legible on top
_MOST_LABELS = 16
_UNDER = 0.5  # the zorder, below obstacles and paths


def draw_terrain(axes: Axes, terrain: Terrain) -> None:
    """Shade what costs and what is slow, darker for more, within the view that is already set."""
    occupancy = np.arange(FULL + 1) / FULL
    below_full = np.append(occupancy[:-1], 0)  # full cells block or, in a speed mask, are no limit
    dearest = max([zone.cost for zone in terrain.zones] + [1.0] * bool(terrain.cost_map), default=0)
    for mask, shades, colour in (
        (terrain.cost_map, occupancy / (dearest or 1), COSTLY),
        (terrain.keepout_map, below_full / max(dearest, 1), COSTLY),
        (terrain.speed_map, below_full, SLOW),
    ):
        if mask is not None:
            _draw_mask(axes, mask, shades, colour)
    for zone in terrain.zones:
        _draw_zone(axes, zone, dearest, len(terrain.zones) <= _MOST_LABELS)
    for is_there, colour, label in (
        (terrain.has_costs, COSTLY, "cost"),
        (terrain.has_speed_limits, SLOW, "slow"),
    ):
        if is_there:
            axes.plot([], [], "s", color=colour, alpha=0.4, mew=0, ms=8, label=label)


def _draw_mask(axes: Axes, mask: Mask, shades: Array, colour: str) -> None:
    palette = np.column_stack([np.tile(to_rgb(colour), (len(shades), 1)), _DARKEST * shades])
    # Placed by hand, since imshow would move the view.
    image = AxesImage(axes, interpolation="nearest", origin="lower", zorder=_UNDER)
    image.set_data((255 * palette).astype(np.uint8)[np.minimum(mask.cells, FULL)])
    to_world = Affine2D().translate(0.5, 0.5).scale(mask.resolution).rotate(mask.yaw)
    image.set_transform(to_world.translate(*mask.origin) + axes.transData)
    axes.add_image(image)


def _draw_zone(axes: Axes, zone: Zone, dearest: float, is_labelled: bool) -> None:
    shape = outline(zone.shape)
    if zone.cost:
        fill = (COSTLY, _FAINTEST + (_DARKEST - _FAINTEST) * zone.cost / dearest)
        axes.add_artist(PathPatch(shape, fc=fill, ec=(COSTLY, 0.6), lw=0.5, zorder=_UNDER))
    if zone.max_speed:
        fill = (SLOW, _FAINTEST)
        axes.add_artist(
            PathPatch(shape, fc=fill, ec=(SLOW, 0.4), hatch="//", lw=0.5, zorder=_UNDER)
        )
    (left, right), (bottom, top) = sorted(axes.get_xlim()), sorted(axes.get_ylim())
    seen = shapely.clip_by_rect(zone.shape, left, bottom, right, top)
    if is_labelled and not seen.is_empty:
        lines = [f"cost {zone.cost:g}"] * bool(zone.cost)
        lines += [f"speed {zone.max_speed:g}"] if zone.max_speed else []
        x, y = shapely.get_coordinates(seen.point_on_surface())[0]
        colour = "#6e3d14" if zone.cost else "#1d5a80"
        axes.text(x, y, "\n".join(lines), size=7, color=colour, ha="center", va="center", zorder=2)
