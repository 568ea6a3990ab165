"""Small maps of whole numbers, whose shapes touch, line up, cross themselves and have no area."""

import warnings

import numpy as np

import planner
import worlds
from worlds.errors import InputError

OFFSET = 5_000_000  # a northing in UTM


def scenario(seed, offset, radius=0.0):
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


def answer(seed, offset, radius=0.0):
    """The shortest path's length, or the reason that there is none. Any other outcome raises."""
    try:
        return planner.Planner(scenario(seed, offset, radius)).shortest().best.length
    except InputError:
        return "blocked"
    except planner.NoPathError:
        return "no path"
