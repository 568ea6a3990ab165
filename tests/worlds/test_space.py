import numpy as np
import pytest
import shapely

from tests import oracles
from worlds.space import edge_index, growth, region, sealing
from worlds.space.obstacles import Obstacles
from worlds.space.outline import Outline
from worlds.space.workspace import Workspace


def world_of(shapes, discs=()):
    return oracles.scenario_of(shapes, (0, 0, 10, 10), (0, 0), (0, 0), discs).world


@pytest.mark.parametrize("seed", range(8))
def test_growth_never_undercuts_the_radius_and_barely_exceeds_it(seed):
    shallow = shapely.Point(10, 10).buffer(3, quad_segs=40)  # corners that GEOS gives no join
    solid = oracles.random_scenario(seed, count=4).world.solid | shallow
    world = oracles.scenario_of([solid], (0, 0, 20, 20), (0, 0), (0, 0), [(3, 3, 1)]).world
    radius = 0.1 + seed / 8
    free = Workspace(world, radius).free
    assert free.distance(solid) >= radius
    assert free.distance(shapely.Point(3, 3)) >= 1 + radius
    generous = solid.buffer(1.02 * radius) | shapely.Point(3, 3).buffer(1.01 * (1 + radius))
    assert (shapely.box(0, 0, 20, 20) - generous - free).area < 1e-9


def test_a_fine_staircase_is_grown_as_exactly_as_a_wall():
    cells = np.arange(300) / 100
    stairs = shapely.union_all(
        shapely.box(3 + cells, 3, 3.01 + cells, 3.01 + (cells * 37 // 1) / 100)
    )
    free = Workspace(world_of([stairs]), 1.0).free
    assert 1 <= free.distance(stairs) < 1.001
    assert (shapely.box(0, 0, 10, 10) - stairs.buffer(1.015) - free).area < 1e-9


def test_the_quick_collision_test_agrees_with_the_plain_one():
    rng = np.random.default_rng(1)
    x, y = np.nonzero(rng.random((20, 20)) < 0.15)
    polygon = Workspace(world_of(shapely.box(x / 2, y / 2, x / 2 + 0.5, y / 2 + 0.5)), 0).parts[0]
    assert shapely.get_num_coordinates(polygon) > region.FEW_VERTICES
    lines = (rng.integers(4, 36, (2000, 1, 2)) + rng.integers(-3, 4, (2000, 3, 2))) / 4
    expected = shapely.covers(polygon, shapely.linestrings(lines))
    assert 0.2 < expected.mean() < 0.8
    assert (region.Region(polygon, 1e-10).covers_each(lines) == expected).all()


@pytest.mark.parametrize(("gap", "is_open"), [(0.999, False), (1.0, False), (1.002, True)])
@pytest.mark.parametrize("kind", ["walls", "points", "circles"])
def test_a_gap_is_open_just_when_it_is_wider_than_the_robot(kind, gap, is_open):
    way = np.array([np.cos(0.1), np.sin(0.1)])  # off the axes, where the polygons are loosest
    a, b = 5 - gap / 2 * way, 5 + gap / 2 * way
    if kind == "walls":
        world = world_of([shapely.box(0, 4, 5 - gap / 2, 6), shapely.box(5 + gap / 2, 4, 10, 6)])
    elif kind == "points":
        world = world_of([[a, (0, 4), (0, 6)], [b, (10, 6), (10, 4)]])
    else:
        world = world_of([], [(*(a - 2.2 * way), 2.2), (*(b + 2.2 * way), 2.2)])
    assert (Workspace(world, 0.5).connect([(5, 0.2), (5, 9.8)]) is not None) == is_open


@pytest.mark.parametrize(
    "shapes",
    [
        [shapely.box(0, 0, 5, 5), shapely.box(5, 5, 10, 10)],
        [[(0, 0), (10, 0), (0, 7)], [(10 / 3, 14 / 3), (10, 9), (10, 10), (9, 10)]],
    ],
    ids=["corner to corner", "corner to a slanted edge"],
)
def test_shapes_that_touch_leave_no_passage(shapes):
    assert Workspace(world_of(shapes), 0).connect([(1, 9), (9, 2)]) is None


@pytest.mark.parametrize(
    ("points", "clearance", "admitted"),
    [
        ([(0, 2), (9, 2)], 0, True),  # along an edge
        ([(0, 2.000001), (9, 2.000001)], 0, False),
        ([(0, 1.5), (9, 1.5)], 0.5, True),
        ([(0, 1.5), (9, 1.5)], 0.500001, False),
        ([(3, 5), (5, 3)], 0, False),  # between two corners that touch
        ([(4, 4), (5, 3)], 0, True),  # from that very point
        ([(3, 3), (3.5, 3.5)], 0, False),  # wholly inside
        ([(7, 7), (9, 7)], 0, True),  # a tangent of the circle
        ([(7, 7.000001), (9, 7.000001)], 0, False),
        ([(9, 1), (10.000001, 1)], 0, False),  # out of bounds
    ],
)
def test_the_final_check(points, clearance, admitted):
    world = world_of([shapely.box(2, 2, 4, 4), shapely.box(4, 4, 6, 6)], [(8, 8, 1)])
    assert Obstacles(world).admits(np.array(points, dtype=float), clearance) == admitted


def test_clearance_is_to_the_nearest_obstacle_or_none():
    line = np.array([[0.0, 0], [10, 0]])
    assert Obstacles(world_of([])).clearance(line) is None
    assert Obstacles(world_of([shapely.box(2, 2, 4, 4)])).clearance(line) == 2
    assert Obstacles(world_of([shapely.box(2, 2, 4, 4)], [(8, 2, 1.5)])).clearance(line) == 0.5


def test_snapping_finds_the_nearest_free_point():
    workspace = Workspace(world_of([shapely.box(2, 2, 4, 4)]), 0.5)
    assert workspace.snap((3.8, 3), 1) == pytest.approx((4.5, 3))
    assert workspace.snap((3.8, 3), 0.6) is None
    assert workspace.snap((7, 7), 0) == (7, 7)


@pytest.mark.parametrize("radius", [0, 0.3])
def test_a_crowded_map_is_grown_piece_by_piece_to_the_same_shape(radius, monkeypatch):
    rng = np.random.default_rng(2)
    x, y = np.nonzero(rng.random((40, 40)) < 0.04)
    ring = shapely.box(3, 3, 7, 7) - shapely.box(3.2, 3.2, 6.8, 6.8)
    triangles = shapely.polygons(rng.uniform(0, 9, (9, 1, 2)) + rng.random((9, 3, 2)))
    world = world_of([*shapely.box(x / 4, y / 4, x / 4 + 0.25, y / 4 + 0.25), *triangles, ring])
    whole = Workspace(world, radius).free
    for module in (growth, sealing):
        monkeypatch.setattr(module, "MANY_PIECES", 2)
    free = Workspace(world, radius).free
    assert free.is_valid and len(free.geoms) == len(whole.geoms) > 1
    assert free.distance(world.solid) >= radius
    assert (free ^ whole).area < 1e-3


def test_runs_of_edges_find_what_single_edges_do(monkeypatch):
    free = Workspace(oracles.random_scenario(2).world, 0.3).free
    low = np.random.default_rng(1).uniform(0, 20, (200, 2))
    expected = set(zip(*Outline(free).index.meeting(low, low + 1), strict=True))
    monkeypatch.setattr(edge_index, "MANY_EDGES", 0)
    assert set(zip(*Outline(free).index.meeting(low, low + 1), strict=True)) == expected != set()
