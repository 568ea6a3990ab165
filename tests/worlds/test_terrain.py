import numpy as np
import pytest
import shapely

from worlds.terrain import Mask, Terrain, Zone


def cells_as_zones(mask):
    turn = np.exp(1j * mask.yaw) * mask.resolution
    for (row, column), value in np.ndenumerate(mask.cells):
        square = complex(*mask.origin) + turn * (
            complex(column, row) + np.array([0, 1, 1 + 1j, 1j])
        )
        yield Zone(shapely.Polygon(np.column_stack([square.real, square.imag])), value / 100)


def clipped_cost(zones, tails, heads):
    rest, total = shapely.linestrings(np.stack([tails, heads], axis=1)), 0.0
    for zone in sorted(zones, key=lambda zone: -zone.cost):
        total += zone.cost * shapely.length(shapely.intersection(rest, zone.shape))
        rest = shapely.difference(rest, zone.shape)
    return total


@pytest.mark.parametrize(("seed", "shift"), [(0, 0.0), (1, 0.0), (2, 5e6)])
def test_cost_along_segments_agrees_with_clipping_them(seed, shift):
    rng = np.random.default_rng(seed)
    shapes = [shapely.Polygon(shift + rng.uniform(0, 10, (5, 2))) for _ in range(3)]
    shapes.append(shapely.Point(shift + 5, shift + 5).buffer(3).exterior.buffer(0.005))
    zones = tuple(Zone(shapely.make_valid(shape), rng.uniform(0.1, 1)) for shape in shapes)
    cells = rng.choice([0, 30, 100], (2, 2)).repeat(3, axis=0).repeat(3, axis=1).astype(np.uint8)
    mask = Mask(cells, 0.9, (shift + 3, shift + 1), yaw=0.4 * seed)
    tails = shift + rng.uniform(-2, 12, (300, 2))
    heads = tails + rng.normal(size=(300, 2)) * rng.choice([0.02, 0.5, 10], (300, 1))
    expected = clipped_cost([*zones, *cells_as_zones(mask)], tails, heads)
    found = Terrain(zones, cost_map=mask).cost_along(tails, heads)
    assert found == pytest.approx(expected, abs=1e-6)


def test_a_zone_includes_its_border():
    terrain = Terrain((Zone(shapely.box(0, 0, 2, 1), cost=3),))
    assert terrain.cost_along([[-1, 1], [1, 0.5]], [[5, 1], [1, 0.5]]) == pytest.approx([6, 0])


def test_masks_mean_what_nav2s_filters_make_of_them():
    mask = Mask(np.array([[0, 25, 99, 100]], dtype=np.uint8), 1.0)
    points = np.array([[x + 0.5, 0.5] for x in range(5)])
    assert Terrain(cost_map=mask).cost_at(points) == pytest.approx([0, 0.25, 0.99, 1, 0])
    assert Terrain(keepout_map=mask).cost_at(points) == pytest.approx([0, 0.25, 0.99, 0, 0])
    slow = Terrain((Zone(shapely.box(1, 0, 4, 1), max_speed=1.6),), speed_map=mask)
    assert slow.speed_limit_at(points, 2.0) == pytest.approx([2, 1.5, 0.02, 1.6, 2])
    assert slow.has_speed_limits
    assert not slow.has_costs


def test_plain_ground_costs_nothing():
    points = np.ones((3, 4, 2))
    assert not Terrain(keepout_map=Mask(np.array([[0, 100]], dtype=np.uint8), 1.0)).has_costs
    assert Terrain().cost_along(points, 2 * points).tolist() == np.zeros((3, 4)).tolist()
