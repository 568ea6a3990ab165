import json
import subprocess
import sys
from pathlib import Path

import pytest
import shapely

import worlds
from planner.shipped import scenario_folder
from tests.worlds.formats.samples import GRID, SCENARIO, write
from worlds.errors import InputError, MapWarning
from worlds.formats.scenario_file import from_dict, to_dict
from worlds.formats.schema import json_schema
from worlds.scenario import Robot

DATA = Path(__file__).parents[2] / "data"
TEXT = json.dumps(SCENARIO, indent=1, ensure_ascii=False)
ENDS = {"start": [0, 0], "goal": [1, 0]}


def solid_of(*obstacles):
    return from_dict(ENDS | {"obstacles": list(obstacles)}).world.solid


def test_the_first_format_still_opens_with_every_key():
    scenario = worlds.load(DATA / "formats" / "scenario-1.json")
    assert scenario.stops == ((-0.5, 25), (20, 5), (50, 17))
    assert scenario.robot == Robot(radius=0.5, min_turn_radius=2, margin=0.25)
    assert (scenario.start_heading_deg, scenario.goal_heading_deg) == (0, -90)
    assert (scenario.maximize_clearance, scenario.max_detour) == (True, 2)
    assert scenario.optimizer == {"name": "crmoapo", "population": 50}
    assert scenario.world.discs.tolist() == [[40, 10, 3]]
    assert scenario.world.solid.area == pytest.approx(100.25 + (100 - 18) + 25 * 0.2)


@pytest.mark.parametrize(
    "saved",
    [
        TEXT.encode("utf-8-sig"),
        TEXT.encode("utf-16"),
        TEXT.encode("utf-16-be"),
        TEXT.encode("utf-32"),
        TEXT.replace("\n", "\r\n"),
        TEXT.replace("\n", ' // a note, with ] and "\n').replace("[", "/* [ */ ["),
        TEXT.replace("\n ]", ",\n ]").replace("\n}", ",\n}"),
        TEXT.replace('"radius"', '"Radius"').replace('"start"', '"START"'),
        TEXT.replace("6.5", '"6.5"').replace("0.25", '"0,25"').replace("true", '"yes"'),
        f"```json\n{TEXT}\n```\n",
    ],
    ids=range(10),
)
def test_saved_forms_read_like_the_clean_one(tmp_path, saved):
    assert to_dict(worlds.load(write(tmp_path / "A.JSON", saved))) == to_dict(from_dict(SCENARIO))


def test_a_legacy_code_page_is_read_with_a_warning(tmp_path):
    with pytest.warns(MapWarning, match="not UTF-8"):
        assert worlds.load(write(tmp_path / "a.json", TEXT.encode("cp1252"))).name == "Büro"


def test_comment_marks_in_text_are_kept(tmp_path):
    name = "a // b, ] /* # " + "[" * 100
    text = json.dumps(SCENARIO | {"name": name}) + " // done"
    assert worlds.load(write(tmp_path / "a.json", text)).name == name


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"obstacle": []}, "unknown key 'obstacle'. Did you mean 'obstacles'?"),
        ({"robot": {"raduis": 1}}, "robot: unknown key 'raduis'. Did you mean 'radius'?"),
        ({"radius": 1}, "radius: belongs to the robot"),
        ({"robot": {"radius": -1}}, "robot.radius: must be greater than or equal to 0, not -1"),
        ({"robot": {"radius": True}}, "robot.radius: expected a number"),
        ({"Start": [1, 1]}, "the key 'start' is given twice"),
        ({"start": None}, "start: is missing"),
        ({"goal": [1, 2, 3]}, "goal: expected 2 numbers"),
        ({"bounds": [0, 50, 0, 50]}, "bounds: [0.0, 50.0, 0.0, 50.0] has no area"),
        ({"smoothness": "bendy"}, "smoothness: 'bendy' is not known. Did you mean 'bending'?"),
        ({"max_detour": 0.9}, "max_detour: must be greater than or equal to 1"),
        ({"obstacles": [[[0, 0], [1, 1]]]}, "obstacles[0]: needs at least 3 points"),
        ({"obstacles": [[[0, 0], [1, "x"], [2, 0]]]}, "obstacles[0]: point 1: expected a number"),
        ({"obstacles": [{"circle": [0, 0]}]}, "obstacles[0].radius: is missing"),
        (
            {"obstacles": [{"wall": [[1, 1], [1, 1]], "thickness": 1}]},
            "obstacles[0]: the wall has no",
        ),
        ({"boundary": [[0, 0], [1, 1], [2, 2]]}, "boundary: encloses no area"),
        ({"obstacles": None, "bounds": None}, "has no world"),
        ({"crs": "EPSG:4326"}, "crs: EPSG:4326 is no flat system"),
        ({"crs": "EPSG:32616", "bounds": None}, 'crs: needs "bounds"'),
        ({"map": "absent.yaml"}, "map: there is no file"),
        ({"map": "a.json"}, "map: scenarios name each other in a loop"),
        ({"map_options": {"unknown": "free"}}, "unknown: applies to a ROS map or an image"),
        ({"format": "planner-scenario/2"}, "format: is 'planner-scenario/2'"),
        ({"optimizer": {"population": float("nan")}}, "optimizer: population: expected a number"),
    ],
)
def test_a_fault_names_its_file_and_field(tmp_path, change, message):
    path = write(tmp_path / "a.json", SCENARIO | change)
    with pytest.raises(InputError) as caught:
        worlds.load(path)
    assert str(caught.value).startswith(f"{path}: {message}")


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ('{"start": [0, 0],\n "goal": [1 2]}', "line 2, column 13"),
        ('{"start": [0, 0], "start": [1, 1]}', "given twice"),
        ('{"map": "maps\\depot.yaml"}', "with / in place"),
        ("{'start': 1}", "straight double quotes"),
        ('{"start": [0, 0', "ends early"),
        (" \n", "is empty"),
    ],
)
def test_broken_json_names_its_cause(tmp_path, text, message):
    with pytest.raises(InputError, match=message):
        worlds.load(write(tmp_path / "a.json", text))


