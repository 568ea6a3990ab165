"""Lists of objectives of any length, and a new one by a class and a line in the registry."""

import json
import re
from pathlib import Path

import pytest
from click.testing import CliRunner

import planner
import worlds
from planner.cli.main import main
from planner.objectives.registry import OBJECTIVES
from planner.views.report.result import result_page
from planner.views.summary import columns, headline, optimizer_note

ROOT = Path(__file__).parents[3]
TASK = {"start": (0, 0), "goal": (10, 0), "bounds": [-1, -6, 11, 6]}
POST = worlds.make_scenario(**TASK, obstacles=[{"circle": [5, 0.2], "radius": 1}], radius=0.2)
pytestmark = pytest.mark.usefixtures("with_kernels")


def test_the_objective_of_the_architecture_page_works_everywhere(monkeypatch, tmp_path):
    page = (ROOT / "docs" / "architecture.md").read_text(encoding="utf-8")
    module = {}
    exec(re.search(r"```python\n([^`]*class Northing[^`]*)```", page, re.DOTALL)[1], module)
    monkeypatch.setitem(OBJECTIVES, "northing", module["Northing"])

    (tmp_path / "task.json").write_text(json.dumps(TASK))
    flags = ["--minimize", "length,northing", "--prefer", "northing", "--evaluations", "150"]
    done = CliRunner().invoke(
        main, ["solve", str(tmp_path / "task.json"), *flags, "--out", tmp_path]
    )
    assert done.exit_code == 0 and "northing" in done.stdout
    plan = planner.load_result(tmp_path / "result.json")
    assert plan.best.objectives["northing"] == plan.best.points[:, 1].mean() < -2
    assert "northing" in result_page(plan)


def test_six_objectives_reach_the_table_the_file_and_linked_parallel_coordinates(tmp_path):
    def east(points):
        return points[:, 0].mean()

    def north(points):
        return points[:, 1].mean()

    names = ["proximity", "length", east, "smoothness", north, "time"]
    scenario = worlds.make_scenario(
        POST.world, start=(0, 0), goal=(10, 0), max_speed=1, max_paths=5
    )
    plan = planner.solve(scenario, minimize=names, evaluations=200)
    listed = ["proximity", "length", "east", "smoothness", "north", "time"]
    assert [list(path.objectives) for path in plan.paths] == [listed] * 5
    shown = [column.name for column in columns(plan) if column.name != "excess"]
    assert shown[:6] == [name.replace("smoothness", "bending") for name in listed]
    planner.save_result(plan, tmp_path / "result.json")
    again = planner.load_result(tmp_path / "result.json")
    assert again.optimizer_front == plan.optimizer_front != ()
    assert [p.objectives for p in again.paths] == [p.objectives for p in plan.paths]
    data = re.search(r'application/json">(.*?)</script>', result_page(again))[1]
    assert {len(item["spots"]) for item in json.loads(data)["items"]} == {1 + 6}


def test_geometry_gets_the_credit_for_its_paths_and_the_optimizer_for_its_own():
    plan, raw = (planner.solve(POST, "nsga2", evaluations=300, raw=raw) for raw in (False, True))
    assert headline(plan).endswith("by geometry") and headline(raw).endswith("by nsga2")
    assert optimizer_note(plan).startswith("nsga2 alone reached") and not optimizer_note(raw)
    assert plan.optimizer_front == raw.optimizer_front
    assert raw.optimizer_front == tuple((path.length, path.bending) for path in raw.paths)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"minimize": "length"}, "takes 2 to"),
        ({"minimize": "length,length"}, "twice"),
        ({"minimize": "length,proximty"}, "proximity"),
        ({"minimize": "length,nowhere.py:f"}, "no such file"),
        ({"minimize": ["length", 3]}, "names and functions"),
        ({"minimize": "length,proximity", "algorithm": "exact"}, "Choose an optimizer"),
        ({"prefer": "cost"}, "or an objective: length, smoothness"),
        ({"prefer": "fastest"}, "--max-speed"),
        ({"prefer": "length=-1"}, "0 or more"),
        ({"max_paths": 0}, "max_paths"),
    ],
)
def test_a_bad_choice_is_explained(arguments, message):
    with pytest.raises((planner.InputError, planner.SettingError), match=message):
        planner.solve(POST, **arguments)


def test_other_commands_follow_the_list(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("task.json").write_text(json.dumps(TASK))
    Path("queries.csv").write_text("start_x,start_y,goal_x,goal_y\n0,0,9,1\n")
    Path("mine.py").write_text("def north(points):\n    return points[:, 1].mean()\n")
    flags = "--minimize length,mine.py:north --evaluations 120 --smoothness turning"

    def run(words):
        done = CliRunner().invoke(main, f"{words} {flags}".split())
        assert done.exit_code == 0, done.output
        return done.stdout

    answer = json.loads(run("batch task.json queries.csv --json"))
    assert list(answer["paths"][0]["objectives"]) == answer["objectives"] == ["length", "north"]
    study = json.loads(run("compare task.json --runs 2 --workers 1 --algorithms eapo,nsga2 --json"))
    assert all(0 < one["indicators"]["hypervolume"] <= 1 for one in study["runs"])
    assert "search.gif" in run("animate task.json --duration 0.2")
