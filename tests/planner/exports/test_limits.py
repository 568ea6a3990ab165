"""An export keeps the robot's limits at its own rows, which lie between the planned points."""

from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

import planner
from planner.exports.trajectory import make_trajectory
from tests.planner import plans
from worlds.scenario import Robot

CHOICES = Path(__file__).parents[2] / "data/choices"


def degrees_sideways(trajectory):
    """The most by which a step misses the heading halfway along it."""
    steps, headings = np.diff(trajectory.points @ [1, 1j]), np.unwrap(trajectory.heading)
    ahead = np.exp(0.5j * (headings[:-1] + headings[1:])) * trajectory.direction[:-1]
    return np.degrees(np.abs(np.angle(steps / ahead))).max()


def arcs(curvatures, step):
    """A path with headings, of equal steps that each have one of these curvatures."""
    headings = np.append(0, np.cumsum(np.multiply(curvatures, step)))
    places = np.append(0, np.cumsum(step * np.exp(0.5j * (headings[:-1] + headings[1:]))))
    path = plans.path_along(np.column_stack([places.real, places.imag]), curved=True)
    return replace(path, headings=headings, directions=np.ones(len(curvatures), int), cusps=0)


def test_a_step_across_an_s_bend_runs_along_its_heading():
    path = arcs([0] * 20 + [1] * 6 + [-1] * 6 + [0] * 20, 0.02)
    plan = plans.plan_of([path], robot=Robot(min_turn_radius=1, reverse=True))
    for spacing in (0.21, 0.25, 0.4):
        assert degrees_sideways(make_trajectory(plan.scenario, path, spacing)) <= 2


@pytest.mark.parametrize("time_step", [0.1, 0.15, 0.2])
def test_a_short_step_beside_a_via_point_is_not_kinked_by_widening_the_bend(time_step):
    path = arcs([1] * 75, 0.02)
    post = np.array([[0.6 * np.sin(1.13), 1 - 0.6 * np.cos(1.13), 0.0998]])  # the robot grazes it
    robot = Robot(0.3, reverse=True, max_speed=1)
    keys = {"world": replace(plans.WORLD, discs=post), "via": (tuple(path.points[31]),)}
    plan = plans.timed(plans.plan_of([path], robot=robot, **keys))
    assert degrees_sideways(make_trajectory(plan.scenario, plan.best, time_step=time_step)) <= 2


@pytest.mark.parametrize("acceleration", [None, 5])
def test_speed_keeps_the_limits_where_a_bend_tightens_between_planned_points(acceleration):
    path = arcs([0] * 9 + [1] * 9 + [0] * 9, 0.05)
    path = replace(path, headings=None, directions=None, cusps=None)
    robot = Robot(max_speed=2, max_lateral_acceleration=0.3, max_acceleration=acceleration)
    plan = plans.timed(plans.plan_of([path], robot=robot))
    out = make_trajectory(plan.scenario, plan.best, time_step=0.005)
    assert (out.speed**2 * abs(out.curvature)).max() == pytest.approx(0.3)
    assert (abs(np.diff(out.speed)) <= (acceleration or np.inf) * np.diff(out.time) + 1e-9).all()


@pytest.mark.filterwarnings("ignore:the recommended path has a hairpin")
def test_a_planned_hairpin_keeps_the_lateral_limit():
    scenario = planner.load(CHOICES / "export-hairpin.json")
    plan = planner.solve(scenario, max_paths=1, prefer="shortest")
    for time_step in (0.05, 0.1):
        out = make_trajectory(plan.scenario, plan.best, time_step=time_step)
        assert (out.speed**2 * abs(out.curvature)).max() == pytest.approx(0.3, rel=1e-3)


def test_a_planned_tour_has_no_kink():
    plan = planner.solve(planner.load(CHOICES / "export-kink.json"))
    assert degrees_sideways(make_trajectory(plan.scenario, plan.best, time_step=0.2)) <= 2
