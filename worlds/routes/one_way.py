"""The shortest routes that keep to the one-way lanes."""

import numpy as np

from worlds.lanes import Lanes
from worlds.polyline import without_repeats
from worlds.routes.lattice import Lattice, SegmentTest
from worlds.routes.taut import TautPath
from worlds.space.region import Region
from worlds.space.vectors import distance_along, norm
from worlds.world import Array

# In a search, the wrong way counts as so many times its length. It is not ruled out, so that the
# stops stay connected, and the least wrong route shows which lane is in the way.
WRONG_WAY = 1e5
NODES, MOST_NODES = 1500, 24_000  # of the lattice: at first, and before the search gives up
FIRST_DETOUR = 2.5  # times the shortest path: how far the first search looks
# So many other ways round are returned, if they are at most this many times as long as the best.
OTHER_WAYS, WITHIN = 3, 1.25


def lawful_routes(
    region: Region, shortest: TautPath, lanes: Lanes, are_free: SegmentTest
) -> list[Array]:
    """About the shortest (k, 2) polyline through the stops that `lanes` admit, then others.

    It searches ever more of the region, and then ever more finely. If it finds none, it returns
    the one that goes the wrong way least. The others pass the obstacles differently, and may bend
    less. They are sought only where there is no via point.
    """
    points, stops = shortest.points, shortest.points[shortest.is_stop]
    if lanes.admit(points):
        return [points]

    def costs(tails: Array, heads: Array) -> Array:
        return (norm(heads - tails) + WRONG_WAY * lanes.wrong_way(tails, heads))[:, None]

    everywhere = shortest.length + 2 * float(norm(np.ptp(region.outline.points, axis=0)))
    longest, nodes = min(FIRST_DETOUR * shortest.length, everywhere), NODES
    while True:
        lattice = Lattice(region, points, stops, longest, nodes, are_free, lanes=lanes.strict)
        edge_costs = costs(*lattice.points[lattice.pairs])[:, 0] + 1e-300
        legs = lattice.cheapest(edge_costs)[0]
        legs = lattice.straightened(legs, np.ones((len(legs), 1)), costs)
        found = without_repeats(np.vstack(legs))
        length, is_lawful = float(distance_along(found)[-1]), lanes.admit(found)
        if is_lawful and min(length, everywhere) <= longest * (1 + 1e-9):
            others = lattice.other_ways(edge_costs, OTHER_WAYS, WITHIN) if len(legs) == 1 else []
            others = others and lattice.straightened(others, np.ones((len(others), 1)), costs)
            return [found, *map(without_repeats, others)]
        if longest < everywhere:  # a shorter route may lie outside the part that was searched
            longest = min(length * 1.01 if is_lawful else 3 * longest, everywhere)
            points = found if is_lawful else points
        elif (nodes := 4 * nodes) > MOST_NODES:
            return [found]
