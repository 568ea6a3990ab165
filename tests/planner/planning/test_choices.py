"""Small tasks with a safe path that is the wrong one, and a right one that is known by hand."""

import sys
import warnings
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

import planner
import worlds
from planner.manoeuvres.planner import PosePlanner
from planner.objectives.function import load_function
from planner.planning.budget import Budget
from planner.planning.prepared import PreparedMap
from planner.planning.queries import make_query
from planner.planning.settings import Settings
from planner.planning.stages.routes.route import measured
from planner.results.file import from_dict, to_dict
from tests.planner.manoeuvres.checking import assert_drivable
from worlds.space.vectors import direction
from worlds.space.workspace import Workspace

CHOICES = Path(__file__).parents[2] / "data/choices"
SHIPPED = Path(__file__).parents[3] / "scenarios"
pytestmark = pytest.mark.usefixtures("with_kernels")


def solved(name, solving=None, **keys):
    plan = planner.solve(
        planner.load(CHOICES / f"{name}.json", **keys), evaluations=100, **solving or {}
    )
    if plan.best.headings is not None:
        assert_drivable(plan)
    return plan


def runs(path):
    """The signed length of each stretch that is driven in one gear."""
    sizes, gears = np.hypot(*np.diff(path.points, axis=0).T), path.directions
    sizes, gears = sizes[gears != 0], gears[gears != 0]
    return np.bincount(np.append(0, np.cumsum(np.diff(gears) != 0)), sizes * gears)


def test_a_way_past_the_tip_of_a_corner_is_not_lost():
    path = solved("lost-way", max_paths=1).best
    assert path.objectives["cost"] < 0.01 and path.length == pytest.approx(53.8, rel=0.005)


def test_a_route_that_hugs_a_dear_circle_is_not_priced_by_its_chords():
    zones = [{"circle": [10, 0], "radius": 4.9, "cost": 100}]
    zones += [{"polygon": [[100, -1], [103, -1], [103, 1], [100, 1]], "cost": 2}]
    scenario = worlds.make_scenario(
        bounds=[0, 0, 200, 6], start=(5, 0), goal=(200, 0), zones=zones, minimize=["length", "cost"]
    )
    settings, budget = Settings.of(scenario, None, None, 1, None, None, False, None), Budget(0, 1e9)
    query = make_query(PreparedMap(Workspace(scenario.world, 0.0)), scenario, {}, settings, budget)
    arc = (10, 0) + 5 * direction(np.linspace(np.pi, 0, 30))
    [route] = measured(query, budget, [np.vstack([arc, (200, 0)])])
    assert route.figures["cost"] == pytest.approx(3 * 2)


def test_a_robot_leaves_its_aisle_to_turn():
    path = solved("aisle-turn", max_paths=1).best
    assert path.length <= 4.25 and path.points[:, 0].min() < 0 and runs(path)[0] < 0
    assert solved("aisle-car").best.length == pytest.approx(20.3, rel=0.01)


def test_a_car_takes_the_mirror_loop_that_is_free():
    plan = solved("cost-in-loop")
    assert (plan.best.length, plan.best.objectives["cost"]) == pytest.approx((9.63, 0), abs=0.01)
    assert plan.paths[0].length == pytest.approx(9.23, abs=0.01)
    assert solved("slow-in-loop", max_paths=1).best.time == pytest.approx(9.63, rel=0.011)


def test_a_robot_that_reverses_slowly_turns_round():
    path = solved("slow-reverse").best
    assert path.time <= 13.01 and (path.directions >= 0).all()


def test_being_able_to_spin_makes_a_robot_no_slower():
    assert solved("spin-slower", max_paths=1).best.time <= 10.28


def test_a_long_way_is_not_driven_backward_but_the_front_has_that_too():
    plan = solved("long-reverse")
    assert runs(plan.best) == pytest.approx([27.2], rel=0.01)
    assert runs(plan.paths[0]) == pytest.approx([-25])
    assert runs(solved("long-reverse", reverse_penalty=1).best) == pytest.approx([-25])


@pytest.mark.parametrize("max_paths", [1, 20])
def test_only_a_detour_that_is_given_hides_the_fastest_path(max_paths):
    assert solved("slow-detour", max_paths=max_paths).best.time == pytest.approx(15.07, rel=0.003)


def test_a_detour_that_is_given_is_kept_to_even_at_its_default_value():
    plan = solved("slow-detour", max_detour=1.5, max_paths=1)
    assert plan.best.length <= 1.5 * 9 and plan.best.time > 50


def test_a_result_remembers_whether_its_limits_were_given():
    for keys in ({}, {"max_detour": 1.5, "max_paths": 20}):
        stored = to_dict(planner.solve(planner.load(SHIPPED / "map1.json", **keys), "exact"))
        scenario = from_dict(stored).scenario
        assert (stored["scenario"]["max_detour"], scenario.max_paths) == (1.5, 20)
        given = map(worlds.scenario.is_given, (scenario.max_detour, scenario.max_paths))
        assert list(given) == [bool(keys)] * 2


