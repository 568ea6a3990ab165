"""One path at a time, as a robot that runs Nav2 asks for it."""

import warnings
from pathlib import Path
from typing import Any

import numpy as np
import yaml
from PIL import Image
from scipy.ndimage import distance_transform_edt

import planner
import worlds
from benchmarks.harness import clock
from worlds.scenario import Scenario

# Nav2's default inflation layer, and its robot's inscribed radius.
INFLATION, SCALING, INSCRIBED = 0.7, 3.0, 0.22
BOX = 0.4  # the side of the obstacle that appears before each plan
# A gap under the first is needless where a way that keeps the second is at most so much longer.
NEAR, WIDE, LONGER = 0.05, 0.3, 1.1


def on_prepared_map(file: str, queries: list, keys: dict[str, Any]) -> dict[str, Any]:
    """The first query loads the libraries, and is left out."""
    warnings.simplefilter("ignore")
    prepared = planner.Planner(planner.load(file, start=(0, 0), goal=(0, 0), **keys)).prepare()
    rows = []
    for ends, headings in zip(queries, _headings(len(queries)), strict=True):
        began = clock()
        rows.append(_solved(prepared.between(*ends, **headings), began))
    return {"rows": rows[1:]}


def on_changing_costmap(
    file: str, queries: list, keys: dict[str, Any], solving: dict[str, Any]
) -> dict[str, Any]:
    """From the costmap's cells to the path, with a box on the way that the last one had not."""
    warnings.simplefilter("ignore")
    about = yaml.safe_load(Path(file).read_text("utf-8"))
    dark = 1 - np.asarray(Image.open(Path(file).parent / about["image"]).convert("L"))[::-1] / 255
    size, origin = about["resolution"], about["origin"][:2]
    prepared, rows = None, []
    for (start, goal), headings in zip(queries, _headings(len(queries)), strict=True):
        lethal = dark >= about["free_thresh"]
        column, row = ((np.add(start, goal) / 2 - origin) / size).astype(int)
        lethal[row : row + round(BOX / size), column : column + round(BOX / size)] = True
        gaps = size * distance_transform_edt(~lethal)
        costs = (98 * np.exp(-SCALING * (gaps - INSCRIBED)) * (gaps <= INFLATION)).clip(0, 99)
        cells = np.where(lethal, 100, costs).astype(np.int8)
        began = clock()
        world, mask = worlds.from_costmap(cells, size, origin)
        scenario = worlds.make_scenario(
            world, start=start, goal=goal, cost_map=mask, **headings, **keys
        )
        prepared = (
            prepared.with_scenario(scenario) if prepared else planner.Planner(scenario)
        ).prepare()
        rows.append(_solved(prepared, began, **solving))
    return {"rows": rows[1:]}


def _headings(count: int) -> list[dict[str, float]]:
    angles = np.random.default_rng(2).uniform(-180, 180, (count, 2)).tolist()
    return [{"start_heading_deg": start, "goal_heading_deg": goal} for start, goal in angles]


def _solved(prepared: planner.Planner, began: float, **solving: Any) -> dict[str, float]:
    try:
        path = prepared.solve(max_paths=1, **solving).best
    except (planner.PlanningError, planner.InputError):  # the box may shut a way, or cover a stop
        return {"seconds": clock() - began}
    seconds, scenario = clock() - began, prepared.scenario
    gap = path.clearance - scenario.robot.radius
    is_needless = (
        getattr(scenario.robot, "room", 0) and gap < NEAR and _has_wide_way(scenario, path)
    )
    figures = {"length": path.length, "bending": path.bending, "gap": gap}
    return figures | {"seconds": seconds, "is_needless": bool(is_needless)}


def _has_wide_way(scenario: Scenario, path: planner.Path) -> bool:
    wide = worlds.make_scenario(
        scenario.world, start=scenario.start, goal=scenario.goal, radius=INSCRIBED + WIDE
    )
    try:
        return planner.Planner(wide).shortest().best.length <= LONGER * path.length
    except (planner.PlanningError, planner.InputError):
        return False
