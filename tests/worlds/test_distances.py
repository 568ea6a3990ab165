"""Distances to the nearest obstacle, against shapely's."""

import numpy as np
import pytest
import shapely

from tests.oracles import random_scenario
from worlds.space.distances import Distances


@pytest.mark.parametrize("seed", range(4))
def test_the_grid_errs_only_upward_and_within_its_bound(seed):
    world, cell = random_scenario(seed).world, 0.1
    points = np.random.default_rng(seed).uniform(0, 20, (2000, 2))
    exact = shapely.distance(world.solid, shapely.points(points))
    for x, y, radius in world.discs:
        exact = np.minimum(exact, np.hypot(*(points - (x, y)).T) - radius)
    points, exact = points[exact > cell], exact[exact > cell]
    distances, half_piece = Distances(world), np.hypot(20, 20) / 8000
    assert distances(points, 30.0) == pytest.approx(exact, abs=half_piece)
    excess = distances.roughly(points, 30.0, cell) - exact
    assert excess.min() > -1e-12
    assert (excess <= cell**2 / (4 * exact) + half_piece).all()