def test_overrides_replace_only_their_own_keys():
    scenario = from_dict(SCENARIO, start="1, 2", radius=0, goal=None)
    assert (scenario.start, scenario.goal) == ((1, 2), (50, 17))
    assert scenario.robot == Robot(radius=0, min_turn_radius=2, margin=0.25)
    with pytest.raises(InputError, match="Did you mean 'radius'"):
        from_dict(SCENARIO, raduis=1)


def test_rings_open_closed_reversed_or_with_repeats_are_one_shape():
    ring = [[2, 2], [4, 2], [4, 4]]
    for drawn in (ring, ring[::-1], [*ring, ring[0]], [ring[0], *ring, ring[2]]):
        assert solid_of(drawn).equals(shapely.Polygon(ring))


def test_both_loops_of_a_self_crossing_ring_block():
    assert solid_of([[0, 0], [4, 4], [4, 0], [0, 4]]).area == 8


@pytest.mark.parametrize(
    "ring",
    [
        [[5, 0], [5, 4], [5, 9]],
        [[4, 0], [6, 0], [5, 1], [5, 9], [5, 1]],
        [[5, 8], [5, 8], [5, 8]],
    ],
    ids=["flat", "spike", "dot"],
)
def test_parts_with_no_area_still_block(ring):
    with pytest.warns(MapWarning, match="no area"):
        solid = solid_of(ring)
    assert solid.is_valid
    assert solid.contains(shapely.Point(5, 8))
    assert solid.distance(shapely.Point(6, 8)) == pytest.approx(1, abs=1e-5)


def test_a_boundary_blocks_its_outside_and_limits_the_bounds():
    boundary = [[0, 0], [10, 0], [0, 10]]
    world = from_dict(ENDS | {"boundary": boundary, "bounds": [-99, -99, 99, 8]}).world
    assert world.bounds == (0, 0, 10, 8)
    blocked = shapely.contains_xy(world.solid, [1, 8, -0.1], [1, 8, 1])
    assert blocked.tolist() == [False, True, True]


def test_default_bounds_leave_the_robot_room_to_pass():
    data = ENDS | {"obstacles": [{"circle": [5, 0], "radius": 1}], "robot": {"radius": 7}}
    assert shapely.box(*from_dict(data).world.bounds).contains(shapely.Point(5, 0).buffer(8))


def test_obstacles_add_to_a_map_and_both_forms_of_the_data_load_again(tmp_path):
    (tmp_path / "maps").mkdir()
    write(tmp_path / "maps" / "grid.map", GRID)
    data = ENDS | {"map": "Maps\\Grid.MAP", "obstacles": [[[3, 2], [4, 2], [4, 3], [3, 3]]]}
    scenario = worlds.load(write(tmp_path / "a.json", data), radius=0.1)
    assert (scenario.world.solid & shapely.box(0, 0, 4, 3)).area == 4
    whole, named = to_dict(scenario), to_dict(scenario, with_map=False)
    assert "map" not in whole and "obstacles" not in named
    for saved in (whole, named):
        again = from_dict(json.loads(json.dumps(saved)))
        assert to_dict(again) == whole
        assert (again.world.y_down, again.world.unit) == (True, "cells")


def test_awkward_cases_survive_a_round_trip_exactly():
    paths = sorted((DATA / "cases").glob("*.json"))
    assert paths
    for path in paths:
        scenario = worlds.load(path)
        again = from_dict(json.loads(json.dumps(to_dict(scenario))))
        assert again.world.solid.equals(scenario.world.solid)
        assert to_dict(again) == to_dict(scenario)


def test_the_shipped_schema_is_current():
    shipped = json.loads((scenario_folder() / "schema" / "scenario.json").read_text())
    assert shipped == json_schema(), "docs/scenarios.md says how to write it again"


def test_a_plain_scenario_imports_no_other_reader():
    code = "import sys, worlds; worlds.load(sys.argv[1]); print(*sys.modules)"
    command = [sys.executable, "-c", code, scenario_folder() / "map1.json"]
    loaded = set(subprocess.check_output(command, text=True).split())
    assert "shapely" in loaded
    assert not loaded & {"yaml", "PIL", "scipy", "pyproj", "matplotlib", "numba"}
