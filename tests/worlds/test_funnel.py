import numpy as np
import pytest
import shapely

import worlds
from worlds.routes.funnel import Funnel, coarsened
from worlds.routes.visibility import Visibility
from worlds.space.region import Region
from worlds.space.vectors import distance_along


@pytest.mark.parametrize("seed", range(4))
def test_strings_are_free_and_nearly_always_the_shortest(seed):
    rng = np.random.default_rng(seed)
    blobs = [
        shapely.multipoints(c + rng.normal(size=(5, 2))).convex_hull
        for c in rng.uniform(2, 18, (9, 2))
    ]
    free = max(
        shapely.get_parts(shapely.box(0, 0, 20, 20) - shapely.union_all(blobs)), key=shapely.area
    )
    region = Region(free, 1e-9)
    funnel, ends = Funnel(region), rng.uniform(0, 20, (60, 2, 2))
    ends = ends[(funnel.triangles(ends) >= 0).all(axis=1)]
    corners, offsets = funnel.through(ends, funnel.triangles(ends))
    excess = []
    for pair, line in zip(ends, np.split(corners, offsets[1:-1]), strict=True):
        assert region.covers(line) and (line[[0, -1]] == pair).all()
        excess.append(distance_along(line)[-1] / Visibility(region).shortest(pair).length - 1)
    assert np.quantile(excess, 0.8) < 1e-9 and -1e-9 < min(excess) <= max(excess) < 0.1


def test_a_coarsened_region_lies_within_the_true_one_and_holds_the_stops():
    x, y = np.meshgrid(*[np.arange(-400, 401)] * 2)
    ring = worlds.from_occupancy(abs(np.hypot(x, y) - 370) > 20, 0.1, (-40, -40))
    region = Region(
        max(shapely.get_parts(shapely.box(*ring.bounds) - ring.solid), key=shapely.area), 1e-9
    )
    stops = np.array([[35.1, 0], [-37, 0]])
    coarse = coarsened(region, stops)
    assert len(coarse.outline.points) < len(region.outline.points) / 3
    assert (coarse.polygon - region.polygon).area < 1e-9
    assert shapely.intersects_xy(coarse.polygon, *stops.T).all()
