"""A robot that is moving, that may end near its goal, or that has a path already."""

import json
import math
from dataclasses import replace

import numpy as np
import pytest
from click.testing import CliRunner

import planner
from planner.cli.main import main
from planner.exports.trajectory import make_trajectory
from planner.planning.stages.shape.loop import Shaping
from planner.planning.stages.verify import is_valid
from planner.ros.requests import Options, Pose, Request
from planner.ros.session import Session
from tests.planner.manoeuvres.checking import assert_drivable
from tests.planner.queries import query_of
from worlds.errors import MapWarning
from worlds.formats.scenario_file import from_dict
from worlds.robots.poses import Poses
from worlds.robots.speeds import travel_time
from worlds.robots.timing import fastest

SPEEDS = {"max_speed": 1, "max_acceleration": 0.5}
CORNERING = {"max_lateral_acceleration": 0.5, "max_turn_rate_deg": 60}
OUTLINE = [[-0.4, -0.3], [0.4, -0.3], [0.4, 0.3], [-0.4, 0.3]]
OPEN = {"bounds": [-6, -6, 21, 6], "start": [0, 0], "goal": [10, 0], "max_paths": 1}
ROLLING = OPEN | {"start_heading_deg": 0, "start_speed": 1, "robot": SPEEDS}
TOLERANT = {"goal_heading_deg": 0, "goal_tolerance": 0.1, "goal_heading_tolerance_deg": 10}
CAR = {"footprint": OUTLINE, "min_turn_radius": 1}


def box(left, low, right, high):
    return [[left, low], [right, low], [right, high], [left, high]]


def solved(keys, **arguments):
    return planner.solve(from_dict(keys), **arguments)


def past_a_box(low, high, **keys):
    task = {"goal": [20, 0], "obstacles": [box(9, low, 11, high)], "robot": {"radius": 0.3}}
    return OPEN | task | keys


def side(path):
    return np.sign(np.interp(10, *path.points.T))


def assert_keeps_speeds(plan):
    scenario, robot = plan.scenario, plan.scenario.robot
    for path in plan.paths:
        sizes, speeds = np.hypot(*np.diff(path.points, axis=0).T), path.speeds
        ends = speeds[[0, -1]] * path.directions[[0, -1]]
        assert ends == pytest.approx([scenario.start_speed, scenario.goal_speed])
        assert speeds.max() <= robot.max_speed * 1.0001
        assert (np.abs(np.diff(speeds**2)) <= 2.001 * robot.max_acceleration * sizes + 1e-8).all()
        assert not speeds[1:-1][np.diff(path.directions) != 0].any()
        turns = np.abs(np.diff(np.unwrap(path.headings)))
        faster = np.maximum(speeds[:-1], speeds[1:])
        assert (faster**2 * turns <= 1.001 * robot.max_lateral_acceleration * sizes + 1e-9).all()


@pytest.mark.parametrize(
    ("keys", "seconds"),
    [
        ({}, 11),  # 9 at full speed and 2 braking
        ({"goal_speed": 1}, 10),
        ({"start_speed": 0, "goal_speed": 0.5}, 2 + 8.25 + 1),
        ({"goal": [1, 0]}, 2),  # just its braking distance
        ({"goal": [-10, 0], "bounds": [-11, -1, 1, 1], "start_speed": -1}, 11),
    ],
)
def test_times_along_a_straight_are_those_worked_by_hand(keys, seconds):
    path = solved(ROLLING | keys | {"robot": SPEEDS | {"reverse": True}}).best
    assert path.time == pytest.approx(seconds, abs=1e-3)


@pytest.mark.parametrize("acceleration", [0.5, None])
def test_a_batch_of_moving_paths_is_timed_as_each_is_alone(acceleration):
    zone = {"polygon": box(3, -6, 5, 6), "max_speed": 0.5}
    robot = SPEEDS | {"max_acceleration": acceleration}
    scenario = from_dict(ROLLING | {"zones": [zone], "robot": robot})
    paths = Poses(np.random.default_rng(1).uniform(0, 9, (5, 4, 2)), is_curve=False)
    given = scenario.robot, scenario.terrain
    alone = [fastest(paths[row], *given, ends=(0.5, 0.3)).time for row in range(5)]
    assert travel_time(paths, *given, (0.5, 0.3)) == pytest.approx(alone, rel=1e-3)


