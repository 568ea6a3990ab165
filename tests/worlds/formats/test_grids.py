"""ROS maps, plain images and Moving AI maps."""

import math

import numpy as np
import pytest
import shapely

import worlds
from tests.worlds.formats.samples import GRID, PIXELS, ROS, image_bytes, picture, write
from worlds.errors import InputError, MapWarning

CLEAN = ["..#", "#.."]  # PIXELS, whose top row has the largest y


@pytest.fixture
def ros(tmp_path):
    def load(text=ROS, image=None, **options):
        write(tmp_path / "map.pgm", image or image_bytes())
        return worlds.load_world(write(tmp_path / "map.yaml", text), **options)

    return load


def test_rows_origin_and_unknown_cells(ros):
    world = ros()
    assert (world.bounds, world.unit, world.y_down) == ((10, 20, 11.5, 21), "m", False)
    assert picture(world, 3) == CLEAN
    assert world.solid.contains(shapely.Point(9.99, 20.25))
    assert picture(ros(unknown="free"), 3) == ["...", "#.."]


def test_yaw_turns_the_map_about_its_origin(ros):
    with pytest.warns(MapWarning, match="yaw"):
        world = ros(ROS.replace("20, 0]", f"20, {math.pi / 2}]"))
    assert world.bounds == pytest.approx((9, 20, 10, 21.5))
    assert picture(world, 2) == ["#.", "..", ".#"]


def test_negate_swaps_dark_and_light(ros):
    assert picture(ros(ROS.replace("negate: 0", "negate: true")), 3) == ["###", ".##"]


def test_grey_205_that_comes_out_free_is_warned_of(ros):
    with pytest.warns(MapWarning, match="1 cells of grey 205"):
        assert picture(ros(ROS.replace("0.196", "0.25")), 3) == ["...", "#.."]


@pytest.mark.filterwarnings("ignore::worlds.errors.MapWarning")
@pytest.mark.parametrize(
    ("mode", "unknown", "expected"),
    [
        ("trinary", "blocked", "######.."),
        ("trinary", "free", "##......"),
        ("Scale", "blocked", "##......"),
        ("raw", "blocked", "...#####"),
        ("raw", "free", "...#...."),
    ],
)
def test_modes(ros, mode, unknown, expected):
    image = image_bytes([[0, 89, 90, 100, 101, 205, 206, 255]])
    assert picture(ros(f"{ROS}mode: {mode}", image, unknown=unknown), 8) == [expected]


@pytest.mark.filterwarnings("ignore:.*ROS 1 and Humble")
def test_transparent_pixels_are_unknown_and_colours_are_averaged(ros):
    image = image_bytes([[[255, 255, 255, 254], [255, 0, 0, 255], [255, 255, 200, 255]]], "PNG")
    assert picture(ros(image=image), 3) == ["##."]
    assert picture(ros(image=image, unknown="free"), 3) == [".#."]


@pytest.mark.parametrize(
    "image",
    [
        image_bytes(kind="PNG"),
        image_bytes(kind="BMP"),
        image_bytes(np.multiply(PIXELS, 257), "PNG", np.uint16),
        image_bytes(np.multiply(PIXELS, 257), "PPM", np.uint16),
        b"P2\n# a comment\n3 2\n100\n0 100 100\n100 100 50\n",
        b"P5\n3 2\n100\n" + bytes([0, 100, 100, 100, 100, 50]),
        b"P5\r\n# a comment\r\n3 2\r\n255\r\n" + bytes(np.ravel(PIXELS).tolist()),
        b"P5\r\n3 2\r\n100\r\n" + bytes([0, 100, 100, 100, 100, 50]),
        image_bytes() + b"\n",
    ],
    ids=range(9),
)
def test_images_of_every_kind_and_depth(ros, image):
    assert picture(ros(image=image), 3) == CLEAN


