"""Whole plans for robots that face some way."""

import warnings
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
import shapely

from planner import InputError, NoPathError, NotFoundError, Planner, load, solve
from planner.manoeuvres import planner as pose_planner
from planner.objectives.proximity import Proximity
from tests.oracles import random_scenario, scenario_of
from tests.planner.manoeuvres.checking import assert_drivable, gaps
from tests.worlds.robots.test_footprint import AHEAD, BOX, FORK
from tests.worlds.robots.test_steering import REEDS_SHEPP
from worlds.errors import MapWarning
from worlds.robots.robot import Robot
from worlds.space.obstacles import Obstacles

CASES = Path(__file__).parents[2] / "data/robots"
SHIPPED = Path(__file__).parents[3] / "scenarios"
CAR = Robot(0, 3.0, footprint=((-1, -1), (3.7, -1), (3.7, 1), (-1, 1)), reverse=True)


def task(robot, shapes, start, goal, **settings):
    """From one pose to another, with headings in degrees."""
    scenario = scenario_of(shapes, (-20, -20, 20, 20), start[:2], goal[:2], **settings)
    return replace(scenario, robot=robot, start_heading_deg=start[2], goal_heading_deg=goal[2])


def planned(scenario, **arguments):
    plan = solve(scenario, **arguments)
    assert_drivable(plan)
    return plan


@pytest.mark.parametrize(
    ("name", "length", "gears"),
    [
        ("footprint-door", 6, {1}),
        ("reverse-dead-end", 3, {-1}),
        ("rotate-in-place", 0, {0}),
        ("polyline-heading", 5, {1, 0}),
    ],
)
def test_small_cases(name, length, gears):
    path = planned(load(CASES / f"{name}.json")).paths[0]
    assert path.length == pytest.approx(length) and set(path.directions) == gears


def test_a_via_point_is_passed_in_its_heading():
    # Two Dubins paths of 4.733 and 5.906, by the closed forms.
    shortest = planned(load(CASES / "via-heading.json")).paths[0]
    assert shortest.length == pytest.approx(10.639, abs=0.01)


@pytest.mark.parametrize("robot", [{}, {"footprint": "0.4x0.2"}])
@pytest.mark.parametrize(
    ("name", "changes", "length"),
    [
        ("quarter-circle", {}, np.pi / 2),
        ("quarter-circle", {"min_turn_radius": 0.9999}, np.pi / 2),
        ("quarter-circle", {"goal": (0.707, 0.293), "goal_heading_deg": 45}, np.pi / 4),
        ("half-circle", {}, np.pi),
        ("quarter-circle-corridor", {}, np.pi),
    ],
)
def test_a_goal_on_the_turning_circle_is_reached_along_it(name, changes, length, robot):
    plan = solve(load(CASES / f"{name}.json", **changes, **robot), max_paths=1)
    assert plan.best.length == pytest.approx(length, abs=1e-3)


def test_in_the_open_the_shortest_path_is_that_of_reeds_and_shepp():
    for x, y, heading, length in REEDS_SHEPP[:2]:
        scenario = task(Robot(0, 1.0, reverse=True), [], (0, 0, 0), (x, y, np.degrees(heading)))
        path = planned(scenario, max_paths=1, prefer="shortest").best
        assert path.length == pytest.approx(length, rel=0.005)


@pytest.mark.parametrize("is_leaving", [False, True])
def test_many_short_moves_get_a_car_through_a_slot_hardly_longer_than_its_diagonal(is_leaving):
    kerb = [shapely.box(-9, -1, -1.25, 1), shapely.box(4, -1, 12, 1), shapely.box(-9, -2, 12, -1.2)]
    ends = [(-4, 3, 0), (0, 0, 0)][:: -1 if is_leaving else 1]
    assert planned(task(CAR, kerb, *ends), max_paths=1).best.cusps > 4


def test_the_parallel_park_trades_length_for_smoothness():
    paths = planned(load(SHIPPED / "parallel-park.json"), max_paths=4).paths
    assert paths[-1].bending < paths[0].bending / 2 and min(path.cusps for path in paths) <= 4


def test_the_forklift_gets_its_forks_into_the_pallet():
    assert planned(load(SHIPPED / "forklift.json"), max_paths=1).best.cusps >= 1


@pytest.mark.filterwarnings("ignore:.*hairpin")
@pytest.mark.parametrize("seed", range(12))
def test_no_collision_on_random_maps(seed):
    rng = np.random.default_rng(seed)
    spins, is_polyline = seed % 4 == 1, seed % 4 == 2
    radius = 0.0 if is_polyline else rng.choice([0.0, 0.6, 1.5])
    shape = {"footprint": [BOX, FORK, AHEAD][seed % 3], "margin": rng.choice([0.0, 0.05])}
    robot = Robot(0, radius, **shape, reverse=not spins, turn_in_place=spins)
    scenario = replace(
        random_scenario(2 * seed, count=5, radius=1.3),
        robot=robot,
        smoothness="turning" if is_polyline else "bending",
        start_heading_deg=rng.uniform(-180, 180),
        goal_heading_deg=rng.uniform(-180, 180) if seed % 5 else None,
    )
    planned(scenario, max_paths=1)


def test_a_robot_may_start_and_end_against_a_wall():
    robot, wall = Robot(0, 1.0, footprint=BOX, reverse=True), shapely.box(0.6, -9, 2, 9)
    planned(task(robot, [wall], (0, 0, 0), (0, 3, 180)), max_paths=1)