def test_a_robot_with_no_limit_on_acceleration_may_stop_at_once_to_turn():
    keys = {"goal": [0, 5], "smoothness": "turning", "robot": {"max_speed": 1}}
    path = solved(ROLLING | keys).best
    assert (path.length, path.speeds[0], path.speeds[1]) == (5, 1, 0)


@pytest.mark.parametrize("smoothness", ["bending", "turning"])
def test_a_start_above_the_limit_brakes_at_once_and_warns(smoothness):
    with pytest.warns(MapWarning, match=r"too fast for the limit of 1\b.*\(3, 0\)"):
        plan = solved(ROLLING | {"start_speed": 2, "smoothness": smoothness})
    assert plan.best.time == pytest.approx(2 + 6 + 2, abs=1e-3)


def test_an_export_keeps_a_start_speed_that_is_above_a_zones_limit():
    zone = {"polygon": box(-1, -6, 3, 6), "max_speed": 0.5}
    with pytest.warns(MapWarning, match="limit of 0.5"):
        plan = solved(ROLLING | {"zones": [zone]})
    speeds = make_trajectory(plan.scenario, plan.best, time_step=0.5).speed
    assert speeds[:4] == pytest.approx([1, 0.75, 0.5, 0.5], abs=1e-3)


@pytest.mark.parametrize("arguments", [{}, {"max_paths": 4}, {"raw": True, "evaluations": 100}])
def test_a_moving_robot_sets_off_along_its_heading_and_does_not_spin(arguments):
    robot = {"radius": 0.3, "turn_in_place": True} | SPEEDS | CORNERING
    plan = solved(ROLLING | {"obstacles": [box(2, -1, 3, 1)], "robot": robot}, **arguments)
    assert_drivable(plan)
    assert_keeps_speeds(plan)
    assert plan.best.directions.all() or "raw" in arguments


def test_a_polyline_runs_on_for_its_braking_distance_before_it_turns():
    path = solved(ROLLING | {"goal": [0, 5], "smoothness": "turning"}).best
    assert path.points[path.directions.argmin()] == pytest.approx([1, 0], abs=0.02)


def test_a_robot_that_cannot_stop_is_told_what_it_needs_and_has():
    robot = SPEEDS | CORNERING | {"radius": 0.3, "max_speed": 2}
    keys = {"boundary": box(-3, -0.5, 3, 0.5), "goal": [2, 0], "start_speed": 2, "robot": robot}
    with pytest.raises(planner.NoPathError, match=r"needs 4 to stop and has 2\.7 ahead"):
        solved(ROLLING | keys)


def test_a_robot_that_cannot_stop_straight_ahead_may_still_turn_aside():
    robot = {"max_speed": 2, "max_acceleration": 0.5, "max_lateral_acceleration": 2}
    keys = {"obstacles": [box(3, -6, 4, 6)], "goal": [0, 5], "start_speed": 2, "robot": robot}
    assert_keeps_speeds(solved(ROLLING | keys))


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"robot": {}}, "start_speed: needs a robot with speeds"),
        ({"start_speed": -1}, "start_speed: is -1, but the robot cannot reverse"),
        ({"goal_speed": 3}, "goal_speed: is 3, but the limit at the goal is 1"),
        ({"goal_tolerance": -1}, "goal_tolerance"),
    ],
)
def test_speeds_and_tolerances_that_make_no_sense_are_refused(keys, message):
    with pytest.raises(planner.InputError, match=message):
        solved(ROLLING | keys)


@pytest.mark.parametrize(
    ("length", "gear", "turn", "speed", "is_kept"),
    [
        (10, 1, 0.0, 1, True),
        (9.91, 1, 0.0, 1, True),
        (9.89, 1, 0.0, 1, False),  # beyond the tolerance
        (10, 1, 0.0, 0.9, False),  # not the start speed
        (-10, -1, 0.0, 1, False),  # not its gear
        (0.9, 1, 0.0, 1, False),  # it cannot stop so soon
        (10, 1, 0.04, 1, True),
        (10, 1, 0.052, 1, False),  # it cannot take a radius under 2 at once
    ],
)
def test_verifying_holds_a_path_to_the_speeds_and_tolerances(length, gear, turn, speed, is_kept):
    turns = np.append(turn, np.zeros(99))
    path = Poses.driven((0, 0, 0), np.full(100, length / 100), turns, True)
    goal = [10, 0] if 9 < length < 10 else path.points[-1].tolist()
    robot = SPEEDS | {"reverse": True, "max_lateral_acceleration": 0.5}
    keys = {"goal": goal, "goal_tolerance": 0.1, "robot": robot, "bounds": [-11, -6, 11, 6]}
    scenario = from_dict(ROLLING | keys)
    timing = fastest(path, scenario.robot, scenario.terrain, ends=(speed, 0))
    assert (path.directions == gear).all()
    assert is_valid(query_of(scenario), timing.poses, timing) == is_kept


