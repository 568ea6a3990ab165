"""What was written against a release keeps working. Its data file is never regenerated."""

import json
from pathlib import Path

import numpy as np
import pytest

import planner
from tests.project.surface import surface

ROOT = Path(__file__).parents[2]
RELEASES = {
    file.stem: json.loads(file.read_text())
    for file in (ROOT / "tests/data/releases").glob("*.json")
}
# Each path of a release must be matched, to within these shares and a rounding error.
SHARES = {"length": 0.01, "smoothness": 0.1, "cusps": 0.0, "time": 0.02, "cost": 0.1}


@pytest.mark.parametrize("release", ["4f33d77", "7061484"])
def test_names_arguments_and_flags_are_only_added_to(release):
    today, pinned = surface(), RELEASES[release]
    for part in ("members", "flags"):
        for name, then in pinned[part].items():
            assert set(then) <= set(today[part][name]), name
    for name, then in pinned["calls"].items():
        now = today["calls"][name]
        in_order = [argument for argument in then if not argument.startswith("*")]
        assert now[: len(in_order)] == in_order and set(then) <= set(now), name
        assert all(argument.endswith("=") for argument in set(now) - set(then)), name


@pytest.mark.parametrize("name", RELEASES["7061484"]["fronts"])
def test_a_shipped_scenarios_front_is_no_worse_than_in_any_release(name):
    """The releases knew no room, so their tasks are today's without it."""
    plan = planner.solve(planner.load(ROOT / "scenarios" / f"{name}.json", room=0))
    now = np.array([list(path.objectives.values()) for path in plan.paths])
    for release in RELEASES.values():
        for then in release["fronts"].get(name, ()):
            rounding = [1e-3 * then["length"] * (key == "cost") + 1e-6 for key in then]
            allowed = np.add([then[key] * (1 + SHARES[key]) for key in then], rounding)
            assert (now <= allowed).all(axis=1).any(), then
