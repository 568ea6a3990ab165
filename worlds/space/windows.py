"""Windows: the boxes, (k, 4) as xmin, ymin, xmax, ymax, in which one map differs from another."""

import numpy as np
import shapely
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components

from worlds.space.rings import rings_of, segments_of
from worlds.space.vectors import keys_of
from worlds.world import Array, World

DISC_BOX = 1.01  # of the radius, to hold the polygon that stands for the circle


def differences(old: World, new: World) -> Array:
    """A box round each edge and circle that only one of the worlds has."""
    # `rings_of` directs the edges alike, however they were given.
    both = np.concatenate([segments_of(rings_of(world.solid)) for world in (old, new)])
    points, numbers = np.unique(keys_of(both.reshape(-1, 2)), return_inverse=True)
    names = numbers[::2] * len(points) + numbers[1::2]
    _, first, counts = np.unique(names, return_index=True, return_counts=True)
    edges = both[first[counts == 1]]
    discs = set(map(tuple, old.discs.tolist())) ^ set(map(tuple, new.discs.tolist()))
    boxes = np.hstack([edges.min(axis=1), edges.max(axis=1)])
    return np.vstack([boxes, disc_boxes(np.reshape(sorted(discs), (-1, 3)))])


def disc_boxes(discs: Array) -> Array:
    return widened(np.tile(discs[:, :2], 2), DISC_BOX * discs[:, 2:])


def widened(boxes: Array, margin: float | Array) -> Array:
    return boxes + margin * np.array([-1.0, -1, 1, 1])


def merged(boxes: Array) -> Array:
    """Boxes that hold all of these, and of which no two meet."""
    while len(boxes) > 1:
        shapes = shapely.box(*boxes.T)
        pairs = shapely.STRtree(shapes).query(shapes)
        if pairs.shape[1] == len(boxes):  # each meets only itself
            break
        meetings = coo_array((np.ones(pairs.shape[1]), pairs), shape=(len(boxes),) * 2)
        count, group = connected_components(meetings, directed=False)
        order = np.argsort(group)
        boxes, first = boxes[order], np.searchsorted(group[order], np.arange(count))
        low, high = (
            np.minimum.reduceat(boxes[:, :2], first),
            np.maximum.reduceat(boxes[:, 2:], first),
        )
        boxes = np.hstack([low, high])
    return boxes


def meet(boxes: Array, windows: Array) -> np.ndarray:
    """Whether each of (n, 4) boxes meets any window."""
    low, high = boxes[:, None, :2], boxes[:, None, 2:]
    overlaps = np.all((low <= windows[:, 2:]) & (high >= windows[:, :2]), axis=2)
    return np.any(overlaps, axis=1)
