"""Wheel limits, turn acceleration and holonomic speeds: in timing, verification and exports."""

from dataclasses import replace
from math import pi
from pathlib import Path

import numpy as np
import pytest
import shapely

import planner
from benchmarks.linear_program import least_time
from planner.exports.formats import to_csv
from planner.exports.trajectory import make_trajectory
from planner.objectives.time import Time
from planner.planning.stages.verify.speeds import keeps_speeds
from tests.planner import plans
from worlds.robots.poses import Poses
from worlds.robots.robot import Robot
from worlds.robots.speeds import travel_time
from worlds.robots.timing import fastest
from worlds.scenario import Scenario
from worlds.terrain import Mask, Terrain, Zone
from worlds.world import World

CASES = Path(__file__).parents[2] / "data/robots"
OPEN = World(shapely.Polygon(), (-50.0, -50.0, 50.0, 50.0))
PLAIN = Terrain()
WHEELS = {"track_width": 0.5, "max_wheel_speed": 1.0}
CRAB = {"holonomic": True, "max_sideways_speed": 0.5, "max_reverse_speed": 0.25}


def driven(*pieces):
    """A path of pieces that each have a signed length and a turn in degrees."""
    counts = [int(abs(degrees) / 2.9) + 1 if length else 1 for length, degrees in pieces]
    distances, turns = np.repeat(np.array(pieces).T / counts, counts, axis=1)
    return Poses.driven((0, 0, 0), distances, np.radians(turns), is_curve=True)


def faced(points, degrees, is_curve=True):
    """A holonomic path whose heading turns evenly between two angles."""
    headings = np.radians(np.linspace(*degrees, len(points)))
    return Poses(np.array(points, float), headings, np.ones(len(points) - 1, int), is_curve)


def headless(path, is_curve=True):
    return Poses(path.points, is_curve=is_curve)


def task(path, robot, terrain=PLAIN, **keys):
    ends = (tuple(point) for point in path.points[[0, -1]].tolist())
    return Scenario(OPEN, *ends, robot=robot, terrain=terrain, **keys)


def exported(scenario, timing, **steps):
    poses = timing.poses
    path = replace(
        plans.path_along([(0, 0), (1, 0), (2, 0)], poses.is_curve),
        **{name: getattr(poses, name) for name in ("points", "headings", "directions")},
        **{name: getattr(timing, name) for name in ("speeds", "times", "time")},
    )
    return make_trajectory(scenario, path, **steps)


def assert_within_limits(robot, points, headings, times):
    """By differences between rows, as a controller would see them."""
    seconds = np.diff(times)
    speeds = np.hypot(*np.diff(points, axis=0).T) / seconds
    rates = np.diff(np.unwrap(headings)) / seconds
    changes = np.diff(rates) / ((seconds[1:] + seconds[:-1]) / 2)
    assert (speeds + abs(rates) * 0.25).max() <= 1.01 * (robot.max_wheel_speed or np.inf)
    assert np.degrees(abs(rates)).max() <= 1.01 * (robot.max_turn_rate_deg or np.inf)
    assert np.degrees(abs(changes)).max() <= 1.01 * (robot.max_turn_acceleration_deg or np.inf)


LINE, CIRCLE = np.linspace((0, 0), (3, 0), 61), driven((2 * pi, 360))
CORNER = Poses(np.array([[0.0, 0], [3, 0], [3, 2]]), is_curve=False)


