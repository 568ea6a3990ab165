import numpy as np
import pytest
import shapely

from worlds import limits
from worlds.errors import InputError
from worlds.formats import raster, shapes


def union_of_boxes(blocked):
    y, x = np.nonzero(blocked)
    grid = (0, 0, *blocked.shape[::-1])
    outside = shapes.frame(grid) - shapely.box(*grid)
    return shapely.union_all([outside, *shapely.box(x, y, x + 1, y + 1)])


@pytest.mark.parametrize("strip", [7, 1 << 20])
def test_outline_is_the_valid_union_of_the_cells_with_only_true_corners(strip, monkeypatch):
    monkeypatch.setattr(raster, "_STRIP", strip)
    rng = np.random.default_rng(strip)
    for _ in range(80):
        blocked = rng.random(rng.integers(1, 16, 2)) < rng.choice([0, 0.2, 0.5, 0.6, 0.8, 1])
        solid, bounds = raster.trace(blocked)
        assert solid.is_valid
        assert solid.equals(union_of_boxes(blocked))
        assert bounds == (0, 0, *blocked.shape[::-1])
        for ring in shapely.get_rings(shapely.get_parts(solid)):
            across = np.diff(shapely.get_coordinates(ring), axis=0)[:, 0] != 0
            assert (across != np.roll(across, 1)).all()


def test_islands_within_holes_within_islands():
    y, x = np.mgrid[-6:7, -6:7]
    blocked = np.maximum(abs(x), abs(y)) % 2 == 1
    solid, _ = raster.trace(blocked)
    assert [len(polygon.interiors) for polygon in solid.geoms] == [1, 1, 1, 1]
    assert solid.equals(union_of_boxes(blocked))


def test_too_many_corners_are_refused(monkeypatch):
    monkeypatch.setattr(limits, "VERTICES", 100)
    with pytest.raises(InputError, match="limit of 100 vertices"):
        raster.trace(np.indices((20, 20)).sum(axis=0) % 2 == 0)
