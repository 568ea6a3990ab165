"""The work of a planner in Nav2: one path at a time, for a car or on a costmap that changes."""

import sys
from pathlib import Path
from statistics import geometric_mean
from tempfile import TemporaryDirectory
from typing import Any

import numpy as np

from benchmarks.harness import ROOT, command, heading, job, row

MAPS = ("depot", "warehouse", "willow-2010-02-18-0.10")
CAR = {"footprint": "0.6x0.4", "min_turn_radius": 0.4}
# What Nav2's own nav2_params.yaml describes.
DIFFERENTIAL = {
    "radius": 0.22,
    "margin": 0.01,
    "reverse": True,
    "turn_in_place": True,
    "max_speed": 0.5,
    "max_reverse_speed": 0.35,
    "max_acceleration": 2.5,
    "max_turn_rate_deg": 109,
}
ON_COSTMAP = "nav2.on_changing_costmap"
# The job, and its arguments.
WORK: dict[str, tuple[str, dict[str, Any]]] = {
    "A forward car": ("nav2.on_prepared_map", {"keys": CAR}),
    "A reversing car": ("nav2.on_prepared_map", {"keys": CAR | {"reverse": True}}),
    "A changed costmap, and a plan": (
        ON_COSTMAP,
        {
            "keys": DIFFERENTIAL
            | {"minimize": ["length", "cost", "smoothness"], "room": 0.47}
            | {"max_turn_acceleration_deg": 200},
            "solving": {"prefer": "knee"},
        },
    ),
}
# For a version that has no `room` and no turn acceleration, as its ROS node was run.
WITHOUT_ROOM = {"keys": DIFFERENTIAL | {"minimize": ["length", "cost"]}, "solving": {}}
FIRST_COMMANDS = {
    "A disc": "--radius 0.22",
    "A reversing car": "--footprint 0.6x0.4 --min-turn-radius 0.4 --reverse "
    "--start-heading 100 --goal-heading 0",
}


def one_path(maps: Path, count: int, against: Path | None) -> None:
    """Geometric means over the maps of each one's median, and of its 99th percentile."""
    heading(
        *("Work", "Solved", "ms", "99th", "Bending", "Least gap, m", "Needlessly near"),
        *("Before: ms", "99th") * bool(against),
    )
    asked = []
    for name in MAPS:
        file = str(maps / f"ros/{name}.yaml")
        found = job("latency.turning_queries", file=file, radius=0.22, room=1.0, count=count + 1)
        asked.append({"file": file, "queries": found["queries"]})
    for work, (name, given) in WORK.items():
        runs = [job(name, **on, **given)["rows"] for on in asked]
        solved = [plan for plans in runs for plan in plans if "gap" in plan]
        gaps = [plan["gap"] for plan in solved]
        cells = [f"{len(solved)} of {count * len(runs)}", *_times(runs)]
        cells += [f"{np.median([plan['bending'] for plan in solved]):.2f}"]
        cells += [f"{np.median(gaps):.2f}", str(sum(plan["is_needless"] for plan in solved))]
        if against:
            given = WITHOUT_ROOM if name == ON_COSTMAP else given
            cells += _times([job(name, tree=against, **on, **given)["rows"] for on in asked])
        row(work, *cells)


def first_command(maps: Path, count: int, against: Path | None) -> None:
    """A whole `solve --max-paths 1` on depot with no kernel in the cache; medians over queries."""
    file = maps / "ros/depot.yaml"
    queries = job("latency.turning_queries", file=str(file), radius=0.22, room=1.0, count=count)

    def seconds(tree: Path, flags: str, stops: list) -> float:
        ends = (f"--{end}={x},{y}" for end, (x, y) in zip(("start", "goal"), stops, strict=True))
        words = "-P", "-m", "planner", "solve", file, *ends, *flags.split(), "--max-paths=1"
        with TemporaryDirectory() as cache:
            done = command(sys.executable, *words, "--json", PYTHONPATH=tree, NUMBA_CACHE_DIR=cache)
        return done["seconds"]

    heading("First command", "s", "Slowest", *("Before: s", "Slowest") * bool(against))
    for robot, flags in FIRST_COMMANDS.items():
        cells = []
        for tree in filter(None, (ROOT, against)):
            each = [seconds(tree, flags, stops) for stops in queries["queries"]]
            cells += [f"{np.median(each):.1f}", f"{max(each):.1f}"]
        row(robot, *cells)


def _times(runs: list[list[dict]]) -> list[str]:
    each = [np.percentile([plan["seconds"] for plan in plans], [50, 99]) for plans in runs]
    return [f"{1e3 * geometric_mean(column):.0f}" for column in np.transpose(each)]
