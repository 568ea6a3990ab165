import csv
import json
import math
from dataclasses import replace
from pathlib import Path

import moocore
import numpy as np
import pytest
import shapely

import planner
from optimizers.algorithms.registry import ALGORITHMS
from planner.planning.stages.shape import polyline
from tests import oracles
from tests.oracles import assert_sound, scenario_of

ROOT = Path(__file__).parents[3]
CASES = ROOT / "tests/data/cases"
FRONTS = json.loads((ROOT / "tests/data/fronts.json").read_text())
EXPECTED = list(csv.DictReader((CASES / "expected.csv").read_text().splitlines()))
CURVES = {"smoothness": "bending", "encoding": "route"}


def load(name, **overrides):
    return planner.load(ROOT / f"scenarios/{name}.json", **overrides)


def costs(plan):
    return np.array([(path.length, path.roughness) for path in plan.paths])


@pytest.mark.parametrize("algorithm", ["crmoapo", "nsga2", "exact"])
@pytest.mark.parametrize("name", FRONTS)
def test_the_three_exact_paths_are_found(name, algorithm):
    plan = planner.solve(load(name), algorithm)
    assert_sound(plan)
    assert costs(plan) == pytest.approx(np.array(FRONTS[name]["exact_length_turning"]), rel=1e-6)


@pytest.mark.parametrize("name", FRONTS)
def test_smooth_fronts_reach_the_best_known(name):
    plan = planner.solve(load(name, **CURVES))
    assert_sound(plan)
    for length, bending in FRONTS[name]["reachable_length_bending"]:
        assert (costs(plan) <= (1.01 * length, 1.1 * bending)).all(axis=1).any()


def scaled(scenario, factor):
    world = scenario.world
    solid = shapely.transform(world.solid, lambda xy: xy * factor)
    start, goal, bounds = (
        tuple(factor * value for value in values)
        for values in (scenario.start, scenario.goal, world.bounds)
    )
    robot = replace(scenario.robot, radius=scenario.robot.radius * factor)
    world = replace(world, solid=solid, bounds=bounds)
    return replace(scenario, world=world, start=start, goal=goal, robot=robot)


@pytest.mark.parametrize("factor", [1, 1e-5, 1e6])
@pytest.mark.parametrize("smoothness", ["turning", "bending"])
@pytest.mark.parametrize("case", EXPECTED, ids=lambda case: case["case"])
def test_awkward_maps_at_any_scale(case, smoothness, factor):
    scenario = scaled(planner.load(CASES / f"{case['case']}.json", smoothness=smoothness), factor)
    if case["exit_code"] != "0":
        with pytest.raises({"2": planner.InputError, "3": planner.NoPathError}[case["exit_code"]]):
            planner.solve(scenario)
        return
    plan = planner.solve(scenario, evaluations=100)
    assert_sound(plan)
    shortest = factor * float(case["shortest_length"])
    assert plan.shortest_length == pytest.approx(shortest, rel=1e-6)
    assert plan.paths[0].length == pytest.approx(
        shortest, rel=1e-6 if smoothness == "turning" else 0.005
    )


@pytest.mark.parametrize("seed", range(15))
def test_random_maps_give_sound_paths_whenever_one_exists(seed):
    smoothness = "turning" if seed % 5 == 4 else "bending"
    scenario = oracles.random_scenario(seed, radius=[0, 0.3, 0][seed % 3], smoothness=smoothness)
    length = oracles.shortest_length(scenario)
    if length is None:
        with pytest.raises(planner.NoPathError):
            planner.solve(scenario)
        return
    plan = planner.solve(scenario, evaluations=200)
    assert_sound(plan)
    assert length - 1e-6 <= plan.shortest_length <= 1.005 * length
    assert plan.paths[0].length <= 1.01 * length
    assert plan.paths[-1].length <= 1.5 * plan.paths[0].length


@pytest.mark.parametrize("smoothness", ["turning", "bending"])
@pytest.mark.parametrize(
    ("start", "radius"),
    [
        ((1.5, 0), 0.5),  # against a wall
        ((2 - 0.3, 1.4), 0.5),  # against a corner, inside the polygon that stands for its arc
        ((2, 1), 0),  # on a corner
        ((-3 + math.cos(3), math.sin(3)), 0),  # on a circle
        ((-6, -6), 0.5),  # in a corner of the bounds
    ],
)
def test_a_start_may_touch_an_obstacle(start, radius, smoothness):
    shapes, bounds = [shapely.box(2, -1, 4, 1)], (-6, -6, 9, 6)
    scenario = scenario_of(
        shapes, bounds, start, (7, 0), [(-3, 0, 1)], radius, smoothness=smoothness
    )
    plan = planner.solve(scenario, evaluations=100)
    assert_sound(plan)
    assert plan.paths[0].length <= 1.01 * plan.shortest_length


def test_the_way_round_a_circle_is_within_half_a_percent():
    plan = planner.solve(scenario_of([], (-9, -9, 9, 9), (-4, 0), (4, 0), [(0, 0, 2)], 1), "exact")
    exact = 2 * math.sqrt(7) + 3 * (math.pi - 2 * math.acos(3 / 4))
    assert exact <= plan.shortest_length <= 1.005 * exact


def test_a_blocked_start_names_both_clearances():
    with pytest.raises(planner.InputError, match=r"too-close.json: start .* 0\.3 and needs 0\.5"):
        planner.solve(planner.load(CASES / "start-too-close.json"))


