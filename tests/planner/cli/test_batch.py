import json
import math
import os
import subprocess
import sys

import pytest
from click.testing import CliRunner

from planner.cli import batch
from planner.cli.main import main
from planner.results.file import from_dict
from tests.worlds.formats.samples import ROS, image_bytes, write

BLOCK = "POLYGON ((0 -1, 2 -1, 2 1, 0 1, 0 -1))"


@pytest.fixture
def files(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    write(tmp_path / "a.wkt", BLOCK)
    write(tmp_path / "q.csv", "0,-1,2,1\n-40,0,42,0\n0,5000,1,5000\n")
    return ["batch", "a.wkt", "q.csv", "--out", "out"]


def stored(tmp_path):
    return [json.loads(line) for line in (tmp_path / "out/results.jsonl").read_text().splitlines()]


def test_bounds_widen_for_far_queries_alone(files, tmp_path):
    assert CliRunner().invoke(main, [*files, "--shortest-only"]).exit_code == 0
    records = stored(tmp_path)
    lengths = [record["shortest_length"] for record in records]
    assert lengths == pytest.approx([4, 2 + 2 * math.hypot(40, 1), 1])
    tops = [from_dict(record).scenario.world.bounds[3] for record in records]
    assert tops[0] == pytest.approx(1.2) and tops[1] < 20


def test_bounds_that_were_given_stay(files, tmp_path):
    write(tmp_path / "a.json", {"map": "a.wkt", "bounds": [-5, -5, 5, 5]})
    CliRunner().invoke(main, ["batch", "a.json", *files[2:], "--shortest-only"])
    assert [record["status"] for record in stored(tmp_path)] == ["solved", *["bad_input"] * 2]


@pytest.mark.parametrize(
    "line",
    ["[" * 100_000, "9" * 5000, '{"paths": [], "query": {"name": [1]}}', "a,b"],
    ids=["deep", "digits", "name", "csv"],
)
def test_a_previous_file_that_is_no_batch_is_refused_by_its_line(files, tmp_path, line):
    write(tmp_path / "old.jsonl", f"\n{line}")
    done = CliRunner().invoke(main, [*files, "--previous", "old.jsonl"])
    assert done.exit_code == 2 and "old.jsonl: line 2: is not a result of a batch" in done.stderr


def test_a_closed_pipe_loses_no_answer(files, tmp_path):
    reader, writer = os.pipe()
    os.close(reader)
    command = [sys.executable, "-m", "planner", *files, "--shortest-only"]
    environment = os.environ | {"PYTHONPATH": os.pathsep.join(sys.path)}
    code = subprocess.call(command, stdout=writer, stderr=writer, env=environment)
    os.close(writer)
    assert (code, len(stored(tmp_path))) == (0, 3)


def test_a_failure_keeps_the_answers_before_it(files, tmp_path, monkeypatch):
    record = batch._record
    monkeypatch.setattr(batch, "_record", lambda q, a: record(q, a) if q.line < 3 else 1 / 0)
    assert CliRunner().invoke(main, [*files, "--shortest-only"]).exit_code
    assert len(stored(tmp_path)) == 2


def test_the_table_follows_the_objectives_and_a_line_opens_with_its_masks(files, tmp_path):
    write(tmp_path / "q.csv", "9,20.25,12,20.25\n")
    write(tmp_path / "map.pgm", image_bytes([[50, 50]]))
    write(tmp_path / "mask.yaml", ROS + "mode: raw\n")
    flags = "--cost-map mask.yaml --max-speed 2 --minimize length,cost --prefer shortest"
    result = CliRunner().invoke(main, [*files, *flags.split(), "--evaluations", "50"])
    header, row = (line.split() for line in result.stdout.splitlines()[:2])
    assert header[6:8] == ["cost", "time"]
    assert [float(cell) for cell in row[5:8]] == pytest.approx([3, 0.5, 1.5], rel=0.01)
    assert from_dict(stored(tmp_path)[0]).scenario.terrain.cost_map.cells.tolist() == [[50, 50]]
