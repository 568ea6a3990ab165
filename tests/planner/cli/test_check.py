import json
import math

import pytest
import shapely
from click.testing import CliRunner
from PIL import Image

from planner.cli.main import main
from tests.worlds.formats.samples import NAV2, SITE, TERRAIN, write

# Two rooms, 4 and 6 wide, joined by a door 1 wide in a wall of no thickness to speak of.
ROOMS = {
    "name": "rooms $x^$",
    "boundary": [[0, 0], [10, 0], [10, 4], [0, 4]],
    "obstacles": [{"wall": [[4, 0], [4, 3]], "thickness": 0.02}],
}


@pytest.fixture
def check(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def run(*flags, data=ROOMS):
        return CliRunner().invoke(main, ["check", str(write(tmp_path / "a.json", data)), *flags])

    return run


def test_a_narrow_door_parts_the_rooms_for_a_wide_robot(check, tmp_path):
    ends = ("--start", "1,1", "--goal", " 9, 1", "--json")
    narrow = json.loads(check("--radius", "0.4", *ends).stdout)
    assert (len(narrow["parts"]), narrow["connected"]) == (1, True)
    wide = json.loads(check("--radius", "0,4", "--margin", "0.2", *ends).stdout)
    assert ([stop["part"] for stop in wide["stops"]], wide["connected"]) == ([2, 1], False)
    for part, room in zip(
        wide["parts"], [(4.61, 0.6, 9.4, 3.4), (0.6, 0.6, 3.39, 3.4)], strict=True
    ):
        assert part["area"] == pytest.approx(shapely.box(*room).area, rel=0.01)
        assert shapely.box(*room).contains(shapely.Point(part["point"]))
    assert not (tmp_path / "runs").exists()


def test_a_blocked_start_is_drawn_and_explained(check, tmp_path):
    result = check("--radius", "0.5", "--start", "0.2,2", "--via", "20,2")
    assert result.exit_code == 2
    assert "it has a clearance of 0.2 and needs 0.5" in result.stderr
    assert "20,2 is outside the bounds" in result.stdout
    assert max(map(len, result.stdout.splitlines())) <= 80
    (picture,) = tmp_path.glob("runs/*/map.png")
    with Image.open(picture) as image:
        assert image.width > image.height


def test_snap_moves_a_blocked_point_and_says_so(check):
    result = check("--radius", "0.5", "--start", "0.2,2", "--snap", "0.4", "--json")
    assert result.exit_code == 0
    assert math.dist(json.loads(result.stdout)["stops"][0]["point"], (0.5, 2)) < 0.005
    assert "the start 0.2,2 is blocked, so it was moved by 0.3" in result.stderr
    refused = check("--radius", "0.5", "--start", "0.2,2", "--snap", "0.1")
    assert refused.exit_code == 2
    assert "raise --snap" in refused.stderr


def test_a_geographic_map_gives_points_in_both_systems(check, tmp_path):
    result = check("--start", "10.0005,59.9995", "--json", "--out", "there", data=SITE)
    assert json.loads(result.stdout)["stops"][0]["lonlat"] == pytest.approx([10.0005, 59.9995])
    assert (tmp_path / "there" / "map.png").exists()


def test_a_robot_that_fits_nowhere(check):
    assert "fits nowhere" in check("--radius", "3").stdout


@pytest.mark.parametrize(
    "flags", [("--start", "3,"), ("--radius", "-1"), ("--via", "1,2,3"), ("--snap", "far")]
)
def test_a_bad_flag_is_named(check, flags):
    result = check(*flags)
    assert result.exit_code == 2
    assert f"Invalid value for '{flags[0]}'" in result.stderr


def test_a_footprint_is_blocked_by_its_heading_or_at_every_one(check):
    long = ("--footprint", "3x0.6", "--start", "2,0.5")
    assert check(*long, "--json").exit_code == 0
    assert (
        "facing 90 degrees, the robot's rear hits" in check(*long, "--start-heading", "90").stderr
    )
    stop = json.loads(check("--footprint", "6x0.6", "--start", "2,2", "--json").stdout)["stops"][0]
    assert (stop["state"], stop["hits"]) == ("blocked", "outline")


def test_zones_masks_and_the_robot_are_described(check, tmp_path):
    text = " ".join(check(data=TERRAIN).stdout.split())
    assert "2 with a cost of 0.5 to 2, 2 with a max_speed of 0.3 to 0.5" in text
    assert "cost_map 2 x 2 cells of 1" in text and "costs of 0.25 to 1" in text
    assert "a footprint of 1.2 x 0.6 with 4 corners, reverses" in text
    assert "A path exists" not in text and list(tmp_path.glob("runs/*/map.png"))


def test_nav2s_parameters_are_reported_and_flags_override_them(check, tmp_path):
    result = check(
        "--nav2-params", str(write(tmp_path / "p.yaml", NAV2)), "--radius", "1", "--json"
    )
    assert "0.8    from velocity_smoother.max_velocity" in result.stderr
    assert result.stderr.count("The first was taken") == 4
    assert json.loads(result.stdout)["clearance"] == 1.03
