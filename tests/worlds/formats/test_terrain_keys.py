"""Zones, masks, and the keys of the robot and the objectives."""

import json
import math
import warnings

import numpy as np
import pytest
import shapely

import worlds
from tests.worlds.formats.samples import ROS, SCENARIO, TERRAIN, image_bytes, picture, write
from worlds.errors import InputError, MapWarning
from worlds.formats.scenario_file import from_dict, to_dict

FIELD = {"bounds": [10, 20, 12, 21], "start": [10, 20], "goal": [12, 20]}
RECTANGLE = ((0.6, 0.3), (-0.6, 0.3), (-0.6, -0.3), (0.6, -0.3))
SQUARE = [[0, 0], [1, 0], [1, 1], [0, 1]]


def mask_file(folder, pixels, mode="trinary", free=0.196, occupied=0.65):
    write(folder / "map.pgm", image_bytes(pixels))
    text = ROS.replace("0.196", str(free)).replace("0.65", str(occupied))
    return write(folder / "mask.yaml", f"{text}mode: {mode}\n")


def test_a_scenario_without_the_optional_keys_is_written_without_them():
    data = to_dict(from_dict(SCENARIO))
    assert list(data["robot"].items()) == list(SCENARIO["robot"].items())
    assert data.keys() - SCENARIO.keys() == {"smoothness", "encoding"}


def test_every_key_is_read_and_written_again():
    scenario = from_dict(TERRAIN)
    assert scenario.robot.footprint == RECTANGLE and scenario.via_heading_deg == (90, None)
    data = json.loads(json.dumps(to_dict(scenario)))
    assert to_dict(from_dict(data)) == data
    for key in ("minimize", "falloff", "max_paths", "any_order", "via_heading_deg"):
        assert data[key] == TERRAIN[key]
    assert from_dict(data).terrain.cost_map.cells.tolist() == [[0, 50], [100, 25]]
    assert data["robot"].items() >= TERRAIN["robot"].items()


@pytest.mark.parametrize(
    "written",
    [
        "1.2x0.6",
        " 1,2 X 0,6 ",
        "[ [0.6, 0.3], [-0.6, 0.3],\n [-0.6, -0.3], [0.6, -0.3] ]",
        "(0.6 0.3), (-0.6 0.3), (-0.6 -0.3), (0.6 -0.3)",
        [*RECTANGLE, RECTANGLE[0]],
        np.array(RECTANGLE),
        shapely.Polygon(RECTANGLE),
    ],
)
def test_footprints_however_written(written):
    assert from_dict(FIELD, footprint=written).robot.footprint == RECTANGLE


def test_an_override_takes_away_what_would_contradict_it():
    assert from_dict(SCENARIO, footprint="1x1").robot.radius == 0
    assert from_dict(TERRAIN, radius=1).robot.footprint is None
    assert from_dict(TERRAIN, via=[(1, 1)]).via_heading_deg == ()


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"robot": {"radius": 1, "footprint": "1x1"}}, "robot: has both"),
        ({"robot": {"footprint": [1.2, 0.6]}}, "robot.footprint: .* LENGTHxWIDTH"),
        ({"robot": {"footprint": [[0, 0], [1, 1], [1, 0], [0, 1]]}}, "crosses itself"),
        ({"robot": {"footprint": "0x1"}}, "above 0"),
        ({"robot": {"max_speed": 0}}, "robot.max_speed: must be greater than 0"),
        ({"via_heading_deg": [90]}, "via_heading_deg: has 1, but via has 0"),
        ({"max_paths": 1.5}, "max_paths: expected a whole number"),
        ({"minimize": ["length", len]}, "minimize: expected names"),
        ({"zones": [{"polygon": SQUARE}]}, r"zones\[0\]: has no effect"),
        ({"zones": [SQUARE]}, "zones: expected zones like"),
        ({"zones": [{"polygon": SQUARE, "cost": -1}]}, r"zones\[0\].cost: must be"),
        ({"zones": [{"wall": SQUARE, "thickness": 0, "cost": 1}]}, r"zones\[0\]: has no area"),
        ({"obstacles": [{"polygon": SQUARE, "cost": 1}]}, 'Move a shape .* to "zones"'),
        ({"cost_map": "absent.yaml"}, "cost_map: there is no file"),
        ({"cost_map": TERRAIN["cost_map"] | {"size": [9, 9]}}, "cost_map: cells: are not 9 x 9"),
    ],
)
def test_a_fault_names_its_field(change, message):
    with pytest.raises(InputError, match=message):
        from_dict(FIELD | change)


