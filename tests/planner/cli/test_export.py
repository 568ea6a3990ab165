import csv
import dataclasses
import json
from dataclasses import replace

import numpy as np
import pytest
import yaml
from click.testing import CliRunner
from rosbags.typesys import Stores, get_typestore

from planner.cli.main import main
from planner.results.file import save_result
from tests.planner import plans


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
    ],
)
def test_bad_requests_are_explained(export, plan, options, message):
    done = export(plan, *options)
    assert done.exit_code == 2
    assert message in done.stderr


def test_the_result_is_never_written_over(export, tmp_path):
    assert export(plans.polylines(), "--out", tmp_path / "result.json").exit_code == 2
    assert json.loads((tmp_path / "result.json").read_text())["format"] == "planner-result/1"
