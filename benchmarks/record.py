"""`python -m benchmarks.record`: fronts and times of many seeded queries, to compare two versions.

PYTHONPATH=OLD_CHECKOUT python -P benchmarks/record.py run old.jsonl
python -m benchmarks.record run new.jsonl
python -m benchmarks.record compare old.jsonl new.jsonl
"""

import json
import math
import runpy
import time
import warnings
from collections.abc import Iterator
from pathlib import Path
from typing import Any, TextIO

import click
import numpy as np
import shapely

import planner
import worlds

# By its path, since the `benchmarks` that can be imported may be the other version's.
INDOORS = runpy.run_path(str(Path(__file__).with_name("indoors.py")))
ROS_MAPS = ("depot", "warehouse", "willow-2010-02-18-0.10")
# A path is matched by one that is worse by at most these shares, or else by these amounts.
SHARES = {"length": 0.01, "smoothness": 0.1, "time": 0.02, "cusps": 0.0}
OTHER_SHARE, AMOUNTS = 0.1, {"smoothness": 0.01, "cusps": 0.0, "clearance": 0.01}
OTHER_AMOUNT = 0.005  # of the length
Row = dict[str, Any]


@click.group()
def main() -> None:
    """Record a version's fronts, or compare two records."""


@main.command()
@click.argument("out", type=click.File("w"))
@click.option("--first", default=1000, show_default=True, help="Seeds below 1000 are for tuning.")
@click.option("--count", default=216, show_default=True, help="Queries in random buildings.")
@click.option("--maps", type=click.Path(exists=True, path_type=Path), help="Also 36 on ROS maps.")
def run(out: TextIO, first: int, count: int, maps: Path | None) -> None:
    """Write a line of JSON for each query. Times are CPU seconds on a prepared map."""
    warnings.simplefilter("ignore")
    for label, prepared, minimize in _queries(range(first, first + count), maps):
        began = time.process_time()
        try:
            plan = prepared.solve(minimize=minimize, evaluations=2000 if minimize else None)
        except planner.PlanningError as error:
            plan = error.plan
        row = {
            "query": label,
            "kind": prepared.scenario.name,
            "seconds": time.process_time() - began,
            "is_one": prepared.scenario.max_paths == 1,
            "recommended": plan.recommended,
            "paths": [dict(path.objectives) for path in plan.paths],
            "choice": _figures(plan.best) if plan.paths else None,
        }
        print(json.dumps(row), file=out, flush=True)


@main.command()
@click.argument("old", type=click.File())
@click.argument("new", type=click.File())
def compare(old: TextIO, new: TextIO) -> None:
    """List each query whose front got worse, and sum up.

    A front is worse if one of the old paths has no match in it. A single path is worse if the old
    one beats it by more than those tolerances, and is no worse in any way.
    """
    before = {row["query"]: row for row in map(json.loads, old)}
    pairs = [(before[row["query"]], row) for row in map(json.loads, new) if row["query"] in before]
    worse = better = 0
    for then, now in pairs:
        better += bool(_shortfall(now, then))
        if shortfall := _shortfall(then, now):
            worse += 1
            print(f"{now['query']} ({now['kind']}{', one path' * now['is_one']}): {shortfall}")
    print(f"{len(pairs)} queries: {worse} worse somewhere, {better} better somewhere")
    for label, rows in zip(("old", "new"), zip(*pairs, strict=True), strict=True):
        seconds = [row["seconds"] for row in rows]
        solved = sum(bool(row["paths"]) for row in rows)
        print(
            f"{label}: {solved} solved; median {np.median(seconds):.3f} s, "
            f"mean {np.mean(seconds):.3f} s, slowest {max(seconds):.1f} s"
        )


def _queries(seeds: range, maps: Path | None) -> Iterator[tuple[str, planner.Planner, Any]]:
    for seed in seeds:
        keys = INDOORS["task"](seed)
        minimize = keys.pop("minimize")
        is_hidden = callable(minimize[1])
        scenario = worlds.make_scenario(**keys, minimize=None if is_hidden else minimize)
        yield str(seed), planner.Planner(scenario).prepare(), minimize if is_hidden else None
    for name in ROS_MAPS if maps else ():
        world = worlds.load_world(maps / f"{name}.yaml")  # type: ignore[operator]
        roomy = shapely.box(*world.bounds) - world.solid.simplify(0.05).buffer(1.2, 2)
        roomy = max(shapely.get_parts(roomy), key=lambda part: part.area)
        rng = np.random.default_rng(seeds[0])
        places = rng.uniform(roomy.bounds[:2], roomy.bounds[2:], (20_000, 2)).round(2)
        places = iter(places[shapely.contains_xy(roomy, *places.T)].tolist())
        for robot in ("disc", "steered disc", "differential", "reversing car"):
            keys, prepared = INDOORS["ROBOTS"][robot], None
            for number, max_paths in enumerate((1, 1, 20)):
                ends = {"start": next(places), "goal": next(places), "max_paths": max_paths}
                for end in ("start", "goal") if robot != "disc" else ():
                    ends[f"{end}_heading_deg"] = float(rng.integers(-180, 180))
                scenario = worlds.make_scenario(world, name=robot, **keys, **ends)
                prepared = prepared or planner.Planner(scenario).prepare()
                yield f"{name} {robot} {number}", prepared.with_scenario(scenario), None


def _figures(path: planner.Path) -> Row:
    sizes = np.hypot(*np.diff(path.points, axis=0).T)
    backward = 0.0 if path.directions is None else float(sizes[path.directions < 0].sum())
    figures = {"length": path.length, "smoothness": path.roughness, "time": path.time}
    return figures | {"cusps": path.cusps or 0, "backward": backward}


def _shortfall(then: Row, now: Row) -> str:
    """How `now` falls short of `then`, in words; empty if it does not."""
    if not now["paths"]:
        return "no path" * bool(then["paths"])
    worst, words = 1.0, ""
    for old in then["paths"]:
        options = [(max(_excess(old, new).values()), new) for new in now["paths"]]
        excess, new = min(options, key=lambda option: option[0])
        is_trade = now["is_one"] and (
            min(_excess(old, new).values()) < 0
            or now["choice"]["backward"] < then["choice"]["backward"]
            or (now["choice"]["time"] or math.inf) < (then["choice"]["time"] or math.inf)
        )
        if excess > worst and not is_trade:
            changes = (f"{name} {old[name]:.4g} -> {new[name]:.4g}" for name in old)
            worst, words = excess, ", ".join(changes)
    return words and f"{words} ({worst:.1f} tolerances)"


def _excess(old: Row, new: Row) -> Row:
    """By how many tolerances the new path is worse, in each objective."""
    return {
        name: (value - new[name] if name == "clearance" else new[name] - value)
        / max(
            SHARES.get(name, OTHER_SHARE) * abs(value),
            AMOUNTS.get(name, OTHER_AMOUNT * old["length"]),
            1e-3,
        )
        for name, value in old.items()
    }


if __name__ == "__main__":
    main()
