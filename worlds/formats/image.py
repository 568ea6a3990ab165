"""Occupancy images: a plain one with a resolution, or the one that a ROS map names."""

from dataclasses import dataclass
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from worlds.errors import InputError, warn
from worlds.formats import pixels, raster
from worlds.world import World

Cells = NDArray[np.int8]
FREE, OCCUPIED, UNKNOWN = 0, 100, -1  # as in nav_msgs/OccupancyGrid
SAVED_UNKNOWN = 3 * 205  # the level of the grey that map savers write for an unknown cell


@dataclass(frozen=True)
class Legend:
    """What an image's pixels mean and where they lie; the fields are map_server's."""

    resolution: float
    origin: tuple[float, ...] = (0.0, 0.0, 0.0)
    negate: bool = False
    occupied_thresh: float = 0.65
    free_thresh: float = 0.196
    mode: str = "trinary"

    def occupancies(self) -> Cells:
        """The cell for each level, by the rules of Nav2's map server since Jazzy.

        The last level is that of pixels that are not opaque.
        """
        level = np.arange(pixels.WHITE + 1)
        if self.mode == "raw":
            cells = np.rint(level / 3)
            cells[cells > OCCUPIED] = UNKNOWN
        else:
            darkness = (level if self.negate else level[::-1]) / level[-1]
            low, high = self.free_thresh, self.occupied_thresh
            scaled = np.rint(OCCUPIED * (darkness - low) / (high - low or 1))
            between = scaled if self.mode == "scale" else UNKNOWN
            cells = np.select([darkness >= high, darkness > low], [OCCUPIED, between], FREE)
        return np.append(cells, UNKNOWN).astype(np.int8)

    def before_jazzy(self, has_alpha: bool) -> Cells:
        """The cell for each opaque level in mode trinary, as ROS 1 and Nav2 Humble have it."""
        level = np.arange(pixels.WHITE + 1)
        shade = (level + 255) / (4 * 255) if has_alpha else level / (3 * 255)
        darkness = shade if self.negate else 1 - shade
        # The margin stands for exact arithmetic: a pixel just on a threshold passes neither.
        kinds = [darkness > self.occupied_thresh + 1e-9, darkness < self.free_thresh - 1e-9]
        return np.select(kinds, [OCCUPIED, FREE], UNKNOWN).astype(np.int8)


def read(
    path: Path,
    resolution: float | None = None,
    origin: tuple[float, float] = (0.0, 0.0),
    negate: bool = False,
    unknown: str = "blocked",
    min_area: float = 0.0,
) -> World:
    """A plain image: dark pixels block, light ones are free, and the rest are unknown."""
    if resolution is None:
        beside = path.with_suffix(".yaml")
        other = f", or open {beside}" if beside.exists() else ""
        raise InputError(f"an image has no scale. Give --resolution in metres a pixel{other}.")
    legend = Legend(resolution, (*origin, 0.0), negate)
    return read_pixels(path, legend, unknown, min_area, is_plain=True)


def read_pixels(
    path: Path, legend: Legend, unknown: str, min_area: float, is_plain: bool = False
) -> World:
    """The world in an image. A plain one, unlike a ROS map's, is turned as a viewer shows it."""

    def blocks(cells: Cells) -> raster.Mask:
        return (cells == OCCUPIED) | ((cells == UNKNOWN) & (unknown == "blocked"))

    cells = legend.occupancies()
    blocked, counts = pixels.look_up(path, blocks(cells), upright=is_plain)
    if counts[SAVED_UNKNOWN] and cells[SAVED_UNKNOWN] == FREE and unknown == "blocked":
        warn(
            f"{path}: {counts[SAVED_UNKNOWN]:,} cells of grey 205, which map savers write for "
            f"unknown, are free at free_thresh {legend.free_thresh:g}. To block them, set it to "
            "0.196."
        )
    if partly := counts[(cells > FREE) & (cells < OCCUPIED)].sum():
        warn(
            f"{path}: {partly:,} partly occupied cells are free, as in Nav2's costmap. To block "
            "them, use mode trinary."
        )
    if legend.mode == "trinary" and not is_plain:
        has_alpha = pixels.has_alpha(path)
        differs = blocks(legend.before_jazzy(has_alpha)) != blocks(cells)[: pixels.CLEAR]
        if count := counts[: pixels.CLEAR][differs].sum():
            why = "average its alpha channel in" if has_alpha else "exclude the thresholds"
            warn(
                f"{path}: read as by Nav2 since Jazzy. ROS 1 and Humble {why}, and so differ on "
                f"whether {count:,} cells block."
            )
    place = raster.placement(len(blocked), legend.resolution, legend.origin)
    blocked = raster.without_specks(blocked, legend.resolution**2, min_area, path)
    return World(*raster.trace(blocked, place), unit="m", enclosed=True)
