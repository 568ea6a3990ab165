"""Random reachable queries on one map, each checked against the obstacles as read."""

from typing import Any

import numpy as np
import shapely

import planner
from benchmarks.harness import clock
from tests.oracles import assert_sound
from worlds.formats.loading import load_template
from worlds.space.workspace import Workspace


def random_queries(file: str, count: int, **overrides: Any) -> dict[str, Any]:
    """Endpoints are uniform over the largest connected part. Every other query has headings."""
    template = load_template(file, **overrides)
    robot, rng = template.robot, np.random.default_rng(1)
    part = Workspace(template.world, robot.clearance).parts[0]
    # A pose is only reachable for certain if the robot has room to turn round there.
    roomy = Workspace(template.world, robot.clearance + 2 * robot.min_turn_radius).free & part
    roomy &= shapely.box(*template.world.bounds).buffer(-2 * robot.min_turn_radius)
    prepared, times, failures = planner.Planner(template), [], []
    for index in range(count):
        has_headings = index % 2 == 1 and not roomy.is_empty
        start, goal = random_points(roomy if has_headings else part, rng)
        headings = rng.uniform(-180, 180, 2).tolist() if has_headings else (None, None)
        query = prepared.between(
            start, goal, start_heading_deg=headings[0], goal_heading_deg=headings[1]
        )
        began = clock()
        try:
            plan = query.solve()
        except planner.PlanningError as error:
            failures.append(f"{start} to {goal}, headings {headings}: {error}")
            continue
        times.append(clock() - began)
        assert_sound(plan)
    return {"median": float(np.median(times)), "slowest": max(times), "failures": failures}


def random_points(area: shapely.Geometry, rng: np.random.Generator) -> list[tuple[float, float]]:
    shapely.prepare(area)
    found: list[list[float]] = []
    while len(found) < 2:
        points = rng.uniform(area.bounds[:2], area.bounds[2:], (100, 2))
        found += points[shapely.contains_xy(area, *points.T)].tolist()
    return [(x, y) for x, y in found[:2]]
