import json
from pathlib import Path

import pytest

from planner.experiments.file import from_dict, load_study, save
from planner.experiments.summary import summarise
from worlds.errors import InputError

FORMATS = Path(__file__).parents[2] / "data/formats"


@pytest.mark.parametrize("kind", ["benchmark", "comparison"])
def test_the_stored_samples_open_and_round_trip(kind, tmp_path):
    study = load_study(FORMATS / f"planner-{kind}-1.json")
    assert study.format == f"planner-{kind}/1"
    assert summarise(study).rows == study.summary.rows
    save(study, tmp_path / "again.json")
    assert load_study(tmp_path / "again.json").model_dump() == study.model_dump()


@pytest.mark.parametrize(
    ("kind", "damage", "words"),
    [
        ("benchmark", lambda d: d.update(format="planner-benchmark/2"), "upgrade"),
        ("benchmark", lambda d: d.pop("runs"), "runs: is missing"),
        ("benchmark", lambda d: d["runs"][0]["front"].append([1]), "lacks its 2 objectives"),
        ("benchmark", lambda d: d["runs"][1].update(problem="other"), r"runs\[1\]: its problem"),
        ("benchmark", lambda d: d["problems"][0].update(indicator="x"), "no indicator 'x'"),
        ("comparison", lambda d: d["runs"][0]["convergence"].pop(), "convergence"),
        ("comparison", lambda d: d["runs"][0]["paths"][0].pop("points"), r"paths\[0\]"),
        ("comparison", lambda d: d["scenarios"][0]["scenario"].pop("goal"), "goal"),
    ],
)
def test_damage_is_named(kind, damage, words):
    data = json.loads((FORMATS / f"planner-{kind}-1.json").read_text())
    damage(data)
    with pytest.raises(InputError, match=f"^old.json: .*{words}"):
        from_dict(data, "old.json")
