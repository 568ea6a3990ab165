from pathlib import Path

import pytest

import planner
import worlds
from benchmarks import far_maps

FAULTS = Path(__file__).parents[2] / "data/faults"
pytestmark = pytest.mark.filterwarnings("ignore::worlds.errors.MapWarning")


@pytest.mark.parametrize("radius", [0, 0.5])
def test_whole_number_maps_solve_far_off_as_at_the_origin(radius):
    tapering_walls = [5050, 7107]
    for seed in range(10) if radius else [*range(30), *tapering_walls]:
        expected = far_maps.answer(seed, 0, radius)
        assert far_maps.answer(seed, far_maps.OFFSET, radius) == pytest.approx(expected, abs=1e-4)


def test_a_point_where_two_shapes_touch_stays_sealed_far_off():
    scenario = worlds.load(FAULTS / "utm-duplicate-vertex.json")
    over_the_top = 0.9 + 4.8j, 1 + 2j, 6.9 + 1.7j
    under = 2.9 + 0.8j, 3 + 2j, 2.9 + 5.7j
    expected = min(sum(map(abs, steps)) for steps in (over_the_top, under))
    assert planner.Planner(scenario).shortest().best.length == pytest.approx(expected)


def test_a_path_round_the_tip_of_a_thin_wall_passes_its_check():
    scenario = worlds.load(FAULTS / "utm-final-check.json")
    assert planner.Planner(scenario).shortest().best.length == pytest.approx(12.9726, abs=1e-4)


@pytest.mark.parametrize("offset", [0, far_maps.OFFSET])
def test_a_turn_round_a_point_where_shapes_touch_is_one_turn(offset):
    tips = [[(1, 2), (7, 2), (5, 5)], [(2, 1), (7, 2), (5, 1)], [(1, 0), (2, 0), (2, 9), (1, 9)]]
    scenario = worlds.make_scenario(
        obstacles=[[(x + offset, y + offset) for x, y in shape] for shape in tips],
        bounds=[offset, offset, offset + 9, offset + 9],
        start=(offset + 6, offset + 1),
        goal=(offset + 6.5, offset + 4.5),
    )
    points = planner.Planner(scenario).shortest().best.points - offset
    assert points.ravel() == pytest.approx([6, 1, 7, 2, 6.5, 4.5], abs=1e-5)