@pytest.mark.parametrize("robot", [CAR, {"min_turn_radius": 1}])
def test_a_car_beside_its_goal_drives_on_a_little_and_makes_no_loop(robot):
    keys = OPEN | TOLERANT | {"goal": [0.3, 0.03], "start_heading_deg": 0, "robot": robot}
    plan = solved(keys, max_paths=20)
    assert plan.best.length == pytest.approx(0.21, abs=0.01) and plan.best.turning < 1e-6
    assert math.dist(make_trajectory(plan.scenario, plan.best, 0.05).points[-1], (0.3, 0.03)) < 0.1
    assert solved(keys | {"goal": [0.05, 0.05]}).best.length == 0
    assert solved(keys | {"goal_tolerance": 0, "goal_heading_tolerance_deg": 0}).best.length > 6


@pytest.mark.parametrize("goal", [[0.3, 0], [8, 2]])
def test_every_path_ends_on_the_goal_where_that_is_no_dearer(goal):
    keys = OPEN | TOLERANT | {"goal": goal, "start_heading_deg": 0, "robot": CAR, "max_paths": 3}
    assert all(path.points[-1].tolist() == goal for path in solved(keys).paths)


def test_the_tolerances_reach_a_goal_that_is_blocked_or_faces_away_from_a_near_wall():
    with pytest.warns(MapWarning, match="blocked"):
        path = solved(past_a_box(-1, 1, goal=[8.8, 0], goal_tolerance=0.2)).best
    assert path.points[-1] == pytest.approx([8.7, 0], abs=1e-3)
    keys = {"boundary": box(-1, -0.6, 11, 1.4), "robot": {"radius": 0.55, "min_turn_radius": 2}}
    keys |= {"start_heading_deg": 0, "goal_heading_deg": 25, "goal_heading_tolerance_deg": 25}
    assert solved(OPEN | keys).best.length < 10.1


@pytest.mark.parametrize(
    "keys",
    [
        {},
        {"max_paths": 4, "optimizer": {"evaluations": 200}},
        {"smoothness": "turning", "robot": {}},
        {"robot": {"radius": 0.3, "room": 0.3}},
        {"robot": CAR, "goal_heading_deg": 90},
    ],
)
def test_a_flickering_box_is_passed_on_the_same_side(keys):
    above = solved(past_a_box(-1.55, 1.5, **keys | {"goal_heading_deg": None})).best
    now = past_a_box(-1.5, 1.55, start=[1, 0], **keys)
    assert side(above) == 1 and side(solved(now).best) == -1
    assert side(solved(now, previous=above).best) == 1


@pytest.mark.parametrize(
    "change",
    [
        {"obstacles": [box(9, -1.5, 11, 1.5), box(9, 1, 11, 7)]},  # shut
        {"obstacles": [box(9, -0.2, 11, 5)]},  # open, but much longer
    ],
)
def test_the_previous_way_is_left_if_it_is_shut_or_clearly_dearer(change):
    above = solved(past_a_box(-1.55, 1.5)).best
    assert side(solved(past_a_box(0, 1, **change), previous=above).best) == -1


def test_a_detour_ends_when_its_cause_has_gone():
    detour = solved(past_a_box(-5, 4)).best
    assert solved(past_a_box(-5, -4), previous=detour).best.length == pytest.approx(20)


def test_a_path_that_still_serves_is_not_shaped_again(monkeypatch):
    keys = past_a_box(-1.55, 1.5, start_heading_deg=0, robot=CAR | SPEEDS | CORNERING)
    first = solved(keys).best
    monkeypatch.setattr(Shaping, "shape", None)
    state = {"start": first.points[20] + (0.02, 0.02), "start_speed": first.speeds[20]}
    state["start_heading_deg"] = math.degrees(first.headings[20]) + 1
    plan = planner.Planner(from_dict(keys)).between(goal=(20, 0), **state).solve(previous=first)
    assert_drivable(plan)
    assert plan.best.time == pytest.approx(first.time - first.times[20], rel=0.01)


