"""Queries on a prepared map, each in turn with a wavefront over the map's grid."""

import warnings
from pathlib import Path
from typing import Any

import numpy as np
import shapely
import skfmm
import yaml
from PIL import Image
from scipy.ndimage import distance_transform_edt

import planner
import worlds
from benchmarks.harness import clock
from benchmarks.jobs.queries import random_points
from worlds.space.workspace import Workspace

MUST_TURN = 0.3  # radians that a query's shortest path turns, at least
GEOMETRIC = "length", "smoothness", "cusps"
WAVEFRONT_EVERY = 5  # queries; its time hardly depends on where it starts


class Grid:
    """The cells of a ROS map in which a round robot's centre may be."""

    def __init__(self, file: Path, radius: float) -> None:
        keys = yaml.safe_load(file.read_text("utf-8"))
        dark = 1 - np.asarray(Image.open(file.parent / keys["image"]).convert("L"))[::-1] / 255
        self._origin, self._size = np.array(keys["origin"][:2]), keys["resolution"]
        self._blocked = distance_transform_edt(dark < keys["free_thresh"]) * self._size <= radius

    def wavefront(self, start: list[float]) -> float:
        """The seconds that scikit-fmm takes to reach every free cell."""
        column, row = ((start - self._origin) / self._size).astype(int)
        signs, blocked = np.ones(self._blocked.shape), self._blocked.copy()
        signs[row, column] = -1
        blocked[row - 2 : row + 3, column - 2 : column + 3] = False  # it may start on a rim
        began = clock()
        skfmm.distance(np.ma.MaskedArray(signs, blocked))
        return clock() - began


def _prepared(file: str, **keys: Any) -> planner.Planner:
    warnings.simplefilter("ignore")
    prepared = planner.Planner(planner.load(file, start=(0, 0), goal=(0, 0), **keys))
    return prepared.prepare() if hasattr(prepared, "prepare") else prepared  # an old version's


def turning_queries(file: str, radius: float, room: float, count: int) -> dict[str, Any]:
    """Ends that are uniform over the largest part of free space, with `room` round each."""
    prepared, rng, queries = _prepared(file, radius=radius), np.random.default_rng(1), []
    area = Workspace(prepared.scenario.world, radius).parts[0]
    if room > radius:
        area &= shapely.union_all(Workspace(prepared.scenario.world, room).parts)
    while len(queries) < count:
        start, goal = random_points(area, rng)
        if prepared.between(start, goal).shortest().best.turning >= MUST_TURN:
            queries.append((start, goal))
    return {"queries": queries}


def timed(
    file: str,
    radius: float,
    queries: list,
    keys: dict[str, Any],
    ways: dict[str, dict[str, Any]],
    has_headings: bool = False,
) -> dict[str, Any]:
    """Solve each query in each of the `ways`, which are arguments of `solve` by name.

    The first query loads the libraries, and is left out.
    """
    prepared, grid = _prepared(file, **keys), Grid(Path(file), radius)
    rng = np.random.default_rng(2)
    found: dict[str, list] = {name: [] for name in ("wavefront", *ways)}
    for index, (start, goal) in enumerate(queries):
        angles = rng.uniform(-180, 180, 2).tolist() if has_headings else (None, None)
        headings = dict(zip(("start_heading_deg", "goal_heading_deg"), angles, strict=True))
        if index % WAVEFRONT_EVERY == 0:
            found["wavefront"].append(grid.wavefront(start))
        for name, arguments in ways.items():
            began = clock()
            try:
                plan = prepared.between(start, goal, **headings).solve(**arguments)
            except planner.PlanningError as error:
                plan = error.plan
            seconds, front = clock() - began, [*map(_figures, plan.paths)]
            if index:
                found[name].append({"seconds": seconds, "front": front, "best": plan.recommended})
    return found


def _figures(path: planner.Path) -> tuple[float, float]:
    """Its length, and its bending unless another objective takes that place."""
    others = [v for name, v in getattr(path, "objectives", {}).items() if name not in GEOMETRIC]
    return path.length, others[0] if others else path.bending


def slalom(gates: int, repeats: int) -> dict[str, Any]:
    """A corridor whose round posts stand by turns against either wall, two metres apart."""
    posts = [{"circle": [2 * k + 2, 3 * (k % 2)], "radius": 1.5} for k in range(gates)]
    ends = (0.2, 1.5), (2 * gates + 1.8, 1.5)
    seconds = []
    for _ in range(repeats + 1):
        marks = [clock()]
        scenario = worlds.make_scenario(
            bounds=[0, 0, 2 * gates + 2, 3],
            obstacles=posts,
            start=ends[0],
            goal=ends[1],
            radius=0.1,
        )
        prepared = planner.Planner(scenario)
        for max_paths in (None, None, 1):
            plan = prepared.between(*ends).solve(max_paths=max_paths)
            marks.append(clock())
        seconds.append(np.diff(marks))
    return {"length": plan.best.length, "seconds": np.median(seconds[1:], axis=0).tolist()}
