import csv
import json
import sys
from pathlib import Path

import pytest
from click.testing import CliRunner

from planner.cli.main import main
from planner.experiments.file import load_study

SMALL = ["--runs", "2", "--evaluations", "100", "--param", "population=20"]
FLAKY = """\
import numpy as np
from optimizers import Problem

print("loading")
unlucky = np.random.default_rng(2).random()

def costs(X):
    print("evaluating")
    if X[0, 0] == unlucky:
        raise RuntimeError("the simulator fell over")
    return np.column_stack([X[:, 0], 1 - X[:, 0] + X[:, 1]])

problem = Problem(costs, [0, 0], [1, 1])
"""


@pytest.fixture(autouse=True)
def own_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(sys, "path", list(sys.path))


def bench(*arguments):
    return CliRunner().invoke(main, ["bench", *SMALL, *arguments], catch_exceptions=False)


def test_json_stands_alone_and_writes_nothing():
    result = bench("--algorithms", "NSGA-II, spea2", "--problems", "bnh,shubert", "--json")
    data = json.loads(result.stdout, parse_constant=pytest.fail)
    keys = {"algorithm", "problem", "seed", "evaluations", "seconds", "front", "indicators"}
    assert len(data["runs"]) == 8 and keys <= set(data["runs"][0])
    assert set(data["summary"]["verdicts"]) == {"bnh", "shubert"}
    assert not list(Path().iterdir())


def test_tables_and_pictures_agree_with_the_file():
    result = bench("--problems", "dtlz2", "--objectives", "4")
    folder = Path("runs/bench-dtlz2")
    study = load_study(folder / "benchmark.json")
    median = f"{study.summary.rows[0].indicators['igd'].median:.3f}"
    for text in (result.stdout, *((folder / f"summary.{x}").read_text() for x in ("md", "tex"))):
        assert median in text
    assert max(map(len, result.stdout.splitlines())) <= 80
    rows = csv.DictReader((folder / "runs.csv").read_text().splitlines())
    assert [float(row["igd"]) for row in rows] == [run.indicators["igd"] for run in study.runs]
    assert {file.stem for file in folder.glob("*.png")} == {
        f"dtlz2-{kind}" for kind in ("fronts", "convergence", "boxes", "generations")
    }


def test_pymoos_names_give_a_table_for_a_paper_and_untitled_figures():
    arguments = ["--algorithms", "eapo,pymoo:gde3", "--problems", "pymoo:wfg4,pymoo:mw1"]
    first = bench(*arguments, "--json", "--workers", "1")
    assert [case["reference"] for case in json.loads(first.stdout)["problems"]] == ["true"] * 2
    bench("--problems", "pymoo:sphere", "--figures", "svg", "--out", "out")
    drawn = Path("out/pymoo-sphere-convergence.svg").read_text()
    assert "evaluations" in drawn and "median and quartiles" not in drawn
    assert "pymoo:sphere & " in Path("out/table.tex").read_text() and not list(
        Path().rglob("*.png")
    )


def test_one_failing_run_is_reported_and_the_rest_are_kept():
    Path("flaky.py").write_text(FLAKY)
    for reused in (False, True):
        result = bench("--problems", "flaky.py:problem", "--json", "--out", "out")
        assert result.exit_code == 1
        assert "seed 2: RuntimeError: the simulator fell over" in result.stderr
        assert ("Reused 1 stored run" in result.stderr) == reused
        assert [run["seed"] for run in json.loads(result.stdout)["runs"]] == [1]
    assert 'flaky.py", line 10' in Path("out/failures.txt").read_text()


def test_bad_input_exits_with_2():
    result = bench("--problems", "zdt1,dtlz9")
    assert result.exit_code == 2 and "Did you mean dtlz" in result.stderr
    assert not list(Path().iterdir())
