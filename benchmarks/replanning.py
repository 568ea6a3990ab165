"""A few obstacles added to or taken from a prepared map, against preparing it all again; and
a replan with the previous path, against one without."""

import warnings
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from itertools import product
from pathlib import Path

import numpy as np
import shapely

import worlds
from benchmarks.harness import clock, heading, row
from planner import InputError, Plan, Planner, PlanningError
from planner.exports.motion import between
from worlds.scenario import Scenario
from worlds.space.vectors import distance_along

MAPS = ("depot", "warehouse", "willow-2010-02-18-0.10", "stata_basement")
RADIUS, BOXES, SIDE = 0.2, 3, 0.4  # metres
PATHS: dict[str, Callable[[Planner], Plan]] = {
    "shortest": Planner.shortest,
    "smooth": partial(Planner.solve, max_paths=1),
}
_SPEEDS = {"max_speed": 1.0, "max_acceleration": 0.5, "max_lateral_acceleration": 0.5}
ROBOTS = {
    "disc, no speeds": {"radius": RADIUS},
    "disc, polyline": {"radius": RADIUS, "smoothness": "turning"},
    "differential drive": {"radius": RADIUS, "turn_in_place": True} | _SPEEDS,
    "car": {"footprint": "0.6x0.4", "min_turn_radius": 0.6} | _SPEEDS,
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


def with_previous(maps: Path, queries: int) -> None:
    """The robot is somewhere on the first half of its path, 2 cm and 1 degree off it."""
    heading("Map", "Robot", "With, ms", "Without, ms", "Median ratio", "Twice as quick", "Failed")
    warnings.simplefilter("ignore")
    for name, (kind, keys) in product(MAPS[:2], ROBOTS.items()):
        scenario = worlds.load(maps / f"ros/{name}.yaml", start=(0, 0), goal=(0, 0), **keys)
        prepared, rng, pairs, failed = Planner(scenario).prepare(), np.random.default_rng(7), [], 0
        roomy = prepared.workspace.parts[0].buffer(-0.5)
        while len(pairs) + failed <= queries:
            points = rng.uniform(*np.reshape(roomy.bounds, (2, 2)), (500, 2))
            start, goal = points[shapely.contains_xy(roomy, *points.T)][:2].tolist()
            try:
                pairs.append(_pair(prepared.between(start, goal), rng))
            except (InputError, PlanningError):
                failed += 1
        own, other = 1e3 * np.transpose(pairs[1:])  # the first loads libraries
        medians = (f"{np.median(times):.1f}" for times in (own, other))
        share = f"{np.mean(other >= 2 * own):.0%}"
        row(name, kind, *medians, f"{np.median(other / own):.1f} x", share, failed)


def _pair(planner: Planner, rng: np.random.Generator) -> tuple[float, float]:
    """Seconds with the previous path and without. The first pays for any cold cache."""
    path = planner.solve(max_paths=1).best
    along = distance_along(path.points)
    place = np.interp(rng.uniform(0.05, 0.5, 1) * path.length, along, np.arange(len(along)))
    state = {}
    if path.speeds is not None:
        state["start_speed"] = 0.95 * between(path.speeds, place)[0]
        state["start_heading_deg"] = np.degrees(between(np.unwrap(path.poses.facing), place)[0])
        state["start_heading_deg"] += rng.normal()
    start = between(path.points, place)[0] + rng.normal(0, 0.02, 2)
    moved, times = planner.between(start, planner.scenario.goal, **state), []
    for previous in (path, None):
        began = clock()
        moved.solve(max_paths=1, previous=previous, snap=0.1)
        times.append(clock() - began)
    return times[0], times[1]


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