@pytest.mark.parametrize(
    ("path", "limits", "seconds"),
    [
        (driven((3, 0)), WHEELS, 3),
        (driven((-3, 0)), WHEELS | {"max_reverse_speed": 1.5}, 3),
        (CIRCLE, WHEELS, 2 * pi * 1.25),  # the outer wheel's circle
        (headless(CIRCLE), WHEELS, 2 * pi * 1.25),
        (CORNER, WHEELS, 5 + pi / 2 * 0.25),
        (CORNER, {"max_turn_acceleration_deg": 90, "max_acceleration": 4}, 2 + 2 + 1.5),
        (driven((0, 45), (0, 45), (0, -10)), {"max_turn_acceleration_deg": 10}, 6 + 2),
        # On a circle of radius 1 it gains 0.5 a second, and loses 4 s on the way to 2 and back.
        (driven((12, np.degrees(12))), {"max_turn_acceleration_deg": np.degrees(0.5)}, 6 + 4),
        (faced(LINE, (0, 0)), CRAB, 1.5),
        (faced(LINE, (90, 90)), CRAB, 6),
        (faced(LINE, (30, 30)), CRAB, 3),
        (faced(LINE, (180, 180)), CRAB, 12),
        (faced(LINE, (180, 180)), {"holonomic": True}, 1.5),
        (faced(LINE, (0, 90)), {"holonomic": True, "max_turn_rate_deg": 10}, 9),
        (faced(LINE, (0, 90)), {"holonomic": True, "max_lateral_acceleration": 0.01}, 1.5),
        (faced(LINE, (0, 90)), {"holonomic": True} | WHEELS, 3 + pi / 2 * 0.25),
        (faced(LINE, (0, 90)), {"holonomic": True, "max_turn_acceleration_deg": 10}, 6),
        (faced(CIRCLE.points, (0, 0)), {"holonomic": True, "max_turn_rate_deg": 1}, pi),
        (faced(CIRCLE.points, (0, 0)), {"holonomic": True, "max_lateral_acceleration": 1}, 2 * pi),
        (faced(CORNER.points, (0, 0), False), {"holonomic": True, "max_acceleration": 4}, 3.5),
        (faced([(0, 0), (3, 0), (1, 0)], (0, 0)), {"holonomic": True, "max_acceleration": 4}, 3.5),
    ],
)
def test_times_worked_out_by_hand(path, limits, seconds):
    robot = Robot(max_speed=2, **limits)
    timing = fastest(path, robot, PLAIN)
    assert timing.time == pytest.approx(seconds, rel=3e-3)
    assert keeps_speeds(task(path, robot), timing)
    assert travel_time(path[None], robot, PLAIN) == pytest.approx([seconds], rel=3e-3)


@pytest.mark.parametrize(("name", "seconds"), [("wheel-spin", pi), ("spin-up", 3)])
def test_a_planned_turn_on_the_spot(name, seconds):
    plan = planner.solve(planner.load(CASES / f"{name}.json"), max_paths=1)
    assert plan.best.time == pytest.approx(seconds)
    rows = make_trajectory(plan.scenario, plan.best, time_step=0.01)
    assert_within_limits(plan.scenario.robot, rows.points, rows.heading, rows.time)


def random_task(seed):
    """Arcs, straights, cusps and spins, or a holonomic slalom, under a random mix of limits."""
    rng = np.random.default_rng(seed)
    pieces = [(rng.uniform(0.5, 2), rng.choice([0, rng.uniform(-120, 120)])) for _ in range(4)]
    optional = {
        "max_acceleration": rng.uniform(0.3, 2),
        "max_lateral_acceleration": rng.uniform(0.3, 1),
        "max_turn_rate_deg": rng.uniform(30, 100),
        "max_reverse_speed": 0.4,
        "max_wheel_speed": rng.uniform(0.7, 1.3),
        "max_turn_acceleration_deg": rng.uniform(30, 200),
    }
    limits = {key: value for key, value in optional.items() if rng.random() < 0.6}
    if "max_wheel_speed" not in limits:
        limits["max_turn_acceleration_deg"] = optional["max_turn_acceleration_deg"]
    limits |= {"max_speed": 1.2, "track_width": 0.5}
    if seed % 4 == 0:
        path = driven(*pieces[:2], (0, rng.uniform(-170, 170)), (-1, 30), *pieces[2:])
    elif seed % 4 == 1:
        path = driven(*pieces)
    else:
        x = np.linspace(0, 6, 150)
        path = Poses(np.column_stack([x, rng.uniform(0.2, 0.8) * np.sin(x + rng.uniform(0, 6))]))
    if seed % 4 == 3:
        path = faced(path.points, rng.uniform(-180, 180, 2))
        limits |= {"holonomic": True, "max_sideways_speed": 0.6}
    zones = (Zone(shapely.box(1, -9, 1.6, 9), max_speed=0.4),) * int(rng.integers(2))
    return path, task(path, Robot(**limits), Terrain(zones))


