"""Turning radius, headings, margin, via points, clearance and the choice among paths."""

import math
from dataclasses import replace

import numpy as np
import pytest
import shapely

import planner
from planner.planning.stages.select.thinning import worthwhile
from tests import oracles
from tests.oracles import assert_sound, scenario_of
from worlds.scenario import Robot

OPEN = (-30, -30, 30, 30)
POSES = [
    ((0, 0, 0), (-5, 0, 0)),  # the goal is behind
    ((0, 0, 0), (0, 1, math.pi)),  # a U-turn narrower than the turning circle
    ((0, 0, 0), (0, 0, math.pi)),  # turning round on the spot
    *np.random.default_rng(5).uniform(-1, 1, (5, 2, 3)) * (6, 6, math.pi),
]


def solved(scenario, **options):
    plan = planner.solve(scenario, evaluations=100, **options)
    assert_sound(plan)
    return plan


@pytest.mark.usefixtures("with_kernels")
@pytest.mark.parametrize(("start", "goal"), POSES)
def test_in_the_open_the_shortest_curve_is_nearly_dubins(start, goal):
    headings = {
        "start_heading_deg": math.degrees(start[2]),
        "goal_heading_deg": math.degrees(goal[2]),
    }
    plan = solved(scenario_of([], OPEN, start[:2], goal[:2], turn=2, **headings))
    assert 1 <= plan.paths[0].length / oracles.dubins_length(start, goal, 2) <= 1.05


def right_angle_corridor(share):
    """Two units wide. The widest arc touches both outer walls and the inner corner."""
    walls = shapely.box(-1, -1, 21, 21) - shapely.box(0, 0, 20, 2) - shapely.box(18, 0, 20, 20)
    return scenario_of(
        [walls], (0, 0, 20, 20), (1, 1), (19, 19), turn=share * 2 * (2 + math.sqrt(2))
    )


@pytest.mark.parametrize("share", [0.8, 0.95])
def test_a_corridor_is_driven_below_its_largest_radius(share):
    assert solved(right_angle_corridor(share), max_paths=1, prefer="shortest").best.length < 36


def test_a_corridor_is_refused_above_it_with_the_limit_and_the_place():
    with pytest.raises(planner.NotFoundError, match=r"min_turn_radius 7\.16.* of 6\.\d+ at \(1"):
        planner.solve(right_angle_corridor(1.05), max_paths=1)


def test_a_route_that_is_too_tight_gives_way_to_a_longer_one():
    block = shapely.box(4, -12, 10, 12)
    zigzag = shapely.LineString([(3, 0), (6, 0), (6, 2), (8, 2), (8, 0), (11, 0)]).buffer(0.2)
    scenario = scenario_of([block - zigzag], OPEN, (0, 0), (14, 0), turn=2)
    plan = solved(scenario)
    assert plan.shortest_length < 18 and np.abs(plan.paths[0].points[:, 1]).max() >= 12


def test_a_heading_into_a_wall_is_named():
    scenario = scenario_of([shapely.box(0, -1, 1, 1)], OPEN, (0, 0), (5, 0), start_heading_deg=0)
    with pytest.raises(planner.NotFoundError, match=r"start_heading_deg.*\(0, 0\)"):
        planner.solve(scenario)


@pytest.mark.parametrize("options", [{"raw": True}, {"time_limit": 1e-6}])
def test_a_via_point_in_a_corner_is_named_and_the_budget_is_not_blamed(options):
    scenario = scenario_of([], OPEN, (0, 0), (5, 0), via=((30, 30),))
    with pytest.raises(planner.NotFoundError, match=r"via point \(30, 30\): it lies in a corner"):
        planner.solve(scenario, **options)


def test_a_heading_may_run_along_the_edge_that_the_stop_is_on():
    scenario = scenario_of([], (0, 0, 10, 10), (1.2, 6.6), (4, 0), goal_heading_deg=180)
    assert solved(scenario).paths[0].length < 1.01 * math.hypot(2.8, 6.6)
    straight = solved(replace(scenario, start=(9, 0))).paths
    assert [(path.length, path.bending) for path in straight] == [(pytest.approx(5), 0)]


@pytest.mark.parametrize(("start", "goal"), [((8.1, 9.1), (6.1, 7.3)), ((1.1, 7.3), (9.3, 9.7))])
def test_a_via_point_on_an_obstacles_corner_needs_no_loop(start, goal):
    plan = solved(scenario_of([shapely.box(4, 4, 6, 6)], OPEN, start, goal, via=((4, 6),)))
    assert plan.paths[0].length < 1.01 * (math.dist(start, (4, 6)) + math.dist((4, 6), goal))


