"""One-way lanes, with answers by hand, by shapely and by the lattice of `benchmarks`."""

from pathlib import Path

import numpy as np
import pytest
import shapely

import planner
import worlds
from benchmarks import indoors, lattice, poses
from planner.results.file import from_dict, to_dict
from tests.planner.manoeuvres.checking import assert_drivable
from worlds.lanes import Lane, Lanes

ONE_WAY = Path(__file__).parents[2] / "data/robots/one-way.json"
WEST = {"polygon": indoors.rectangle(4, -1, 16, 2.5), "direction_deg": 180}
pytestmark = [
    pytest.mark.filterwarnings("ignore::worlds.errors.MapWarning"),
    pytest.mark.usefixtures("with_kernels"),
]


def solved(solving=None, **keys):
    return planner.solve(planner.load(ONE_WAY, **keys), **{"evaluations": 100} | (solving or {}))


def assert_lawful(plan, zones):
    for path in plan.paths:
        assert lattice.wrong_way({"zones": zones}, path.points) <= min(5e-4 * path.length, 0.03)


@pytest.mark.parametrize("seed", range(4))
def test_the_wrong_way_is_measured_as_shapely_clips_it(seed):
    rng = np.random.default_rng(seed)
    angles = np.sort(rng.uniform(0, 2 * np.pi, 3 + 3 * seed))
    star = rng.uniform(1, 4, (len(angles), 1)) * np.column_stack([np.cos(angles), np.sin(angles)])
    shapes = shapely.get_parts(shapely.make_valid(shapely.Polygon(star)))
    zones = [{"polygon": each.exterior, "direction_deg": rng.uniform(0, 360)} for each in shapes]
    zones.append({"polygon": shapely.box(-1, -1, 2, 5).exterior, "direction_deg": 90})
    lanes = [Lane(shapely.Polygon(z["polygon"]), np.radians(z["direction_deg"]), 2) for z in zones]
    points = np.vstack([rng.uniform(-5, 5, (40, 2)), star[::2]])  # some run along diagonals
    expected = 2 * lattice.wrong_way({"zones": zones}, points[:-1])
    measured = Lanes(lanes).cost_along(points[:-2], points[1:-1]).sum()
    assert measured == pytest.approx(expected, rel=1e-6) and expected > 0


def test_a_lane_includes_its_border_and_may_be_crossed_at_a_right_angle():
    lanes = Lanes([Lane(shapely.box(0, 0, 4, 2), 0.0, np.inf)])
    tails, heads = np.array([[[5, 2], [1, -1], [0, 1], [3, 0]], [[-1, 2], [1, 3], [4, 1], [1, 4]]])
    assert lanes.wrong_way(tails, heads) == pytest.approx([4, 0, 0, 1], abs=1e-6)


def test_the_path_goes_over_the_top_and_the_bound_stays_a_bound():
    plan = solved(smoothness="turning")
    assert plan.best.length == pytest.approx(12 + 2 * 20**0.5)
    assert plan.shortest_length == pytest.approx(12 + 2 * 5**0.5)
    assert solved(smoothness="turning", start=(18, 3), goal=(2, 3)).best.length == pytest.approx(
        12 + 2 * 5**0.5
    )
    shortest = planner.Planner(planner.load(ONE_WAY)).shortest()
    assert shortest.best.length == pytest.approx(12 + 2 * 20**0.5)
    assert from_dict(to_dict(plan)).scenario.terrain.zones[0].direction_deg == 180


def test_every_curve_of_a_front_keeps_to_the_lane_and_so_does_the_optimizer_alone():
    front = solved()
    assert front.paths[0].length == pytest.approx(20.944, rel=0.003) and len(front.paths) > 3
    assert_lawful(front, [WEST])
    assert_lawful(solved({"raw": True, "evaluations": 500}), [WEST])


