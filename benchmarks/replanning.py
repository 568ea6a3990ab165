"""A few obstacles added to or taken from a prepared map, against preparing it all again."""

import warnings
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from pathlib import Path

import numpy as np
import shapely

import worlds
from benchmarks.harness import clock, heading, row
from planner import InputError, Plan, Planner, PlanningError
from worlds.scenario import Scenario

MAPS = ("depot", "warehouse", "willow-2010-02-18-0.10", "stata_basement")
RADIUS, BOXES, SIDE = 0.2, 3, 0.4  # metres
PATHS: dict[str, Callable[[Planner], Plan]] = {
    "shortest": Planner.shortest,
    "smooth": partial(Planner.solve, max_paths=1),
}


def replanning(maps: Path, queries: int) -> None:
    """Boxes are dropped on each query's path, and in every other query taken away again."""
    heading("Map", "Path", "Change", "ms", "99th", "Anew, ms", "Sooner", "Largest gap in length")
    warnings.simplefilter("ignore")
    for name in MAPS:
        scenario = worlds.load(maps / f"ros/{name}.yaml", start=(0, 0), goal=(0, 0), radius=RADIUS)
        prepared = Planner(scenario).prepare()
        for kind, path in PATHS.items():
            rng = np.random.default_rng(1)
            trials = []
            while len(trials) <= queries:
                if (trial := _trial(prepared, path, rng, len(trials) % 2 == 1)) is not None:
                    trials.append(trial)
            edited, compared, anew, gaps = np.transpose(trials[1:])  # the first loads libraries
            for change, times in (("with_obstacles", edited), ("with_scenario", compared)):
                cells = (
                    f"{1e3 * t:.0f}" for t in (*np.percentile(times, [50, 99]), np.median(anew))
                )
                sooner = np.median(anew) / np.median(times)
                row(name, kind, change, *cells, f"{sooner:.1f} x", f"{gaps.max():.0e}")


def _trial(
    prepared: Planner, path: Callable[[Planner], Plan], rng: np.random.Generator, takes_away: bool
) -> tuple[float, float, float, float] | None:
    """Seconds by each of the three ways, and how far their lengths differ, as a share."""
    part = prepared.workspace.parts[0]
    points = rng.uniform(*np.reshape(part.bounds, (2, 2)), (500, 2))
    start, goal = points[shapely.contains_xy(part, *points.T)][:2].tolist()
    before = prepared.between(start, goal)
    line = shapely.LineString(before.shortest().best.points)
    centres = shapely.line_interpolate_point(line, rng.uniform(0.1, 0.9, BOXES), normalized=True)
    boxes = list(shapely.buffer(centres, SIDE / 2, cap_style="square"))
    change = {"remove" if takes_away else "add": boxes}
    try:
        if takes_away:
            before = before.with_obstacles(boxes)
            path(before)
        changed = before.with_obstacles(**change).scenario
        ways = (
            lambda: before.with_obstacles(**change),
            partial(before.with_scenario, _unprepared(changed)),
            partial(Planner, _unprepared(changed)),
        )
        times, lengths = [], []
        for way in ways:
            began = clock()
            lengths.append(path(way()).best.length)
            times.append(clock() - began)
    except (InputError, PlanningError):  # a box covers a stop, or shuts the only way
        return None
    return times[0], times[1], times[2], float(np.ptp(lengths) / lengths[-1])


def _unprepared(scenario: Scenario) -> Scenario:
    """A copy that shares none of GEOS's indexes."""
    solid = shapely.from_wkb(scenario.world.solid.wkb)
    return replace(scenario, world=replace(scenario.world, solid=solid))
