import json
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

from planner.results.file import load_result, save_result, to_dict
from tests.planner import plans
from worlds.errors import InputError

SAMPLE = Path(__file__).parents[2] / "data" / "formats" / "planner-result-1.json"


@pytest.mark.parametrize(
    "make", [plans.polylines, plans.curves, plans.standing_still, plans.unsolved]
)
def test_a_plan_survives_its_file(make, tmp_path):
    plan = make()
    save_result(plan, tmp_path / "result.json")
    assert json.loads((tmp_path / "result.json").read_text()) == to_dict(plan)
    loaded = load_result(tmp_path / "result.json")
    assert loaded.scenario.world.solid.equals(plans.PEAK)
    before, after = to_dict(plan), to_dict(loaded)
    del before["scenario"]["obstacles"], after["scenario"]["obstacles"]  # rings may start anywhere
    assert after == before


def test_the_first_format_still_opens():
    plan = load_result(SAMPLE)
    assert [path.length for path in plan.paths] == pytest.approx([2 * np.sqrt(29), 12])
    assert plan.best.points.tolist() == [[0, 0], [5, 2], [10, 0]]
    assert plan.scenario.world.solid.area == 5


def test_mean_turn_and_longitudes_appear_only_where_they_apply():
    plan = plans.polylines()
    assert not {"mean_turn", "lonlat"} & set(to_dict(plan)["paths"][0])
    on_earth = replace(plans.WORLD, crs="EPSG:3857")
    (path,) = to_dict(plans.plan_of([replace(plan.best, mean_turn=0.5)], world=on_earth))["paths"]
    assert path["mean_turn"] == 0.5
    assert path["lonlat"][1] == pytest.approx(np.degrees([5, 2]) / 6378137)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_a_result_saved_again_by_an_editor_opens(encoding, tmp_path):
    (tmp_path / "r.json").write_text(SAMPLE.read_text(), encoding=encoding, newline="\r\n")
    assert to_dict(load_result(tmp_path / "r.json")) == to_dict(load_result(SAMPLE))


@pytest.mark.parametrize(
    ("damage", "message"),
    [
        (lambda data: data.pop("format"), 'is not a result: it has no "format"'),
        (lambda data: data.update(format="planner-scenario/1"), "Give the result.json"),
        (lambda data: data.update(format="planner-result/2"), "Upgrade"),
        (lambda data: data.pop("paths"), "paths: is missing. The result is damaged"),
        (lambda data: data.update(recommended=2), "recommended: 2 is none of the paths"),
        (lambda data: data.update(recommended=None), "recommended"),
        (lambda data: data["paths"][1].update(points=[[0, 0]]), r"paths\[1\].points"),
        (lambda data: data["paths"][1].update(bending=float("nan")), r"paths\[1\].bending"),
        (
            lambda data: data["paths"][1]["points"].pop(),
            "its length is 12, but its points measure 7",
        ),
        (lambda data: data["scenario"].pop("goal"), "scenario: goal"),
    ],
)
def test_a_damaged_or_foreign_file_names_itself_and_the_field(damage, message, tmp_path):
    data = json.loads(SAMPLE.read_text())
    damage(data)
    (tmp_path / "r.json").write_text(json.dumps(data))
    with pytest.raises(InputError, match=rf"r\.json: .*{message}"):
        load_result(tmp_path / "r.json")


def test_the_first_results_gain_their_objectives():
    plan = load_result(SAMPLE)
    assert plan.optimizer_front == ()
    for path in plan.paths:
        assert path.objectives["length"] == path.length
        assert path.objectives["smoothness"] == path.roughness


def test_a_stored_result_with_a_lane_and_a_holonomic_robot_opens_whole():
    file = SAMPLE.with_name("planner-result-1-holonomic.json")
    plan, stored = load_result(file), json.loads(file.read_text())
    assert all(to_dict(plan)[key] == stored[key] for key in ("paths", "scenario"))
    # 0.25 sideways, at a speed of 0.5.
    assert plan.best.poses.is_holonomic and plan.best.time == pytest.approx(0.5)
    assert plan.scenario.terrain.lanes.has_costs


def test_a_stored_result_with_poses_and_speeds_opens_whole():
    file = SAMPLE.with_name("planner-result-1-poses.json")
    plan = load_result(file)
    assert to_dict(plan)["paths"] == json.loads(file.read_text())["paths"]
    # 3 in reverse, at a speed and an acceleration of 1.
    assert set(plan.best.directions) == {-1} and plan.best.time == pytest.approx(4, abs=0.001)