@pytest.mark.parametrize("seed", range(12))
def test_the_plan_and_its_exports_keep_every_limit(seed):
    path, scenario = random_task(seed)
    robot = scenario.robot
    timing = fastest(path, robot, scenario.terrain)
    assert keeps_speeds(scenario, timing)
    assert_within_limits(robot, timing.poses.points, timing.poses.headings, timing.times)
    assert travel_time(path[None], robot, scenario.terrain) == pytest.approx(timing.time, rel=0.3)
    rows = exported(scenario, timing, **({"spacing": 0.03} if seed % 3 else {"time_step": 0.01}))
    assert len(rows.time) > 100
    assert_within_limits(robot, rows.points, rows.heading, rows.time)
    planned = np.interp(rows.time, timing.times, np.unwrap(timing.poses.headings))
    assert np.cos(rows.heading - planned).min() > np.cos(np.radians(2))
    for each in (rows, exported(scenario, timing)):  # the turn rate that the columns give
        changes = np.diff(each.speed * each.curvature) / np.diff(each.time)
        assert abs(changes).max() <= 1.01 * robot.turn_acceleration
    if robot.holonomic:
        assert abs(rows.sideways_speed).max() <= 0.6 * 1.001
        assert rows.forward_speed.min() >= -1.001 * (robot.max_reverse_speed or 1.2)


def test_a_wave_takes_as_long_as_linear_programs_find():
    x = np.linspace(0, 4, 60)
    limits = WHEELS | {"max_speed": 1, "max_acceleration": 1, "max_turn_acceleration_deg": 30}
    timing = fastest(Poses(np.column_stack([x, 0.3 * np.sin(2 * x)])), Robot(**limits), PLAIN)
    assert timing.time == pytest.approx(least_time({"robot": limits}, vars(timing.poses)), rel=0.01)


def test_a_jump_in_curvature_is_eased_if_that_is_admitted():
    path = driven((3, 0), (pi / 2, 90), (3, 0))
    robot = Robot(max_speed=1, max_acceleration=1, max_turn_acceleration_deg=180)
    eased, plain = (fastest(path, robot, PLAIN, admits) for admits in (None, lambda _: False))
    for timing, slowest in ((eased, 0.55), (plain, 0.3)):
        assert keeps_speeds(task(path, robot), timing)
        assert timing.speeds[(timing.times > 1) & (timing.times < timing.time - 1)].min() > slowest
    assert eased.time < plain.time - 0.2
    assert (eased.poses.slips <= np.radians(1.05) * eased.poses.sizes).all()
    assert eased.poses.max_curvature <= 1.001


@pytest.mark.parametrize("acceleration", [None, 0.5])
@pytest.mark.parametrize("start", [0.6, 1.5])
def test_given_speeds_at_the_ends_are_kept_even_above_the_wheels_limit(start, acceleration):
    path = driven((3, 0), (2, 90), (2, 0))
    robot = Robot(
        max_speed=2, max_acceleration=acceleration, max_turn_acceleration_deg=60, **WHEELS
    )
    scenario = task(path, robot, start_speed=start, goal_speed=0.5)
    timing = fastest(path, robot, PLAIN, ends=scenario.end_speeds)
    assert keeps_speeds(scenario, timing)
    rows = exported(scenario, timing, time_step=0.02)
    assert rows.speed[[0, -1]] == pytest.approx([start, 0.5])
    braking = start - (acceleration or 1e9) * rows.time
    assert (rows.speed <= np.maximum(braking, 1) + 1e-6).all()
    assert_within_limits(replace(robot, max_wheel_speed=None), rows.points, rows.heading, rows.time)