@pytest.mark.filterwarnings("ignore::worlds.errors.MapWarning")
@pytest.mark.parametrize(
    "saved",
    [
        ROS.encode("utf-16"),
        ROS.replace("\n", "  # a note\r\n"),
        ROS.upper(),
        ROS.replace("0.5", "5e-1").replace("0.65", '"0.65"').replace("0.196", "0,196"),
        ROS.replace("20, 0]", "20, -nan]"),
        ROS.replace("map.pgm", ".\\map.pgm"),
        ROS.replace("map.pgm", '"C:\\new\\tests\\map.pgm"'),
        ROS.replace("map.pgm", "/home/robot/maps/map.pgm"),
        ROS.replace(": ", ":\t"),
        f"%YAML:1.0\n---\n{ROS}other: &a [1]\nagain: *a\n---\n",
    ],
    ids=range(10),
)
def test_saved_forms_of_the_yaml(ros, saved):
    world = ros(saved)
    assert (world.bounds, picture(world, 3)) == ((10, 20, 11.5, 21), CLEAN)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (ROS.replace("resolution", "resolutoin"), "resolution: is missing"),
        (ROS.replace("0.5", "0"), "resolution: must be above 0"),
        (ROS.replace("0.65", "65"), "must lie from 0 to 1"),
        (ROS.replace("[10,", "[nan,"), "origin: expected a number"),
        (ROS.replace("map.pgm", "other.pgm"), "image: there is no file"),
        (ROS + "mode: binary", "mode: 'binary' is not known"),
        (ROS + "resolution: 1", "'resolution' is given twice"),
        (ROS + "origin: [", "not valid YAML"),
    ],
    ids=range(8),
)
def test_faults_in_the_yaml(ros, text, message):
    with pytest.raises(InputError, match=f"map.yaml: .*{message}"):
        ros(text)


@pytest.mark.parametrize("size", [b"2 2", b"4 2"])
@pytest.mark.parametrize(
    "image", [image_bytes(), image_bytes(dtype=np.uint16), b"P2 3 2 9 0 9 9 9 9 5"], ids=range(3)
)
def test_a_pgm_with_the_wrong_size_is_not_read_sheared(ros, size, image):
    with pytest.raises(InputError, match=r"map\.pgm: its header gives"):
        ros(image=image.replace(b"3 2", size))


def test_a_plain_image_needs_a_resolution(tmp_path):
    path = write(tmp_path / "plan.PNG", image_bytes(kind="PNG"))
    world = worlds.load_world(path, resolution=2, origin=(-1, 1))
    assert (world.bounds, picture(world, 3)) == ((-1, 1, 5, 5), CLEAN)
    with pytest.raises(InputError, match="Give --resolution"):
        worlds.load_world(path)


def test_an_option_that_would_do_nothing_is_refused(ros):
    with pytest.raises(InputError, match="resolution: applies to an image, but this is a ROS map"):
        ros(resolution=1)


@pytest.mark.parametrize(
    ("name", "saved"),
    [
        ("a.map", GRID),
        ("a.MAP", GRID.replace("\n", " \r\n").encode("utf-8-sig")),
        ("a.txt", GRID.upper().rstrip().encode("utf-16")),
        ("a.map", GRID.replace("height 3\nwidth 4", "width 4\nheight 3") + "\n\n"),
    ],
    ids=range(4),
)
def test_moving_ai_cells_are_unit_squares_with_y_down(tmp_path, name, saved):
    world = worlds.load_world(write(tmp_path / name, saved))
    assert (world.bounds, world.y_down) == ((0, 0, 4, 3), True)
    assert picture(world, 4) == ["..#.", ".#..", "#..."]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (GRID.replace("GT", "Gx"), "line 6: 'x' is no terrain"),
        (GRID.replace("W...", "W.."), "line 7: has 3 cells"),
        (GRID.replace("height 3", "height 4"), "height of 4, but 3 rows"),
        (GRID.replace("height 3", "height 2"), "height of 2, but more rows"),
        (GRID.replace("width 4\n", ""), "must give one width"),
    ],
    ids=range(5),
)
def test_faults_in_a_moving_ai_map(tmp_path, text, message):
    with pytest.raises(InputError, match=message):
        worlds.load_world(write(tmp_path / "a.map", text))
