import math

import numpy as np
import pytest
import shapely

from tests import oracles
from worlds import compiling
from worlds.routes import graph
from worlds.routes.search import RouteSearch
from worlds.routes.visibility import Visibility
from worlds.space.workspace import Workspace

BLOCK = shapely.box(4, -1, 6, 2)


def prepared(scenario):
    found = Workspace(scenario.world, scenario.robot.clearance).connect(scenario.stops)
    if found is None:
        return None
    visibility = Visibility(found[0])
    return visibility, found[1], visibility.shortest(found[1])


def front_of(scenario):
    return [(route.length, route.turning) for route in RouteSearch(*prepared(scenario)).front()]


@pytest.mark.parametrize("seed", range(24))
def test_shortest_path_and_front_equal_brute_force(seed):
    scenario = oracles.random_scenario(seed, count=5 + seed % 2 * 2)
    length = oracles.shortest_length(scenario)
    if length is None:
        assert prepared(scenario) is None
        return
    assert prepared(scenario)[2].length == pytest.approx(length, abs=1e-6)
    expected = np.array(oracles.length_turn_front(scenario))
    assert np.array(front_of(scenario))[-len(expected) :] == pytest.approx(expected, abs=1e-4)


def test_compiled_kernels_give_what_interpreted_ones_do(monkeypatch):
    scenarios = [oracles.random_scenario(seed, radius=0.3) for seed in range(6)]
    scenarios = [scenario for scenario in scenarios if prepared(scenario)]
    monkeypatch.setattr(compiling, "INTERPRETED_WORK", math.inf)
    monkeypatch.setattr(compiling, "_loaded", set())
    interpreted = [front_of(scenario) for scenario in scenarios]
    monkeypatch.setattr(compiling, "INTERPRETED_WORK", -1)
    assert len(scenarios) > 2
    for scenario, expected in zip(scenarios, interpreted, strict=True):
        assert np.array(front_of(scenario)) == pytest.approx(np.array(expected))


def test_other_ways_take_the_far_side_of_an_obstacle():
    scenario = oracles.scenario_of([BLOCK], (-1, -5, 11, 5), (0, 0), (10, 0))
    search = RouteSearch(*prepared(scenario), max_detour=1.5)
    (below,) = search.front()
    (above,) = search.other_ways([below], 3)
    assert below.points.tolist() == [[0, 0], [4, -1], [6, -1], [10, 0]]
    assert above.points.tolist() == [[0, 0], [4, 2], [6, 2], [10, 0]]
    assert RouteSearch(*prepared(scenario), max_detour=1.01).other_ways([below], 3) == []


def test_the_turn_at_a_via_point_counts():
    scenario = oracles.scenario_of([BLOCK], (-1, -9, 11, 9), (0, 0), (10, -8), via=((10, 0),))
    below = 2 * math.sqrt(17) + 10, math.pi / 2 + 3 * math.atan(1 / 4)
    above = 2 * math.sqrt(20) + 10, math.pi / 2 + math.atan(1 / 2)
    assert np.array(front_of(scenario)) == pytest.approx(np.array([below, above]))


def test_a_capped_graph_says_so_and_keeps_the_shortest_path(monkeypatch):
    wall = shapely.box(4, -8, 6, 9)
    scenario = oracles.scenario_of([wall], (-1, -10, 11, 10), (0, 0), (10, 0))
    monkeypatch.setattr(graph, "MAX_TANGENTS", 1)
    search = RouteSearch(*prepared(scenario))
    assert search.front()[0].length == pytest.approx(2 + 2 * math.hypot(4, 8))
    assert search.is_partial


@pytest.mark.parametrize("seed", range(6))
def test_the_funnel_equals_the_search_where_there_are_no_holes(seed, monkeypatch):
    rng = np.random.default_rng(seed)
    teeth = [shapely.box(k, -1, k + 1, rng.integers(2, 7)) for k in range(1, 20, 4)]
    teeth += [shapely.box(k, rng.integers(2, 7), k + 1, 9) for k in range(3, 20, 4)]
    radius, ends = 0.2 * (seed % 2), [(0.5, 0.5), (20.5, 7.5)][:: 1 if seed < 3 else -1]
    scenario = oracles.scenario_of(teeth, (0, 0, 21, 8), *ends, radius=radius)
    expected = prepared(scenario)[2]
    monkeypatch.setattr("worlds.routes.visibility.FUNNEL_VERTICES", 0)
    assert prepared(scenario)[2].points == pytest.approx(expected.points)


def test_remembered_tangents_give_the_same_routes(monkeypatch):
    monkeypatch.setattr("worlds.routes.cache.MAX_KNOWN", 150)
    visibility, stops, shortest = prepared(oracles.random_scenario(2, count=5, radius=0.3))
    fronts = [RouteSearch(visibility, stops, shortest, detour).front() for detour in (1.1, 9, 1.1)]
    assert [route.length for route in fronts[0]] == [route.length for route in fronts[2]]
    assert visibility.shortest(stops).length == shortest.length


@pytest.mark.parametrize("seed", [0, 4])
def test_dropping_tangents_that_lead_too_far_round_keeps_the_front(seed, monkeypatch):
    task = prepared(oracles.random_scenario(seed, count=5, radius=0.2))
    whole = RouteSearch(*task, max_detour=1.2)
    monkeypatch.setattr(graph, "MANY_TANGENTS", 0)
    pruned = RouteSearch(*task, max_detour=1.2)
    assert len(pruned._graph.tails) < len(whole._graph.tails)
    assert [route.length for route in pruned.front()] == [route.length for route in whole.front()]


def test_among_too_many_corners_those_near_the_shortest_route_are_taken(monkeypatch):
    posts = [shapely.box(x, 7, x + 0.5, 7.5) for x in range(1, 9)]
    task = prepared(oracles.scenario_of([*posts, BLOCK], (-1, -9, 11, 9), (0, 0), (10, 0)))
    monkeypatch.setattr(graph, "TOO_MANY_CORNERS", 10)
    monkeypatch.setattr(graph, "NEAREST_CORNERS", 4)
    search = RouteSearch(*task, max_detour=3)
    (above,) = search.other_ways(search.front(), 5)
    assert search.is_partial and above.points.tolist() == [[0, 0], [4, 2], [6, 2], [10, 0]]
