"""`python -m benchmarks.poses`: the recommended path beside that of a fine lattice of poses."""

import json
import math
import time
import warnings
from pathlib import Path

import click
import numpy as np

import planner
import worlds
from benchmarks import indoors, lattice

ROBOTS = ("differential", "reversing differential", "car", "reversing car")
LANE_ROBOTS = ("disc", "differential", "reversing car")


def task(seed: int) -> indoors.Keys:
    """Stops on the lattice's nodes, near enough to the walls that some have no path."""
    rng = np.random.default_rng([seed, 1])
    robot = ROBOTS[seed % len(ROBOTS)]
    keys = indoors.building(rng) | indoors.ROBOTS[robot] | {"zones": [], "name": robot}
    keys["minimize"] = ["length", "smoothness"]
    if rng.random() < 0.5:
        keys |= indoors.SPEEDS | ({"max_reverse_speed": 0.5} if "reverse" in keys else {})
        keys["zones"] += indoors.zones(
            rng, keys["bounds"], "max_speed", (0.2, 0.5), rng.integers(3)
        )
    if rng.random() < 0.5:
        keys["minimize"] = ["length", "cost"]
        keys["zones"] += indoors.zones(rng, keys["bounds"], "cost", (0.5, 1, 3), rng.integers(1, 4))
    return _with_stops(rng, keys)


def lane_task(seed: int) -> indoors.Keys:
    """Three seeds in a row share a warehouse, one for each of `LANE_ROBOTS`."""
    floor, robot = divmod(seed, len(LANE_ROBOTS))
    rng = np.random.default_rng([floor, 2])
    keys = indoors.warehouse(rng) | indoors.ROBOTS[LANE_ROBOTS[robot]]
    keys |= {"name": LANE_ROBOTS[robot], "minimize": ["length", "smoothness"]}
    keys |= indoors.SPEEDS if rng.random() < 0.3 else {}
    return _with_stops(rng, keys)


def _with_stops(rng: indoors.Rng, keys: indoors.Keys) -> indoors.Keys:
    while True:
        stops = indoors.stops(rng, keys, gap=0.4)
        for end in ("start", "goal"):
            keys[end] = np.round(stops[end], 1).tolist()
            if "footprint" in keys:
                keys[f"{end}_heading_deg"] = 45 * int(rng.integers(-4, 4))
        try:
            planner.Planner(worlds.make_scenario(**keys, margin=0.02)).roadmap()
        except planner.InputError:  # the robot cannot stand there
            continue
        return keys


@click.command()
@click.option("--first", default=1000, show_default=True, help="Seeds below 1000 are for tuning.")
@click.option("--count", default=300, show_default=True)
@click.option("--cache", type=click.Path(path_type=Path), help="A file for the lattice's prices.")
@click.option("--lanes", is_flag=True, help="Use warehouses with one-way lanes.")
def main(first: int, count: int, cache: Path | None, lanes: bool) -> None:
    """Plan one path for each task, and list those that the lattice does 5% better."""
    warnings.simplefilter("ignore")
    known = json.loads(cache.read_text()) if cache and cache.exists() else {}
    ratios, seconds, wrong = [], [], []
    for seed in range(first, first + count):
        keys = (lane_task if lanes else task)(seed)
        if str(seed) not in known:
            known[str(seed)] = lattice.least_price(keys)
        prepared = planner.Planner(worlds.make_scenario(**keys, max_paths=1)).prepare()
        began = time.process_time()
        try:
            path = prepared.solve().best
            gears = np.ones(len(path.points) - 1) if path.headings is None else path.directions
            ours = lattice.price(keys, path.points, path.poses.facing, gears)
            wrong.append(lattice.wrong_way(keys, path.points))
        except planner.PlanningError:
            ours = math.inf
        seconds.append(time.process_time() - began)
        ratios.append((ours, theirs := known[str(seed)]))
        if ours > 1.05 * theirs:
            aims = [*keys["minimize"], *["speeds"] * ("max_speed" in keys)]
            print(f"{seed} ({keys['name']}; {', '.join(aims)}): {ours:.2f} against {theirs:.2f}")
    if cache:
        cache.write_text(json.dumps(known))
    ours, theirs = np.array(ratios).T
    shares = ours[np.isfinite(theirs)] / theirs[np.isfinite(theirs)]
    print(
        f"It solves {len(shares)} of {count}. We solve {np.isfinite(shares).sum()} of these "
        f"and {np.isfinite(ours).sum()} in all, and are within 5% on {(shares <= 1.05).sum()}.\n"
        f"Our price over its: median {np.median(shares):.3f}, worst {shares.max():.3f}. "
        f"CPU seconds: median {np.median(seconds):.2f}, slowest {max(seconds):.1f}."
        + f"\nThe most that a path goes the wrong way is {max(wrong):.4f}."
        * lanes
    )


if __name__ == "__main__":
    main()
