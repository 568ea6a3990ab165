import json
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
from click.testing import CliRunner

import planner
from planner.cli.main import main

ROOT = Path(__file__).parents[3]
MAP1, CASES = ROOT / "scenarios/map1.json", ROOT / "tests/data/cases"
GRID = "type octile\nheight 4\nwidth 5\nmap\n...@.\n.@.@.\n..@@.\n...@.\n"


@pytest.fixture(autouse=True)
def scratch(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def run(*words):
    return CliRunner().invoke(main, list(map(str, words)), catch_exceptions=False)


def test_solve_prints_a_table_and_writes_a_result_and_a_picture():
    done = run("solve", MAP1)
    assert done.exit_code == 0 and "60.388" in done.stdout
    assert len(planner.load_result("runs/map1/result.json").paths) == 3
    assert Path("runs/map1/paths.png").read_bytes().startswith(b"\x89PNG")


def test_json_stands_alone_and_writes_nothing():
    result = json.loads(run("solve", MAP1, "--json", "--prefer", "smoothest").stdout)
    assert (result["status"], result["evaluations"], result["recommended"]) == ("solved", 5000, 2)
    assert not list(Path().iterdir())


@pytest.mark.parametrize(
    ("words", "code", "status", "message"),
    [
        ([CASES / "start-too-close.json"], 2, None, "needs 0.5"),
        ([MAP1, "--algorithm", "exakt"], 2, None, "did you mean 'exact'"),
        (["missing.json"], 2, None, "missing.json"),
        ([CASES / "wall-to-wall.json"], 3, "no_path", "No path exists"),
        ([CASES / "u-trap.json", "--min-turn-radius", 30], 4, "not_found", "min_turn_radius 30"),
    ],
)
def test_each_failure_has_its_exit_code(words, code, status, message):
    done = run("solve", *words, "--json", "--evaluations", 50)
    assert done.exit_code == code and message in done.stderr
    assert (json.loads(done.stdout)["status"] if done.stdout else None) == status


def test_a_via_point_snaps_to_where_a_curve_can_pass():
    notch = [[3, 0], [7, 0], [7, 3], [5, 2], [3, 3]]  # the nearest free point is its tip, (5, 2)
    task = {"start": [0, 4], "goal": [10, 4], "obstacles": [notch], "via": [[5, 1.9]]}
    Path("notch.json").write_text(json.dumps(task))
    done = run("solve", "notch.json", "--snap=0.5", "--min-turn-radius=1", "--json")
    # A unit circle in the notch has its centre sqrt(5) / 2 above the tip.
    (via,) = json.loads(done.stdout)["scenario"]["via"]
    assert done.exit_code == 0 and via == pytest.approx([5, 1 + 5**0.5 / 2], abs=0.03)


def test_messages_give_longitude_and_latitude_where_the_map_has_them():
    ring = [[9.93, 53.58], [9.931, 53.58], [9.931, 53.581], [9.93, 53.581], [9.93, 53.58]]
    Path("hall.geojson").write_text(json.dumps({"type": "Polygon", "coordinates": [ring]}))
    done = run("solve", "hall.geojson", "--start=9.9305,53.5805", "--goal=9.932,53.58")
    assert done.exit_code == 2 and "start (9.9305000, 53.5805000) = (5000, 5000)" in done.stderr


def test_solve_never_overwrites_its_input():
    shutil.copy(MAP1, "result.json")
    assert run("solve", "result.json", "--out", ".").exit_code == 2
    assert Path("result.json").read_bytes() == MAP1.read_bytes()


def test_a_new_process_repeats_a_seed_and_a_small_job_needs_no_numba():
    words = ["solve", str(MAP1), "--smoothness=bending", "--encoding=route", "--raw", "--json"]
    words += ["--evaluations=300"]
    command = [sys.executable, "-X", "importtime", "-m", "planner", *words]
    other = subprocess.run(command, capture_output=True, text=True, check=True)
    paths = json.loads(other.stdout)["paths"]
    assert paths == json.loads(run(*words).stdout)["paths"]
    assert paths != json.loads(run(*words, "--seed=2").stdout)["paths"]
    assert "numpy" in other.stderr and "numba" not in other.stderr


def test_batch_answers_in_order_and_goes_on_after_bad_queries():
    Path("grid.map").write_text(GRID)
    rows = ["0\t1\t2\t1", "1\t1\t0\t0", "0\t0\tx\t1", "0\t0\t4\t0", "1\t2\t2\t1"]
    lines = "".join(f"0\tgrid.map\t5\t4\t{row}\t9\n" for row in rows)
    Path("grid.scen").write_text("version 1\n" + lines)
    done = run("batch", "grid.map", "grid.scen", "--shortest-only", "--json")
    results = [json.loads(line) for line in done.stdout.splitlines()]
    assert done.exit_code == 0
    assert [r["status"] for r in results] == [
        "solved",
        "bad_input",
        "bad_input",
        "no_path",
        "solved",
    ]
    # The last must go round the lone cell, since it touches its diagonal neighbour.
    lengths = [results[k]["shortest_length"] for k in (0, 4)]
    assert lengths == pytest.approx([1 + 2**0.5, 2 + 2**0.5])
    assert all(r["message"].startswith("grid.scen: line ") for r in results[1:3])
    clash = run("batch", "grid.map", "grid.scen", "--smoothness=turning", "--min-turn-radius=1")
    assert (clash.exit_code, clash.stdout) == (2, "")
    table = run("batch", "grid.map", "grid.scen", "--evaluations", 50).stdout
    assert "5 queries: 2 solved, 2 bad input, 1 no path." in table
    lines = Path("runs/grid-batch/results.jsonl").read_text().splitlines()
    assert len(lines) == 5 and "one result a line" in run("export", "runs/grid-batch").stderr
    assert "holds no result" in run("export", "runs").stderr
    Path("first.json").write_text(lines[0])
    assert run("export", "first.json").stdout.splitlines()[1].startswith("0.5,1.5,")


def test_a_corner_between_diagonal_cells_belongs_to_the_cell_south_east():
    Path("grid.map").write_text("type octile\nheight 4\nwidth 4\nmap\n....\n..@.\n.@..\n....\n")
    Path("grid.csv").write_text("start_x,start_y,goal_x,goal_y\n2,2,3,3\n2,2,1,1\n")
    done = run("batch", "grid.map", "grid.csv", "--at", "corner", "--shortest-only", "--json")
    lengths = [json.loads(line)["paths"][0]["length"] for line in done.stdout.splitlines()]
    assert lengths == pytest.approx([2**0.5, 4])
