"""The shortest path in a region without holes, such as a race track, in linear time.

The triangles of such a region form a tree, so one sleeve of them leads to the goal. The funnel
algorithm (Lee and Preparata, 1984) pulls the path taut in it.
"""

from collections import deque

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import dijkstra

from worlds.space.mesh import Mesh
from worlds.world import Array

LEFT, RIGHT = 1, -1


def taut_corners(mesh: Mesh, start: Array, goal: Array) -> list[int]:
    """The vertices that the shortest path touches, in order."""
    x, y = np.vstack([mesh.points, start, goal]).T.tolist()
    first, last = len(x) - 2, len(x) - 1
    chains = {LEFT: deque([first]), RIGHT: deque([first])}  # each runs from the funnel's apex
    behind: list[int] = []

    def turn(a: int, b: int, c: int) -> float:
        return (x[b] - x[a]) * (y[c] - y[a]) - (y[b] - y[a]) * (x[c] - x[a])

    def add(vertex: int, side: int) -> None:
        own, other = chains[side], chains[-side]
        if own[-1] == vertex:
            return
        while len(own) > 1 and side * turn(own[-2], own[-1], vertex) < 0:
            own.pop()
        while len(own) == 1 < len(other) and side * turn(other[0], other[1], vertex) <= 0:
            other.popleft()  # the funnel has closed, so its apex moves up the other side
            own[0] = other[0]
            behind.append(other[0])
        own.append(vertex)

    sleeve = _sleeve(mesh, start, goal)
    for left, right in zip(mesh.head[sleeve].tolist(), mesh.tail[sleeve].tolist(), strict=True):
        add(left, LEFT)
        add(right, RIGHT)
    add(last, LEFT)
    return behind + list(chains[LEFT])[1:-1]


def _sleeve(mesh: Mesh, start: Array, goal: Array) -> np.ndarray:
    """The half-edges by which the way from start to goal leaves each triangle."""
    inner, count = np.flatnonzero(mesh.twin >= 0), len(mesh.triangles)
    pairs = (inner // 3).astype(np.int32), (mesh.twin[inner] // 3).astype(np.int32)
    tree = csr_array((np.ones(len(inner)), pairs), shape=(count, count))
    homes, targets = mesh.facing(start) // 3, np.unique(mesh.facing(goal) // 3)
    hops, onward, _ = dijkstra(tree, indices=targets, min_only=True, return_predecessors=True)
    way, next_of = [int(homes[hops[homes].argmin()])], onward.tolist()
    while next_of[way[-1]] >= 0:
        way.append(next_of[way[-1]])
    triangles = np.array(way)
    neighbours = mesh.twin.reshape(-1, 3)[triangles[:-1]] // 3
    return 3 * triangles[:-1] + (neighbours == triangles[1:, None]).argmax(axis=1)
