from dataclasses import replace

import numpy as np
import pytest
import shapely

from planner.exports.trajectory import make_trajectory
from tests.planner import plans
from worlds.errors import InputError
from worlds.scenario import Robot
from worlds.terrain import Terrain, Zone


def gaps(points):
    return np.hypot(*np.diff(points, axis=0).T)


def test_a_polyline_keeps_its_corner_and_faces_the_way_on():
    plan = plans.polylines()
    trajectory = make_trajectory(plan.scenario, plan.paths[0], spacing=3)
    assert trajectory.points.tolist() == [[0, 0], [2.5, 1], [5, 2], [7.5, 1], [10, 0]]
    assert trajectory.heading == pytest.approx(np.arctan(0.4) * np.array([1, 1, -1, -1, -1]))
    assert trajectory.distance == pytest.approx(np.linspace(0, 2 * np.sqrt(29), 5))
    assert not trajectory.curvature.any()


def test_without_a_spacing_the_points_are_the_planned_ones():
    plan = plans.curves()
    assert (make_trajectory(plan.scenario, plan.best).points == plan.best.points).all()


def test_heading_and_curvature_are_those_of_the_arc():
    plan = plans.curves(robot=Robot(0.3, 2))
    trajectory = make_trajectory(plan.scenario, plan.paths[0], spacing=0.02)
    on_arc = abs(trajectory.points[:, 0] - 5) < 0.6
    assert trajectory.curvature[on_arc] == pytest.approx(-0.5, rel=1e-3)
    assert trajectory.heading[on_arc] == pytest.approx(
        np.arcsin((5 - trajectory.points[on_arc, 0]) / 2), abs=1e-3
    )
    assert trajectory.curvature[trajectory.points[:, 0] < 3] == pytest.approx(0, abs=1e-9)


def test_a_chord_that_would_cut_the_corner_keeps_planned_points_and_says_so():
    plan = plans.curves()
    trajectory = make_trajectory(plan.scenario, plan.paths[0], spacing=4)
    plain = shapely.LineString(plan.paths[0].points).interpolate(
        [0, 1 / 3, 2 / 3, 1], normalized=True
    )
    assert shapely.LineString(plain).distance(plans.PEAK) < 0.3
    assert shapely.LineString(trajectory.points).distance(plans.PEAK) >= 0.3
    assert 4 < len(trajectory.points) < len(plan.paths[0].points) / 5
    assert f"Kept {len(trajectory.points) - 4} of the planned points" in trajectory.note


@pytest.mark.parametrize("spacing", [0.004, 0.03, 0.1, 0.37, 1.5, 50])
@pytest.mark.parametrize("robot", [Robot(), Robot(0.3, 0.5), Robot(0.1, 3, 0.1)])
def test_any_spacing_keeps_the_clearance_and_the_turning_radius(robot, spacing):
    plan = plans.curves(robot=robot)
    for path in plan.paths:  # the first turns exactly as tightly as the robot can
        trajectory = make_trajectory(plan.scenario, path, spacing)
        line = shapely.LineString(trajectory.points)
        assert line.distance(plans.PEAK) >= robot.clearance - 1e-9
        assert not line.intersects(plans.PEAK.buffer(-1e-9))
        assert gaps(trajectory.points).max() <= spacing * 1.001
        assert trajectory.points[[0, -1]].tolist() == [[0, 0], [10, 0]]
        assert (
            plans.path_along(trajectory.points, True).max_curvature * robot.min_turn_radius < 1.01
        )


def test_a_curve_along_a_wall_does_not_bulge_into_it():
    path = plans.over_the_peak(0.5, 0.3)
    along_the_straight = shapely.LineString(path.points[:40]).buffer(1, single_sided=True)
    ceiling = shapely.box(0, path.points[:, 1].max(), 10, 5)
    world = replace(plans.WORLD, solid=along_the_straight | ceiling)
    trajectory = make_trajectory(plans.plan_of([path], world=world).scenario, path, 0.01)
    assert not shapely.LineString(trajectory.points).intersects(world.solid.buffer(-1e-9))
    assert gaps(trajectory.points).max() <= 0.01001


def test_coarse_steps_keep_via_points_and_headings():
    path = plans.over_the_peak(4, 1)
    (dx, dy), via = path.points[1], tuple(path.points[31])
    heading = np.degrees(np.arctan2(dy, dx))
    plan = plans.plan_of([path], via=(via,), start_heading_deg=heading, goal_heading_deg=-heading)
    points = make_trajectory(plan.scenario, path, spacing=5).points
    assert list(via) in points.tolist()
    dx, dy = np.diff(points, axis=0)[[0, -1]].T
    assert np.degrees(np.arctan2(dy, dx)) == pytest.approx([heading, -heading], abs=2)


def test_a_path_of_no_length_is_one_pose():
    plan = plans.standing_still()
    trajectory = make_trajectory(
        replace(plan.scenario, start_heading_deg=90), plan.best, spacing=0.1
    )
    assert trajectory.points.tolist() == [[1, 1]]
    assert trajectory.heading[0] == pytest.approx(np.pi / 2)


@pytest.mark.parametrize(
    ("change", "fault"),
    [
        ({"robot": Robot(radius=0.31)}, "not clear of the obstacles"),
        ({"robot": Robot(min_turn_radius=0.6)}, "turns tighter"),
        ({"goal": (10.0, 0.1)}, "misses the start or the goal"),
        ({"via": ((5.0, 3.0),)}, "misses a via point"),
        ({"goal_heading_deg": 0}, "misses a heading"),
    ],
)
def test_a_path_that_fails_its_scenario_is_refused(change, fault):
    plan = plans.curves()
    with pytest.raises(InputError, match=fault):
        make_trajectory(replace(plan.scenario, **change), plan.paths[0])