def test_a_tiny_robot_far_from_the_origin_keeps_the_shortest_path():
    x, y = 500_000, 5_400_000
    block, bounds = shapely.box(x + 3, y + 1, x + 5, y + 9), (x, y, x + 10, y + 10)
    scenario = scenario_of([block], bounds, (x, y + 5), (x + 8, y + 5))
    plan = planner.Planner(replace(scenario, robot=Robot(radius=1e-6))).shortest()
    assert plan.best.length == pytest.approx(5 + 2 + 5, abs=1e-4)


@pytest.mark.usefixtures("with_kernels")
@pytest.mark.parametrize("seed", [0, 2, 3, 4, 8, 9])
def test_headings_are_met_among_obstacles(seed):
    scenario = oracles.random_scenario(seed, count=5, turn=[0, 0.5][seed % 3 > 0])
    plan = solved(replace(scenario, start_heading_deg=47.0 * seed, goal_heading_deg=200.0))
    assert len(plan.paths) > 1


@pytest.mark.parametrize(("smoothness", "turn"), [("turning", 0), ("bending", 0), ("bending", 1)])
@pytest.mark.parametrize(
    ("via", "goal"),
    [
        (((8, 5), (2, 5)), (10, 0)),
        (((10, 0),), (0, 0)),  # there and back
        (((0, 0), (5, 4), (5, 4)), (10, 0)),  # repeats
        (((4.7, 1),), (10, -3)),  # on a wall
    ],
)
def test_via_points_are_passed_in_order(via, goal, smoothness, turn):
    shapes = [shapely.box(4, -2, 6, 1)]
    plan = solved(
        scenario_of(shapes, OPEN, (0, 0), goal, turn=turn, via=via, smoothness=smoothness)
    )
    for path in plan.paths:
        places = [np.hypot(*(path.points - point).T).argmin() for point in via]
        assert places == sorted(places)


def test_an_optimizer_alone_keeps_the_limits_too():
    headings = {"start_heading_deg": 90, "goal_heading_deg": -90}
    scenario = scenario_of([shapely.box(4, -2, 6, 3)], OPEN, (0, 0), (10, 0), turn=1.5, **headings)
    assert {path.origin for path in solved(scenario, raw=True).paths} == {"optimizer"}


def test_a_margin_adds_to_the_radius():
    scenario = scenario_of([shapely.box(4, -1, 6, 2)], OPEN, (0, 0), (10, 0))
    plan = solved(replace(scenario, robot=Robot(radius=0.3, margin=0.4)))
    assert plan.paths[0].clearance == pytest.approx(0.7, abs=0.01)


@pytest.mark.parametrize("smoothness", ["turning", "bending"])
def test_the_safest_path_keeps_to_the_middle_of_the_widest_door(smoothness):
    wall = [shapely.box(9, a, 11, b) for a, b in ((-30, -0.5), (0.5, 3), (7, 30))]
    plan = solved(scenario_of(wall, OPEN, (0, 0), (20, 0), smoothness=smoothness), prefer="safest")
    assert plan.paths[0].clearance == pytest.approx(0.5)
    assert 1.9 < plan.best.clearance <= 2


def test_a_stop_against_a_wall_rules_out_more_clearance_and_wastes_no_budget():
    scenario = scenario_of([shapely.box(4, -1, 6, 2)], OPEN, (0, 0), (6, 0))
    with pytest.warns(UserWarning, match="no path can have more clearance"):
        assert solved(scenario, prefer="safest").evaluations == 100


def test_a_rough_curve_is_not_offered_for_a_hair_more_clearance():
    F = np.array([[10, 2, -1], [10.001, 1.5, -1], [10.002, 1, -1], [10.2, 5, -1.02], [11, 5, -2]])
    assert worthwhile(F, np.array([True, True, True, False, False])) == [0, 2, 4]


def test_polylines_refuse_limits_that_only_curves_can_keep():
    scenario = scenario_of([], OPEN, (0, 0), (5, 5), turn=1)
    with pytest.raises(planner.InputError, match=r"min_turn_radius.*--smoothness bending"):
        planner.solve(replace(scenario, smoothness="turning"))
    with pytest.raises(planner.InputError, match="another algorithm"):
        planner.solve(scenario, "exact")
