"""Verifying alone: it must stop a bad path whatever the earlier stages let through."""

from dataclasses import replace

import numpy as np
import pytest
import shapely

from planner.planning.budget import Budget
from planner.planning.pool import Pool
from planner.planning.stages.select.front import Front
from planner.planning.stages.verify import is_valid
from tests.oracles import scenario_of
from tests.planner.queries import query_of
from worlds.robots.poses import Poses
from worlds.robots.timing import fastest
from worlds.scenario import Robot
from worlds.terrain import Terrain, Zone

# A half circle of radius 5 passes 2 above the block, leaving at 90 degrees and arriving at -90.
TASK = scenario_of([shapely.box(-0.001, 0, 0.001, 3)], (-9, -9, 9, 9), (-5, 0), (5, 0))


def half_circle(steps=200):
    angles = np.linspace(np.pi, 0, steps + 1)
    return 5 * np.column_stack([np.cos(angles), np.sin(angles)])


def front(scenario, *lines, is_raw=False):
    query = query_of(scenario, raw=is_raw)
    pool = Pool(query, Budget(0, np.inf))
    for points in lines:
        pool.add(Poses(points, is_curve=query.motion.is_curve), "polished")
    return Front(query, pool.candidates, query.settings.price).best()[0]


@pytest.mark.parametrize(
    ("field", "kept", "broken"),
    [
        ("robot", Robot(radius=1.99), Robot(radius=2.01)),
        ("robot", Robot(radius=1, margin=0.99), Robot(radius=1, margin=1.01)),
        ("robot", Robot(min_turn_radius=4.99), Robot(min_turn_radius=5.01)),
        ("start_heading_deg", 90, 92),
        ("goal_heading_deg", 270, 90),
        ("via", ((0, 5), (5, 0)), ((5, 0), (0, 5))),
        ("via", ((0, 5),), ((0, 5.001),)),
    ],
)
def test_each_limit_is_checked(field, kept, broken):
    assert front(replace(TASK, **{field: kept}), half_circle())
    assert not front(replace(TASK, **{field: broken}), half_circle())


@pytest.mark.parametrize("end", ["start", "goal"])
def test_a_path_must_reach_both_ends(end):
    assert is_valid(query_of(TASK), Poses(half_circle()), None)
    moved = replace(TASK, **{end: (getattr(TASK, end)[0], 1e-4)})
    assert not is_valid(query_of(moved), Poses(half_circle()), None)


LIMITS = {
    "max_speed": 2,
    "max_acceleration": 1,
    "max_lateral_acceleration": 0.9,
    "max_turn_rate_deg": 24,
}


@pytest.mark.parametrize("limit", LIMITS)
def test_each_limit_on_speed_is_checked(limit):
    # At full speed round a radius of 5, it has 0.8 across its path and turns 22.9 degrees a second.
    timing = fastest(Poses(half_circle()), Robot(**LIMITS), Terrain())
    for share, is_kept in ((1, True), (0.85, False)):
        robot = Robot(**LIMITS | {limit: share * LIMITS[limit]})
        assert is_valid(query_of(replace(TASK, robot=robot)), timing.poses, timing) == is_kept


def test_slow_zones_rests_and_times_are_checked():
    task = replace(TASK, robot=Robot(max_speed=2))
    timing = fastest(Poses(half_circle()), task.robot, Terrain())
    slow = replace(task, terrain=Terrain((Zone(shapely.box(-1, 4, 1, 6), max_speed=1.9),)))
    assert is_valid(query_of(task), timing.poses, timing)
    assert not is_valid(query_of(slow), timing.poses, timing)
    rolling, early = np.maximum(timing.speeds, 0.1), 0.99 * timing.times
    for wrong in (None, replace(timing, speeds=rolling), replace(timing, times=early)):
        assert not is_valid(query_of(task), timing.poses, wrong)


def test_a_curve_must_be_finely_sampled():
    assert front(TASK, half_circle(101)) and not front(TASK, half_circle(99))


def test_the_detour_is_measured_from_the_shortest_valid_path():
    colliding = np.array([[-5.0, 0], [0, 1], [5, 0]])
    short = np.array([[-5.0, 0], [-0.1, -0.1], [0, -0.3], [0.1, -0.1], [5, 0]])
    long = np.array([[-5.0, 0], [0, 4], [5, 0]])  # 12.8 against 10.25, and turns less
    task = replace(TASK, smoothness="turning", max_detour=1.252)
    assert len(front(task, colliding, short, long)) == 2
    assert len(front(replace(task, max_detour=1.24), colliding, short, long)) == 1
    assert len(front(replace(task, max_detour=1.24), short, long, is_raw=True)) == 2