@pytest.mark.parametrize("algorithm", ALGORITHMS)
def test_every_algorithm_plans_alone(algorithm):
    plan = planner.solve(load("map1"), algorithm, evaluations=400, raw=True)
    assert_sound(plan)
    assert {path.origin for path in plan.paths} == {"optimizer"}
    assert plan.evaluations == 400


@pytest.mark.parametrize("algorithm", ["crmoapo", "nsga2"])
@pytest.mark.parametrize("encoding", ["route", "lines"])
@pytest.mark.parametrize("smoothness", ["turning", "bending"])
def test_the_optimizer_improves_on_its_first_population(smoothness, encoding, algorithm):
    prepared = planner.Planner(load("map1", smoothness=smoothness, encoding=encoding))
    first, last = (costs(prepared.solve(algorithm, evaluations=n, raw=True)) for n in (50, 2000))
    worst = 1.1 * first.max(axis=0)
    assert moocore.hypervolume(last, worst) > 1.02 * moocore.hypervolume(first, worst)


@pytest.mark.parametrize("encoding", ["route", "lines"])
@pytest.mark.parametrize("smoothness", ["turning", "bending"])
def test_a_problem_scores_paths_as_they_are_and_knows_which_collide(smoothness, encoding):
    scenario = load("map1", smoothness=smoothness, encoding=encoding)
    encoded = planner.Planner(scenario).encode()
    problem, rng = encoded.problem, np.random.default_rng(1)
    X = np.vstack(
        [
            problem.sampler(rng, 30),
            rng.uniform(problem.lower, problem.upper, (30, problem.n_variables)),
        ]
    )
    F, violation = problem.evaluate(X)
    lines = [shapely.LineString(points) for points in encoded.decode(X)]
    collides = shapely.intersects(scenario.world.solid.buffer(-1e-9), lines)
    assert F[:, 0] == pytest.approx(shapely.length(lines), rel=0.02)
    assert collides.any() and (violation == 0).any()
    assert (violation[collides] > 0).all()


@pytest.mark.parametrize("name", FRONTS)
def test_the_repair_on_lines_keeps_any_move_free(name):
    problem, rng = planner.Planner(load(name)).encode().problem, np.random.default_rng(1)
    before = problem.sampler(rng, 200)
    moved = before + rng.normal(0, 10, before.shape)
    assert (problem.evaluate(moved)[1] > 0).mean() > 0.9
    assert not problem.evaluate(problem.repair(moved, before))[1].any()
    assert (problem.repair(before, before) == before).all()


def test_lines_has_a_variable_for_each_vertex_and_reports_the_mean_turn():
    assert planner.Planner(load("map1")).encode().problem.n_variables == 11
    path = planner.solve(load("map1"), evaluations=50).paths[0]
    assert len(path.points) == 13
    assert path.mean_turn == pytest.approx(3.007865 / 12)


def test_lines_says_when_it_cannot_express_a_path():
    with pytest.raises(planner.InputError, match=r"doubles back.*--encoding route"):
        planner.solve(planner.load(CASES / "u-trap.json", encoding="lines"))


def test_a_sharp_corner_is_also_offered_in_two_turns():
    spike = [(4, -9), (6, -9), (5, 8)]
    scenario = scenario_of([spike], (0, -9, 10, 10), (0, 0), (10, 0), smoothness="turning")
    paths = planner.solve(scenario, evaluations=50).paths
    assert (paths[0].sharp_turns, paths[-1].sharp_turns) == (1, 0)
    assert paths[-1].roughness == pytest.approx(2 * math.atan(8 / 5), rel=0.02)


def test_ctrl_c_keeps_the_best_verified_paths():
    def interrupt(progress):
        if progress.generation == 3:
            raise KeyboardInterrupt

    with pytest.raises(planner.Interrupted) as caught:
        planner.solve(load("map1", **CURVES), callback=interrupt)
    assert (caught.value.plan.status, caught.value.plan.evaluations) == ("interrupted", 150)
    assert_sound(caught.value.plan)


@pytest.mark.parametrize("raw", [False, True])
def test_a_time_limit_returns_the_best_so_far(raw):
    plan = planner.solve(load("map2", **CURVES), evaluations=10**9, time_limit=0.01, raw=raw)
    assert_sound(plan)
    assert plan.partial and "time limit" in plan.message


def test_an_unsound_candidate_is_never_returned(monkeypatch):
    through_the_wall = np.array([[0.0, 0], [2, 0.01], [4, 0]])
    monkeypatch.setattr(polyline, "chamfered", lambda *_: through_the_wall)
    plan = planner.solve(
        planner.load(CASES / "start-on-wall.json", smoothness="turning"), evaluations=50
    )
    assert_sound(plan)


def test_a_prepared_map_answers_other_queries_as_a_fresh_one_does():
    other = planner.Planner(load("map2")).between((1, 1), (49, 49)).solve("exact")
    fresh = planner.solve(load("map2", start=(1, 1), goal=(49, 49)), "exact")
    assert costs(other).tolist() == costs(fresh).tolist()


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ({"algorithm": "nsag2"}, "nsga2"),
        ({"params": {"populaton": 5}}, "population"),
        ({"algorithm": "exact", "params": {"population": 5}}, "no parameters"),
        ({"prefer": "2"}, "weight from 0"),
        ({"time_limit": math.nan}, "positive"),
        ({"evaluations": 0}, "evaluations"),
    ],
)
def test_bad_arguments_are_explained(arguments, words):
    with pytest.raises(planner.SettingError, match=words):
        planner.solve(load("map1"), **arguments)
