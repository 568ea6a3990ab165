"""What was written against release 0.1 keeps working. The data file is never regenerated."""

import json
from pathlib import Path

import numpy as np
import pytest

import planner
from tests.project.surface import surface

ROOT = Path(__file__).parents[2]
RELEASE = json.loads((ROOT / "tests" / "data" / "release-0.1.json").read_text())


def test_names_arguments_and_flags_are_only_added_to():
    today = surface()
    for part in ("members", "flags"):
        for name, then in RELEASE[part].items():
            assert set(then) <= set(today[part][name]), name
    for name, then in RELEASE["calls"].items():
        now = today["calls"][name]
        in_order = [argument for argument in then if not argument.startswith("*")]
        assert now[: len(in_order)] == in_order and set(then) <= set(now), name
        assert all(argument.endswith("=") for argument in set(now) - set(then)), name


@pytest.mark.parametrize("name", RELEASE["paths"])
def test_a_shipped_scenario_gives_the_same_paths(name):
    plan = planner.solve(planner.load(ROOT / "scenarios" / f"{name}.json"))
    figures = [(p.length, p.turning if p.bending is None else p.bending) for p in plan.paths]
    assert np.array(figures) == pytest.approx(np.array(RELEASE["paths"][name]), rel=2e-3)
