"""Transparency at every depth, and where ROS 1 reads a map differently."""

import struct
import zlib
from pathlib import Path

import numpy as np
import pytest

import worlds
from tests.worlds.formats.samples import GRID, ROS, image_bytes, picture, write
from worlds.errors import MapWarning

FAULTS = Path(__file__).parents[2] / "data" / "faults"


def png(depth, row, clear):
    """One row of grey or RGB pixels, in which the colour `clear` is transparent."""

    def chunk(kind, data):
        return (
            struct.pack(">I", len(data)) + kind + data + struct.pack(">I", zlib.crc32(kind + data))
        )

    bits = [int(bit) for value in np.ravel(row) for bit in format(value, f"0{depth}b")]
    header = struct.pack(">IIBBBBB", len(row), 1, depth, 2 * (np.ndim(row) == 2), 0, 0, 0)
    chunks = {
        b"IHDR": header,
        b"tRNS": np.array(clear, ">u2").tobytes(),
        b"IDAT": zlib.compress(b"\0" + np.packbits(bits).tobytes()),
        b"IEND": b"",
    }
    return b"\x89PNG\r\n\x1a\n" + b"".join(chunk(*item) for item in chunks.items())


def test_two_of_four_white_pixels_are_transparent():
    world = worlds.load_world(FAULTS / "grey4-transparent.png", resolution=1)
    assert picture(world, 4)[0].count(".") == 2


@pytest.mark.parametrize("depth", [1, 2, 4, 8, 16])
def test_a_transparent_grey_is_unknown(tmp_path, depth):
    white = 2**depth - 1

    def read(clear, unknown):
        path = write(tmp_path / "a.png", png(depth, [white, 0], clear))
        return picture(worlds.load_world(path, resolution=1, unknown=unknown), 2)

    assert read(white, "blocked") == ["##"]
    assert read(0, "blocked") == [".#"] and read(0, "free") == [".."]


@pytest.mark.parametrize("depth", [8, 16])
def test_only_the_very_colour_is_transparent(tmp_path, depth):
    white = 2**depth - 1
    row = [[white, white - 1, white], [white] * 3, [white, white - 1, white - 1]]
    path = write(tmp_path / "a.png", png(depth, row, row[0]))
    assert picture(worlds.load_world(path, resolution=1), 3) == ["#.."]


def test_negating_a_raw_map_is_warned_of():
    with pytest.warns(MapWarning, match="ROS 1 would negate first"):
        worlds.load_world(FAULTS / "raw-negate.yaml")


@pytest.mark.parametrize(
    ("pixels", "free_thresh", "cause"),
    [([[[205, 205, 205, 255]]], "0.196", "alpha channel"), ([[255]], "0", "thresholds")],
)
def test_other_cells_that_ros_1_reads_differently(tmp_path, pixels, free_thresh, cause):
    write(tmp_path / "map.pgm", image_bytes(pixels, "PNG"))
    with pytest.warns(MapWarning, match=f"ROS 1 and Humble .*{cause}.* 1 cells"):
        worlds.load_world(write(tmp_path / "a.yaml", ROS.replace("0.196", free_thresh)))


def test_specks_are_dropped_from_every_kind_of_grid(tmp_path):
    speck = np.pad([[0]], 1, constant_values=255)
    grid = GRID.replace("..@.\nGT.S\nW...", "....\n.@..\n....")
    files = [
        (write(tmp_path / "map.pgm", image_bytes(speck)), {"resolution": 1}),
        (write(tmp_path / "a.yaml", ROS), {}),
        (write(tmp_path / "a.map", grid), {}),
    ]
    for path, options in files:
        with pytest.warns(MapWarning, match="dropped 1 speck below an area of 2"):
            assert "#" not in "".join(picture(worlds.load_world(path, min_area=2, **options), 12))
