"""A robot that moves whichever way it faces, with answers by hand."""

from pathlib import Path

import numpy as np
import pytest
import shapely

import planner
import worlds
from planner.results.file import from_dict, to_dict
from tests.planner.manoeuvres.checking import assert_drivable
from worlds.robots.poses import Poses

CRAB = Path(__file__).parents[2] / "data/robots/crab.json"
OPEN = {"bounds": [-9, -9, 9, 9], "footprint": "1x0.6", "start": (0, 0), "goal": (0, 6)}
OPEN |= {"start_heading_deg": 0, "goal_heading_deg": 0, "holonomic": True, "max_paths": 1}
pytestmark = pytest.mark.usefixtures("with_kernels")


def solved(scenario):
    plan = planner.solve(scenario)
    assert_drivable(plan)
    return plan


def best(**keys):
    return solved(worlds.make_scenario(**OPEN | keys)).best


def heading_at(path, axis, value):
    return np.degrees(path.headings[np.abs(path.points[:, axis] - value).argmin()])


@pytest.mark.parametrize("smoothness", ["bending", "turning"])
def test_it_turns_sideways_for_a_gap_and_back_as_it_goes(smoothness):
    path = solved(planner.load(CRAB, smoothness=smoothness)).best
    assert path.length == pytest.approx(6) and path.roughness == 0
    assert abs(heading_at(path, 0, 0)) == pytest.approx(90) and (path.directions == 1).all()


def test_it_faces_along_its_path_unless_that_is_too_short_or_slower():
    assert heading_at(best(), 1, 3) == pytest.approx(90)
    assert np.abs(best(goal=(0, 0.5)).headings).max() == 0
    speeds = {"max_speed": 1, "max_turn_rate_deg": 10}
    sliding = best(**speeds, max_sideways_speed=0.8)
    assert sliding.time <= 6 / 0.8 and heading_at(sliding, 1, 3) < 45
    turning = best(**speeds | {"max_turn_rate_deg": 90}, max_sideways_speed=0.1)
    assert turning.time <= 1 + 6 + 1 and heading_at(turning, 1, 3) > 60


def test_it_slides_into_a_slot_that_no_other_robot_can_enter():
    kerb = shapely.box(-4, -1, 4, 0.4) - shapely.box(-0.52, -0.33, 0.52, 1)
    keys = {"bounds": [-4, -1, 4, 4], "obstacles": [kerb], "start": (-3, 1.5), "goal": (0, 0)}
    path = best(**keys)
    # Its corner is rounded, between a straight to the slot's mouth and one into it.
    assert path.length == pytest.approx(np.hypot(3, 0.8) + 0.7, rel=0.04)
    assert (path.directions == 1).all()


def test_it_sets_off_along_its_heading_when_it_is_moving_backward():
    speeds = {"max_speed": 1, "max_acceleration": 1, "max_lateral_acceleration": 1}
    path = best(**speeds, start_speed=-1, goal=(-4, 3))
    step = path.points[1] - path.points[0]
    assert path.speeds[0] == 1 and step[0] / np.hypot(*step) < -0.99 and path.cusps == 0


def test_its_figures_are_those_of_its_points_and_a_result_keeps_them():
    angles = np.linspace(0, np.pi / 2, 201)
    circle = 2 * np.column_stack([np.cos(angles), np.sin(angles)])
    path = Poses(circle, -3 * angles, np.ones(200, dtype=int), is_holonomic=True)
    assert (path.turning, path.bending) == pytest.approx((np.pi / 2, np.pi / 4), rel=0.01)
    plan = from_dict(to_dict(solved(planner.load(CRAB))))
    assert plan.best.poses.max_curvature == pytest.approx(0, abs=1e-9)


def test_a_moving_robot_brakes_no_more_sharply_than_it_can_turn():
    speeds = {"max_speed": 1, "max_acceleration": 0.5, "max_turn_rate_deg": 30}
    path = best(**speeds, max_sideways_speed=0.1, start_speed=0.8, goal=(-3, 1))
    rates = np.abs(np.diff(np.unwrap(path.headings))) / np.diff(path.times)
    assert path.speeds[0] == 0.8 and np.degrees(rates.max()) <= 30.01
