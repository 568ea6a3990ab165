"""`planner validate`, on a small share of the real experiments."""

import json
from dataclasses import replace
from pathlib import Path

import pytest
from click.testing import CliRunner

from optimizers.validation.papers import load_paper
from planner.cli.main import main
from planner.experiments import validation

SAMPLE = Path(__file__).parents[2] / "data/formats/planner-validation-1.json"
CHEAP = {"RMOAPO zdt3", "SMOAPO zdt4 n=30", "QGSES shubert", "Y-L shubert", "ISEA dtlz2 m=3"}


@pytest.fixture(autouse=True)
def few_trials(monkeypatch, tmp_path):
    def shortened(key):
        paper = load_paper(key)
        trials = [one for one in paper.trials if f"{one.name} {one.setup.label}" in CHEAP]
        return paper if key == "paths" else replace(paper, trials=trials)

    monkeypatch.setattr(validation, "load_paper", shortened)
    monkeypatch.chdir(tmp_path)


def validate(*arguments):
    return CliRunner().invoke(main, ["validate", "--workers", "1", *arguments])


def rows_of(result):
    assert result.exit_code == 0, result.output
    data = json.loads(result.stdout, parse_constant=pytest.fail)
    rows = (row for paper in data["papers"] for row in paper["rows"])
    rows = (row for row in rows if row["rival"] or not row["claim"])
    return {(row["algorithm"], row["problem"], row["measure"], row["rival"]): row for row in rows}


def test_the_table_fits_a_terminal_gives_causes_and_resumes():
    first = validate("apo", "qgses", "--runs", "2")
    assert first.exit_code == 0 and max(map(len, first.stdout.splitlines())) <= 80
    lines = [" ".join(line.split()) for line in first.stdout.splitlines()]
    assert lines[0] == "The papers' headline claims" and lines[1].startswith("apo ")
    assert any(line.startswith("Tuned row by row, 2 figures") for line in lines)
    assert any(line.startswith("- RMOAPO: max_speed=0.5 max_speed_end=none") for line in lines)
    assert "Y-L shubert success 0.82 - - quoted" in lines
    assert any(line.startswith("SMOAPO zdt4 n=30 GD 0.0955 ") and "[1]" in line for line in lines)
    assert any(line.startswith("[1] ") for line in lines)
    assert (
        "| Y-L shubert | - | 0.82 / - quoted |" in Path("runs/validate/validation.md").read_text()
    )

    again = validate("apo", "qgses", "--runs", "2")
    assert again.stdout == first.stdout and "Reused 36 stored runs" in again.stderr


def test_json_has_the_stored_form_and_writes_nothing():
    result = validate("isea", "--json", "--runs", "1")
    row = rows_of(result)["ISEA", "dtlz2 m=3", "igd", None]
    assert (row["published"], row["runs"]) == (0.0568, 1)
    assert row["measured"] == pytest.approx(0.0568, rel=0.1)
    assert not list(Path().iterdir())

    stored, data = json.loads(SAMPLE.read_text()), json.loads(result.stdout)
    assert stored["format"] == data["format"] and stored.keys() <= data.keys()
    assert stored["papers"][0].keys() <= data["papers"][0].keys()
    assert stored["papers"][0]["rows"][0].keys() <= row.keys()


def test_the_path_experiment_runs_on_both_maps_and_compares_no_lengths():
    rows = rows_of(validate("paths", "--json", "--runs", "1"))
    for algorithm in ("CRMOAPO", "NSGA-II", "VDCMOAPO"):
        for name in ("map1", "map2"):
            row = rows[algorithm, name, "length", None]
            assert row["verdict"] == "other map" and row["measured"] > 50  # the maps' width
    assert rows["CRMOAPO", "map1", "length", "VDCMOAPO"]["verdict"] == "undecided"


def test_an_unknown_paper_is_refused_with_the_choices():
    result = validate("nsga2")
    assert result.exit_code == 2 and "wfa4mc" in result.stderr
