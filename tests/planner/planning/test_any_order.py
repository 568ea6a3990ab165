from dataclasses import replace
from itertools import permutations

import numpy as np
import pytest
import shapely

import planner
import worlds
from planner import InputError, Planner
from tests import oracles
from worlds.routes import ordering


def tour_length(distances, tour):
    return distances[tour[..., :-1], tour[..., 1:]].sum(axis=-1)


def spread(points):
    return np.linalg.norm(points[:, None] - points, axis=-1)


@pytest.mark.parametrize("count", range(1, 9))
def test_the_order_equals_brute_force(count):
    scenario = oracles.random_scenario(2 * count, count=4)
    part = Planner(scenario).workspace.parts[0]
    points = np.random.default_rng(count).uniform(0, 20, (99, 2))
    stops = [tuple(p) for p in points[shapely.contains_xy(part, *points.T)][: count + 2].tolist()]
    scenario = replace(scenario, start=stops[0], via=tuple(stops[1:-1]), goal=stops[-1])
    legs, prepared = np.zeros((count + 2,) * 2), Planner(replace(scenario, via=()))
    for a, b in zip(*np.triu_indices(count + 2, 1), strict=True):
        legs[a, b] = legs[b, a] = prepared.between(stops[a], stops[b]).shortest().best.length
    tours = np.array([(0, *via, count + 1) for via in permutations(range(1, count + 1))])
    plan = Planner(replace(scenario, any_order=True)).shortest()
    assert plan.best.length == pytest.approx(tour_length(legs, tours).min())
    assert plan.scenario.via == tuple(scenario.via[k] for k in plan.via_order)


@pytest.mark.parametrize("seed", range(3))
def test_local_search_finds_the_exact_order_of_a_dozen(seed, monkeypatch):
    monkeypatch.setattr(ordering, "KICKS", 40)
    distances = spread(np.random.default_rng(seed).random((14, 2)))
    tour = ordering.searched(distances)
    assert sorted(tour) == list(range(14)) and (tour[0], tour[-1]) == (0, 13)
    assert tour_length(distances, tour) == pytest.approx(
        tour_length(distances, ordering.held_karp(distances))
    )


def test_many_points_on_an_arc_are_visited_along_it(monkeypatch):
    monkeypatch.setattr(ordering, "KICKS", 5)
    places = np.array([0, *np.random.default_rng(1).permutation(60) + 1, 61])
    distances = spread(np.column_stack([np.cos(places / 10), np.sin(places / 10)]))
    assert places[1:-1][ordering.best_order(distances)].tolist() == list(range(1, 61))


def test_headings_follow_their_points_and_the_result_keeps_the_order(tmp_path):
    scenario = worlds.make_scenario(
        bounds=(-1, -5, 21, 5),
        start=(0, 0),
        goal=(20, 0),
        via=[(15, 0), (5, 1), (10, -1)],
        via_heading_deg=[10, None, -5],
        any_order=True,
    )
    planner.save_result(Planner(scenario).shortest(), tmp_path / "result.json")
    plan = planner.load_result(tmp_path / "result.json")
    assert plan.via_order == (1, 2, 0)
    assert plan.scenario.via_heading_deg == (None, -5, 10)


def test_curves_take_the_order_too():
    keys = {"bounds": (-1, -5, 21, 5), "start": (0, 0), "goal": (20, 0), "any_order": True}
    plan = planner.solve(worlds.make_scenario(via=[(15, 1), (5, 1)], **keys), evaluations=50)
    assert plan.via_order == (1, 0) and plan.best.length < 21


def test_too_many_points_are_refused():
    via = [(k / 100, 1) for k in range(201)]
    scenario = worlds.make_scenario(
        bounds=(0, 0, 9, 9), start=(0, 0), goal=(9, 9), via=via, any_order=True
    )
    with pytest.raises(InputError, match="at most 200 via points, not 201"):
        Planner(scenario).shortest()
