"""Worlds and scenarios made from arrays and shapes."""

import json

import numpy as np
import pytest
import shapely

import worlds
from tests.worlds.formats.samples import ROS, image_bytes, picture, write
from worlds.errors import InputError, MapWarning
from worlds.formats.scenario_file import from_dict, to_dict
from worlds.terrain import Zone

ENDS = {"start": (0.5, 0.5), "goal": (2.5, 0.5)}


def test_an_array_gives_the_world_of_the_same_map_file(tmp_path):
    cells = np.random.default_rng(1).choice([0, 100, -1], (9, 7), p=[0.7, 0.2, 0.1])
    write(tmp_path / "map.pgm", image_bytes(np.select([cells == 0, cells < 0], [254, 205])[::-1]))
    for unknown in ("blocked", "free"):
        read = worlds.load_world(write(tmp_path / "a.yaml", ROS), unknown=unknown)
        made = worlds.from_occupancy(cells.astype(np.int8), 0.5, (10, 20), unknown=unknown)
        assert made.solid.equals_exact(read.solid, 0) and made.bounds == read.bounds


@pytest.mark.parametrize(
    "row",
    [
        [False, True, True],
        [0, 1, 1],
        [0.2, 0.9, np.nan],
        [64, 65, -1],
        np.array([0, 100, 100], np.uint8),
    ],
)
def test_every_usual_scale_of_occupancy_blocks(row):
    assert picture(worlds.from_occupancy([row, np.zeros_like(row)], 1), 3) == [".##", "..."]


def test_a_yaw_turns_the_grid_about_its_origin():
    world = worlds.from_occupancy([[0, 0, 100]], 1, (5, 5, np.pi / 2), occupied=100)
    assert world.bounds == pytest.approx((4, 5, 5, 8))
    assert shapely.contains_xy(world.solid, 4.5, [5.5, 7.5]).tolist() == [False, True]


@pytest.mark.parametrize(
    "row", [np.array([0, 1, 98, 99, 100, -1], "i1"), np.array([0, 1, 252, 253, 254, 255], "u1")]
)
def test_only_a_costmaps_lethal_cells_block_and_the_rest_cost(row):
    world, costs = worlds.from_costmap([row], 1, unknown="free")
    assert picture(world, 6) == ["....#."]
    assert costs.cells.tolist() == [[0, 1, 98, 99, 100, 0]]
    assert picture(worlds.from_costmap([row], 1)[0], 6) == ["....##"]


@pytest.mark.parametrize(
    ("cells", "resolution", "message"),
    [
        ([0, 100], 1, "Reshape"),
        ([[0], [0, 1]], 1, "differ in length"),
        ([[0, 254]], 1, "a full cell is 100"),
        ([["a"]], 1, "expected numbers"),
        ([[0]], 0, "resolution: must be above 0"),
    ],
)
def test_a_bad_grid_is_named(cells, resolution, message):
    with pytest.raises(InputError, match=message):
        worlds.from_occupancy(cells, resolution)


def test_specks_go_but_a_slanting_wall_and_the_edge_stay():
    cells = np.zeros((9, 12), bool)
    cells[range(2, 7), range(2, 7)] = True  # five cells that meet only at corners
    cells[2, 8:10] = cells[6, 10] = cells[0, 5] = True
    with pytest.warns(MapWarning, match="dropped 2 specks below an area of 0.05"):
        world = worlds.from_occupancy(cells, 0.1, min_area=0.05)
    assert (world.solid & shapely.box(*world.bounds)).area == pytest.approx(0.06)


def test_shapes_block_and_the_bounds_take_in_the_stops():
    ring = shapely.box(0, 0, 3, 3) - shapely.box(1, 1, 2, 2)
    world = worlds.from_shapes([ring, shapely.LineString([(5, 0), (5, 3)])])
    assert world.solid.area == pytest.approx(8, abs=1e-3) and world.solid.covers(ring)
    scenario = worlds.make_scenario(world, start=shapely.Point(-50, 0), goal=(9, 40), radius=1)
    assert shapely.box(*scenario.world.bounds).covers(shapely.MultiPoint(scenario.stops).buffer(2))
    fenced = worlds.from_shapes([], boundary=shapely.box(0, 0, 4, 2))
    assert worlds.make_scenario(fenced, start=(-50, 0), goal=(1, 1)).world.bounds == (0, 0, 4, 2)


def test_a_scenario_made_in_memory_is_stored_whole():
    scenario = worlds.make_scenario(
        worlds.from_occupancy(np.zeros((2, 3)), 1),
        obstacles=shapely.box(0, 1, 1, 2),
        zones=[Zone(shapely.box(0, 0, 1, 1), 2), {"polygon": shapely.box(1, 0, 2, 1), "cost": 1}],
        keepout_map=worlds.make_mask([[True]], 1, (2, 1)),
        cost_map=worlds.make_mask([[0.25, 1]], 1),
        **ENDS,
    )
    assert picture(scenario.world, 3) == ["...", "#.#"]
    assert scenario.terrain.cost_map.cells.tolist() == [[25, 100]]
    assert [zone.cost for zone in scenario.terrain.zones] == [2, 1]
    data = to_dict(scenario, with_map=False)
    assert to_dict(from_dict(json.loads(json.dumps(data)))) == data