def test_a_start_that_is_too_fast_for_the_next_bend_is_not_valid():
    path = driven((0.2, 0), (1, 90), (2, 0))
    robot = Robot(max_speed=1, max_acceleration=0.5, max_turn_acceleration_deg=30)
    timing = fastest(path, robot, PLAIN, ends=(1, 0))
    assert not keeps_speeds(task(path, robot, start_speed=1), timing)
    assert travel_time(path[None], robot, PLAIN, (1, 0)) > path.length  # no lure for a search


@pytest.mark.parametrize(
    ("degrees", "speed", "is_kept"), [(0, 1, True), (180, -1, True), (90, 1, False)]
)
def test_a_holonomic_start_speed_is_along_the_heading(degrees, speed, is_kept):
    path, robot = (
        faced(LINE, (degrees, degrees)),
        Robot(holonomic=True, max_speed=1, max_acceleration=1),
    )
    timing = fastest(path, robot, PLAIN, ends=(1, 0))
    assert keeps_speeds(task(path, robot, start_speed=speed), timing) == is_kept


@pytest.mark.parametrize(
    "limit",
    ["max_wheel_speed", "max_turn_acceleration_deg", "max_sideways_speed", "max_reverse_speed"],
)
def test_each_limit_is_verified(limit):
    path = faced(np.linspace((0, 0), (9, 0), 91), (0, 180))
    robot = Robot(max_speed=2, max_turn_acceleration_deg=40, **WHEELS, **CRAB)
    timing = fastest(path, robot, PLAIN)
    assert keeps_speeds(task(path, robot), timing)
    assert not keeps_speeds(
        task(path, replace(robot, **{limit: 0.9 * getattr(robot, limit)})), timing
    )


def test_only_a_holonomic_export_has_the_parts_of_its_speed():
    path, robot = faced(LINE, (120, 120)), Robot(holonomic=True, max_speed=1)
    rows = exported(task(path, robot), fastest(path, robot, PLAIN), time_step=0.5)
    assert rows.forward_speed[1:-1] == pytest.approx(-0.5)
    assert rows.sideways_speed[1:-1] == pytest.approx(-(0.75**0.5))  # to its right
    assert "speed,direction,forward_speed,sideways_speed\n" in to_csv(rows, OPEN)
    path, robot = driven((3, 0)), Robot(max_speed=1)
    assert "sideways" not in to_csv(exported(task(path, robot), fastest(path, robot, PLAIN)), OPEN)


def test_a_holonomic_turn_on_the_spot_is_exported():
    path = replace(driven((0, 90)), is_holonomic=True)
    robot = Robot(holonomic=True, max_speed=1, max_turn_acceleration_deg=90)
    rows = exported(task(path, robot), fastest(path, robot, PLAIN), time_step=0.1)
    assert np.degrees(np.interp([0.5, 1, 2], rows.time, rows.heading)) == pytest.approx(
        [11.25, 45, 90], abs=0.01
    )


def test_the_paths_of_a_batch_do_not_affect_one_another():
    turns = np.radians([[0, 0, 1, 2, 40], [30, 2, -2, 0, 20], [50, 0, 0, 0, 0]])
    paths = [Poses.driven((0, 0, 0), np.array([0, 1, 0.1, 0.1, 0]), row, True) for row in turns]
    batch = Poses(
        *(
            np.array([vars(path)[name] for path in paths])
            for name in ("points", "headings", "directions")
        )
    )
    robot = Robot(max_speed=2, max_turn_acceleration_deg=20, **WHEELS)
    alone = [travel_time(path[None], robot, PLAIN)[0] for path in paths]
    assert travel_time(batch, robot, PLAIN) == pytest.approx(alone)


def test_a_speed_map_is_in_shares_of_max_speed_though_the_wheels_allow_less():
    terrain = Terrain(speed_map=Mask(np.array([[25, 75]], np.uint8), 1.0, (0, -0.5)))
    time = Time(task(driven((3, 0)), Robot(max_speed=2, **WHEELS), terrain), None)
    assert time.along(np.zeros((1, 2)), np.array([[3.0, 0]])) == pytest.approx([1 + 2 + 1])
    assert time.density(np.array([[0.5, 0], [1.5, 0]])) == pytest.approx([1, 2])
