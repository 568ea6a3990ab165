import csv
import json
from pathlib import Path

import pytest
from click.testing import CliRunner

from planner.cli.main import main

ROOT = Path(__file__).parents[3]
MAP1 = ROOT / "scenarios/map1.json"


@pytest.fixture(autouse=True)
def own_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def compare(file, *arguments):
    small = ["--runs", "2", "--evaluations", "100"]
    return CliRunner().invoke(
        main, ["compare", str(file), *small, *arguments], catch_exceptions=False
    )


def test_json_has_the_promised_keys_and_writes_nothing():
    data = json.loads(compare(MAP1, "--json", "--test", "means").stdout, parse_constant=pytest.fail)
    assert {"algorithm", "seed", "evaluations", "seconds", "paths"} <= set(data["runs"][0])
    assert data["runs"][0]["paths"][0]["points"][0] == [0, 25]
    assert data["summary"]["tests"][0]["test"] in ("Tukey", "Tamhane T2")
    assert not list(Path().iterdir())


def test_one_of_pymoos_algorithms_starts_from_the_same_paths():
    data = json.loads(
        compare(
            MAP1, "--algorithms", "nsga2,pymoo:sms-emoa", "--evaluations", "50", "--json"
        ).stdout
    )
    ours, _, theirs, _ = (run["paths"] for run in data["runs"])
    assert ours and [p["points"] for p in ours] == [p["points"] for p in theirs]


def test_a_typed_name_stays_text_everywhere():
    name = r"=1+1/../$\frac{$ <b>50%|_"
    Path("odd.json").write_text(json.dumps(json.loads(MAP1.read_text()) | {"name": name}))
    result = compare("odd.json")
    assert result.exit_code == 0 and name in result.stdout
    assert max(map(len, result.stdout.splitlines())) <= 80
    (folder,) = Path("runs").iterdir()
    assert len(list(folder.glob("*.png"))) == 4
    for table in ("summary", "runs", "tests"):
        rows = csv.DictReader((folder / f"{table}.csv").read_text().splitlines())
        assert {row["scenario"] for row in rows} == {f"'{name}"}
    assert r"\$\\frac{\$ \<b\>50%\|\_" in (folder / "summary.md").read_text()
    latex = r"\$\textbackslash{}frac\{\$ \textless{}b\textgreater{}50\%\textbar{}\_"
    assert latex in (folder / "summary.tex").read_text()


@pytest.mark.parametrize(("case", "code"), [("start-blocked", 2), ("wall-to-wall", 3)])
def test_a_hopeless_task_is_refused_once(case, code):
    result = compare(ROOT / f"tests/data/cases/{case}.json")
    assert result.exit_code == code and result.stderr.count(f"{case}.json") == 1
    assert not list(Path().iterdir())