def test_a_round_zone_covers_its_circle_and_hardly_more():
    (zone,) = from_dict(FIELD, zones=[{"circle": [3, 4], "radius": 2, "cost": 1}]).terrain.zones
    centre = shapely.Point(3, 4)
    assert zone.shape.exterior.distance(centre) == pytest.approx(2)
    assert zone.shape.hausdorff_distance(centre) < 2 * 1.0005
    assert zone.shape.area == pytest.approx(4 * math.pi, rel=5e-4)


def test_default_bounds_leave_a_footprint_room_to_go_round_a_zone():
    zones = [{"circle": [0, 9], "radius": 5, "cost": 1}]
    scenario = worlds.make_scenario(start=(0, 0), goal=(1, 0), zones=zones, footprint="16x12")
    assert shapely.box(*scenario.world.bounds).covers(shapely.Point(0, 9).buffer(5 + 10))


@pytest.mark.parametrize(
    ("mode", "pixels", "cells"),
    [
        ("scale", [255, 204, 128, 0], [0, 20, 50, 100]),
        ("raw", [0, 20, 100, 205], [0, 20, 100, 0]),
    ],
)
def test_a_masks_cells_are_those_of_the_map_server(tmp_path, mode, pixels, cells):
    path = mask_file(tmp_path, [pixels, pixels[::-1]], mode, free=0, occupied=1)
    mask = from_dict(FIELD, speed_map=path, max_speed=1).terrain.speed_map
    assert mask.cells.tolist() == [cells[::-1], cells]
    assert (mask.resolution, mask.origin) == (0.5, (10, 20))


def test_shades_that_a_trinary_mask_loses_are_warned_of(tmp_path):
    with pytest.warns(MapWarning, match="1 grey cells are unknown.*mode: scale"):
        from_dict(FIELD, cost_map=mask_file(tmp_path, [[128, 205, 0]]))


def test_only_full_keepout_cells_block_and_a_result_needs_no_file(tmp_path):
    path = mask_file(tmp_path, [[0, 255, 3], [255, 0, 128]], "scale", free=0, occupied=1)
    scenario = worlds.load(write(tmp_path / "a.json", FIELD | {"keepout_map": path.name}))
    assert picture(scenario.world, 4) == [".#..", "#..."]
    whole, named = to_dict(scenario), to_dict(scenario, with_map=False)
    assert named["keepout_map"] == str(path) and to_dict(from_dict(named)) == whole
    path.unlink()
    again = from_dict(json.loads(json.dumps(whole)))
    assert to_dict(again) == whole
    assert again.terrain.keepout_map.cells.tolist() == [[0, 100, 50], [100, 0, 99]]


def test_keepout_cells_join_a_map_of_another_resolution():
    rng = np.random.default_rng(2)
    for _ in range(20):
        grid, keepout = rng.random((6, 6)) < 0.3, rng.random((4, 4)) < 0.4
        mask = worlds.make_mask(keepout, 0.5, (1, 3))
        world = worlds.from_occupancy(grid, 1)
        world = worlds.make_scenario(world, keepout_map=mask, start=(0, 0), goal=(1, 1)).world
        expected = grid.repeat(2, 0).repeat(2, 1)
        expected[6:10, 2:6] |= keepout
        assert world.solid.is_valid
        assert picture(world, 12) == ["".join(np.where(row, "#", ".")) for row in expected]


def test_a_flags_mask_is_sought_from_the_working_folder(tmp_path, monkeypatch):
    mask_file(tmp_path, [[0]])
    (tmp_path / "sub").mkdir()
    monkeypatch.chdir(tmp_path)
    assert worlds.load(write(tmp_path / "sub/a.json", FIELD), cost_map="mask.yaml").terrain.cost_map


def test_a_scenario_as_a_map_lends_its_terrain_unless_that_is_replaced(tmp_path):
    write(tmp_path / "site.json", TERRAIN)
    path = write(tmp_path / "a.json", {"map": "site.json", "start": [1, 1], "goal": [2, 2]})
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", MapWarning)
        assert len(worlds.load(path).terrain.zones) == 3
        bare = worlds.load(path, zones=[])
    assert bare.terrain.cost_map and not from_dict(to_dict(bare, with_map=False)).terrain.zones