def test_a_via_point_in_a_dead_end_is_left_in_reverse():
    walls = [shapely.box(-4, 2, 4, 7) - shapely.box(-0.5, 2, 0.5, 6)]
    robot = Robot(0, 1.0, footprint=BOX, reverse=True, reverse_penalty=1)
    scenario = task(robot, walls, (-4, 0, 0), (4, 0, None), via=((0.0, 5.0),))
    assert planned(scenario, max_paths=1).best.cusps == 1


def test_exit_3_needs_a_proof_and_otherwise_the_place_is_named(monkeypatch):
    def bend(width):
        way = shapely.LineString([(-6, 0), (0, 0), (0, 6)]).buffer(width / 2, join_style="mitre")
        rooms = shapely.box(-9, -2, -4, 2) | shapely.box(-2, 4, 2, 9)
        return [shapely.box(-21, -21, 21, 21) - way - rooms]

    monkeypatch.setattr(pose_planner, "FINE", pose_planner.FINE._replace(poses=10_000))
    robot = Robot(footprint=BOX, turn_in_place=True)
    with pytest.raises(NoPathError):
        solve(task(robot, bend(0.59), (-6, 0, 0), (0, 6, 90)))
    with pytest.raises(NotFoundError, match=r"may exist.*stuck at \(-?0\.\d+, -?0\.\d+\)"):
        solve(task(robot, bend(0.7), (-6, 0, 0), (0, 6, 90)))
    # A box of 1.2 by 0.6 turns a right-angled corner from a width of 1.2 / sqrt(2) = 0.85.
    planned(task(robot, bend(1.0), (-6, 0, 0), (0, 6, 90)), max_paths=1)


@pytest.mark.parametrize(
    ("heading", "margin", "words"),
    [
        (0, 0, "facing 0 degrees, the robot's front hits an obstacle"),
        (180, 0, "the robot's rear hits"),
        (90, 0.25, "right side is 0.2 from an obstacle, within its margin of 0.25"),
        (None, 0.25, "fits in no heading"),
    ],
)
def test_a_blocked_start_says_which_side_hits(heading, margin, words):
    robot, wall = Robot(footprint=BOX, margin=margin), shapely.box(0.5, -9, 2, 9)
    with pytest.raises(InputError, match=words):
        solve(task(robot, [wall], (0, 0, heading), (-5, 0, None)))


def test_only_a_hairpin_is_warned_of():
    with pytest.warns(MapWarning, match="hairpin.*--min-turn-radius.*--turn-in-place"):
        solve(load(CASES / "heading-no-radius.json"), max_paths=1)
    with warnings.catch_warnings():
        warnings.simplefilter("error", MapWarning)
        solve(load(CASES / "heading-no-radius.json", turn_in_place=True), max_paths=1)
        solve(load(CASES / "heading-no-radius.json", goal=(5, 1)), max_paths=1)


def test_a_footprint_goes_round_a_dear_zone():
    zones = [{"circle": [4, 0], "radius": 1.5, "cost": 1}]
    keys = {"via": [], "via_heading_deg": [], "footprint": "1x0.5", "reverse": True, "zones": zones}
    scenario = load(CASES / "via-heading.json", **keys)
    paths = planned(scenario, minimize=["length", "cost"], evaluations=100, max_paths=3).paths
    # Two tangents and an arc make the way round 8.569 long.
    assert paths[0].objectives["cost"] == pytest.approx(3, rel=0.01)
    assert paths[-1].objectives["cost"] < 0.05 and paths[-1].length < 1.03 * 8.569


def test_proximity_and_clearance_are_measured_from_the_outline():
    scenario = task(Robot(footprint=FORK), [shapely.box(-15, 1, 15, 2)], (0, 0, 0), (5, 0, 0))
    path = solve(scenario).best
    assert (
        path.clearance == pytest.approx(gaps(scenario, np.zeros((1, 3)))[0]) == pytest.approx(0.6)
    )
    assert Proximity(scenario, Obstacles(scenario.world))(path.poses[None]) == pytest.approx(
        5 * np.exp(-0.6 / 0.8)
    )


def test_the_shortest_polyline_of_a_footprint_is_one_that_it_can_drive():
    scenario = task(
        Robot(0, 2.0, footprint=BOX), [shapely.box(-1, -2, 1, 2)], (-4, 0, None), (4, 0, None)
    )
    plan = Planner(scenario).shortest()
    assert_drivable(plan)
    assert plan.shortest_length <= plan.best.length < 1.05 * plan.shortest_length


def test_stops_at_one_point_need_no_manoeuvre():
    assert planned(task(CAR, [], (0, 0, 30), (0, 0, 30))).best.length == 0
    scenario = task(CAR, [], (0, 0, 0), (15, 3, 0), via=((0, 0), (8, 0), (8, 0)))
    assert planned(scenario, max_paths=1).best.cusps == 0


@pytest.mark.parametrize(("goal", "gear"), [((-1, 0, 0), -1), ((-18, 0, 0), 1), ((-1, 0, 180), 1)])
def test_a_robot_that_could_turn_round_reverses_only_a_short_way(goal, gear):
    robot = Robot(0.3, reverse=True, turn_in_place=True, max_speed=1, max_turn_rate_deg=90)
    assert set(planned(task(robot, [], (0, 0, 0), goal), max_paths=1).best.directions) - {0} == {
        gear
    }


def test_a_robot_that_can_turn_on_the_spot_does_so_at_the_ends_and_not_between():
    robot, block = Robot(footprint=BOX, turn_in_place=True), shapely.box(-1, -1, 1, 3)
    gears = planned(task(robot, [block], (-5, 0, 100), (5, 0, -120)), max_paths=1).best.directions
    assert gears[0] == gears[-1] == 0 and gears[1:-1].all()