def test_headings_at_via_points_are_chosen_well():
    assert solved("free-vias", max_paths=1).best.length <= 35.21


def test_a_tour_is_ordered_for_the_robot():
    assert solved("row-tour", max_paths=1).best.length == pytest.approx(42.03, rel=0.005)


def test_a_tour_goes_round_what_is_dear():
    # Straight across the strip the orders are 15.1 and 25.8 long; round its end, 32.6 and 30.1.
    keys = {"bounds": [-1, -1, 11, 11], "start": (0, 0), "goal": (10, 0), "via": [(0, 4), (7, 0)]}
    zone = {"polygon": [[-2, 1], [8, 1], [8, 3], [-2, 3]], "cost": 10}
    orders = [
        planner.solve(
            worlds.make_scenario(
                **keys, zones=[zone], any_order=True, cost_weight=weight, smoothness="turning"
            ),
            minimize="length,cost",
            max_paths=1,
        ).via_order
        for weight in (0, 3)
    ]
    assert orders == [(0, 1), (1, 0)]


def test_one_path_is_as_quick_as_the_fronts_choice():
    assert solved("one-path-slower", max_paths=1).best.time <= 10.24


def test_no_gear_is_changed_for_a_twitch():
    assert np.abs(runs(solved("twitch").best)).min() > 0.03


def test_a_polyline_halts_once_at_a_rounded_corner():
    path = solved("polyline-halts").best
    assert (path.speeds[1:-1] == 0).sum() == 1 and path.time == pytest.approx(13.9, rel=0.005)


def test_a_function_sees_a_straight_as_closely_as_a_curve():
    plan = solved("function-sparse", {"minimize": f"length,{CHOICES / 'lamp.py'}:exposure"})
    assert plan.paths[0].objectives["exposure"] == pytest.approx(4.41, abs=0.01)


def test_a_car_that_faces_a_wall_is_refused_after_one_search(monkeypatch):
    calls, search = [], PosePlanner._search
    monkeypatch.setattr(PosePlanner, "_search", lambda *given: calls.append(1) or search(*given))
    with pytest.raises(planner.NotFoundError, match=r"stuck at \(0\.8, 6\.7\)"):
        solved("slow-refusal")
    assert len(calls) == 1


def test_a_mix_of_everything_keeps_its_limits_and_has_one_path_of_its_own_price():
    path = solved("slow-mix", max_paths=1).best
    assert 1.5 * path.time + 3 * path.objectives["cost"] < 32


def test_max_paths_is_kept_to_under_raw_at_its_default_value_too():
    prepared = planner.Planner(
        planner.load(SHIPPED / "map1.json", smoothness="bending", encoding="route")
    )
    counts = [
        len(prepared.solve(raw=True, max_paths=n, evaluations=2500).paths)
        for n in (19, 20, 21, None)
    ]
    assert counts[:3] == [19, 20, 21] and counts[3] > 21


def test_a_function_that_changes_the_module_path_leaves_its_own_entry_alone(tmp_path, monkeypatch):
    monkeypatch.setattr(sys, "path", ["first"])
    (tmp_path / "mine.py").write_text("import sys\nsys.path.insert(0, 'mine')\nf = len\n")
    load_function(f"{tmp_path / 'mine.py'}:f")
    assert sys.path == ["mine", "first"]


def test_turning_round_where_it_stands_in_an_aisle_warns_of_nothing():
    scenario = planner.load(CHOICES / "aisle-turn.json", max_paths=1)
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        assert planner.solve(replace(scenario, goal=scenario.start)).best.points[:, 0].min() < 0


@pytest.mark.parametrize(
    "steering", [{"min_turn_radius": 0.4}, {"reverse": True, "turn_in_place": True}]
)
@pytest.mark.parametrize("gap", [0.24, 0.27, 0.29])
def test_a_free_start_heading_is_not_turned_into_the_wall_beside_it(steering, gap):
    scenario = worlds.make_scenario(
        bounds=[0, 0, 18, 11],
        obstacles=[[[2, 5.8], [8, 5.8], [8, 6.6], [2, 6.6]]],
        footprint=[[-0.2, -0.3], [0.8, -0.3], [0.8, 0.3], [-0.2, 0.3]],
        start=[4.7, 6.6 + gap],
        goal=[14, 4.6],
        max_paths=1,
        **steering,
    )
    assert_drivable(planner.solve(scenario, prefer="shortest"))


def test_a_car_that_bends_do_not_slow_is_not_steered_from_lock_to_lock():
    keys = {"bounds": [-5, -9, 25, 9], "start": (0, 0), "goal": (20, 4), "min_turn_radius": 2}
    keys |= {"start_heading_deg": 0, "goal_heading_deg": 0, "max_speed": 2, "max_paths": 1}
    usual, fastest = (
        planner.solve(worlds.make_scenario(**keys), prefer=prefer).best
        for prefer in (None, "fastest")
    )
    # A cubic to that goal has a curvature of 6 x 4 / 20^2 at its ends.
    assert usual.max_curvature == pytest.approx(0.06, rel=0.2)
    assert usual.time <= 1.01 * fastest.time and fastest.max_curvature > 0.15
