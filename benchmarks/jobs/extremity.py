"""extremitypathfinder. It needs NumPy 1, so this runs in another environment, without ours."""

from statistics import median
from typing import Any

from extremitypathfinder import PolygonEnvironment

from benchmarks.harness import clock


def shortest(boundary: list, holes: list, queries: list) -> dict[str, Any]:
    began = clock()
    environment = PolygonEnvironment()
    environment.store(boundary, holes, validate=False)
    paths, times = [], []
    for start, goal in queries:
        path, _ = environment.find_shortest_path(tuple(start), tuple(goal))
        paths.append([[float(x), float(y)] for x, y in path])
        times.append(clock() - began)
        began = clock()
    return {"seconds": times[0], "later": median(times[1:]), "paths": paths}
