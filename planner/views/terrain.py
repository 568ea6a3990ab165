"""Drawing zones and masks under a map's paths."""

from collections.abc import Sequence

import numpy as np
import shapely
from matplotlib.axes import Axes
from matplotlib.colors import to_rgb
from matplotlib.image import AxesImage
from matplotlib.patches import PathPatch
from matplotlib.transforms import Affine2D
from shapely.geometry.base import BaseGeometry

from planner.views.lanes import draw_lanes
from planner.views.map import outline
from planner.views.style import GOAL
from worlds.formats.masks import blocked_area
from worlds.space.outline import areas_of
from worlds.terrain import FULL, Mask, Terrain, Zone
from worlds.world import Array, Point, World

COSTLY, SLOW = "#b3682a", "#3a86b8"
_FAINTEST, _DARKEST = 0.1, 0.5  # opacities; paths must stay legible on top
_MOST_LABELS = 16
_MOST_CELLS = 4_000_000  # of a mask that are drawn; a picture has fewer pixels
_SIZE, _MARK = 7, 12  # points: of a label's letters, and the room that labels leave round a marker
_UNDER = 0.5  # the zorder, below obstacles and paths


def draw_terrain(
    axes: Axes,
    terrain: Terrain,
    world: World | None = None,
    marks: Sequence[Point] = (),
    lines: Sequence[Array] = (),
) -> None:
    """Shade what costs and what is slow, darker for more, within the view that is already set.

    Zones' labels keep off the `marks` and, where they can, off the (n, 2) `lines` and the
    obstacles of the `world`.
    """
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
        _draw_zone(axes, zone, dearest)
    draw_lanes(axes, terrain.zones, _UNDER)
    if 0 < len(terrain.zones) <= _MOST_LABELS:
        busy = [shapely.MultiLineString(list(lines))]
        if world is not None:
            discs = shapely.buffer(shapely.points(world.discs[:, :2]), world.discs[:, 2])
            busy.append(shapely.GeometryCollection([world.solid, *discs]))
        _label_zones(axes, terrain.zones, marks, busy)
    if terrain.keepout_map and not (area := blocked_area(terrain.keepout_map)).is_empty:
        # Its cells are among the obstacles, and this tells them apart.
        axes.add_artist(PathPatch(outline(area), fc=(GOAL, 0.12), ec=(GOAL, 0.5), lw=0.5))
        axes.plot([], [], "s", mfc=(GOAL, 0.25), mec=(GOAL, 0.5), ms=7, label="keepout")
    for is_there, colour, label in (
        (terrain.has_costs and (dearest or terrain.keepout_map), COSTLY, "cost"),
        (terrain.has_speed_limits, SLOW, "slow"),
    ):
        if is_there:
            axes.plot([], [], "s", color=colour, alpha=0.4, mew=0, ms=8, label=label)


def _draw_mask(axes: Axes, mask: Mask, shades: Array, colour: str) -> None:
    palette = np.column_stack([np.tile(to_rgb(colour), (len(shades), 1)), _DARKEST * shades])
    # Placed by hand, since imshow would move the view.
    image = AxesImage(axes, interpolation="nearest", origin="lower", zorder=_UNDER)
    step = int(np.ceil(np.sqrt(mask.cells.size / _MOST_CELLS)))
    image.set_data((255 * palette).astype(np.uint8)[np.minimum(mask.cells[::step, ::step], FULL)])
    to_world = Affine2D().translate(0.5, 0.5).scale(step * mask.resolution).rotate(mask.yaw)
    image.set_transform(to_world.translate(*mask.origin) + axes.transData)
    axes.add_image(image)


def _draw_zone(axes: Axes, zone: Zone, dearest: float) -> None:
    shape = outline(zone.shape)
    if zone.cost:
        fill = (COSTLY, _FAINTEST + (_DARKEST - _FAINTEST) * zone.cost / dearest)
        axes.add_artist(PathPatch(shape, fc=fill, ec=(COSTLY, 0.6), lw=0.5, zorder=_UNDER))
    if zone.max_speed:
        fill = (SLOW, _FAINTEST)
        axes.add_artist(
            PathPatch(shape, fc=fill, ec=(SLOW, 0.4), hatch="//", lw=0.5, zorder=_UNDER)
        )


def _label_zones(
    axes: Axes, zones: Sequence[Zone], marks: Sequence[Point], busy: Sequence[BaseGeometry]
) -> None:
    """Label each zone where it has most room, smallest first. Labels never overlap."""
    axes.apply_aspect()
    to_page = axes.transData + Affine2D().scale(72 / axes.figure.dpi)  # in points
    corners = np.sort(to_page.transform(np.transpose([axes.get_xlim(), axes.get_ylim()])), axis=0)
    taken = [(to_page.transform(mark), np.array([_MARK, _MARK])) for mark in marks]
    smaller: BaseGeometry = shapely.Polygon()
    for zone in sorted(zones, key=lambda zone: zone.shape.area):
        values = {"cost": zone.cost, "speed": zone.max_speed, "wrong way": zone.wrong_way_cost}
        words = [f"{name} {float(f'{value:.3g}'):g}" for name, value in values.items() if value]
        half = np.array([0.33 * max(map(len, words), default=0), 0.7 * len(words)]) * _SIZE
        shape = shapely.make_valid(shapely.transform(zone.shape, to_page.transform))
        room = shape & shapely.box(*corners[0] + half, *corners[1] - half)
        for centre, other in taken:
            room -= shapely.box(*centre - half - other, *centre + half + other)
        within = shapely.transform(
            shapely.clip_by_rect(busy, *zone.shape.bounds), to_page.transform
        )
        for unwanted in (
            smaller,
            *shapely.buffer(shapely.simplify(within, 1), half[1], quad_segs=1),
        ):
            room = rest if (rest := room - unwanted).area > 1 else room
        smaller |= shape
        if words and room.area:
            centre = shapely.get_coordinates(shapely.maximum_inscribed_circle(areas_of(room), 1))[0]
            taken.append((centre, half))
            x, y = to_page.inverted().transform(centre)
            style = {"color": "#6e3d14" if zone.cost else "#1d5a80", "size": _SIZE, "zorder": 2}
            ground = {"fc": ("white", 0.8), "lw": 0, "pad": 1.0} if zone.max_speed else None
            axes.text(x, y, "\n".join(words), style, ha="center", va="center", bbox=ground)
