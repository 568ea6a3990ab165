"""The last step alone: it must stop a bad path whatever the earlier steps let through."""

from dataclasses import replace

import numpy as np
import pytest
import shapely

from planner.objectives.registry import build
from planner.planning.front import Front
from planner.planning.pool import Pool
from planner.planning.thinning import POLYLINES, WHOLE
from tests.oracles import scenario_of
from worlds.robots.poses import Poses
from worlds.scenario import Robot
from worlds.space.obstacles import Obstacles

# A half circle of radius 5 passes 2 above the block, leaving at 90 degrees and arriving at -90.
TASK = scenario_of([shapely.box(-0.001, 0, 0.001, 3)], (-9, -9, 9, 9), (-5, 0), (5, 0))


def half_circle(steps=200):
    angles = np.linspace(np.pi, 0, steps + 1)
    return 5 * np.column_stack([np.cos(angles), np.sin(angles)])


def front(scenario, *lines, is_raw=False):
    obstacles = Obstacles(scenario.world)
    objectives = build(scenario, obstacles, {})
    pool = Pool(scenario, objectives, obstacles, scenario.smoothness == "bending")
    for points in lines:
        pool.add(Poses(points, is_curve=pool.is_curve), "optimizer")
    return Front(pool, objectives).best(WHOLE if is_raw else POLYLINES, "knee")[0]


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