@pytest.mark.parametrize(("toll", "length", "cost"), [(0.1, 16.472, 1.2), (0.2, 20.944, 0)])
def test_the_wrong_way_is_taken_where_its_cost_is_less_than_the_detour(toll, length, cost):
    zones, keys = [WEST | {"wrong_way_cost": toll}], {"minimize": "length,cost", "max_paths": 1}
    for robot in ({}, {"footprint": "0.02x0.02", "min_turn_radius": 0.1, "start_heading_deg": 170}):
        best = solved(zones=zones, **keys, **robot).best
        assert best.length == pytest.approx(length, rel=0.02)
        assert best.objectives["cost"] == pytest.approx(cost, abs=0.01)


def test_a_u_turn_into_the_oncoming_lane_crosses_the_border_at_a_right_angle():
    zones = [
        {"polygon": indoors.rectangle(-9, -3, 9, 0), "direction_deg": 0},
        {"polygon": indoors.rectangle(-9, 0, 9, 3), "direction_deg": 180},
    ]
    keys = {"bounds": [-9, -3, 9, 3], "start": (0, -0.5), "goal": (-3, 2), "zones": zones}
    keys |= {"start_heading_deg": 0, "goal_heading_deg": 180, "min_turn_radius": 0.5}
    plan = planner.solve(worlds.make_scenario(**keys, max_paths=1), prefer="shortest")
    assert_lawful(plan, zones)
    # A quarter circle up to the border, and then the shortest way from there.
    assert plan.best.length == pytest.approx(np.pi / 2 + np.hypot(3, 1.5), rel=0.02)


def test_a_tour_is_ordered_by_the_lanes():
    keys = {"via": [(12, 1), (8, 1)], "start": (2, 8), "goal": (2, 1), "smoothness": "turning"}
    assert solved(**keys, any_order=True, max_paths=1).via_order == (0, 1)
    assert solved(**keys | {"via": keys["via"][::-1]}, any_order=True, max_paths=1).via_order == (
        1,
        0,
    )


def test_lanes_that_bar_the_way_are_named_and_prove_nothing():
    across = WEST | {"polygon": indoors.rectangle(9, -1, 11, 11)}
    with pytest.raises(planner.NotFoundError, match=r"wrong way near \(\d+.*wrong_way_cost"):
        solved(zones=[across])
    with pytest.raises(planner.NotFoundError, match=r"at the start \(9, 1\) .* against a one-way"):
        solved(start=(9, 1), start_heading_deg=0, min_turn_radius=1)
    with pytest.raises(planner.InputError, match="exact knows no one-way lanes"):
        solved({"algorithm": "exact"})
    with pytest.raises(planner.InputError, match=r"zones\[0\].*direction_deg"):
        planner.load(ONE_WAY, zones=[{"polygon": WEST["polygon"], "wrong_way_cost": 1}])


@pytest.mark.parametrize("robot", [*indoors.ROBOTS, *indoors.HOLONOMIC])
def test_no_robot_goes_the_wrong_way_in_a_warehouse(robot):
    robots = indoors.ROBOTS | indoors.HOLONOMIC
    rng = np.random.default_rng([list(robots).index(robot), 3])
    keys = indoors.warehouse(rng) | robots[robot] | (indoors.SPEEDS if rng.random() < 0.3 else {})
    # From the first lane's far end back to its near end, so that the short way is the wrong one.
    (left, bottom), _, (right, top), _ = keys["zones"][0]["polygon"]
    keys |= {"start": (right - 1, (bottom + top) / 2), "goal": (left + 1, (bottom + top) / 2)}
    plan = planner.solve(worlds.make_scenario(**keys, max_paths=1))
    assert_lawful(plan, keys["zones"])
    assert plan.best.length > plan.shortest_length
    if plan.best.headings is not None:
        assert_drivable(plan)


@pytest.mark.parametrize(
    ("seed", "by_the_lattice"),
    [(3242, 31.18), (6002, 40.02), (6069, 23.24), (6105, 14.24), (6125, 38.71)],
)
def test_the_price_is_near_the_lattices_where_a_border_or_another_aisle_decides(
    seed, by_the_lattice
):
    keys = poses.lane_task(seed)
    path = planner.solve(worlds.make_scenario(**keys, max_paths=1)).best
    gears = np.ones(len(path.points) - 1) if path.headings is None else path.directions
    assert lattice.price(keys, path.points, path.poses.facing, gears) <= 1.05 * by_the_lattice
