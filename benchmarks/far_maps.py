"""Small maps of whole numbers, whose shapes touch, line up, cross themselves and have no area."""

import warnings
from collections import Counter

import numpy as np

import planner
import worlds
from benchmarks.harness import heading, row
from worlds.errors import InputError
from worlds.scenario import Scenario

OFFSET = 5_000_000  # a northing in UTM
SAME = 1e-4  # in length; a wall of no area is drawn up to 1e-5 thick


def scenario(seed: int, offset: float, radius: float = 0.0) -> Scenario:
    rng = np.random.default_rng(seed)
    sides = [rng.choice([3, 3, 3, 4, 5]) for _ in range(rng.integers(2, 7))]
    obstacles = [(offset + rng.integers(1, 8, (count, 2))).tolist() for count in sides]
    goal = np.array([8.9, 8.7]) if seed % 2 else rng.integers(0, 19, 2) / 2  # often on an edge
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        return worlds.make_scenario(
            bounds=[offset, offset, offset + 9, offset + 9],
            obstacles=obstacles,
            start=(offset + 0.1, offset + 0.2),
            goal=(offset + goal).tolist(),
            radius=radius,
        )


def answer(seed: int, offset: float, radius: float = 0.0) -> float | str:
    """The shortest path's length, or the reason that there is none. Any other outcome raises."""
    try:
        return planner.Planner(scenario(seed, offset, radius)).shortest().best.length
    except InputError:
        return "blocked"
    except planner.NoPathError:
        return "no path"


def far_from_origin(count: int = 20_000) -> None:
    """Solve each map at the origin and far off, and compare the answers."""
    heading("Radius", "Maps", "Solved", "Blocked", "No path", "Failed", "Differ", "Largest gap")
    for radius, maps in ((0.0, count), (0.5, count // 10)):
        tally: Counter[str] = Counter()
        largest = 0.0
        for seed in range(maps):
            try:
                near, far = (answer(seed, offset, radius) for offset in (0, OFFSET))
            except planner.NotFoundError as error:
                print(f"seed {seed}: {error}")
                tally["failed"] += 1
                continue
            tally[near if isinstance(near, str) else "solved"] += 1
            if isinstance(near, str) or isinstance(far, str):
                differs = near != far
            else:
                largest, differs = max(largest, abs(near - far)), abs(near - far) > SAME
            if differs:
                print(f"seed {seed}: {near} at the origin, {far} far off")
                tally["differ"] += 1
        counts = (tally[key] for key in ("solved", "blocked", "no path", "failed", "differ"))
        row(radius, maps, *counts, f"{largest:.1e}")
