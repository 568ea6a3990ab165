"""What must hold between the plans of like tasks, over seeded mixes of robots and objectives."""

import re
from pathlib import Path

import numpy as np
import pytest

import planner
import worlds
from benchmarks import indoors
from planner import motion
from planner.price import price_for
from tests.oracles import assert_sound, dubins_length

ROOT = Path(__file__).parents[3]
NEAR = 1.03
pytestmark = [
    pytest.mark.filterwarnings("ignore::worlds.errors.MapWarning"),
    pytest.mark.usefixtures("with_kernels"),
]


def task(seed):
    keys = indoors.task(seed)
    if keys["minimize"][1] not in ("smoothness", "cost", "time"):
        keys["minimize"] = ["length", "smoothness"]
    return keys | {"max_paths": 1, "via": []}


def best_price(keys):
    plan = planner.solve(worlds.make_scenario(**keys), evaluations=50)
    path, top = plan.best, keys.get("max_speed")
    stretches = top * np.diff(path.times) if top else np.hypot(*np.diff(path.points, axis=0).T)
    backward = 0 if path.directions is None else stretches[path.directions < 0].sum()
    figures = {"time": path.time, "reverse": backward, "cusps": path.cusps or 0, **path.objectives}
    return price_for(plan.scenario, plan.objectives, is_knee=False)(figures)


def smaller(keys):
    if "footprint" in keys:
        return {"footprint": np.multiply(keys["footprint"], 0.8).tolist()}
    return {"radius": 0.8 * keys.get("radius", 0)}


@pytest.mark.parametrize("seed", range(2003, 2012))
def test_a_smaller_or_freer_robot_pays_no_more(seed):
    keys = task(seed)
    freer = [smaller(keys), {"reverse": True}, {"turn_in_place": True}][seed // 2 % 3]
    assert best_price(keys | freer) <= NEAR * best_price(keys)


@pytest.mark.parametrize("seed", [2017, 2018, 2021, 2022])
def test_a_holonomic_robot_pays_no_more_and_a_smaller_one_less_still(seed):
    keys = task(seed)
    holonomic = keys | {"holonomic": True, "min_turn_radius": 0}
    price = best_price(holonomic)
    assert price <= NEAR * best_price(keys)
    assert best_price(holonomic | smaller(keys)) <= NEAR * price


def test_with_lanes_and_a_holonomic_drive_one_path_has_the_price_of_the_fronts_choice():
    more = {"max_speed": 1, "track_width": 0.5, "max_wheel_speed": 1, "holonomic": True}
    rng = np.random.default_rng(2)
    keys = indoors.warehouse(rng) | {"radius": 0.25, "max_paths": 1} | more
    keys |= indoors.stops(rng, keys, headings=1)
    assert best_price(keys) <= NEAR * best_price(keys | {"max_paths": 20})


@pytest.mark.parametrize("seed", range(2016, 2022))
def test_one_path_has_the_price_of_the_fronts_choice(seed):
    keys = task(seed)
    assert best_price(keys) <= NEAR * best_price(keys | {"max_paths": 20})


@pytest.mark.parametrize("seed", range(2))
def test_a_curves_front_is_as_good_as_the_polylines(seed):
    rng = np.random.default_rng([seed, 2])
    keys = indoors.building(rng) | {"radius": 0.2 * (seed % 2), "minimize": ["length", "cost"]}
    keys |= indoors.stops(rng, keys) | {
        "zones": indoors.zones(rng, keys["bounds"], "cost", (1, 3), 4)
    }
    curves, polylines = (
        planner.solve(worlds.make_scenario(**keys, smoothness=kind), evaluations=50).paths
        for kind in ("bending", "turning")
    )
    for weight in (0, 1, 3, 10):
        least = [
            min(p.length + weight * p.objectives["cost"] for p in ps) for ps in (curves, polylines)
        ]
        assert least[0] <= NEAR * least[1]


def test_the_motion_model_of_the_architecture_page_works_in_every_stage(monkeypatch):
    page, names = (ROOT / "docs/architecture.md").read_text(encoding="utf-8"), {}
    exec(re.search(r"```python\n(from planner.motion.*?)```", page, re.DOTALL)[1], names)
    monkeypatch.setattr(motion, "MOTION_MODELS", [names["ConstantSpeed"], *motion.MOTION_MODELS])
    keys = {"bounds": [-9, -9, 9, 9], "start": (0, 0), "goal": (0, 1), "max_speed": 2}
    keys |= {"start_heading_deg": 0, "goal_heading_deg": 180, "max_lateral_acceleration": 2}
    plan = planner.solve(worlds.make_scenario(**keys), evaluations=50)
    assert_sound(plan)
    assert all(path.max_curvature <= 1.001 / 2 for path in plan.paths)
    assert plan.best.time == pytest.approx(
        dubins_length((0, 0, 0), (0, 1, np.pi), 2) / 2, rel=0.015
    )


def test_the_stages_of_the_architecture_page_are_those_of_the_code():
    page = (ROOT / "docs/architecture.md").read_text(encoding="utf-8")
    stages, shapers = (
        re.findall(r"^\| `(\w+)` \|", page.split(heading)[1].split("\n\n")[0], re.MULTILINE)
        for heading in ("| Stage |", "| Shaper |")
    )
    folder = ROOT / "planner/planning/stages"
    assert set(stages) == {each.stem for each in folder.iterdir() if each.name[0] != "_"}
    assert ", ".join(stages) in (folder / "__init__.py").read_text(encoding="utf-8")
    assert set(shapers) == {name for model in motion.MOTION_MODELS for name in model.shapers}
