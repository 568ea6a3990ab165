"""A mask too large for a table entry to each cell costs the same, in a few bytes a cell."""

import tracemalloc

import numpy as np
import pytest

from worlds import layers
from worlds.terrain import Mask, Terrain


def test_a_coarse_table_gives_the_same_costs_in_little_memory(monkeypatch):
    rng = np.random.default_rng(1)
    cells = np.zeros((1001, 999), dtype=np.uint8)
    cells[tuple(rng.integers(999, size=(2, 3000)))] = rng.integers(101, size=3000)
    mask = Mask(cells, 1.0, yaw=0.1)
    tails = rng.uniform(-50, 1050, (5000, 2))
    heads = tails + rng.normal(0, 8, tails.shape)
    expected = Terrain(cost_map=mask).cost_along(tails, heads)
    assert np.count_nonzero(expected) > 50

    monkeypatch.setattr(layers, "TABLE_SIZE", 20_000)
    terrain = Terrain(cost_map=mask)
    tracemalloc.start()
    assert terrain.has_costs
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 5 * cells.size
    assert terrain.cost_along(tails, heads) == pytest.approx(expected, abs=1e-9)