@pytest.mark.parametrize("spacing", [0, 1e-9, np.nan, np.inf])
def test_an_impossible_spacing_is_refused(spacing):
    plan = plans.polylines()
    with pytest.raises(InputError, match="spacing: must be a number above"):
        make_trajectory(plan.scenario, plan.best, spacing)


def test_where_no_smooth_curve_fits_the_planned_segments_are_divided_with_a_note():
    path = plans.over_the_peak(2)
    planned = shapely.LineString(path.points)
    slot = replace(plans.WORLD, solid=shapely.box(-1, -4, 11, 5) - planned.buffer(1e-6))
    plan = plans.plan_of([path], world=slot, robot=Robot(min_turn_radius=2))
    trajectory = make_trajectory(plan.scenario, path, spacing=0.03)
    assert "divide the planned" in trajectory.note
    assert shapely.LineString(trajectory.points).hausdorff_distance(planned) < 1e-12
    assert gaps(trajectory.points).max() <= 0.03
    assert abs(trajectory.curvature).max() == pytest.approx(0.5, rel=1e-3)


@pytest.mark.parametrize("spacing", [0.02, 0.05, 0.1, 0.12])
def test_steps_stay_even_round_a_corner_that_the_path_grazes(spacing):
    plan = plans.curves()
    steps = gaps(make_trajectory(plan.scenario, plan.paths[0], spacing).points)
    assert 0.97 * spacing < steps.min() <= steps.max() <= spacing


@pytest.mark.parametrize("spacing", np.geomspace(0.15, 3, 8))
def test_a_kept_point_has_no_near_duplicate(spacing):
    path = plans.over_the_peak(0.5, 0.3)
    plan = plans.plan_of([path], robot=Robot(0.3, 0.5), via=(tuple(path.points[20]),))
    assert gaps(make_trajectory(plan.scenario, path, spacing).points).min() > 0.02


def test_a_straight_shorter_than_the_spacing_is_its_two_ends():
    path = plans.path_along(np.linspace((0, 0), (0.05, 0), 103), curved=True)
    plan = plans.plan_of([path], start_heading_deg=0, goal_heading_deg=0)
    assert make_trajectory(plan.scenario, path, 0.1).points.tolist() == [[0, 0], [0.05, 0]]


def test_sampling_by_time_follows_the_acceleration():
    plan = plans.timed(plans.straight_run())
    trajectory = make_trajectory(plan.scenario, plan.best, time_step=0.1)
    assert trajectory.time.tolist() == [tick / 10 for tick in range(121)]
    assert trajectory.points[[10, 20, 60, 110], 0] == pytest.approx([0.25, 1, 5, 9.75])
    assert trajectory.speed[[0, 10, 20, 60, 110, 120]] == pytest.approx([0, 0.5, 1, 1, 0.5, 0])


def test_sampling_by_distance_gives_the_time_of_each_point():
    plan = plans.timed(plans.straight_run())
    trajectory = make_trajectory(plan.scenario, plan.best, spacing=0.25)
    assert trajectory.time[[1, 4, 20, 40]] == pytest.approx([1, 2, 6, 12])
    assert gaps(trajectory.points) == pytest.approx(0.25)


def test_without_a_limit_on_acceleration_speed_jumps_at_a_zone():
    slow = Terrain((Zone(shapely.box(4, 0, 6, 5), max_speed=0.5),))
    plan = plans.timed(
        plans.plan_of(plans.straight_run().paths, robot=Robot(max_speed=2), terrain=slow)
    )
    trajectory = make_trajectory(plan.scenario, plan.best, time_step=1.5)
    assert trajectory.time == pytest.approx([0, 1.5, 3, 4.5, 6, 7.5, 8], abs=1e-4)
    assert trajectory.points[:, 0] == pytest.approx([0, 3, 4.5, 5.25, 6, 9, 10], abs=1e-4)
    assert trajectory.speed == pytest.approx([0, 2, 0.5, 0.5, 0.5, 2, 0])


def test_a_corner_that_takes_time_has_a_pose_for_arriving_and_one_for_leaving():
    robot = Robot(max_speed=1, max_turn_rate_deg=10)
    plan = plans.timed(plans.plan_of(plans.polylines().paths, robot=robot))
    trajectory = make_trajectory(plan.scenario, plan.best, spacing=20)
    leg, slope = np.sqrt(29), np.degrees(np.arctan(0.4))
    assert trajectory.points.tolist() == [[0, 0], [5, 2], [5, 2], [10, 0]]
    assert np.diff(trajectory.time) == pytest.approx([leg, slope / 5, leg])
    assert np.degrees(trajectory.heading) == pytest.approx([slope, slope, -slope, -slope])


@pytest.mark.parametrize(
    "step", [{}, {"spacing": 0.03}, {"spacing": 0.7}, {"spacing": 50}, {"time_step": 0.35}]
)
def test_a_cusp_stays_and_the_robot_faces_forward_in_reverse(step):
    plan = plans.timed(plans.shunt())
    trajectory = make_trajectory(plan.scenario, plan.best, **step)
    cusp = trajectory.points.tolist().index([4, 4])
    assert (trajectory.time[cusp], trajectory.speed[cusp]) == pytest.approx((6, 0))
    assert trajectory.time[-1] == pytest.approx(6 + 1 + 2 * np.pi, rel=1e-3)
    assert set(trajectory.direction[:cusp]) == {1}
    assert set(trajectory.direction[cusp:]) == {-1}
    x, y = (trajectory.points[cusp:] - (4, 6)).T
    assert np.hypot(x, y) == pytest.approx(2, abs=1e-5)
    assert trajectory.heading[cusp:] == pytest.approx(-np.arctan2(-x, -y), abs=1e-4)
