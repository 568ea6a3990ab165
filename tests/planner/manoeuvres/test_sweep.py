"""The search's solved sweep, against dense sampling."""

from dataclasses import replace

import numpy as np
import pytest

from planner.manoeuvres.collision import collision_model
from planner.manoeuvres.kernels.sweep import driven, free_share, gather
from planner.manoeuvres.query import PoseQuery
from planner.motion import motion_of
from tests.oracles import scenario_of
from tests.planner.manoeuvres.checking import gaps
from tests.worlds.robots.test_footprint import BOX, FORK
from worlds.robots.robot import Robot
from worlds.space.obstacles import Obstacles


@pytest.mark.parametrize(
    "robot", [Robot(footprint=BOX), Robot(footprint=FORK, margin=0.1), Robot(0.4, margin=0.1)]
)
def test_a_twist_stops_just_where_the_robot_first_touches(robot):
    shapes = [[(0, 0), (1, 0.2), (0.3, 0.4), (0.1, 1.2)], [(-2, -1), (1, -2), (1, -1.98)]]
    scenario = scenario_of(shapes, (-9, -9, 9, 9), (3, 3), (4, 4), discs=[(-1.5, 1.5, 0.1)])
    scenario = replace(scenario, robot=robot)
    query = PoseQuery(
        scenario, motion_of(scenario), Obstacles(scenario.world), np.array(scenario.stops, float)
    )
    model = collision_model(query, np.array([[-99, -99], [99, 99]]))
    rng, stopped = np.random.default_rng(3), 0
    starts = rng.uniform(-2.5, 2.5, (300, 3))
    for start in starts[gaps(scenario, starts) > 0.01]:
        ahead, turn = rng.uniform(-1, 1, 2) * [(1, 1), (1, 0), (0, 1)][rng.integers(3)]
        pose = (*query.local(start[:2]), start[2])
        share = free_share(model, gather(model, *pose, 3.0), ahead, 0.0, turn)
        poses = np.array(
            [driven(*pose, t * ahead, 0.0, t * turn) for t in np.linspace(0, share, 30)]
        )
        poses[:, :2] = query.in_world(poses[:, :2])
        found = gaps(scenario, poses)
        assert found.min() > 0
        if share < 1:
            stopped += 1
            assert found[-1] == pytest.approx(query.pad * query.unit, rel=1e-3)
    assert stopped > 5