@pytest.mark.filterwarnings("ignore:.*hairpin")
@pytest.mark.parametrize("seed", range(9))
def test_any_mix_of_features_keeps_its_promises_when_planned_and_replanned(seed):
    rng = np.random.default_rng(seed)
    kinds = [{"min_turn_radius": 0.7}, {"turn_in_place": True}, {}]
    robot = SPEEDS | CORNERING | kinds[seed % 3] | {"reverse": bool(seed % 2)}
    robot |= {"footprint": OUTLINE} if rng.random() < 0.4 else {"radius": 0.3}
    keys = ROLLING | {"robot": robot, "obstacles": [box(4, rng.uniform(-2, 0), 5, 1)]}
    keys |= {
        "start_heading_deg": rng.uniform(-100, 100),
        "start_speed": rng.uniform(-(seed % 2), 1),
    }
    extras = [
        TOLERANT,
        {"goal_speed": 0.5},
        {"via": [[8, 1]]},
        {"smoothness": "turning"} if seed % 3 else {},
        {"zones": [{"polygon": box(6, -1, 7, 1), "cost": 1}], "minimize": ["length", "cost"]},
    ]
    for extra in extras:
        keys |= extra if rng.random() < 0.3 else {}
    plan = solved(keys)
    path = plan.best
    at = int(np.searchsorted(path.times, 1.5))
    state = {"start": tuple(path.points[at] + rng.normal(0, 0.005, 2))}
    state["start_heading_deg"] = math.degrees(path.headings[at])
    state["start_speed"] = float(path.speeds[at] * path.directions[at])
    again = planner.solve(replace(plan.scenario, **state), previous=path)
    for each in (plan, again):
        assert_drivable(each)
        assert_keeps_speeds(each)


def test_the_commands_take_the_keys_and_an_earlier_result(tmp_path, monkeypatch):
    def run(line, code=0):
        done = CliRunner().invoke(main, line.split(), catch_exceptions=False)
        assert done.exit_code == code, done.output
        return done

    monkeypatch.chdir(tmp_path)
    (tmp_path / "a.json").write_text(json.dumps(past_a_box(-1.5, 1.55, robot=SPEEDS)))
    (tmp_path / "b.json").write_text(json.dumps(past_a_box(-1.55, 1.5, robot=SPEEDS)))
    (tmp_path / "q.csv").write_text("sx,sy,gx,gy,Start speed (m/s),tolerance\n0,0,20,0,0.7,0.2\n")
    (tmp_path / "b-result.json").write_text(run("solve b.json --json").stdout)
    line = "solve a.json --previous b-result.json --start-speed 0.5 --goal-tolerance 0.1 --json"
    (tmp_path / "a-result.json").write_text(run(line).stdout)
    plan = planner.load_result("a-result.json")
    assert (side(plan.best), plan.best.speeds[0], plan.scenario.goal_tolerance) == (1, 0.5, 0.1)

    run("batch b.json q.csv --out b")
    record = json.loads(run("batch a.json q.csv --previous b --json").stdout)
    (path,) = record["paths"]
    assert np.max(path["points"], axis=0)[1] > 1.5 and path["speeds"][0] == 0.7
    assert record["scenario"]["goal_tolerance"] == 0.2
    assert "q.csv: line 1: is not a result" in run("batch a.json q.csv --previous q.csv", 2).stderr


def test_the_node_remembers_its_path_until_the_goal_changes(tmp_path):
    (tmp_path / "a.json").write_text(json.dumps(past_a_box(-1.5, 1.5)))
    names = ("minimize", "algorithm", "evaluations", "time_limit", "params", "prefer")
    arguments = dict.fromkeys(names) | {"seed": 1, "raw": False}
    session = Session(Options({"goal_tolerance": 0.1}, arguments, tmp_path / "a.json"))

    def is_above(start_y, goal_x):
        poses = session.answer(Request((Pose(0, start_y), Pose(goal_x, 0)))).poses
        return poses[len(poses) // 2][1] > 0

    assert [is_above(0.1, 20), is_above(-0.1, 20), is_above(-0.1, 19)] == [True, True, False]
    with pytest.warns(MapWarning, match="blocked"):
        poses = session.answer(Request((Pose(0, 0), Pose(8.75, 0)))).poses
    assert poses[-1][0] == pytest.approx(8.7, abs=1e-3)
