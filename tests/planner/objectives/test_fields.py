"""Objectives with a cost at each place, against optima that are known by hand."""

from pathlib import Path

import numpy as np
import pytest
import shapely

import planner
import worlds
from planner.objectives.surrogate import Surrogate
from planner.results.plan import objectives
from worlds.robots.poses import Poses
from worlds.space.distances import Distances

SNELL = Path(__file__).parents[2] / "data" / "snell.json"
HALL = {
    "bounds": [0, -1, 20, 5],
    "obstacles": [shapely.box(0, -1, 20, 0), shapely.box(0, 4, 20, 5)],
    "radius": 0.25,
}
pytestmark = pytest.mark.usefixtures("with_kernels")


@pytest.mark.parametrize("smoothness", ["bending", "turning"])
def test_a_costly_band_refracts_the_path(smoothness):
    plan = planner.solve(planner.load(SNELL, smoothness=smoothness), evaluations=100)
    F = objectives(plan.paths, plan.objectives)
    across = np.linspace(0, 16, 20_001)  # how far the path moves along the band while in it
    inside, outside = np.hypot(across, 6), np.hypot(16 - across, 10)
    for weight in (0, 1, 3, 10):
        best = (outside + (1 + weight) * inside).min()
        assert best * (1 - 1e-6) <= (F @ [1, weight]).min() <= 1.01 * best
    assert {path.found_by for path in plan.paths} == {"geometry"}


def test_a_way_round_the_sharp_tip_of_a_zone_costs_nothing_and_keeps_the_limits():
    scenario = worlds.make_scenario(
        bounds=[0, 0, 20, 20],
        start=(1, 10),
        via=[(15, 10)],
        goal=(19, 10),
        start_heading_deg=0,
        min_turn_radius=0.5,
        zones=[{"polygon": [[6, 21], [12, 21], [9, 5]], "cost": 3}],
    )
    plan = planner.solve(scenario, minimize="length,cost", evaluations=100, prefer={"cost": 1})
    assert plan.best.objectives["cost"] < 0.1 and plan.best.max_curvature <= 2
    assert plan.best.length < 1.03 * (np.hypot(8, 5) + np.hypot(6, 5) + 4)


def test_proximity_leads_down_the_middle_of_a_corridor():
    scenario = worlds.make_scenario(**HALL, start=(1, 0.5), goal=(19, 0.5))
    plan = planner.solve(scenario, minimize="length,proximity", evaluations=100, prefer="proximity")
    assert plan.scenario.falloff == 0.5
    assert plan.paths[0].objectives["proximity"] == pytest.approx(18 * np.exp(-0.25 / 0.5), 1e-3)
    middle = plan.best.points[abs(plan.best.points[:, 0] - 10) < 4]
    assert middle[:, 1] == pytest.approx(2, abs=0.15)


def test_distances_agree_with_shapely():
    rng = np.random.default_rng(3)
    shapes = [
        shapely.multipoints(c + rng.normal(size=(5, 2))).convex_hull
        for c in rng.uniform(0, 30, (8, 2))
    ]
    world = worlds.from_shapes([*shapes, {"circle": [9, 9], "radius": 2}])
    points = rng.uniform(0, 30, (500, 2))
    true = np.minimum(world.solid.distance(shapely.points(points)), np.hypot(*(points - 9).T) - 2)
    assert Distances(world)(points, np.inf)[true > 0] == pytest.approx(true[true > 0], abs=0.007)


def test_a_surrogate_recovers_a_field_and_owns_up_to_what_is_no_integral():
    rng = np.random.default_rng(1)
    corners = rng.uniform(0, 10, (600, 3, 2))
    legs = [np.linspace(corners[:, k], corners[:, k + 1], 30, axis=1) for k in (0, 1)]
    paths = Poses(np.concatenate(legs, axis=1))
    heights = (paths.points[:, 1:, 1] + paths.points[:, :-1, 1]) / 2
    fitted = Surrogate(paths, 7 + (heights * paths.sizes).sum(axis=1))
    assert fitted.explained > 0.99
    assert fitted.along(np.array([[2.0, 5]]), np.array([[8.0, 5]])) == pytest.approx([30], 0.02)
    assert Surrogate(paths, rng.random(600)).explained < 0.1
