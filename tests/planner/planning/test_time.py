from pathlib import Path

import numpy as np
import pytest
from scipy.optimize import minimize

import planner
from worlds import make_scenario

QUICK = {"minimize": ["length", "time"], "evaluations": 1}
BOX = [[8, -3], [12, -3], [12, 3], [8, 3]]


def across(**keys):
    return make_scenario(**{"bounds": [-1, -8, 21, 8], "start": [0, 0], "goal": [20, 0]} | keys)


def test_a_straight_run_speeds_up_cruises_and_brakes():
    path = planner.solve(across(goal=[10, 0], max_speed=1, max_acceleration=0.5)).best
    assert path.time == pytest.approx(12, rel=1e-3)
    assert np.interp([2, 10], path.times, path.points[:, 0]) == pytest.approx([1, 9], abs=0.01)


def test_the_front_runs_from_through_a_slow_zone_to_round_it():
    scenario = across(max_speed=2, zones=[{"polygon": BOX, "max_speed": 0.25}])
    plan = planner.solve(scenario, **QUICK)
    assert (plan.paths[0].length, plan.paths[0].time) == pytest.approx((20, 24), rel=1e-3)
    assert (plan.best.length, plan.best.time) == pytest.approx((21.088, 10.544), rel=2e-3)
    assert plan.best.found_by == "geometry"
    assert all(path.objectives["time"] == path.time for path in plan.paths)


def test_a_slow_strip_refracts_the_quickest_path():
    def seconds(heights):
        enters, leaves = np.array([7, 13]) + (0.625 + 1j) * heights
        return (abs(enters) + abs(20 - leaves)) / 2 + abs(leaves - enters) / 0.5

    strip = {"polygon": [[1, -9.6], [7, -9.6], [19, 9.6], [13, 9.6]], "max_speed": 0.5}
    plan = planner.solve(across(max_speed=2, zones=[strip], max_paths=1), **QUICK)
    assert plan.best.time == pytest.approx(minimize(seconds, [0, 0]).fun, rel=2e-3)


def test_a_corner_is_widened_until_it_costs_no_speed():
    """Full speed needs a radius of 4. The path is such an arc through the tip, and its tangents."""
    limits = {"max_speed": 2, "max_lateral_acceleration": 1}
    plan = planner.solve(
        across(obstacles=[[[9, -8], [11, -8], [10, 6]]], **limits), max_paths=1, **QUICK
    )
    to_centre = np.hypot(10, 6 - 4)
    half_turn = np.arctan2(6 - 4, 10) + np.arcsin(4 / to_centre)
    assert plan.best.time == pytest.approx(np.sqrt(to_centre**2 - 16) + 4 * half_turn, rel=3e-3)
    assert plan.best.max_curvature == pytest.approx(1 / 4, rel=0.1)


def test_a_polyline_goes_round_a_disc_with_one_stop():
    limits = {"max_speed": 1, "max_acceleration": 0.5}
    scenario = across(obstacles=[{"circle": [10, 0], "radius": 3}], smoothness="turning", **limits)
    assert planner.solve(scenario, **QUICK).best.time == pytest.approx(20 / 0.91**0.5 + 4, rel=5e-3)


def test_time_needs_a_speed():
    with pytest.raises(planner.InputError, match="Give --max-speed"):
        planner.solve(across(), **QUICK)


def test_the_quickest_way_through_the_workshop_does_not_clip_the_slow_zone():
    scenario = planner.load(Path(__file__).parents[3] / "scenarios" / "workshop.json")
    path = planner.solve(scenario, evaluations=1, max_paths=1).best
    assert path.length < 28
    assert path.time == pytest.approx(path.length / 2 + 2 / 0.6, rel=2e-3)  # it never slows
