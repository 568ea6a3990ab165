import csv
import dataclasses
import json
from dataclasses import replace

import numpy as np
import pytest
import shapely
import yaml
from click.testing import CliRunner
from rosbags.typesys import Stores, get_typestore

from planner.cli.main import main
from planner.results.file import save_result
from tests.planner import plans
from worlds.formats import geo
from worlds.scenario import Robot


@pytest.fixture
def export(tmp_path):
    def run(plan, *options):
        save_result(plan, tmp_path / "result.json")
        return CliRunner().invoke(
            main, ["export", str(tmp_path / "result.json"), *map(str, options)]
        )

    return run


def test_csv_of_the_recommended_path_goes_to_standard_output(export):
    plan = plans.curves()
    rows = list(csv.reader(export(plan).stdout.splitlines()))
    assert rows[0] == ["x", "y", "heading", "curvature", "distance"]
    assert (np.array(rows[1:], float)[:, :2] == plan.paths[1].points).all()
    assert float(rows[-1][-1]) == pytest.approx(plan.paths[1].length)


def test_the_suffix_chooses_the_format_and_path_chooses_the_path(export, tmp_path):
    done = export(plans.polylines(), "--path", 1, "--out", tmp_path / "new" / "a.GeoJSON")
    (feature,) = json.loads((tmp_path / "new" / "a.GeoJSON").read_text())["features"]
    assert feature["geometry"] == {
        "type": "LineString",
        "coordinates": [[0, 0], [4, -3], [6, -3], [10, 0]],
    }
    assert feature["properties"]["length"] == 12
    assert "its own coordinates" in done.stderr


def test_a_map_on_earth_is_exported_in_longitude_and_latitude(export):
    plan = plans.plan_of(plans.polylines().paths, world=replace(plans.WORLD, crs="EPSG:3857"))
    expected = np.degrees(np.array([[0, 0], [5, 2], [10, 0]]) / 6378137)
    (feature,) = json.loads(export(plan, "--format", "geojson").stdout)["features"]
    assert feature["geometry"]["coordinates"] == pytest.approx(expected, abs=1e-11)
    peak = list(csv.DictReader(export(plan).stdout.splitlines()))[1]
    assert [float(peak["longitude"]), float(peak["latitude"])] == pytest.approx(expected[1])


def as_message(store, name, data):
    """Build a message from the real definition, which `data` must match field for field."""
    definition = store.fielddefs[name][1]
    assert list(data) == [field for field, _ in definition]
    fields = {}
    for field, (kind, detail) in definition:
        if kind.name == "NAME":
            fields[field] = as_message(store, detail, data[field])
        elif kind.name == "SEQUENCE":
            fields[field] = [as_message(store, detail[0][1], item) for item in data[field]]
        else:
            assert type(data[field]) is {"float64": float, "string": str}.get(detail[0], int)
            fields[field] = data[field]
    return store.types[name](**fields)


@pytest.mark.parametrize("frame", ["map", "no", "a: b #c"])
def test_ros_yaml_is_a_real_nav_msgs_path(export, frame):
    text = export(plans.polylines(), "--format", "ros", "--frame", frame).stdout
    store, name = get_typestore(Stores.ROS2_JAZZY), "nav_msgs/msg/Path"
    sent = as_message(store, name, yaml.safe_load(text))
    message = store.deserialize_cdr(store.serialize_cdr(sent, name), name)
    assert {each.header.frame_id for each in [message, *message.poses]} == {frame}
    pose, half = message.poses[1].pose, -np.arctan(0.4) / 2
    assert dataclasses.astuple(pose.position)[:3] == (5, 2, 0)
    assert dataclasses.astuple(pose.orientation)[:4] == pytest.approx(
        (0, 0, np.sin(half), np.cos(half))
    )
    assert "&" not in text


@pytest.mark.parametrize(
    ("plan", "options", "message"),
    [
        (plans.polylines(), ["--path", 2], "result.json: has no path 2. Give a --path from 0 to 1"),
        (plans.polylines(), ["--path", -1], "has no path -1"),
        (plans.polylines(), ["--frame", "odom"], "add --format ros"),
        (plans.unsolved(), [], "holds no path"),
        (plans.polylines(), ["--time-step", 1], "Solve again with --max-speed"),
        (plans.polylines(), ["--time-step", 1, "--spacing", 1], "not both"),
        (plans.polylines(), ["--format", "ros", "--origin", "1,2"], "no place on Earth"),
        (plans.polylines(), ["--format", "ros", "--origin", "Berlin"], "such as 13.4,52.5"),
    ],
)
def test_bad_requests_are_explained(export, plan, options, message):
    done = export(plan, *options)
    assert done.exit_code == 2
    assert message in done.stderr


