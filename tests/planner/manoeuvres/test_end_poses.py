"""Robots with headings on ways so long that they follow their disc's curves."""

import subprocess
import sys
from dataclasses import replace

import numpy as np
import pytest
import shapely

from planner import Planner
from planner.manoeuvres import query as pose_query
from planner.manoeuvres.planner import PosePlanner
from planner.manoeuvres.pricing import cost_profile
from planner.manoeuvres.query import PoseQuery
from planner.motion import Car, DifferentialDrive, motion_of
from planner.price import price_for
from tests.oracles import assert_sound, dubins_length, scenario_of
from tests.planner.manoeuvres.test_manoeuvres import planned, task
from worlds.robots.robot import Robot
from worlds.space.obstacles import Obstacles

BODY = ((-0.4, -0.25), (0.4, -0.25), (0.4, 0.25), (-0.4, 0.25))
SPINNER = Robot(footprint=BODY, turn_in_place=True)
WALLS = [shapely.box(-6, -20, -5, 2), shapely.box(5, -2, 6, 20)]


@pytest.fixture
def searches(monkeypatch):
    """One entry for each search over poses."""
    calls, original = [], PosePlanner._search
    monkeypatch.setattr(PosePlanner, "_search", lambda *given: calls.append(1) or original(*given))
    return calls


def only_search(monkeypatch):
    monkeypatch.setattr(pose_query, "LONG", np.inf)
    for model in (Car, DifferentialDrive):
        monkeypatch.setattr(model, "shapers", ("pose",))


def knee_cost(path):
    return path.length * (1 + path.length * path.bending) ** 0.08 * np.exp(0.08 * path.cusps)


@pytest.mark.parametrize(
    "robot",
    [SPINNER, Robot(0, 1.0, footprint=BODY), Robot(0.3, 1.0, reverse=True)],
    ids=["spinning", "forward", "reversing"],
)
def test_one_path_needs_no_search_and_is_as_good_as_the_searchs(robot, searches, monkeypatch):
    scenario = task(robot, WALLS, (-15, 0, 170), (15, 0, -80))
    one = planned(scenario, max_paths=1).best
    assert not searches
    only_search(monkeypatch)
    assert knee_cost(one) <= 1.005 * knee_cost(planned(scenario).best)
    assert searches


def test_a_goal_far_behind_is_reached_in_reverse_if_that_has_no_penalty():
    robot = Robot(0.3, 1.0, reverse=True, reverse_penalty=1)
    path = planned(task(robot, WALLS, (-15, 0, 200), (15, 0, 200)), max_paths=1).best
    assert set(path.directions) == {-1}


def test_a_spinners_front_needs_no_search_and_matches_the_searchs(searches, monkeypatch):
    scenario = task(SPINNER, WALLS, (-15, 0, 170), (15, 0, -80))
    front = planned(scenario).paths
    assert not searches
    only_search(monkeypatch)
    for rival in planned(scenario).paths:
        assert any(
            p.length < 1.01 * rival.length and p.bending < 1.1 * rival.bending for p in front
        )


@pytest.mark.usefixtures("with_kernels")
def test_a_door_that_only_the_disc_can_turn_into_is_left_to_the_search():
    plank = Robot(footprint=np.multiply(BODY, (2, 1)).tolist(), turn_in_place=True)
    dogleg = shapely.LineString([(-2, 0), (0, 0), (0, 1), (2, 1)]).buffer(0.3)
    wall = shapely.box(-1, -20, 1, 8) - dogleg
    plan = planned(task(plank, [wall], (-15, 0, 0), (15, 0, 0)))
    assert all(path.points[:, 1].max() > 8 for path in plan.paths)


@pytest.mark.parametrize("degrees", [0, 60, 135, 180, 270])
def test_connecting_to_a_line_is_no_shorter_than_dubins_and_not_much_longer(degrees):
    scenario = task(Robot(0, 1.0, footprint=BODY), [], (-15, 0, degrees), (15, 0, 0))
    route = np.array(scenario.stops, dtype=float)
    query = PoseQuery(scenario, motion_of(scenario), Obstacles(scenario.world), route)
    profile = cost_profile(query, price_for(scenario, ["smoothness"]), {"length": 30})
    path = (
        PosePlanner(query, lambda: True)
        .connect(np.linspace(*route, 101), profile)
        .path.poses(query)
    )
    least = dubins_length((-15, 0, np.radians(degrees)), (15, 0, 0), 1.0)
    assert query.motion.can_drive(path)
    assert 0.999 * least <= path.length <= 1.2 * least
    assert np.cos(path.headings[[0, -1]] - np.radians([degrees, 0])) == pytest.approx(1)


@pytest.mark.usefixtures("with_kernels")
def test_a_disc_that_starts_facing_away_loops_widely_on_a_detailed_map():
    post = shapely.Point(0, 0).buffer(2, quad_segs=700)
    scenario = scenario_of([post], (-20, -20, 20, 20), (-12, 0), (12, 0), turn=0.5)
    prepared = Planner(replace(scenario, start_heading_deg=180, goal_heading_deg=0))
    one, best = prepared.solve(max_paths=1), prepared.solve(evaluations=50).best
    assert_sound(one)
    assert one.best.length == pytest.approx(best.length, rel=0.02)
    assert one.best.bending == pytest.approx(best.bending, rel=0.2)


FIRST_QUERY = """
import planner, shapely, worlds
from worlds import compiling
post = shapely.Point(0, 0).buffer(2)
for keys in {"minimize": ["length", "proximity"]}, {"min_turn_radius": 0.5, "reverse": True}:
    scenario = worlds.make_scenario(
        bounds=[-9, -9, 9, 9], obstacles=[post], start=(-7, 0), goal=(7, 0), radius=0.2, **keys
    )
    prepared = planner.Planner(scenario).prepare()
    before, work = set(compiling._loaded), compiling.INTERPRETED_WORK
    compiling.always_compile()  # as a long query would
    prepared.between((-7, 0), (7, 0), start_heading_deg=90).solve(evaluations=100)
    compiling.INTERPRETED_WORK = work
    assert compiling._loaded == before, compiling._loaded - before
"""


def test_a_prepared_planner_has_no_kernel_left_to_load():
    subprocess.run([sys.executable, "-c", FIRST_QUERY], check=True)