def test_the_result_is_never_written_over(export, tmp_path):
    assert export(plans.polylines(), "--out", tmp_path / "result.json").exit_code == 2
    assert json.loads((tmp_path / "result.json").read_text())["format"] == "planner-result/1"


def on_earth(points, crs, **settings):
    world = replace(plans.WORLD, solid=shapely.Polygon(), bounds=(-1e5, -1e5, 1e5, 1e5), crs=crs)
    return plans.plan_of(
        [replace(plans.path_along(points), clearance=None)], world=world, **settings
    )


def centred(longitude, latitude):
    return f"+proj=tmerc +lon_0={longitude} +lat_0={latitude} +datum=WGS84 +units=m"


def test_time_speed_and_direction_follow_the_other_columns(export):
    plan = plans.timed(plans.shunt())
    world = replace(plan.scenario.world, crs="EPSG:3857")
    plan = replace(plan, scenario=replace(plan.scenario, world=world))
    header, _, second, *_ = export(plan, "--time-step", 1).stdout.splitlines()
    assert header == "x,y,heading,curvature,distance,longitude,latitude,time,speed,direction"
    assert second.endswith(",1.0,0.5,1")


def test_edges_that_are_straight_in_degrees_stay_on_the_path(export):
    crs = centred(13.4, 52.5)
    text = export(on_earth([(-2000, 0), (2000, 500)], crs), "--format", "geojson").stdout
    line = shapely.from_geojson(text).geoms[0]
    points = geo.from_lonlat(crs, shapely.get_coordinates(line.segmentize(1e-5)))
    assert (
        shapely.LineString([(-2000, 0), (2000, 500)]).distance(shapely.points(points)).max() < 2e-4
    )


def test_a_line_is_cut_each_time_it_crosses_the_antimeridian(export):
    plan = on_earth([(-30, 0), (10, 0), (-30, 30)], centred(180, -16.8), robot=Robot(max_speed=1))
    (feature,) = json.loads(export(plans.timed(plan), "--format", "geojson").stdout)["features"]
    parts, times = feature["geometry"]["coordinates"], feature["properties"]["times"]
    assert feature["geometry"]["type"] == "MultiLineString"
    ends = [part[end][0] for part in parts for end in (0, -1)]
    assert ends[1:-1] == [180, -180, -180, 180]
    assert max(np.ptp(part, axis=0).max() for part in parts) < 1e-3
    assert list(map(len, times)) == list(map(len, parts))
    assert [part[-1] for part in times] == pytest.approx([30, 52.5, 90])


def test_a_ros_path_on_earth_states_its_origin(export):
    done = export(on_earth([(0, 0), (10, 0)], centred(13.4, 52.5)), "--format", "ros")
    origin = "origin is at longitude 13.400000000, latitude 52.500000000"
    assert origin in done.stdout.splitlines()[0]
    assert origin in done.stderr
    assert len(yaml.safe_load(done.stdout)["poses"]) == 2


def test_a_ros_path_can_be_measured_in_true_metres_from_a_datum(export):
    feet = centred(13.4, 52.5).replace("units=m", "units=ft")
    plan = on_earth([(100, 0), (100, 50)], feet)
    text = export(plan, "--format", "ros", "--origin", "13.4,52.5").stdout
    last = yaml.safe_load(text)["poses"][-1]["pose"]
    assert last["position"] == pytest.approx({"x": 30.48, "y": 15.24, "z": 0})
    assert last["orientation"]["z"] == pytest.approx(np.sqrt(0.5))
    assert "near 13.4" in export(plan, "--format", "ros", "--origin", "52.5,13.4").stderr


@pytest.mark.parametrize(("unit", "named"), [("ft", "ft"), ("", "that system's unit")])
def test_without_pyproj_no_unit_or_system_is_lost_silently(export, monkeypatch, unit, named):
    monkeypatch.setattr(geo, "is_installed", lambda: False)
    plan = plans.plan_of(
        plans.polylines().paths, world=replace(plans.WORLD, crs="EPSG:2263", unit=unit)
    )
    done = export(plan, "--format", "ros")
    assert f"ROS reads metres, but this map and its path are in {named}." in done.stderr
    assert "EPSG:2263" in done.stdout
    done = export(plan, "--format", "geojson")
    assert json.loads(done.stdout)["crs"]["properties"]["name"] == "EPSG:2263"
    assert "need pyproj" in done.stderr
